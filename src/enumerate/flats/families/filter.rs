//! Decides which families, and which of their 0/1 flats, belong to a unit by ones or to a pair of units.
//!
//! A unit normally holds the whole families whose Gram determinant D is in its bucket. A run that began in format 1 is
//! split into units by the Gram determinant of each 0/1 flat instead, which depends on c₀. Such a unit looks at every
//! family, and keeps only some of its c₀. See docs/method.md, "Units".

use crate::enumerate::flats::bucket::Bucket;

pub(in super::super) struct FamilyFilter {
    /// The bucket that the D of a family must be in.
    pub families: Bucket,
    /// In a run that began in format 1, the bucket that the Gram determinant of a 0/1 flat must be in. `families` then
    /// accepts every D.
    zero_one_flats: Option<Bucket>,
    /// In a pair, the subset of `families` that belongs to the second unit.
    second: Option<Bucket>,
}

impl FamilyFilter {
    /// The filter of unit `index` of `count`, for Gram determinants up to `largest`. `split_families` selects the rule
    /// of format 1.
    pub fn new(index: usize, count: usize, largest: usize, split_families: bool) -> Self {
        let bucket = Bucket::new(index, count, largest);
        if split_families {
            Self { families: Bucket::whole(largest), zero_one_flats: Some(bucket), second: None }
        } else {
            Self { families: bucket, zero_one_flats: None, second: None }
        }
    }

    /// The filter of two of `count` units that share a table. Their families are never split.
    pub fn pair(indices: [usize; 2], count: usize, largest: usize) -> Self {
        let [first, second] = indices.map(|index| Bucket::new(index, count, largest));
        Self { families: first.joined(&second), zero_one_flats: None, second: Some(second) }
    }

    /// Whether the family with this D belongs to the second unit of a pair.
    pub fn is_of_second(&self, determinant: u32) -> bool {
        self.second.as_ref().is_some_and(|second| second.holds(determinant as i32))
    }

    /// The columns c₀ whose 0/1 flats the unit holds, as a bit mask, for a family with this D and this diagonal of P.
    ///
    /// Dropping column c₀ of K leaves the K of the 0/1 flat, whose Gram determinant is D − P(c₀, c₀).
    #[inline(always)]
    pub fn first_columns(
        &self,
        columns: usize,
        determinant: u32,
        diagonal: impl Fn(usize) -> u16,
    ) -> u16 {
        let Some(bucket) = &self.zero_one_flats else { return (1 << columns) - 1 };
        let held = (0..columns)
            .filter(|&column| bucket.holds(determinant as i32 - i32::from(diagonal(column))));
        held.map(|column| 1 << column).sum()
    }
}
