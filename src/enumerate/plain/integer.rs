//! An integer that widens itself, so that the plain method needs no bounds on widths.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};
use std::borrow::Cow;
use std::hash::{Hash, Hasher};
use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

/// An integer of any size. Each operation is tried in 64 bits, and is done again in big integers if it overflows.
///
/// A value that fits in 64 bits is always `Small`, so equal integers are equal as enums.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Int {
    Small(i64),
    Big(Box<BigInt>),
}

impl Int {
    pub const ZERO: Self = Self::Small(0);
    pub const ONE: Self = Self::Small(1);

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Small(0))
    }

    #[inline]
    pub fn is_negative(&self) -> bool {
        match self {
            Self::Small(value) => *value < 0,
            Self::Big(value) => value.is_negative(),
        }
    }

    #[inline]
    pub fn negated_if(&self, negate: bool) -> Self {
        if negate { -self } else { self.clone() }
    }

    /// The bits of the absolute value.
    pub fn bits(&self) -> u64 {
        match self {
            Self::Small(value) => u64::from(64 - value.unsigned_abs().leading_zeros()),
            Self::Big(value) => value.bits(),
        }
    }

    /// The memory that an integer of so many bits takes, with what the allocator adds.
    pub fn bytes_for(bits: u64) -> u64 {
        if bits < 64 { 16 } else { 96 + bits / 8 }
    }

    /// A word that stands for the integer in hashes. The opposite integer has the opposite word.
    #[inline]
    pub fn residue(&self) -> i64 {
        const PRIME: i64 = (1 << 61) - 1;
        match self {
            Self::Small(value) if *value != i64::MIN => *value,
            _ => (&*self.big() % PRIME).to_i64().unwrap_or(0),
        }
    }

    pub fn big(&self) -> Cow<'_, BigInt> {
        match self {
            Self::Small(value) => Cow::Owned(BigInt::from(*value)),
            Self::Big(value) => Cow::Borrowed(value),
        }
    }

    pub fn magnitude(&self) -> BigUint {
        self.big().magnitude().clone()
    }

    fn gcd(&self, other: &Self) -> Self {
        if let (Self::Small(a), Self::Small(b)) = (self, other)
            && let Ok(gcd) = i64::try_from(a.unsigned_abs().gcd(&b.unsigned_abs()))
        {
            return Self::Small(gcd);
        }
        // The library's gcd takes a step for each bit, even if one number is short or divides the other.
        let mut larger = self.big().abs();
        let mut smaller = other.big().abs();
        while !smaller.is_zero() {
            larger %= &smaller;
            std::mem::swap(&mut larger, &mut smaller);
        }
        larger.into()
    }
}

/// Divides a vector by its content, and makes its first non-zero entry positive. Two vectors are then equal exactly
/// if they were proportional. Returns `false` for the zero vector.
pub(super) fn make_primitive(vector: &mut [Int]) -> bool {
    make_first_positive(vector);
    let mut content = Int::ZERO;
    for entry in vector.iter() {
        content = content.gcd(entry);
        if content == Int::ONE {
            return true;
        }
    }
    if content.is_zero() {
        return false;
    }
    vector.iter_mut().for_each(|entry| *entry = &*entry / &content);
    true
}

/// Negates a vector if its first non-zero entry is negative.
#[inline]
pub(super) fn make_first_positive(vector: &mut [Int]) {
    if vector.iter().find(|entry| !entry.is_zero()).is_some_and(Int::is_negative) {
        vector.iter_mut().for_each(|entry| *entry = -&*entry);
    }
}

impl Hash for Int {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Self::Small(value) => value.hash(state),
            Self::Big(value) => value.hash(state),
        }
    }
}

impl From<BigInt> for Int {
    fn from(value: BigInt) -> Self {
        value.to_i64().map_or_else(|| Self::Big(Box::new(value)), Self::Small)
    }
}

macro_rules! widening {
    ($Operation:ident, $operate:ident, $checked:ident) => {
        impl $Operation for &Int {
            type Output = Int;

            #[inline(always)]
            fn $operate(self, other: Self) -> Int {
                #[cold]
                fn widened(a: &Int, b: &Int) -> Int {
                    match (a, b) {
                        (Int::Big(a), Int::Big(b)) => (&**a).$operate(&**b),
                        (Int::Big(a), Int::Small(b)) => (&**a).$operate(*b),
                        (Int::Small(a), Int::Big(b)) => (*a).$operate(&**b),
                        (Int::Small(a), Int::Small(b)) => {
                            i128::from(*a).$operate(i128::from(*b)).into()
                        }
                    }
                    .into()
                }
                if let (Int::Small(a), Int::Small(b)) = (self, other)
                    && let Some(result) = a.$checked(*b)
                {
                    return Int::Small(result);
                }
                widened(self, other)
            }
        }
    };
}

widening!(Add, add, checked_add);
widening!(Sub, sub, checked_sub);
widening!(Mul, mul, checked_mul);
// The quotient is rounded towards zero.
widening!(Div, div, checked_div);

impl Neg for &Int {
    type Output = Int;

    #[inline(always)]
    fn neg(self) -> Int {
        &Int::ZERO - self
    }
}

impl AddAssign<&Int> for Int {
    #[inline(always)]
    fn add_assign(&mut self, other: &Int) {
        if let (Int::Small(a), Int::Small(b)) = (&mut *self, other)
            && let Some(sum) = a.checked_add(*b)
        {
            *a = sum;
        } else {
            *self = &*self + other;
        }
    }
}

impl<'a> Sum<&'a Int> for Int {
    fn sum<I: Iterator<Item = &'a Int>>(terms: I) -> Self {
        let mut sum = Self::ZERO;
        terms.for_each(|term| sum += term);
        sum
    }
}
