//! The weights of one, two and three rows, as coefficients from x, x² and x³.
//!
//! Coefficients wrap, and high powers fall off the end. Both keep sums and products, so a result is exact if it fits:
//! pairs of distinct rows have at most C(2n, n) at each of 2n − 2 powers, and two sets of triples at most 2·C(30, 15).

use crate::simd::{self, Lanes, Simd};
use bytemuck::{Pod, Zeroable};
use std::ops::{Add, AddAssign, Mul, Sub};

pub(super) type Triples = Lanes<u32, 32>;

/// The weight of some rows, or of some pairs. Its operators work term by term.
pub(in super::super) trait Polynomial:
    Pod + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + AddAssign
{
    type Wide: Copy + Add<Output = Self::Wide>;

    fn splat(value: u16) -> Self;
    /// Adds one row with `power` + 1 ones.
    fn include(&mut self, power: usize);
    /// The pairs of two sets of rows.
    fn pairs(a: &Padded<Self>, b: &Self) -> Self;
    fn widen(self) -> Self::Wide;
    fn triples<S: Simd>(simd: S, rows: Self, pairs: Self::Wide) -> Triples;
}

/// Rows with zeros before them, so that a load multiplies them by a power of x.
///
/// Such a load waits for a recent store, so fill many of these before multiplying any.
#[derive(Clone, Copy, Zeroable)]
#[repr(align(64))]
pub(in super::super) struct Padded<P>([P; 2]);

impl<P> Padded<P> {
    #[inline(always)]
    pub fn rows(&self) -> &P {
        &self.0[1]
    }

    #[inline(always)]
    pub fn rows_mut(&mut self) -> &mut P {
        &mut self.0[1]
    }
}

macro_rules! polynomial {
    ($(#[$doc:meta])* $name:ident: [$term:ty; $terms:literal], n <= $n:literal) => {
        $(#[$doc])*
        pub(in super::super) type $name = Lanes<$term, $terms>;

        impl Polynomial for $name {
            type Wide = Lanes<u32, $terms>;

            #[inline(always)]
            fn splat(value: u16) -> Self {
                Lanes::splat(value.into())
            }

            #[inline(always)]
            fn include(&mut self, power: usize) {
                self.0[power % 16] = self.0[power % 16].wrapping_add(1);
            }

            #[inline(always)]
            fn pairs(a: &Padded<Self>, b: &Self) -> Self {
                let (padded, mut product) = (bytemuck::cast_slice(&a.0), Self::zeroed());
                for k in 0..$n {
                    product += Self::from_fn(|power| padded[$terms + power - k]) * Lanes::splat(b.0[k]);
                }
                product
            }

            #[inline(always)]
            fn widen(self) -> Self::Wide {
                self.map(u32::from)
            }

            #[inline(always)]
            fn triples<S: Simd>(simd: S, rows: Self, pairs: Self::Wide) -> Triples {
                // Hidden from the optimiser, single lanes are broadcast from memory, and not shuffled out of a register.
                simd::convolve(simd, pairs, &std::hint::black_box(&rows.widen()).0[..$n])
            }
        }
    };
}

polynomial! {
    /// C(18, 9) is 48,620.
    UpToNine: [u16; 16], n <= 9
}

polynomial! {
    /// C(20, 10) takes 18 bits.
    UpToTen: [u32; 20], n <= 10
}
