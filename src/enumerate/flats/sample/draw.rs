//! Draws random flats, each with an importance weight whose mean is the number of flats up to symmetry.
//!
//! Rows are drawn one by one outside the span so far. Let that span hold v_i rows at step i, and v rows in the end.
//! Over all ways to reach one flat, the products Π 1/(v − v_i) add up to 1. So the mean of Π (2^n − v_i)/(v − v_i) is
//! the number of flats. Multiplying by |Aut| / |group| counts each orbit of symmetric flats once, and gives `classes`.

use crate::Result;
use crate::enumerate::flats::cube::{COLUMNS, Cube};
use crate::enumerate::flats::flat::{Flat, Projector};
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
    let mut flat = Flat::root(cube);
    let mut sizes = Vec::new();
    while flat.codimension() > codimension {
        let point = flat.point(random.random_range(0..cube.rows()));
        if point != [0; COLUMNS] {
            sizes.push(flat.rows_inside(cube).len() as f64);
            flat = flat.child(&point)?.reduced()?;
        }
    }
    let size = flat.rows_inside(cube).len() as f64;
    let flats: f64 =
        sizes.iter().map(|before| (cube.rows() as f64 - before) / (size - before)).product();
    // Only the flats through one given row are drawn, and negating everything moves nothing.
    let group = (1..=cube.columns()).product::<usize>() as f64 * 2.0 * size;
    let classes = flats * automorphisms(cube, &flat.projection(&flat.gram()?).projector) / group;
    Ok(Draw { flat, classes })
}

/// The number of symmetries of the cube that keep a projector. It is the product of the sizes of the orbits along a
/// chain of stabilisers, which fix one more column each.
fn automorphisms(cube: Cube, projector: &Projector) -> f64 {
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
    projector: &'a Projector,
    /// The sizes of the entries of each row, in order. A symmetry takes a column to one with the same profile.
    profiles: Projector,
}

impl Search<'_> {
    /// Where the next column can go, and with which sign, given the images of those before it.
    fn images(&self, mapped: &[(usize, i32)]) -> impl Iterator<Item = (usize, i32)> {
        let p = self.projector;
        let next = mapped.len();
        let alike = (0..self.cube.columns()).filter(move |&to| {
            p[to][to] == p[next][next] && self.profiles[to] == self.profiles[next]
        });
        let signed = alike.flat_map(|to| [(to, 1), (to, -1)]);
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
