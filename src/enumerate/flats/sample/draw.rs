//! Random flats, each with the number of classes that it stands for.
//!
//! Rows are drawn one by one outside the span so far. If that span holds v_i rows at step i and v in the end, the
//! products Π 1/(v − v_i) over all ways to reach a flat add up to 1. So Π (2^n − v_i)/(v − v_i) has the number of
//! flats as its mean, and times |Aut| / |group| the number of classes.

use crate::Result;
use crate::enumerate::flats::cube::{COLUMNS, Cube, tabulate};
use crate::enumerate::flats::flat::{Flat, Vector};
use rand::Rng;

pub(in super::super) struct Draw {
    pub flat: Flat,
    pub classes: f64,
}

pub(in super::super) fn draw(
    cube: Cube,
    codimension: usize,
    random: &mut impl Rng,
) -> Result<Draw> {
    let (mut flat, mut sizes) = (Flat::root(cube), Vec::new());
    while flat.codimension() > codimension {
        let point = flat.point(cube, random.random_range(0..cube.rows()));
        if point != [0; COLUMNS] {
            sizes.push(rows_within(cube, &flat).len() as f64);
            flat = flat.cut(&point)?.reduced()?;
        }
    }
    let size = rows_within(cube, &flat).len() as f64;
    let flats: f64 =
        sizes.iter().map(|before| (cube.rows() as f64 - before) / (size - before)).product();
    // With signs only the flats through one given row are drawn, and negating everything moves nothing.
    let group = (1..=cube.columns()).product::<usize>() as f64
        * if cube.signed() { 2.0 * size } else { 1.0 };
    let classes = flats * automorphisms(cube, &flat.projector(&flat.gram()?)) / group;
    Ok(Draw { flat, classes })
}

/// The rows in a flat, found by one generic form that vanishes on it. A false zero would only blur an estimate.
fn rows_within(cube: Cube, flat: &Flat) -> Vec<usize> {
    let mix = |entry: &dyn Fn(&Vector<i16>) -> i32| {
        flat.kernel.iter().fold(0i64, |sum, row| {
            sum.wrapping_mul(0x2545_F491_4F6C_DD1D).wrapping_add(entry(row).into())
        })
    };
    let origin = mix(&|row| cube.at_origin(row.iter().map(|&k| i32::from(k)).sum()));
    let mut values = vec![0; cube.rows()];
    tabulate(
        &mut values,
        origin,
        cube.n,
        |j| mix(&|row| cube.step() * i32::from(row[j])),
        i64::wrapping_add,
    );
    (0..cube.rows()).filter(|&row| values[row] == 0).collect()
}

/// The powers of x in a flat's weights run from its lightest basis to its heaviest, and both are greedy.
pub(super) fn terms(cube: Cube, flat: &Flat) -> Result<usize> {
    let greedy = |rows: &mut dyn Iterator<Item = &usize>| {
        let (mut span, mut power) = (Flat::root(cube), 0);
        for &row in rows {
            let point = span.point(cube, row);
            if point != [0; COLUMNS] {
                (span, power) = (span.cut(&point)?, power + cube.power(row));
            }
        }
        Result::Ok(power)
    };
    let mut rows = rows_within(cube, flat);
    rows.sort_by_key(|&row| cube.power(row));
    Ok(greedy(&mut rows.iter().rev())? - greedy(&mut rows.iter())? + 1)
}

/// The symmetries of the cube that keep a projector: the product of the orbits down a chain of stabilisers.
fn automorphisms(cube: Cube, projector: &[Vector<i32>; COLUMNS]) -> f64 {
    let profiles = projector.map(|row| {
        let mut profile = row.map(i32::abs);
        profile.sort_unstable();
        profile
    });
    let search = Search { cube, projector, profiles };
    let orbit = |column: usize| {
        let fixed: Vec<_> = (0..column).map(|j| (j, 1)).collect();
        search
            .images(&fixed)
            .filter(|&image| search.completes(&[&fixed[..], &[image]].concat()))
            .count() as f64
    };
    (0..cube.columns()).map(orbit).product()
}

struct Search<'a> {
    cube: Cube,
    projector: &'a [Vector<i32>; COLUMNS],
    profiles: [Vector<i32>; COLUMNS],
}

impl Search<'_> {
    /// Where the next column can go, and with which sign, given the images of those before it.
    fn images(&self, mapped: &[(usize, i32)]) -> impl Iterator<Item = (usize, i32)> {
        let (p, next) = (self.projector, mapped.len());
        let alike = (0..self.cube.columns()).filter(move |&to| {
            p[to][to] == p[next][next] && self.profiles[to] == self.profiles[next]
        });
        let signed = alike.flat_map(|to| {
            [(to, 1), (to, -1)].into_iter().take(1 + usize::from(self.cube.signed()))
        });
        signed.filter(move |&(to, sign)| {
            mapped
                .iter()
                .zip(p[next])
                .all(|(&(other, flip), entry)| other != to && sign * flip * p[to][other] == entry)
        })
    }

    fn completes(&self, mapped: &[(usize, i32)]) -> bool {
        mapped.len() == self.cube.columns()
            || self.images(mapped).any(|image| self.completes(&[mapped, &[image]].concat()))
    }
}
