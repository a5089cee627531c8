//! Buffer views that `EXT_meshopt_compression` or `KHR_meshopt_compression` has packed.

use meshoptimizer_rs::codec::{self, Filter, Mode};
use meshoptimizer_rs::{Error, Workspace};

use super::packed::Meshopt;

impl Meshopt {
    pub fn unpack(&self, packed: &[u8]) -> Result<Vec<u8>, Error> {
        let (count, stride, workspace) = (self.count, self.byte_stride, &mut Workspace::default());
        let mode = Mode::parse(&self.mode)?;
        let filter = self
            .filter
            .as_deref()
            .map_or(Ok(Filter::None), Filter::parse)?;
        if mode != Mode::Attributes {
            return codec::decode_buffer_view(mode, filter, count, stride, packed, workspace);
        }
        // Unlike `decode_buffer_view`, this reads the later encoding of vertices too.
        let mut bytes = codec::decode_vertex_buffer(count, stride, packed, workspace)?;
        match filter {
            Filter::None => {}
            Filter::Octahedral => codec::decode_filter_oct(&mut bytes, count, stride, workspace)?,
            Filter::Quaternion => codec::decode_filter_quat(&mut bytes, count, stride, workspace)?,
            Filter::Exponential => codec::decode_filter_exp(&mut bytes, count, stride, workspace)?,
        }
        Ok(bytes)
    }
}
