//! Arrays of machine numbers.

use crate::BigInt;
use crate::read::Entry;

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Signed,
    Unsigned,
    Float,
}

/// How one number is stored.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub kind: Kind,
    /// The number of bytes: 1, 2, 4 or 8, and at least 4 for a float.
    pub width: usize,
    pub is_big_endian: bool,
}

pub(super) struct Numbers {
    pub layout: Layout,
    pub bytes: Vec<u8>,
}

impl Numbers {
    pub fn len(&self) -> usize {
        self.bytes.len() / self.layout.width
    }

    pub fn entry(&self, index: usize) -> Option<Entry> {
        let Layout { kind, width, .. } = self.layout;
        let bits = self.bits(index)?;
        let unused = 64 - 8 * width;
        Some(match kind {
            Kind::Unsigned => Entry::Exact(BigInt::from(bits).into()),
            Kind::Signed => Entry::Exact(BigInt::from((bits << unused) as i64 >> unused).into()),
            Kind::Float if width == 4 => Entry::Single(f32::from_bits(bits as u32)),
            Kind::Float => Entry::Double(f64::from_bits(bits)),
        })
    }

    /// The number at `index`, as a size or a place.
    pub fn size(&self, index: usize) -> Option<usize> {
        self.bits(index)?.try_into().ok()
    }

    fn bits(&self, index: usize) -> Option<u64> {
        let bytes = self.bytes.chunks_exact(self.layout.width).nth(index)?;
        Some(unsigned(bytes, self.layout.is_big_endian))
    }
}

/// The value of up to eight bytes.
pub(super) fn unsigned(bytes: &[u8], is_big_endian: bool) -> u64 {
    let append = |high: u64, low: &u8| high << 8 | u64::from(*low);
    if is_big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rfold(0, append) }
}
