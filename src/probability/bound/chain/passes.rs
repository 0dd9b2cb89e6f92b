//! The two passes over the chain: forward for the probability of each state, backward for its chance of lasting.
//!
//! The forward pass follows the rule term by term, and is needed only up to the base. The backward pass runs up to n.
//! It is fast because the hits among the rows of `in_row` and of `in_both` are independent, so that their double sum
//! can be taken one count at a time. A size k has about k³/6 states for each choice of empty lines and twins, and each
//! costs O(k). A pass from n therefore costs O(n⁵) time and O(n³) memory.

use super::states::{Hits, Shape, State, Target, half_step};
use super::upward::{Upward, Wide};
use std::ops::{Index, IndexMut};

/// A number for each state of one shape.
#[derive(Clone)]
pub(super) struct PerState<T> {
    pub shape: Shape,
    /// Where the places with given `in_row` and `in_both` start.
    starts: Vec<usize>,
    /// One place for each three counts of lone entries, with a number for each choice of empty lines and twins.
    places: Vec<[T; State::LAYERS]>,
}

impl<T: Upward> PerState<T> {
    pub fn filled(shape: Shape, value: Wide) -> Self {
        let side = shape.rows + 1;
        let mut starts = Vec::with_capacity(side * side);
        let mut length = 0;
        for in_row in 0..side {
            for in_both in 0..side {
                starts.push(length);
                length += side.saturating_sub(in_row + in_both);
            }
        }
        Self { shape, starts, places: vec![[T::above(value); State::LAYERS]; length] }
    }
}

impl<T> PerState<T> {
    #[inline(always)]
    fn place(&self, state: State) -> usize {
        self.starts[state.in_row * (self.shape.rows + 1) + state.in_both] + state.in_column
    }
}

impl<T> Index<State> for PerState<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, state: State) -> &T {
        &self.places[self.place(state)][state.layer()]
    }
}

impl<T> IndexMut<State> for PerState<T> {
    #[inline(always)]
    fn index_mut(&mut self, state: State) -> &mut T {
        let place = self.place(state);
        &mut self.places[place][state.layer()]
    }
}

/// The probabilities of the states one half-step later.
pub(super) fn forward(masses: &PerState<Wide>, hits: &Hits<Wide>) -> PerState<Wide> {
    let mut later = PerState::<Wide>::filled(masses.shape.next(), Wide::ZERO);
    let mut add = |state: State, mass: Wide| later[state] = later[state] + mass;
    masses.shape.for_each_state(|state| {
        half_step(masses.shape, state, hits, |weight, target| match target {
            Target::State(target) => add(target, masses[state] * weight),
            Target::Thinned { before, gained } => {
                for (i, &first) in hits.exactly[before.in_row].iter().enumerate() {
                    let mass = masses[state] * weight * first;
                    let seconds = hits.exactly[before.in_both].iter().enumerate();
                    for (j, &second) in seconds.filter(|(j, _)| i + j >= 2) {
                        let block = State {
                            in_row: before.in_row - i + gained,
                            in_column: before.in_column + j,
                            in_both: before.in_both - j,
                            ..before
                        };
                        add(block.transposed(), mass * second);
                    }
                }
            }
        });
    });
    later
}

/// The chance of lasting from each state of `shape`, given those one half-step `later`.
pub(super) fn backward<T: Upward>(
    shape: Shape,
    later: &PerState<T>,
    hits: &Hits<T>,
) -> PerState<T> {
    // Only twins let a half-step gain two lone entries, and a square block has none.
    let most_gained = 1 + shape.rows - shape.columns;
    let thinned: Vec<_> = (0..=most_gained).map(|gained| thinned(later, gained, hits)).collect();
    let mut chances = PerState::filled(shape, Wide::ZERO);
    let zero = T::above(Wide::ZERO);
    shape.for_each_state(|state| {
        // A square block lasts as long as its transpose.
        let is_square = shape.rows == shape.columns;
        if is_square && state.in_row > state.in_column {
            return;
        }
        let mut sum = zero;
        half_step(
            shape,
            state,
            hits,
            #[inline(always)]
            |weight, target| {
                let chance = match target {
                    Target::State(target) => later[target],
                    Target::Thinned { before, gained } => {
                        let before = before.transposed();
                        thinned[gained][later.place(before)][before.layer()]
                    }
                };
                sum = sum + weight * chance;
            },
        );
        chances[state] = sum;
        if is_square {
            chances[state.transposed()] = sum;
        }
    });
    chances
}

/// A number for each of the first four layers, which are all that a heavy column can lead to.
type Lanes<T> = [T; 4];

/// `sum` + `weight` · `terms`, in each lane.
#[inline(always)]
fn add_product<T: Upward>(sum: Lanes<T>, weight: T, terms: &[T]) -> Lanes<T> {
    let lane = |lane: usize| sum[lane] + weight * terms[lane];
    [lane(0), lane(1), lane(2), lane(3)]
}

/// The chance of lasting through each [`Target::Thinned`] that gains `gained`, at the place of its transposed `before`.
fn thinned<T: Upward>(later: &PerState<T>, gained: usize, hits: &Hits<T>) -> Vec<Lanes<T>> {
    // In the transposed block, `in_column` is thinned away, and `in_both` is thinned into `in_row`.
    let zero = [T::above(Wide::ZERO); 4];
    let mut sums = vec![zero; later.places.len()];
    // For each `in_both`, the sum over the hits i in `in_column`: from i = 2, from i = 1 and from i = 0.
    let mut partial = vec![[zero; 3]; later.shape.rows + 1];
    let limit = (later.shape.columns + 1).saturating_sub(gained);
    for in_column in 0..limit {
        let first = &hits.exactly[in_column];
        for others in 0..limit - in_column {
            for in_both in 0..others + 1 {
                let state =
                    State { in_row: others - in_both, in_column, in_both, ..State::default() };
                let place = later.place(state);
                let chances = &later.places[place + gained - in_column..place + gained + 1];
                let mut sum = zero;
                for (&weight, chances) in first.iter().skip(2).rev().zip(chances) {
                    sum = add_product(sum, weight, chances);
                }
                partial[in_both][0] = sum;
                if in_column > 0 {
                    sum = add_product(sum, first[1], &chances[in_column - 1]);
                }
                partial[in_both][1] = sum;
                partial[in_both][2] = add_product(sum, first[0], &chances[in_column]);

                let mut sum = zero;
                let seconds = hits.exactly[in_both].iter().zip(partial[..in_both + 1].iter().rev());
                for (j, (&weight, partial)) in seconds.enumerate() {
                    sum = add_product(sum, weight, &partial[j.min(2)]);
                }
                sums[place] = sum;
            }
        }
    }
    sums
}
