//! What the library finds about the selected matrix and its class.

use crate::explorer::job::Feed;
use crate::explorer::screen::rational;
use pivotless::BigRational;
use pivotless::canon::{Canonicalizer, ClassName};
use pivotless::elimination::{Detail, inspect};
use pivotless::enumerate::classes::{Equivalence, GrowthFactor, Members};
use pivotless::matrix::BitMatrix;
use pivotless::report::classes::Membership;
use pivotless::simd::Isa;
use std::ops::RangeInclusive;

/// Up to this size all findings arrive within a frame or two.
const QUICK_SIZE: usize = 8;

#[derive(Clone)]
pub struct Findings {
    pub membership: Membership,
    pub permanent: u64,
    /// The growth factor of the witness, if there is one.
    pub witness_growth: Option<BigRational>,
    pub class_growth: ClassGrowth,
}

/// The least and the greatest growth factor among the strongly non-singular members of a class.
#[derive(Clone)]
pub enum ClassGrowth {
    Known(RangeInclusive<GrowthFactor>),
    Pending,
    TooLarge,
    Singular,
}

impl Findings {
    /// `earlier` spares the search for the growth, if it is about the same class.
    pub fn of(
        matrix: &BitMatrix,
        earlier: Option<(ClassName, ClassGrowth)>,
        backend: &dyn Canonicalizer,
        isa: Isa,
        feed: &Feed<Self>,
    ) -> anyhow::Result<Self> {
        let monitor = &feed.monitor;
        let membership = Membership::of(matrix, backend, monitor)?;
        let witness_growth = match membership.witness {
            Some(witness) => {
                inspect(&rational(&witness.matrix())?, Detail::Growth, isa, monitor)?.growth
            }
            None => None,
        };
        let class_growth = match earlier {
            Some((name, growth)) if name == membership.name => growth,
            _ if membership.witness.is_none() => ClassGrowth::Singular,
            _ if matrix.size() > Members::MAX_SIZE => ClassGrowth::TooLarge,
            _ => ClassGrowth::Pending,
        };
        let permanent = membership.class.permanent();
        let mut findings = Self { membership, permanent, witness_growth, class_growth };
        if matches!(findings.class_growth, ClassGrowth::Pending) {
            if matrix.size() > QUICK_SIZE {
                feed.show(findings.clone());
            }
            let range = Members::new(matrix, Equivalence::WithTransposition, monitor)?
                .growth_range(monitor)?;
            findings.class_growth = range.map_or(ClassGrowth::Singular, ClassGrowth::Known);
        }
        Ok(findings)
    }
}
