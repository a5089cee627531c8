//! Reads accessors of any component type, interleaved or sparse, with every bound checked.

use gltf::json::accessor::{ComponentType, GenericComponentType, IndexComponentType};
use gltf::json::validation::{Checked, USize64};

use super::{Buffers, Problem, damaged, item};
use crate::ImportError;
use crate::error::MAX_VERTICES;

/// How many elements an accessor says that it has.
pub(super) fn count(buffers: &Buffers, index: usize) -> Result<usize, Problem> {
    let count = item(&buffers.document.accessors, index, "accessor")?
        .count
        .0;
    if count > MAX_VERTICES as u64 {
        return Err(ImportError::TooManyTriangles.to_string());
    }
    Ok(count as usize)
}

/// The elements of an accessor that must have `N` components to each.
pub(super) fn read<const N: usize>(
    buffers: &Buffers,
    index: usize,
) -> Result<Vec<[f64; N]>, Problem> {
    let count = count(buffers, index)?;
    let accessor = &buffers.document.accessors[index];
    let fault = |what: &str| damaged(format!("accessor {index} {what}"));
    let component = match (accessor.component_type, accessor.type_) {
        (Checked::Valid(GenericComponentType(component)), Checked::Valid(shape))
            if shape.multiplicity() == N =>
        {
            component
        }
        _ => return Err(fault("has the wrong type")),
    };
    let layout = Layout {
        component,
        normalized: accessor.normalized,
    };
    let too_long = || fault("runs past the end of its buffer view");

    let mut elements = match accessor.buffer_view {
        Some(view) => {
            let offset = accessor.byte_offset.unwrap_or_default();
            layout
                .read(buffers.view(view.value())?, offset, count)
                .ok_or_else(too_long)?
        }
        None if accessor.sparse.is_some() => vec![[0.0; N]; count],
        None => return Err(fault("has no data")),
    };
    if let Some(sparse) = &accessor.sparse {
        let Checked::Valid(IndexComponentType(component)) = sparse.indices.component_type else {
            return Err(fault("has sparse indices of the wrong type"));
        };
        let changed = count.min(sparse.count.0 as usize);
        let places = buffers.view(sparse.indices.buffer_view.value())?;
        let places = Layout {
            component,
            normalized: false,
        }
        .read(places, sparse.indices.byte_offset, changed);
        let values = buffers.view(sparse.values.buffer_view.value())?;
        let values = layout.read(values, sparse.values.byte_offset, changed);
        let (places, values) = places.zip(values).ok_or_else(too_long)?;
        for ([place], value) in places.into_iter().zip(values) {
            let element = elements.get_mut(place as usize);
            *element.ok_or_else(|| fault("has a sparse index out of range"))? = value;
        }
    }
    Ok(elements)
}

#[derive(Clone, Copy)]
struct Layout {
    component: ComponentType,
    normalized: bool,
}

impl Layout {
    /// `None` if the view does not hold that many elements.
    fn read<const N: usize>(
        self,
        (bytes, stride): (&[u8], Option<usize>),
        offset: USize64,
        count: usize,
    ) -> Option<Vec<[f64; N]>> {
        let size = self.component.size();
        let stride = stride.unwrap_or(N * size);
        let bytes = bytes.get(offset.0 as usize..)?;
        let Some(last) = count.checked_sub(1) else {
            return Some(Vec::new());
        };
        if stride < N * size || last.checked_mul(stride)?.checked_add(N * size)? > bytes.len() {
            return None;
        }
        let element = |bytes: &[u8]| std::array::from_fn(|axis| self.decode(&bytes[axis * size..]));
        Some(bytes.chunks(stride).take(count).map(element).collect())
    }

    fn decode(self, bytes: &[u8]) -> f64 {
        let two = || [bytes[0], bytes[1]];
        let four = || [bytes[0], bytes[1], bytes[2], bytes[3]];
        let (value, largest): (f64, f64) = match self.component {
            ComponentType::I8 => (bytes[0].cast_signed().into(), i8::MAX.into()),
            ComponentType::U8 => (bytes[0].into(), u8::MAX.into()),
            ComponentType::I16 => (i16::from_le_bytes(two()).into(), i16::MAX.into()),
            ComponentType::U16 => (u16::from_le_bytes(two()).into(), u16::MAX.into()),
            ComponentType::U32 => (u32::from_le_bytes(four()).into(), u32::MAX.into()),
            ComponentType::F32 => return f32::from_le_bytes(four()).into(),
        };
        if self.normalized {
            (value / largest).max(-1.0)
        } else {
            value
        }
    }
}
