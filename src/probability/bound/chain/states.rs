//! The states of the chain, and the rule that leads from one to the next.
//!
//! The rule adds a column and then transposes the block, so two such half-steps add a border. A line is *empty* if it
//! has no rare entry, *light* if it has at most one, and else *heavy*. The new column *hits* a row where it is rare.

use super::upward::{Upward, Wide};

/// What the chain knows of a block. No two of its light columns are equal.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct State {
    /// The rare entries that are alone in their row, but not in their column. Those of the twins are not counted.
    pub in_row: usize,
    /// The rare entries that are alone in their column, but not in their row.
    pub in_column: usize,
    /// The rare entries that are alone in both.
    pub in_both: usize,
    pub empty_rows: usize,
    pub empty_columns: usize,
    /// Whether two rows are equal and have one rare entry each. The next column must hit one of them or both.
    pub twins: bool,
}

impl State {
    /// The number of choices of empty lines and twins.
    pub const LAYERS: usize = 12;

    /// The state with one such choice, and no lone entries.
    fn of_layer(layer: usize) -> Self {
        let (empty_rows, empty_columns, twins) = (layer / 2 % 3, layer % 2, layer >= 6);
        Self { empty_rows, empty_columns, twins, ..Self::default() }
    }

    #[inline(always)]
    pub fn layer(self) -> usize {
        self.empty_columns + 2 * self.empty_rows + 6 * usize::from(self.twins)
    }

    /// The state with rows and columns exchanged. `twins` is kept as it is.
    #[inline(always)]
    pub fn transposed(self) -> Self {
        Self {
            in_row: self.in_column,
            in_column: self.in_row,
            empty_rows: self.empty_columns,
            empty_columns: self.empty_rows,
            ..self
        }
    }
}

/// The blocks after some half-steps: square ones, or ones with a row more than they have columns.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub rows: usize,
    pub columns: usize,
    pub one_is_rare: bool,
}

impl Shape {
    pub fn square(size: usize, one_is_rare: bool) -> Self {
        Self { rows: size, columns: size, one_is_rare }
    }

    /// The shape after one more half-step.
    pub fn next(self) -> Self {
        Self { rows: self.columns + 1, columns: self.rows, ..self }
    }

    /// Whether the chain lives on with these empty lines and twins. A square block may have an empty row and an empty
    /// column only if they are all ones. The extra row of another block may break a rule, for the next column to mend.
    #[inline(always)]
    fn allows(self, state: State) -> bool {
        let most_empty = usize::from(!self.one_is_rare);
        let faults = state.empty_rows.saturating_sub(most_empty) + usize::from(state.twins);
        state.empty_columns <= most_empty && faults <= self.rows - self.columns
    }

    /// The most lone entries that fit beside the empty lines and twins of `state`, if these are allowed and fit. No two
    /// lone entries share a row or a column.
    fn capacity(self, state: State) -> Option<usize> {
        let twins = usize::from(state.twins);
        let rows = self.rows.checked_sub(state.empty_rows + 2 * twins)?;
        let columns = self.columns.checked_sub(state.empty_columns + twins)?;
        self.allows(state).then_some(rows.min(columns))
    }

    /// Calls `visit` with each state.
    #[inline(always)]
    pub fn for_each_state(self, mut visit: impl FnMut(State)) {
        for lines in (0..State::LAYERS).map(State::of_layer) {
            let Some(capacity) = self.capacity(lines) else { continue };
            for in_row in 0..capacity + 1 {
                for in_both in 0..capacity + 1 - in_row {
                    for in_column in 0..capacity + 1 - in_row - in_both {
                        visit(State { in_row, in_column, in_both, ..lines });
                    }
                }
            }
        }
    }
}

/// The binomial distribution of the hits among some rows.
pub(super) struct Hits<T> {
    /// At `[m][i]`, the probability of i hits among m rows.
    pub exactly: Vec<Vec<T>>,
    /// At `[m][i]`, that of at least i hits, for i ≤ 2.
    at_least: Vec<[T; 3]>,
    /// At `[m][i]`, that of one hit among m rows, which is in one of i given rows.
    single: Vec<Vec<T>>,
}

