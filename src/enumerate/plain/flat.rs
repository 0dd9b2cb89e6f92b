//! A span with the weights of the ways to reach it.

use super::cube::{Columns, Cube, set_bits};
use super::integer::Int;
use super::span::Span;
use crate::enumerate::invertible::WeightSums;

/// A flat with its weights. A level is a list of these.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Flat {
    pub span: Span,
    pub weights: Weights,
}

/// The weights of the lists of k rows that span a flat of rank k, or any flat that was merged with it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Weights {
    /// The weight w for each set of k columns. It counts the lists of rows, each with every order of that set in which
    /// no leading minor is zero.
    pub strong: Vec<Int>,
    /// The invertible weight. It counts the lists of rows, with no order of columns and no test of minors.
    pub independent: Int,
}

impl Flat {
    /// The flat of rank 0, which is reached in one way.
    pub fn origin() -> Self {
        let weights = Weights { strong: vec![Int::ONE], independent: Int::ONE };
        Self { span: Span::origin(), weights }
    }

    /// s, for a set of k + 1 columns: the weight of the ways to use k of them, so that the other one comes next.
    pub fn ways_into(&self, cube: &Cube, set: Columns) -> Int {
        set_bits(set).map(|next| &self.weights.strong[cube.place(set ^ 1 << next)]).sum()
    }
}

impl Weights {
    pub fn add(&mut self, other: &Self) {
        self.strong.iter_mut().zip(&other.strong).for_each(|(sum, more)| *sum += more);
        self.independent += &other.independent;
    }

    /// What a flat adds to the checks of its level, apart from its prediction.
    pub fn sums(&self) -> WeightSums {
        let invertible = self.independent.magnitude();
        let strong = self.strong.iter().sum::<Int>().magnitude();
        WeightSums { covered: strong.clone(), strong, invertible, ..WeightSums::default() }
    }
}
