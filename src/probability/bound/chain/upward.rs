//! Floating-point numbers that are never below the non-negative real which they stand for.
//!
//! IEEE 754 rounds a sum or a product to one of the two doubles around it, also when it underflows. The next double up
//! is therefore not below the true result. Sums and products of non-negative numbers rise with their operands, so any
//! formula made of them turns upper bounds into an upper bound.

use std::ops::{Add, Mul};

/// A non-negative number whose sums and products are rounded up.
pub(super) trait Upward: Copy + Add<Output = Self> + Mul<Output = Self> {
    /// A number that is not below `value`.
    fn above(value: Wide) -> Self;

    /// A wide number that is not below this one.
    fn widened(self) -> Wide;
}

/// The double after a finite, non-negative one. Unlike `f64::next_up`, it needs no branch.
fn next_up(value: f64) -> f64 {
    f64::from_bits(value.to_bits().wrapping_add(1))
}

/// 2^`exponent`, for an exponent from −1022 to 1023.
fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent + 1023) as u64) << 52)
}

/// A plain double. It is fast, and after an underflow it is still an upper bound, but no longer a sharp one.
#[derive(Clone, Copy)]
pub(super) struct Double(f64);

impl Add for Double {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(next_up(self.0 + other.0))
    }
}

impl Mul for Double {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self(next_up(self.0 * other.0))
    }
}

impl Upward for Double {
    fn above(value: Wide) -> Self {
        // Raising tiny numbers keeps most products clear of the subnormal doubles, which are slow.
        Self(value.mantissa * power_of_two(value.exponent.max(-700)))
    }

    fn widened(self) -> Wide {
        Wide::new(self.0.max(f64::MIN_POSITIVE), 0)
    }
}

/// mantissa · 2^exponent, with a mantissa in [1, 2). The order of the fields makes the derived order the numeric one.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) struct Wide {
    exponent: i64,
    mantissa: f64,
}

impl Wide {
    /// Stands for 0. It is positive, but far below any probability that occurs.
    pub const ZERO: Self = Self { exponent: -(1 << 60), mantissa: 1.0 };
    pub const ONE: Self = Self { exponent: 0, mantissa: 1.0 };

    /// `value` · 2^`exponent` for a positive, normal `value`. It is exact, unless it is below [`Self::ZERO`].
    pub fn new(value: f64, exponent: i64) -> Self {
        let bits = value.to_bits();
        Self {
            exponent: (exponent + (bits >> 52) as i64 - 1023).max(Self::ZERO.exponent),
            mantissa: f64::from_bits(bits & ((1 << 52) - 1) | 1f64.to_bits()),
        }
    }

    /// The integers m and e for which this is m · 2^e.
    pub fn parts(self) -> (u64, i64) {
        ((self.mantissa * power_of_two(52)) as u64, self.exponent - 52)
    }

    /// The difference from a number that is less, rounded up.
    pub fn minus(self, less: Self) -> Self {
        match less.exponent - self.exponent {
            ..-64 => self,
            gap => {
                let difference = self.mantissa - less.mantissa * power_of_two(gap);
                Self::new(next_up(difference), self.exponent)
            }
        }
    }
}

impl Add for Wide {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let (large, small) =
            if self.exponent < other.exponent { (other, self) } else { (self, other) };
        // Narrowing the gap can only raise the smaller term.
        let gap = (small.exponent - large.exponent).max(-64);
        Self::new(next_up(large.mantissa + small.mantissa * power_of_two(gap)), large.exponent)
    }
}

impl Mul for Wide {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self::new(next_up(self.mantissa * other.mantissa), self.exponent + other.exponent)
    }
}

impl Upward for Wide {
    fn above(value: Wide) -> Self {
        value
    }

    fn widened(self) -> Wide {
        self
    }
}