impl<T: Upward> Hits<T> {
    /// For up to `rows` rows, from the probabilities of the two values.
    pub fn new(rare: Wide, common: Wide, rows: usize) -> Self {
        let mut hits = Self { exactly: Vec::new(), at_least: Vec::new(), single: Vec::new() };
        let mut exactly = vec![Wide::ONE];
        let mut given_row = Wide::ZERO;
        for m in 0..=rows.max(2) {
            let tail = |least| exactly.iter().skip(least).fold(Wide::ZERO, |sum, &term| sum + term);
            let single = |i| if i == 0 { Wide::ZERO } else { given_row * Wide::new(i as f64, 0) };
            hits.at_least.push([Wide::ONE, tail(1), tail(2)].map(T::above));
            hits.single.push((0..=m).map(single).map(T::above).collect());
            hits.exactly.push(exactly.iter().copied().map(T::above).collect());

            given_row = exactly[0] * rare;
            exactly.push(Wide::ZERO);
            for i in (1..=m + 1).rev() {
                exactly[i] = exactly[i] * common + exactly[i - 1] * rare;
            }
            exactly[0] = exactly[0] * common;
        }
        hits
    }
}

/// Where a half-step leads.
pub(super) enum Target {
    /// To this state of the next shape.
    State(State),
    /// The column hits at least two of the rows that `in_row` and `in_both` count, in any way. If it hits i and j of
    /// them, the block has i fewer `in_row`, j fewer `in_both` and j more `in_column` than `before`, and it gains
    /// `gained` more `in_row`. It is yet to be transposed. The probability of i and j is not in the weight.
    Thinned { before: State, gained: usize },
}

/// Calls `emit` with the probability and the target of each kind of new column that the chain survives.
#[inline(always)]
pub(super) fn half_step<T: Upward>(
    shape: Shape,
    state: State,
    hits: &Hits<T>,
    mut emit: impl FnMut(T, Target),
) {
    let State { in_row, in_column, in_both, empty_rows, empty_columns, twins } = state;
    let lone_rows = in_row + in_both;
    let heavy_rows = shape.rows - lone_rows - empty_rows - 2 * usize::from(twins);
    let other_rows = lone_rows + heavy_rows;
    let next = shape.next();

    // Two empty rows that are both hit stay equal, and so do twins of which neither is hit.
    for empty_hits in 0..empty_rows.min(1) + 1 {
        for twin_hits in if twins { 1..3 } else { 0..1 } {
            let before = State { empty_rows: empty_rows - empty_hits, twins: false, ..state };
            if !next.allows(before.transposed()) {
                continue;
            }
            let mut weight = hits.exactly[empty_rows][empty_hits];
            if twins {
                weight = weight * hits.exactly[2][twin_hits];
            }
            let special_hits = empty_hits + twin_hits;
            let gained = empty_hits + usize::from(twin_hits == 1);
            let after = State { in_row: in_row + gained, ..before };

            // The new column is heavy.
            if lone_rows >= 2 {
                emit(weight, Target::Thinned { before, gained });
            }
            // A closure here is not inlined.
            macro_rules! reach {
                ($chance:expr, $block:expr) => {{
                    let target = $block.transposed();
                    if next.allows(target) {
                        emit(weight * $chance, Target::State(target));
                    }
                }};
            }
            let needed = 2usize.saturating_sub(special_hits);
            if heavy_rows >= needed {
                reach!(hits.exactly[lone_rows][0] * hits.at_least[heavy_rows][needed], after);
            }
            let needed = needed.saturating_sub(1);
            if heavy_rows >= needed {
                let one_of =
                    |rows: usize| hits.single[lone_rows][rows] * hits.at_least[heavy_rows][needed];
                if in_row > 0 {
                    reach!(one_of(in_row), State { in_row: after.in_row - 1, ..after });
                }
                if in_both > 0 {
                    let block = State { in_both: in_both - 1, in_column: in_column + 1, ..after };
                    reach!(one_of(in_both), block);
                }
            }

            // The new column is light. `twins` speaks of columns here, which the transposition makes rows.
            let no_other = hits.exactly[other_rows][0];
            let one_of = &hits.single[other_rows];
            match (empty_hits, twin_hits) {
                (1, 0) => reach!(no_other, State { in_both: in_both + 1, ..before }),
                (0, 1) => reach!(no_other, State { in_column: in_column + 1, ..after }),
                (0, 0) => {
                    reach!(no_other, State { empty_columns: empty_columns + 1, ..after });
                    let lone = State { in_column: in_column + 1, ..after };
                    let twin = State { twins: true, ..after };
                    if heavy_rows > in_column {
                        reach!(one_of[heavy_rows - in_column], lone);
                    }
                    if in_row > 0 {
                        reach!(one_of[in_row], State { in_row: in_row - 1, ..lone });
                    }
                    if in_column > 0 {
                        reach!(one_of[in_column], State { in_column: in_column - 1, ..twin });
                    }
                    if in_both > 0 {
                        reach!(one_of[in_both], State { in_both: in_both - 1, ..twin });
                    }
                }
                _ => {}
            }
        }
    }
}
