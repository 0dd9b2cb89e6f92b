//! Which relatives a unit by ones holds, or a pair of units.

use crate::enumerate::flats::bucket::Bucket;

pub(in super::super) struct FamilyFilter {
    /// The bucket of the families' D.
    pub families: Bucket,
    /// In a run that began in format 1, the bucket of each 0/1 flat's own D. Then `families` holds everything.
    relatives: Option<Bucket>,
    /// In a pair, the part of `families` that is the second unit's.
    second: Option<Bucket>,
}

impl FamilyFilter {
    /// Unit `index` of `count`, for Gram determinants up to `largest`.
    pub fn new(index: usize, count: usize, largest: usize, split_families: bool) -> Self {
        let bucket = Bucket::new(index, count, largest);
        if split_families {
            Self { families: Bucket::whole(largest), relatives: Some(bucket), second: None }
        } else {
            Self { families: bucket, relatives: None, second: None }
        }
    }

    /// Two of `count` units whose families are not split.
    pub fn pair(indices: [usize; 2], count: usize, largest: usize) -> Self {
        let [first, second] = indices.map(|index| Bucket::new(index, count, largest));
        Self { families: first.joined(&second), relatives: None, second: Some(second) }
    }

    /// Whether the family with this D belongs to the second unit of a pair.
    pub fn is_of_second(&self, determinant: u32) -> bool {
        self.second.as_ref().is_some_and(|second| second.holds(determinant as i32))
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
