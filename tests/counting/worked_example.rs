//! The worked example of docs/method.md, which counts the 4×4 matrices.
//!
//! The code here follows the page's formulas and takes nothing from the library. The first test looks for each of its
//! numbers on the page, and the last one compares them with the library's levels. Columns are numbered from 0 here, and
//! from 1 on the page.

use pivotless::enumerate::flats::Flats;
use pivotless::enumerate::{Blocks, Enumerator, Sink, Tally, Unit, Work};
use pivotless::simd::Isa;
use pivotless::{BigUint, Monitor, Result};
use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;

const N: usize = 4;
/// The number of orders of the columns, 4!.
const COLUMN_ORDERS: i64 = 24;

type Row = [i64; N];
/// A point of the projective plane, or a line, which is given by a vector that is orthogonal to its points.
type Vector = [i64; 3];

fn all_rows() -> impl Iterator<Item = Row> {
    (0..1 << N).map(|bits| [3, 2, 1, 0].map(|place| bits >> place & 1))
}

fn dot(a: &[i64], b: &[i64]) -> i64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

/// The shortest integer multiple of `vector` whose first non-zero coordinate is positive. Zero has no direction.
fn direction(vector: Vector) -> Option<Vector> {
    let first = *vector.iter().find(|&&x| x != 0)?;
    let common_factor = (1..=first.abs()).rev().find(|d| vector.iter().all(|x| x % d == 0))?;
    Some(vector.map(|x| x / common_factor * first.signum()))
}

/// The line through two points, if they are independent.
fn line_through(a: Vector, b: Vector) -> Option<Vector> {
    direction([(1, 2), (2, 0), (0, 1)].map(|(j, k)| a[j] * b[k] - a[k] * b[j]))
}

/// The ordered pairs (b, c) of two different columns.
fn column_pairs() -> impl Iterator<Item = (usize, usize)> {
    (0..N).flat_map(|b| (0..N).map(move |c| (b, c))).filter(|(b, c)| b != c)
}

/// The flat V_h: the span of the row that has h ones and then zeros.
struct Flat {
    ones: usize,
    /// The matrix K.
    orthogonal: [Row; 3],
    /// The weights w: entry j is for the case in which column j is used, and the other three are not.
    weights: [i64; N],
}

/// The push from the flat {0}, whose weight is 1. Each child is merged into the V_h that has as many ones.
fn push() -> Vec<Flat> {
    let mut flats: Vec<_> = (1..=N).map(Flat::without_weight).collect();
    for row in all_rows().filter(|row| row.contains(&1)) {
        // The symmetry that merges the child moves the columns with a 1 to the front.
        let mut columns = [0, 1, 2, 3];
        columns.sort_by_key(|&column| row[column] == 0);
        let ones = row.iter().filter(|&&entry| entry == 1).count();
        for (new_column, old_column) in columns.into_iter().enumerate() {
            let minor = row[old_column];
            flats[ones - 1].weights[new_column] += i64::from(minor != 0);
        }
    }
    flats
}

impl Flat {
    fn without_weight(ones: usize) -> Self {
        // The flat has the equations x_0 = x_j for 0 < j < h, and x_j = 0 for the other j.
        let equation = |j: usize| {
            let mut equation = [0; N];
            (equation[0], equation[j]) = if j < ones { (1, -1) } else { (0, 1) };
            equation
        };
        Self { ones, orthogonal: [1, 2, 3].map(equation), weights: [0; N] }
    }

    fn point(&self, row: Row) -> Vector {
        self.orthogonal.map(|equation| dot(&equation, &row))
    }

    fn column_point(&self, column: usize) -> Vector {
        self.orthogonal.map(|equation| equation[column])
    }

    /// The rows outside the flat, by their direction.
    fn directions(&self) -> BTreeMap<Vector, Vec<Row>> {
        let mut directions = BTreeMap::<_, Vec<_>>::new();
        for row in all_rows() {
            if let Some(direction) = direction(self.point(row)) {
                directions.entry(direction).or_default().push(row);
            }
        }
        directions
    }

    /// The weight of the directions that `keep` accepts.
    fn weight_where(&self, keep: impl Fn(Vector) -> bool) -> i64 {
        let kept = self.directions().into_iter().filter(|&(point, _)| keep(point));
        kept.map(|(_, rows)| rows.len() as i64).sum()
    }

    fn mu(&self, point: Vector) -> i64 {
        self.weight_where(|other| other == point)
    }

    fn z(&self) -> i64 {
        self.weight_where(|_| true)
    }

    fn line_weight(&self, line: Vector) -> i64 {
        self.weight_where(|point| dot(&line, &point) == 0)
    }

    /// |L| − μ for each line L through `point` and another direction, largest first.
    fn pencil(&self, point: Vector) -> Vec<i64> {
        let lines: BTreeSet<_> =
            self.directions().into_keys().filter_map(|other| line_through(point, other)).collect();
        let mut weights: Vec<_> =
            lines.into_iter().map(|line| self.line_weight(line) - self.mu(point)).collect();
        weights.sort_by(|a, b| b.cmp(a));
        weights
    }

