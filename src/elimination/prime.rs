//! Arithmetic modulo primes just below 2^28, where 256 products add up within 64 bits.

/// Every prime exceeds 2 to this power.
pub(super) const PRIME_BITS: u64 = 27;

#[derive(Clone, Copy)]
pub(super) struct Prime(pub u32);

impl Prime {
    /// The first of [`Self::all`].
    pub const LARGEST: Self = Self((1 << 28) - 57);

    /// The seven million primes between 2^27 and 2^28, from the largest.
    pub fn all() -> impl Iterator<Item = Self> {
        let odd = (1u32 << PRIME_BITS..2 << PRIME_BITS).rev().step_by(2);
        odd.filter(|&p| (3..p.isqrt() + 1).step_by(2).all(|d| p % d != 0)).map(Self)
    }

    #[inline(always)]
    pub fn mul(self, a: u32, b: u32) -> u32 {
        (u64::from(a) * u64::from(b) % u64::from(self.0)) as u32
    }

    /// The difference of two residues.
    #[inline(always)]
    pub fn sub(self, a: u32, b: u32) -> u32 {
        if a >= b { a - b } else { a + self.0 - b }
    }

    /// The inverse of a non-zero residue, by Fermat's little theorem.
    pub fn inverse(self, a: u32) -> u32 {
        (0..=PRIME_BITS).rev().fold(1, |power, bit| {
            let square = self.mul(power, power);
            if (self.0 - 2) >> bit & 1 == 1 { self.mul(square, a) } else { square }
        })
    }

    /// The place values 1, r₀, r₀r₁, … of a number system with these radices.
    pub fn place_values(self, radices: impl Iterator<Item = u32>) -> Vec<u32> {
        let mut values = vec![1];
        radices.for_each(|radix| values.push(self.mul(values[values.len() - 1], radix)));
        values
    }

    /// Σ aᵢbᵢ over the shorter list, for numbers below 2^28. Nearly all the work is done here.
    #[inline(always)]
    pub fn dot(self, a: &[u32], b: &[u32]) -> u32 {
        let mut sum = 0u64;
        for (a, b) in a.chunks(256).zip(b.chunks(256)) {
            for (&a, &b) in a.iter().zip(b) {
                // Exact: 2^28 + 256·(2^28 − 1)² < 2^64.
                sum = sum.wrapping_add(u64::from(a).wrapping_mul(u64::from(b)));
            }
            sum %= u64::from(self.0);
        }
        sum as u32
    }
}
