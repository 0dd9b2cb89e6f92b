//! Buckets, which decide the unit that a flat belongs to.
//!
//! A row outside a flat gives a Gram determinant g²·D′, where D′ belongs to the child alone. Its square-free part is
//! therefore an invariant of the child, and is known before rows are grouped by direction.
//!
//! Small square-free numbers are the most frequent, so they are assigned to the buckets back and forth, which evens out
//! the sizes. With three buckets, 1, 2, 3, 5, 6 and 7 go to the buckets 0, 1, 2, 2, 1 and 0. Stored runs depend on this
//! assignment, so it must not change. See docs/method.md, "Units".

/// A power of two that exceeds every Gram determinant up to n = 11.
const DETERMINANTS: usize = 1 << 17;

pub(super) struct Bucket {
    holds: Box<[bool; DETERMINANTS]>,
}

impl Bucket {
    /// Bucket `index` of `count`, for Gram determinants up to `largest`.
    pub fn new(index: usize, count: usize, largest: usize) -> Self {
        let mut holds: Box<[bool; DETERMINANTS]> = bytemuck::zeroed_box();
        let mut assigned = vec![false; largest + 1];
        let mut turn = 0;
        for square_free in 1..=largest {
            if assigned[square_free] {
                continue;
            }
            let owner = turn.min(2 * count - 1 - turn);
            for value in (1..).map(|g| g * g * square_free).take_while(|&value| value <= largest) {
                holds[value] = owner == index;
                assigned[value] = true;
            }
            turn = (turn + 1) % (2 * count);
        }
        Self { holds }
    }

    /// The only bucket of a level that has one unit.
    pub fn whole(largest: usize) -> Self {
        Self::new(0, 1, largest)
    }

    /// The determinants of both buckets.
    pub fn joined(mut self, other: &Self) -> Self {
        self.holds.iter_mut().zip(&*other.holds).for_each(|(held, other)| *held |= other);
        self
    }

    /// Whether this Gram determinant is in the bucket. No bucket has 0, which is the value for a row inside the flat.
    #[inline(always)]
    pub fn holds(&self, gram_determinant: i32) -> bool {
        self.holds[gram_determinant as usize % DETERMINANTS]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_determinant_is_in_one_bucket_with_its_square_multiples() {
        let buckets: Vec<_> = (0..7).map(|index| Bucket::new(index, 7, 900)).collect();
        let owners = |value| buckets.iter().map(|bucket| bucket.holds(value)).collect::<Vec<_>>();
        assert!(!owners(0).contains(&true));
        for value in 1..=100 {
            assert_eq!(owners(value).iter().filter(|&&held| held).count(), 1);
            assert_eq!(owners(value), owners(4 * value));
            assert_eq!(owners(value), owners(9 * value));
        }
    }
}
