//! Which relatives a unit by ones holds.

use crate::enumerate::flats::bucket::Bucket;

pub(in super::super) struct Cut {
    /// The bucket of the families' D.
    pub families: Bucket,
    /// In a run that began in format 1, the bucket of each 0/1 flat's own D. Then `families` holds everything.
    relatives: Option<Bucket>,
}

impl Cut {
    /// Unit `index` of `count`, for Gram determinants up to `largest`.
    pub fn new(index: usize, count: usize, largest: usize, split_families: bool) -> Self {
        let bucket = Bucket::new(index, count, largest);
        if split_families {
            Self { families: Bucket::whole(largest), relatives: Some(bucket) }
        } else {
            Self { families: bucket, relatives: None }
        }
    }

    /// The set of the c₀ whose relatives the unit holds, for a family with this D and this diagonal of P.
    ///
    /// Dropping column c₀ of K leaves the basis of the 0/1 flat, and its Gram determinant is D − P(c₀, c₀).
    #[inline(always)]
    pub fn first_columns(
        &self,
        columns: usize,
        determinant: u32,
        diagonal: impl Fn(usize) -> u16,
    ) -> u16 {
        let Some(bucket) = &self.relatives else { return (1 << columns) - 1 };
        let held = (0..columns)
            .filter(|&column| bucket.holds(determinant as i32 - i32::from(diagonal(column))));
        held.map(|column| 1 << column).sum()
    }
}