    fn t(&self, point: Vector) -> i64 {
        let collinear: i64 = self.pencil(point).iter().map(|weight| weight * weight).sum();
        self.mu(point) * ((self.z() - self.mu(point)).pow(2) - collinear)
    }

    /// The terms of f(b, c), with their points, for each line through e_c that misses e_b.
    fn terms_of_f(&self, b: usize, c: usize) -> BTreeMap<Vector, Vec<(Vector, i64)>> {
        let mut terms = BTreeMap::<_, Vec<_>>::new();
        for point in self.directions().into_keys() {
            let line = line_through(point, self.column_point(c));
            if let Some(line) = line.filter(|line| dot(line, &self.column_point(b)) != 0) {
                let (mu, on_line) = (self.mu(point), self.line_weight(line));
                let second_on_line = mu * (on_line - mu) * (self.z() - on_line);
                terms.entry(line).or_default().push((point, self.t(point) - second_on_line));
            }
        }
        terms
    }

    fn f(&self, b: usize, c: usize) -> i64 {
        self.terms_of_f(b, c).into_values().flatten().map(|(_, term)| term).sum()
    }

    fn s(&self, b: usize, c: usize) -> i64 {
        (0..N).filter(|&j| j != b && j != c).map(|j| self.weights[j]).sum()
    }

    /// Σ s·f, which is what the flat adds to 4!·N_4.
    fn finish(&self) -> i64 {
        column_pairs().map(|(b, c)| self.s(b, c) * self.f(b, c)).sum()
    }
}

/// The number of strongly non-singular matrices by their definition, with `first_row` and with the columns in `order`.
fn completions_by_definition(first_row: Row, order: [usize; N]) -> i64 {
    let rows: Vec<_> = all_rows().collect();
    let is_strong = |choice: &usize| {
        let matrix = [first_row, rows[choice % 16], rows[choice / 16 % 16], rows[choice / 256]];
        (1..=N).all(|size| minor(&matrix[..size], &order[..size]) != 0)
    };
    (0..16 * 16 * 16).filter(is_strong).count() as i64
}

/// The determinant of `rows` on `columns`, by expansion along the first row.
fn minor(rows: &[Row], columns: &[usize]) -> i64 {
    let Some((first, rest)) = rows.split_first() else { return 1 };
    let term = |place: usize| {
        let others = [&columns[..place], &columns[place + 1..]].concat();
        (-1i64).pow(place as u32) * first[columns[place]] * minor(rest, &others)
    };
    (0..columns.len()).map(term).sum()
}

