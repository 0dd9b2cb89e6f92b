//! Pushing and finishing by their definitions, in big integers, with no primes, lanes or normal forms.

use crate::enumerate::flats::cube::{COLUMNS, Cube};
use crate::enumerate::flats::flat::{Flat, Vector};
use crate::enumerate::flats::subsets::set_bits;
use crate::enumerate::flats::zero_one_flat::ZeroOneFlat;
use itertools::Itertools;
use num_bigint::BigUint;
use num_integer::Integer;
use std::collections::BTreeMap;

/// Coefficients by power of x.
pub type Polynomial = Vec<u64>;
pub type Point = [i64; 3];

/// A flat's weights: for each power of x from 0, a weight vector.
pub type WeightVectors = Vec<Vec<u128>>;

/// A flat as a count sees it: by itself for totals, and by ones as one of its 0/1 flats.
#[derive(Clone, Debug)]
pub struct Case {
    pub cube: Cube,
    pub flat: Flat,
    pub zero_one_flat: Option<ZeroOneFlat>,
}

impl Case {
    /// The power of x that a row weighs: its minus signs, once r₀ and then c₀ have been scaled to ones.
    pub fn power(&self, row: usize) -> usize {
        let Some(choice) = self.zero_one_flat else { return 0 };
        let scaled = |j: usize| sign(row, j) * sign(choice.row.into(), j);
        self.columns().into_iter().filter(|&j| scaled(j) * scaled(choice.column.into()) < 0).count()
    }

    /// The columns whose orders are counted.
    pub fn columns(&self) -> Vec<usize> {
        let first_column = self.zero_one_flat.map(|choice| usize::from(choice.column));
        (0..self.cube.columns()).filter(|&j| Some(j) != first_column).collect()
    }

    /// The sets of some size among those columns, in the order of a weight vector.
    pub fn sets(&self, size: usize) -> Vec<u16> {
        let sets = self.columns().into_iter().combinations(size);
        sets.map(|set| set.iter().map(|j| 1 << j).sum()).sorted().collect()
    }

    /// The directions of the rows outside the flat, each with its weight.
    pub fn quotient(&self) -> BTreeMap<Vector<i64>, Polynomial> {
        let terms = if self.zero_one_flat.is_some() { self.cube.columns() } else { 1 };
        let mut points = BTreeMap::new();
        for row in 0..self.cube.rows() {
            let direction = primitive(self.flat.point(row).map(i64::from));
            points.entry(direction).or_insert_with(|| vec![0; terms])[self.power(row)] += 1;
        }
        points.remove(&[0; COLUMNS]);
        points
    }
}

fn sign(row: usize, column: usize) -> i32 {
    1 - 2 * (row >> column & 1) as i32
}

fn product(a: &[u64], b: &[u64]) -> Polynomial {
    let mut product = vec![0; a.len() + b.len() - 1];
    for (i, x) in a.iter().enumerate().filter(|&(_, &x)| x != 0) {
        product[i..].iter_mut().zip(b).for_each(|(sum, y)| *sum += x * y);
    }
    product
}

fn add(sum: &mut Polynomial, term: &[u64]) {
    sum.resize(sum.len().max(term.len()), 0);
    sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += term);
}

fn minus(a: &[u64], b: &[u64]) -> Polynomial {
    a.iter().zip(b).map(|(x, y)| x - y).collect()
}

fn primitive<const N: usize>(vector: [i64; N]) -> [i64; N] {
    let content = vector.iter().fold(0, |content, x| x.gcd(&content));
    let sign = vector.iter().rfind(|&&x| x != 0).map_or(1, |x| x.signum());
    vector.map(|x| x / content.max(1) * sign)
}

fn cross(a: Point, b: Point) -> Point {
    [0, 1, 2].map(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3])
}

fn dot(a: Point, b: Point) -> i64 {
    (0..3).map(|i| a[i] * b[i]).sum()
}

fn determinant(rows: &[Vec<i64>]) -> i64 {
    let Some((first, rest)) = rows.split_first() else { return 1 };
    let minor = |j| rest.iter().map(|row| [&row[..j], &row[j + 1..]].concat()).collect::<Vec<_>>();
    (0..first.len())
        .filter(|&j| first[j] != 0)
        .map(|j| first[j] * determinant(&minor(j)) * (1 - 2 * (j as i64 % 2)))
        .sum()
}

/// Every child of a flat, unmerged and with its columns as they are.
pub fn push(parent: &Case, weight_vectors: &WeightVectors) -> Vec<(Case, WeightVectors)> {
    let size = parent.flat.codimension() - 1;
    let sets = parent.sets(size);
    let smaller_sets = parent.sets(size - 1);
    let child = |(point, rows): (Vector<i64>, Polynomial)| {
        let flat = parent.flat.child(&point.map(|x| x as i16)).unwrap();
        let mut pushed =
            vec![vec![0; smaller_sets.len() + 1]; weight_vectors.len() + rows.len() - 1];
        let mut pass = |from: usize, to: usize| {
            for (ones, &times) in rows.iter().enumerate().filter(|&(_, &times)| times != 0) {
                for (power, weight_vector) in weight_vectors.iter().enumerate() {
                    pushed[power + ones][to] += weight_vector[from] * u128::from(times);
                }
            }
        };
        for (index, &set) in sets.iter().enumerate() {
            let on_set = |form: &Vector<i16>| set_bits(set).map(|j| form[j].into()).collect();
            if determinant(&flat.kernel.iter().map(on_set).collect_vec()) != 0 {
                set_bits(set).for_each(|j| {
                    pass(index, smaller_sets.binary_search(&(set ^ 1 << j)).unwrap())
                });
            }
        }
        pass(sets.len(), smaller_sets.len());
        (Case { flat, ..parent.clone() }, pushed)
    };
    parent.quotient().into_iter().map(child).collect()
}

