//! The strongly non-singular members of a class, by index.
//!
//! The flags of a matrix and of its transpose form a tree, with a branch for each pivot. Two flags give the same member
//! exactly when an automorphism takes one to the other. So each node keeps only one pivot from each orbit of the
//! automorphisms that fix the earlier pivots, and the leaves that remain are the members. No automorphism but the
//! identity fixes a whole flag. The leaves below a node therefore number its completions over the order of its
//! group, which lets an index find its leaf without visiting the others.

use super::growth::{Group, GrowthFactor, Pivot, Quotient, Step, Steps, Submatrix};
use super::list::Equivalence;
use crate::canon::{Automorphisms, Canonicalizer, Native};
use crate::matrix::BitMatrix;
use crate::{Error, Monitor, Result};
use arrayvec::ArrayVec;
use std::ops::{Range, RangeInclusive};

/// A strongly non-singular member of a class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Member {
    /// The matrix.
    pub matrix: BitMatrix,
    /// Its growth factor.
    pub growth: GrowthFactor,
}

/// The strongly non-singular members of a class, as a sequence in which each occurs once. They are made on demand.
///
/// ```
/// use pivotless::Monitor;
/// use pivotless::enumerate::classes::{Equivalence, Members};
///
/// let members = Members::new(&"110/011/101".parse()?, Equivalence::WithTransposition, &Monitor::new())?;
/// assert_eq!(members.len(), 4);
/// assert!(members.iter().all(|member| member.growth == 2.into()));
/// # Ok::<(), pivotless::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Members {
    steps: Steps,
    /// By the index of a submatrix, the number of ways to complete a flag from it.
    completions: Vec<u64>,
    /// The empty flag. A singular matrix has no branches here.
    root: Node,
}

/// The first pivots of some flags.
#[derive(Clone, Debug)]
struct Node {
    /// The largest growth of their steps.
    growth: Quotient,
    /// The automorphisms that fix them.
    group: Group,
    /// Each next step, with the indices of the members that it leads to.
    branches: Vec<(Step, Range<u64>)>,
}

impl Members {
    /// The largest size. The work and the memory grow about fourfold with each size, and at this one the tables take 27 MB.
    pub const MAX_SIZE: usize = Steps::MAX_SIZE;

    /// The members of the class of `matrix`, in an order that depends on the class alone. A singular matrix gives none.
    pub fn new(matrix: &BitMatrix, equivalence: Equivalence, monitor: &Monitor) -> Result<Self> {
        let n = matrix.size();
        if n > Self::MAX_SIZE {
            return Err(Error::Input(format!(
                "members are listed for matrices of up to {0}x{0}, not {n}x{n}",
                Self::MAX_SIZE
            )));
        }
        let canonical = Native::default().canonical(matrix)?;
        let leaves_class = equivalence == Equivalence::WithoutTransposition
            && canonical.labelling().transposes()
            && !Automorphisms::of(matrix).transposing();
        let form = if leaves_class { canonical.form().transposed() } else { canonical.form() };

        let steps = Steps::new(&form, equivalence, monitor)?;
        let completions = steps.completions(monitor)?;
        let group = Group::of(&Automorphisms::of(&form));
        let root = Node { growth: Quotient::ONE, group, branches: Vec::new() };
        let mut members = Self { steps, completions, root };
        if members.completions[0] > 0 {
            let orientations = members.steps.orientations();
            members.root.branches =
                members.branches(Submatrix::default(), orientations, &members.root.group, 0);
        }
        Ok(members)
    }

    /// Their number, which is the count of the class.
    pub fn len(&self) -> u64 {
        self.root.branches.last().map_or(0, |(_, indices)| indices.end)
    }

    /// Whether there are none, which means that the matrix is singular.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The member at `index`, from 0.
    pub fn get(&self, index: u64) -> Option<Member> {
        self.iter_from(index).next()
    }

    /// All the members, in their order.
    pub fn iter(&self) -> impl Iterator<Item = Member> {
        self.iter_from(0)
    }

    /// The members from `index` on.
    pub fn iter_from(&self, index: u64) -> impl Iterator<Item = Member> {
        let mut path = Path { nodes: vec![self.root.clone()], flag: ArrayVec::new() };
        (index..self.len()).map(move |index| self.walk(&mut path, index))
    }

    /// The least and the greatest growth factor, unless there are no members. This does not list them.
    pub fn growth_range(&self, monitor: &Monitor) -> Result<Option<RangeInclusive<GrowthFactor>>> {
        self.steps.growth_range(monitor)
    }

    /// A member whose growth factor is exactly `growth`, if there is one. This does not list them either.
    pub fn with_growth(&self, growth: GrowthFactor, monitor: &Monitor) -> Result<Option<Member>> {
        Ok(self.steps.member_with(growth, monitor)?.map(|matrix| Member { matrix, growth }))
    }

    /// The branches of a node at `source`, whose members begin at the index `first`.
    fn branches(
        &self,
        source: Submatrix,
        orientations: &[bool],
        group: &Group,
        mut first: u64,
    ) -> Vec<(Step, Range<u64>)> {
        let mut branches = Vec::new();
        let mut stabilizer_order = group.first_of_each_orbit();
        for &transposed in orientations {
            self.steps.for_each(source, transposed, |step| {
                if let Some(order) = stabilizer_order(step.pivot) {
                    let end = first + self.completions[step.index] / order;
                    branches.push((step, first..end));
                    first = end;
                }
            });
        }
        branches
    }

    /// Moves `path` to the member at `index`, which exists. The nodes that it shares with the last member are kept.
    fn walk(&self, path: &mut Path, index: u64) -> Member {
        loop {
            let node = &path.nodes[path.flag.len()];
            let branch = node.branches.iter().find(|(_, indices)| indices.contains(&index));
            let Some((step, indices)) = branch else {
                path.nodes.pop();
                path.flag.pop();
                continue;
            };
            let growth = node.growth.max(step.growth);
            path.flag.push(step.pivot);
            if path.flag.len() == self.steps.size() {
                let matrix = self.steps.member(&path.flag);
                path.flag.pop();
                return Member { matrix, growth: growth.reduced() };
            }
            let group = node.group.stabilizer(step.pivot);
            let branches =
                self.branches(step.target, &[step.pivot.transposed], &group, indices.start);
            path.nodes.push(Node { growth, group, branches });
        }
    }
}

/// Some nodes from the root on, and the pivots between them.
struct Path {
    nodes: Vec<Node>,
    flag: ArrayVec<Pivot, { Members::MAX_SIZE }>,
}