fn joined(items: impl IntoIterator<Item = impl ToString>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

/// A vector as the page writes it, such as (1, −1, 0).
fn written(vector: &[i64]) -> String {
    format!("({})", joined(vector, ", ").replace('-', "−"))
}

#[track_caller]
fn assert_shown(text: &str) {
    assert!(include_str!("../../docs/method.md").contains(text), "method.md lacks: {text}");
}

#[test]
fn the_page_shows_the_numbers_that_its_formulas_give() {
    let flats = push();
    for flat in &flats {
        let inside = all_rows().filter(|&row| flat.point(row) == [0; 3]).last().unwrap();
        let merged = all_rows().filter(|row| dot(row, row) == flat.ones as i64).count();
        let weights = joined(flat.weights, " | ");
        assert_shown(&format!(
            "| V_{} | {} | {merged} | {weights} |",
            flat.ones,
            joined(inside, "")
        ));
    }
    let level_weight: i64 = flats.iter().flat_map(|flat| flat.weights).sum();
    assert_shown(&format!("add up to {level_weight},"));

    let flat = &flats[1];
    assert_shown(&joined(flat.orthogonal.map(|row| written(&row)), ", "));
    for column in 0..N {
        assert_shown(&format!("e_{} = {}", column + 1, written(&flat.column_point(column))));
    }
    assert_shown(&format!("Z = {}", flat.z()));
    for (point, rows) in flat.directions() {
        let rows = joined(rows.iter().map(|row| joined(row, "")), ", ");
        let (mu, pencil, t) = (flat.mu(point), joined(flat.pencil(point), ", "), flat.t(point));
        assert_shown(&format!("| {} | {rows} | {mu} | {pencil} | {t} |", written(&point)));
    }
    for (line, terms) in flat.terms_of_f(2, 3) {
        let points = joined(terms.iter().map(|(point, _)| written(point)), ", ");
        let terms = joined(terms.iter().map(|(_, term)| term), " + ");
        assert_shown(&format!("| {points} | {} | {terms} |", flat.line_weight(line)));
    }
    let first_point = flat.column_point(0);
    assert_shown(&format!("t = 2·(12² − 4² − 4² − 4²) = {}.", flat.t(first_point)));
    let mut terms = flat.terms_of_f(2, 3).into_values().flatten();
    let (_, term) = terms.find(|&(point, _)| point == first_point).unwrap();
    assert_shown(&format!("{} − 2·4·8 = {term}.", flat.t(first_point)));
    assert_shown(&format!("f(3, 4) = {}", flat.f(2, 3)));
    assert_shown(&format!("s(V_2, {{3, 4}}) = 6 + 6 = {}", flat.s(2, 3)));

    for flat in &flats {
        let mut pairs_by_value = BTreeMap::<_, Vec<_>>::new();
        for (b, c) in column_pairs().filter(|&(b, c)| flat.f(b, c) != 0) {
            let pairs = pairs_by_value.entry((flat.s(b, c), flat.f(b, c))).or_default();
            pairs.push(format!("{}{}", b + 1, c + 1));
        }
        for ((s, f), pairs) in pairs_by_value {
            let sum = pairs.len() as i64 * s * f;
            let pairs = pairs.join(", ");
            assert_shown(&format!("| V_{} | {pairs} | {s} | {f} | {sum} |", flat.ones));
        }
    }
    let sum: i64 = flats.iter().map(Flat::finish).sum();
    assert_shown(&format!("N_4 = {sum} / {COLUMN_ORDERS} = {}", sum / COLUMN_ORDERS));
    let [first, second] = counts_of_families(&flats);
    assert_shown(&format!("{first} and {second} matrices"));
}

#[test]
fn f_counts_the_completions_that_the_definition_allows() {
    let first_row = [1, 1, 0, 0];
    let flat = &push()[1];
    for order in [[0, 1, 2, 3], [0, 2, 1, 3], [0, 2, 3, 1]] {
        assert_eq!(flat.f(order[2], order[3]), completions_by_definition(first_row, order));
    }
}

/// The matrices that each family adds to N_4. V_1 and V_4 are one family, and V_2 and V_3 the other.
fn counts_of_families(flats: &[Flat]) -> [i64; 2] {
    [(0, 3), (1, 2)].map(|(a, b)| (flats[a].finish() + flats[b].finish()) / COLUMN_ORDERS)
}

/// The blocks of a level that has one unit.
#[derive(Default)]
struct StoredLevel(Mutex<Vec<Vec<u8>>>);

impl Sink for StoredLevel {
    fn put(&self, block: Vec<u8>) -> Result<()> {
        self.0.lock().unwrap().push(block);
        Ok(())
    }
}

impl Blocks for StoredLevel {
    fn count(&self) -> usize {
        self.0.lock().unwrap().len()
    }

    fn unit(&self, _block: usize) -> usize {
        0
    }

    fn read(&self, block: usize) -> Result<Cow<'_, [u8]>> {
        Ok(self.0.lock().unwrap()[block].clone().into())
    }
}

/// The tallies of the library's top units that hold a flat, smallest count first.
fn top_units(method: Flats) -> Vec<Tally> {
    // There are enough buckets to give each of the two families its own.
    const BUCKETS: usize = 7;
    let method = method.with_buckets(&[BUCKETS]).unwrap();
    assert_eq!(method.levels().len(), 2);
    let isa = Isa::from_env().unwrap();
    let run = |unit: Unit, parents: &StoredLevel, sink: &StoredLevel| {
        let monitor = &Monitor::new();
        let work = Work { parents, sink, memory: 1 << 28, isa, monitor };
        method.run(unit, &work).unwrap()
    };
    let (empty, root) = (StoredLevel::default(), StoredLevel::default());
    run(Unit { level: 0, index: 0 }, &empty, &root);
    let top = (0..BUCKETS).map(|index| run(Unit { level: 1, index }, &root, &empty));
    let mut tallies: Vec<_> = top.filter(|tally| tally.items > 0).collect();
    tallies.sort_by_key(Tally::total);
    tallies
}

#[test]
fn the_library_has_the_same_families_weights_and_total() {
    let flats = push();
    let big = |number: i64| BigUint::try_from(number).unwrap();
    let by_ones = top_units(Flats::by_ones(N).unwrap());
    for units in [&by_ones, &top_units(Flats::totals(N).unwrap())] {
        let counts: Vec<_> = units.iter().map(Tally::total).collect();
        assert_eq!(counts, counts_of_families(&flats).map(big));
        assert_eq!(counts.iter().sum::<BigUint>(), big(5008));
    }

    // By ones, a unit also adds up its weights s for each power of x, and V_h has the power h.
    for flat in &flats {
        let unordered_pairs = column_pairs().filter(|(b, c)| b < c);
        let weight = unordered_pairs.map(|(b, c)| flat.s(b, c)).sum();
        let unit = &by_ones[usize::from(matches!(flat.ones, 2 | 3))];
        assert_eq!(unit.weights[flat.ones], big(weight));
    }
}
