//! Pushing and finishing by their definitions, in big integers, with no primes, lanes or normal forms.

use crate::enumerate::flats::cube::{COLUMNS, Cube};
use crate::enumerate::flats::flat::{Flat, Vector};
use crate::enumerate::flats::subsets::{Subsets, members};
use crate::enumerate::flats::weights::POWERS;
use itertools::Itertools;
use num_bigint::BigUint;
use num_integer::Integer;
use std::collections::BTreeMap;

/// Coefficients by power of x.
pub type Polynomial = Vec<u64>;
pub type Point = [i64; 3];

/// A flat's weights: for each power of x from 0, a plane.
pub type Planes = Vec<Vec<u128>>;

fn product(a: &[u64], b: &[u64]) -> Polynomial {
    let mut product = vec![0; a.len() + b.len() - 1];
    a.iter()
        .enumerate()
        .cartesian_product(b.iter().enumerate())
        .for_each(|((i, x), (j, y))| product[i + j] += x * y);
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

/// The directions of the rows outside a flat, each with its multiplicity.
pub fn quotient(cube: Cube, flat: &Flat) -> BTreeMap<Vector<i64>, Polynomial> {
    let mut points = BTreeMap::new();
    for row in 0..cube.rows() {
        let rows = points
            .entry(primitive(flat.point(cube, row).map(i64::from)))
            .or_insert_with(|| vec![0; cube.power(cube.rows() - 1) + 1]);
        rows[cube.power(row)] += 1;
    }
    points.remove(&[0; COLUMNS]);
    points
}

pub fn determinant(rows: &[Vec<i64>]) -> i64 {
    let Some((first, rest)) = rows.split_first() else { return 1 };
    let minor = |j| rest.iter().map(|row| [&row[..j], &row[j + 1..]].concat()).collect::<Vec<_>>();
    (0..first.len())
        .filter(|&j| first[j] != 0)
        .map(|j| first[j] * determinant(&minor(j)) * (1 - 2 * (j as i64 % 2)))
        .sum()
}

/// Every child of a flat, unmerged and with its columns as they are.
pub fn push(cube: Cube, flat: &Flat, planes: &Planes) -> Vec<(Flat, Planes)> {
    let (subsets, size) = (Subsets::new(cube.columns()), flat.codimension() - 1);
    let child = |(point, rows): (Vector<i64>, Polynomial)| {
        let child = flat.cut(&point.map(|x| x as i16)).unwrap();
        let length = subsets.of_size(size - 1).len();
        let mut pushed = vec![vec![0; length + 1]; planes.len() + rows.len() - 1];
        let mut pass = |from: usize, to: usize| {
            for ((power, plane), (more, &times)) in
                planes.iter().enumerate().cartesian_product(rows.iter().enumerate())
            {
                pushed[power + more][to] += plane[from] * u128::from(times);
            }
        };
        for (index, &set) in subsets.of_size(size).iter().enumerate() {
            let columns: Vec<_> = child
                .kernel
                .iter()
                .map(|row| members(set).map(|j| row[j].into()).collect())
                .collect();
            if determinant(&columns) != 0 {
                members(set).for_each(|j| pass(index, subsets.number(set ^ 1 << j).into()));
            }
        }
        pass(subsets.of_size(size).len(), length);
        (child, pushed)
    };
    quotient(cube, flat).into_iter().map(child).collect()
}

/// The triples of rows over a flat of codimension 3: f(b, c) + f(c, b) for each pair, and then the independent ones.
pub type Triples = Vec<Polynomial>;

fn for_each_pair(
    cube: Cube,
    flat: &Flat,
    f: impl Fn(Option<(Point, Point)>) -> Polynomial,
) -> Triples {
    let column = |j: usize| [0, 1, 2].map(|a| flat.kernel[a][j].into());
    let both = |(b, c)| {
        let mut sum = f(Some((column(b), column(c))));
        add(&mut sum, &f(Some((column(c), column(b)))));
        sum
    };
    (1..cube.columns())
        .flat_map(|c| (0..c).map(move |b| (b, c)))
        .map(both)
        .chain([f(None)])
        .collect()
}

/// A loop over the last three rows.
pub fn triples_by_rows(cube: Cube, flat: &Flat) -> Triples {
    let rows: Vec<_> = (0..cube.rows())
        .map(|row| ([0, 1, 2].map(|a| flat.point(cube, row)[a].into()), cube.power(row)))
        .collect();
    for_each_pair(cube, flat, |columns| {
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
pub fn triples_by_lines(cube: Cube, flat: &Flat) -> Triples {
    let points: Vec<(Point, Polynomial)> =
        quotient(cube, flat).into_iter().map(|(p, rows)| ([p[0], p[1], p[2]], rows)).collect();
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
    for_each_pair(cube, flat, |columns| {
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
pub fn weigh(sums: &mut [Vec<BigUint>; 2], triples: &Triples, planes: &Planes) {
    sums.iter_mut().for_each(|sum| sum.resize(POWERS, BigUint::ZERO));
    for (power, plane) in planes.iter().enumerate() {
        for (index, (triples, &weight)) in triples.iter().zip(plane).enumerate() {
            for (more, &count) in triples.iter().enumerate().filter(|&(_, &count)| count != 0) {
                sums[usize::from(index + 1 == plane.len())][power + more] +=
                    BigUint::from(weight) * count;
            }
        }
    }
}
