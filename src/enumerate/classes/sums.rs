//! The check of one step of Algorithm 1.
//!
//! Two sums can each be computed in two ways: from the classes that the step found, and from their parents. The step
//! fails if the two ways disagree. See "The check of each step" in docs/classes.md.

use crate::{Error, Result};
use std::ops::Add;

/// Two sums that can be taken over the parents or over the children, and must come out the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sums {
    /// Strongly non-singular matrices.
    pub matrices: u128,
    /// Pairs of a non-singular matrix and a non-zero first minor of it. A class that is listed twice, or has a wrong
    /// group order, upsets this sum although it leaves the counts right.
    pub minors: u128,
    /// The matrices that were canonicalized. This measures work, and is not compared.
    pub children: u64,
}

impl Add for Sums {
    type Output = Self;

    /// A step has fewer than 2⁶⁴ children, and each adds under 2⁴⁰ to a sum, so the sums of a step cannot overflow.
    fn add(self, other: Self) -> Self {
        Self {
            matrices: self.matrices + other.matrices,
            minors: self.minors + other.minors,
            children: self.children + other.children,
        }
    }
}

/// Both sides of the check.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct StepCheck {
    /// The sums over the classes that the step found.
    pub found: Sums,
    /// The sums that their parents imply.
    pub expected: Sums,
}

impl StepCheck {
    /// Fails unless the sides agree. The size and the backend's name are for the message.
    pub fn check(&self, n: usize, backend: &str) -> Result<()> {
        let compare = |what: &str, found: u128, expected: u128| {
            if found == expected {
                return Ok(());
            }
            Err(Error::Check(format!(
                "the {n}x{n} classes of backend {backend} hold {found} {what} in all, but their parents imply \
                 {expected}: a class is split or a group order is wrong; checking it against another backend \
                 can find which"
            )))
        };
        compare("strongly non-singular members", self.found.matrices, self.expected.matrices)?;
        compare("non-zero first minors", self.found.minors, self.expected.minors)
    }
}
