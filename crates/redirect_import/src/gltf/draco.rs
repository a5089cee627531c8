//! Primitives that `KHR_draco_mesh_compression` has packed.

use std::panic;

use draco_core::{DataType, DecodeLimits, DecoderBuffer, MeshDecoder};
use glam::{DVec3, Vec3};

use super::packed::Draco;
use crate::mesh::Mesh;

/// The bytes that a vertex may unpack to, with all its attributes.
const MOST_BYTES_A_VERTEX: u64 = 256;

impl Draco {
    /// Refuses more triangles than the primitive's accessors have stated, as the level's size was
    /// checked by those. Some encoders split vertices after stating them, so those have leeway.
    pub fn unpack(
        &self,
        packed: &[u8],
        (vertices, triangles): (usize, usize),
        is_normalized: bool,
    ) -> Result<Mesh, String> {
        let most_vertices = vertices.max(3 * triangles) as u64;
        let limits = DecodeLimits::default()
            .with_max_points(most_vertices)
            .with_max_faces(triangles as u64)
            .with_max_decoded_bytes((most_vertices * MOST_BYTES_A_VERTEX).min(1 << 30));
        let decode = || {
            let (mut buffer, mut mesh) = (
                DecoderBuffer::new(packed).with_limits(limits),
                draco_core::Mesh::new(),
            );
            let decoded = MeshDecoder::new().decode(&mut buffer, &mut mesh);
            decoded.map(|()| mesh).map_err(|error| error.to_string())
        };
        let mesh = panic::catch_unwind(decode).map_err(|_| "the decoder gave up")??;
        let positions = (self.attributes.get("POSITION"))
            .and_then(|&id| mesh.attribute_by_unique_id(id))
            .filter(|positions| positions.num_components() == 3)
            .ok_or("it has no positions")?;
        let (least, scale) = match positions.data_type() {
            DataType::Int8 if is_normalized => (-1.0, i8::MAX.into()),
            DataType::Uint8 if is_normalized => (0.0, u8::MAX.into()),
            DataType::Int16 if is_normalized => (-1.0, i16::MAX.into()),
            DataType::Uint16 if is_normalized => (0.0, u16::MAX.into()),
            _ => (f64::NEG_INFINITY, 1.0),
        };
        let vertex = |&position: &[f32; 3]| {
            (Vec3::from(position).as_dvec3() / scale).max(DVec3::splat(least))
        };
        let count = mesh.num_points();
        let faces = mesh.faces().iter().map(|face| face.map(|corner| corner.0));
        if faces
            .clone()
            .flatten()
            .any(|corner| corner as usize >= count)
        {
            return Err("an index is out of range".into());
        }
        Ok(Mesh {
            vertices: positions
                .read_f32s(count, 3)
                .as_chunks()
                .0
                .iter()
                .map(vertex)
                .collect(),
            triangles: faces.collect(),
        })
    }
}