/// Sums of weights, by all that the symmetries keep of a case and of a set of its columns.
///
/// Two lists with equal fingerprints hold the same weights in the same places, however they were merged.
pub fn fingerprint(cases: &[(Case, WeightVectors)]) -> BTreeMap<(u32, usize, Vec<u64>), u128> {
    let mut sums = BTreeMap::new();
    for (case, weight_vectors) in cases {
        let gram = case.flat.gram().unwrap();
        let projector = case.flat.projection(&gram).projector;
        let entry = |i: usize, j: usize| match case.zero_one_flat {
            None => projector[i][j].abs(),
            Some(ZeroOneFlat { row, column }) => {
                let mark = if j == usize::from(column) { 1 << 18 } else { 0 };
                projector[i][j] * sign(row.into(), i) * sign(row.into(), j) + mark
            }
        } as u64;
        let colour = |i: usize| {
            (0..COLUMNS)
                .map(|j| (entry(i, j) ^ entry(j, j) << 20).wrapping_pow(3))
                .fold(0, u64::wrapping_add)
        };
        let colours = (0..COLUMNS).map(colour).collect_vec();
        // The empty set stands for the invertible weight.
        for (index, set) in
            case.sets(case.flat.codimension() - 1).into_iter().chain([0]).enumerate()
        {
            let place = set_bits(set).map(|j| colours[j]).sorted().collect_vec();
            for (power, weight_vector) in weight_vectors
                .iter()
                .enumerate()
                .filter(|(_, weight_vector)| weight_vector[index] != 0)
            {
                *sums.entry((gram.determinant, power, place.clone())).or_default() +=
                    weight_vector[index];
            }
        }
    }
    sums
}

/// The triples of rows over a flat of codimension 3: f(b, c) + f(c, b) for each pair, and then the independent ones.
pub type Triples = Vec<Polynomial>;

fn for_each_pair(case: &Case, f: impl Fn(Option<(Point, Point)>) -> Polynomial) -> Triples {
    let column = |j: usize| [0, 1, 2].map(|a| case.flat.kernel[a][j].into());
    let both = |(b, c)| {
        let mut sum = f(Some((column(b), column(c))));
        add(&mut sum, &f(Some((column(c), column(b)))));
        sum
    };
    let pairs = case.sets(2).into_iter().filter_map(|set| set_bits(set).collect_tuple());
    pairs.map(both).chain([f(None)]).collect()
}

/// A loop over the last three rows.
pub fn triples_by_rows(case: &Case) -> Triples {
    let cube = case.cube;
    let rows: Vec<_> = (0..cube.rows())
        .map(|row| ([0, 1, 2].map(|a| case.flat.point(row)[a].into()), case.power(row)))
        .collect();
    for_each_pair(case, |columns| {
        let mut sum = vec![0; 3 * cube.n + 1];
        for (&(p, i), &(q, j)) in rows.iter().cartesian_product(&rows) {
            if columns.is_none_or(|(b, c)| dot(p, cross(b, c)) != 0 && dot(cross(p, q), c) != 0) {
                rows.iter()
                    .for_each(|&(r, k)| sum[i + j + k] += u64::from(dot(cross(p, q), r) != 0));
            }
        }
        sum
    })
}

/// A loop over two points, where the third row is any that is off their line. It reaches the largest sizes.
pub fn triples_by_lines(case: &Case) -> Triples {
    let cube = case.cube;
    let points: Vec<(Point, Polynomial)> =
        case.quotient().into_iter().map(|(p, rows)| ([p[0], p[1], p[2]], rows)).collect();
    let mut all = Vec::new();
    points.iter().for_each(|(_, rows)| add(&mut all, rows));
    // For each first point: the normal of each line through it, with the triples whose second point is on that line.
    let pencil = |(p, first): &(Point, Polynomial)| {
        let mut lines = BTreeMap::<Point, Polynomial>::new();
        points
            .iter()
            .filter(|(q, _)| q != p)
            .for_each(|(q, rows)| add(lines.entry(primitive(cross(*p, *q))).or_default(), rows));
        lines.values_mut().for_each(|second| {
            *second = product(&product(first, second), &minus(&minus(&all, first), second))
        });
        let mut every = Vec::new();
        lines.values().for_each(|triples| add(&mut every, triples));
        (*p, every, lines)
    };
    let pencils: Vec<_> = points.iter().map(pencil).collect();
    for_each_pair(case, |columns| {
        let mut sum = vec![0; 3 * cube.n + 1];
        for (p, every, lines) in
            pencils.iter().filter(|(p, ..)| columns.is_none_or(|(b, c)| dot(*p, cross(b, c)) != 0))
        {
            let barred = columns.and_then(|(_, c)| lines.get(&primitive(cross(*p, c))));
            add(&mut sum, &barred.map_or(every.clone(), |barred| minus(every, barred)));
        }
        sum
    })
}

/// Adds a flat's strongly non-singular and invertible matrices to `sums`.
pub fn weigh(sums: &mut [Vec<BigUint>; 2], triples: &Triples, weight_vectors: &WeightVectors) {
    for (power, weight_vector) in weight_vectors.iter().enumerate() {
        for (index, (triples, &weight)) in
            triples.iter().zip(weight_vector).enumerate().filter(|(_, (_, weight))| **weight != 0)
        {
            for (more, &count) in triples.iter().enumerate().filter(|&(_, &count)| count != 0) {
                let sum = &mut sums[usize::from(index + 1 == weight_vector.len())];
                sum.resize(sum.len().max(power + more + 1), BigUint::ZERO);
                sum[power + more] += BigUint::from(weight) * count;
            }
        }
    }
}
