//! The kernels against the plain versions, on every code path and up to the largest sizes.

mod plain;

use super::arena::Arena;
use super::bucket::{Bucket, Part};
use super::cube::{COLUMNS, Cube, Geometry};
use super::flat::{Flat, Symmetry};
use super::push::{Halt, Layout, Push, Pusher, Shape, Table};
use super::sample::draw::draw;
use super::subsets::{Subsets, members};
use super::{Flats, finish, unit};
use crate::enumerate::in_memory::{self, MemoryLevel, MemorySink};
use crate::enumerate::{Blocks, Enumerator, Tally, Unit, Work};
use crate::simd::Isa;
use crate::{Error, Monitor};
use itertools::Itertools;
use plain::Planes;
use rand::seq::{IteratorRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::collections::BTreeMap;

fn cubes(sizes: impl IntoIterator<Item = usize>) -> impl Iterator<Item = Cube> {
    let both = sizes
        .into_iter()
        .flat_map(|n| [Geometry::Signs, Geometry::Ones].map(|geometry| Cube { geometry, n }));
    both.filter(|cube| cube.signed() || cube.n <= Flats::LARGEST_BY_ONES)
}

fn span(cube: Cube, rows: &[usize]) -> Flat {
    rows.iter().fold(Flat::root(cube), |flat, &row| {
        flat.cut(&flat.point(cube, row)).unwrap().reduced().unwrap()
    })
}

/// The coordinate flat, with the heaviest points; one whose D is as large as a climb finds; and random ones.
fn samples(
    cube: Cube,
    codimension: usize,
    random_ones: usize,
    random: &mut ChaCha8Rng,
) -> Vec<Flat> {
    let mut rows: Vec<_> = (0..cube.n - codimension).map(|j| 1 << j).collect();
    let mut flats = vec![span(cube, &rows)];
    let size = |flat: &Flat| {
        if flat.codimension() == codimension { flat.gram().unwrap().determinant } else { 0 }
    };
    let mut best = size(&flats[0]);
    for step in 0..400 * rows.len() {
        let (mut changed, index) = (rows.clone(), step % rows.len());
        changed[index] = random.random_range(0..cube.rows());
        if size(&span(cube, &changed)) >= best {
            (best, rows) = (size(&span(cube, &changed)), changed);
        }
    }
    flats.push(span(cube, &rows));
    flats.extend((0..random_ones).map(|_| draw(cube, codimension, random).unwrap().flat));
    flats
}

/// Two extremes of n = 11: orthogonal rows, from Paley's Hadamard matrix, and nearly orthogonal ones with D above 2^15.
fn extremes(cube: Cube, codimension: usize) -> Vec<Flat> {
    let paley = (0..8).map(|shift| {
        [0, 1, 3, 4, 5, 9].iter().map(|residue| 1usize << ((residue + shift) % 11)).sum()
    });
    let rows = [paley.collect(), vec![1011, 1834, 1240, 797, 718, 1351, 1652, 63]];
    rows.iter().filter(|_| cube.n == 11).map(|rows| span(cube, &rows[..11 - codimension])).collect()
}

fn random_planes(layout: Layout, bits: u32, random: &mut ChaCha8Rng) -> Planes {
    let plane =
        |_| (0..layout.plane_length).map(|_| random.random::<u128>() >> (128 - bits)).collect();
    (0..if layout.cube.signed() || layout.codimension == layout.cube.n { 1 } else { 3 })
        .map(plane)
        .collect()
}

fn drain(layout: Layout, flat: &Flat, planes: &Planes, isa: Isa) -> (Tally, MemoryLevel) {
    let entry = layout.entry(
        flat,
        Shape { start: 0, end: planes.len() as u8, wide: true },
        planes.concat(),
    );
    let (sink, mut level) = (MemorySink::default(), MemoryLevel::default());
    let work = Work { parents: &level, sink: &sink, memory: 0, isa, monitor: &Monitor::new() };
    let tally = unit::drain(layout, &[&entry], &work, 0).unwrap();
    level.push(0, sink);
    (tally, level)
}

fn assert_finishes_as(cube: Cube, flat: &Flat, triples: &plain::Triples, random: &mut ChaCha8Rng) {
    let (layout, mut expected) = (Layout::new(cube, 3), Default::default());
    let planes = random_planes(layout, 112, random);
    plain::weigh(&mut expected, triples, &planes);
    for isa in Isa::available() {
        let tally = drain(layout, flat, &planes, isa).0;
        assert_eq!([tally.sums, tally.invertible], expected, "{cube:?} on {isa}: {flat:?}");
    }
}

#[test]
fn finishing_equals_a_loop_over_the_last_three_rows() {
    let random = &mut ChaCha8Rng::seed_from_u64(1);
    for cube in cubes(3..=6) {
        for flat in samples(cube, 3, 4, random) {
            let triples = plain::triples_by_rows(cube, &flat);
            assert_eq!(triples, plain::triples_by_lines(cube, &flat));
            assert_finishes_as(cube, &flat, &triples, random);
        }
    }
}

#[test]
fn finishing_equals_the_plain_sum_over_lines_at_the_largest_sizes() {
    let random = &mut ChaCha8Rng::seed_from_u64(2);
    for cube in cubes(7..=11) {
        for flat in samples(cube, 3, 5, random).into_iter().chain(extremes(cube, 3)) {
            assert_finishes_as(cube, &flat, &plain::triples_by_lines(cube, &flat), random);
        }
    }
}

/// The same ±1 flat as a 0/1 flat again, with another row as its origin and its columns in another order.
fn relative(cube: Cube, flat: &Flat, random: &mut ChaCha8Rng) -> Flat {
    let (signs, mut place) = (cube.with_signs(), std::array::from_fn(|j| j as u8));
    let inside = (0..cube.rows()).filter(|&row| flat.point(cube, row) == [0; COLUMNS]);
    let origin = inside.choose(random).unwrap();
    place[..signs.columns()].shuffle(random);
    let negated = members(origin as u16).map(|j| 1 << place[j]).sum();
    let mut moved = flat.clone().with_signs(cube).moved(signs, Symmetry { place, negated });
    moved.kernel.iter_mut().for_each(|form| form[cube.n] = 0);
    moved
}

#[test]
fn relatives_come_together_and_finish_as_they_do_alone() {
    let random = &mut ChaCha8Rng::seed_from_u64(7);
    for cube in [4, 7, 9, 10].map(|n| Cube { geometry: Geometry::Ones, n }) {
        let (layout, mut expected, mut entries) =
            (Layout::new(cube, 3), Default::default(), vec![]);
        let families = samples(cube, 3, 2, random);
        for flat in families.iter().cycle().take(5 * families.len()) {
            let (flat, planes) = (relative(cube, flat, random), random_planes(layout, 90, random));
            plain::weigh(&mut expected, &plain::triples_by_lines(cube, &flat), &planes);
            let shape = Shape { start: 0, end: planes.len() as u8, wide: true };
            entries.push(layout.entry(&flat, shape, planes.concat()));
        }
        for isa in Isa::available() {
            let mut entries: Vec<_> = entries.iter().map(Vec::as_slice).collect();
            finish::order(layout, &mut entries, isa);
            let with_signs = entries.iter().map(|entry| layout.flat(entry).with_signs(cube));
            let stretches = with_signs.map(|flat| flat.gram().unwrap().determinant).dedup();
            assert!(stretches.count() <= families.len(), "{cube:?} on {isa}");

            let (parents, sink) = (&MemoryLevel::default(), &MemorySink::default());
            let mut finisher = finish::finisher(layout);
            let work = Work { parents, sink, memory: 0, isa, monitor: &Monitor::new() };
            finisher.take(&entries, &work).unwrap();
            let tally = finisher.tally();
            assert_eq!([tally.sums, tally.invertible], expected, "{cube:?} on {isa}");
        }
    }
}

/// Sums of the weights of flats, by all that the symmetries keep of a flat and of a set of its columns.
/// Two lists with equal fingerprints hold the same weights in the same places, however they were merged.
fn fingerprint(cube: Cube, flats: &[(Flat, Planes)]) -> BTreeMap<(u32, usize, Vec<u64>), u128> {
    let (subsets, mut sums) = (Subsets::new(cube.columns()), BTreeMap::new());
    for (flat, planes) in flats {
        let gram = flat.gram().unwrap();
        let projector = flat.projector(&gram);
        let entry = |i: usize, j: usize| if cube.signed() { projector[i][j].abs() } else { projector[i][j] } as u64;
        let colour = |i: usize| {
            (0..COLUMNS)
                .map(|j| (entry(i, j) ^ entry(j, j) << 20).wrapping_pow(3))
                .fold(0, u64::wrapping_add)
        };
        let colours: Vec<_> = (0..COLUMNS).map(colour).collect();
        let sets = subsets.of_size(flat.codimension() - 1).iter().chain([&0]);
        for (index, &set) in sets.enumerate() {
            let mut place: Vec<_> = members(set).map(|j| colours[j]).collect();
            place.sort_unstable();
            for (power, plane) in planes.iter().enumerate().filter(|(_, plane)| plane[index] != 0) {
                *sums.entry((gram.determinant, power, place.clone())).or_default() += plane[index];
            }
        }
    }
    sums
}

/// Pushes one parent twice over, so that every child is merged at least once.
fn push_twice(layout: Layout, parents: &MemoryLevel, isa: Isa) -> Vec<(Flat, Planes)> {
    let mut arena = Arena::default().take(1 << 28).unwrap();
    let table = Table::new(layout, bytemuck::cast_slice_mut(&mut arena), 2);
    for index in [0, 1, 2, 0, 1, 2] {
        let bucket =
            Bucket::new(index, 3, layout.cube.largest_gram_determinant(layout.codimension));
        let mut pusher = Pusher::new(&table, &bucket, Part::WHOLE);
        isa.run(Push(&mut pusher, &parents.read(0).unwrap()))
            .and_then(|()| pusher.flush())
            .map_err(Halt::into_error)
            .unwrap();
    }
    let read = |entry| {
        let weights = layout.weights(entry);
        let mut planes = vec![vec![0; layout.plane_length]; weights.powers.end];
        weights.powers.clone().for_each(|power| weights.read(power, &mut planes[power]));
        (layout.flat(entry), planes)
    };
    table.into_entries().into_iter().map(read).collect()
}

#[test]
fn pushing_equals_the_plain_version_with_weights_of_every_width() {
    let random = &mut ChaCha8Rng::seed_from_u64(3);
    for (cube, codimension) in
        cubes([5, 7]).map(|cube| (cube, 5)).chain(cubes([4, 8, 10, 11]).map(|cube| (cube, 4)))
    {
        let flats = samples(cube, codimension, 2, random).into_iter().chain(extremes(cube, 4));
        for (flat, bits) in flats.zip([96, 56, 20, 57, 96, 40]) {
            let layout = Layout::new(cube, codimension);
            let planes = random_planes(layout, bits, random);
            let doubled = planes
                .iter()
                .map(|plane| plane.iter().map(|weight| 2 * weight).collect())
                .collect();
            let expected = fingerprint(cube, &plain::push(cube, &flat, &doubled));
            for isa in Isa::available() {
                let children = push_twice(
                    Layout::new(cube, codimension - 1),
                    &drain(layout, &flat, &planes, isa).1,
                    isa,
                );
                assert!(fingerprint(cube, &children) == expected, "{cube:?} on {isa}: {flat:?}");
            }
        }
    }
}

#[test]
fn a_weight_that_fills_its_word_is_widened() {
    let cube = Cube { geometry: Geometry::Signs, n: 6 };
    let (layout, child) = (Layout::new(cube, 4), Layout::new(cube, 3));
    let (flat, planes) = (span(cube, &[7, 25]), vec![vec![(1 << 55) - 1; layout.plane_length]]);
    let (block, bucket) = (drain(layout, &flat, &planes, Isa::PORTABLE).1, Bucket::new(0, 1, 1000));
    let mut arena = Arena::default().take(1 << 24).unwrap();
    let table = Table::new(child, bytemuck::cast_slice_mut(&mut arena), 1);
    let mut pusher = Pusher::new(&table, &bucket, Part::WHOLE);
    assert!(
        (0..1000).all(|_| Isa::PORTABLE.run(Push(&mut pusher, &block.read(0).unwrap())).is_ok())
            && pusher.flush().is_ok()
    );

    let (mut plane, mut invertible) = (Vec::new(), 0);
    for entry in table.into_entries() {
        child.weights(entry).read(0, &mut plane);
        invertible += plane[plane.len() - 1];
    }
    let rows: u64 = plain::quotient(cube, &flat).values().flatten().sum();
    assert_eq!(invertible, 1000 * planes[0][0] * u128::from(rows));
}

#[test]
fn a_bucket_has_the_same_sums_in_any_number_of_parts() {
    let (flats, isa) = (Flats::by_ones(8).unwrap(), Isa::from_env().unwrap());
    let whole =
        in_memory::climb(&flats, isa, u64::MAX, |_, run| run(&Monitor::new()), |_, _| Ok(()))
            .unwrap();
    // The model is made to expect nothing, so that the table runs full and is halved.
    let mut surprised = flats.clone();
    surprised.levels.iter_mut().for_each(|(_, cost)| cost.flats = 1.0);
    let memory = unit::scratch_bytes(1) + 12_000_000;
    let parts =
        in_memory::climb(&surprised, isa, memory, |_, run| run(&Monitor::new()), |_, _| Ok(()))
            .unwrap();
    assert_eq!(parts, whole);
}

#[test]
fn a_malformed_block_is_an_error() {
    let flats = Flats::totals(5).unwrap();
    for block in
        [vec![], vec![0; 9], vec![0xFF; 4000], [vec![0, 1, 1, 1, 0, 0, 0], vec![0; 20]].concat()]
    {
        let (sink, mut parents) = (MemorySink::default(), MemoryLevel::default());
        crate::enumerate::Sink::put(&sink, block).unwrap();
        parents.push(0, sink);
        let work = Work {
            parents: &parents,
            sink: &MemorySink::default(),
            memory: 1 << 32,
            isa: Isa::PORTABLE,
            monitor: &Monitor::new(),
        };
        assert!(matches!(flats.run(Unit { level: 1, index: 0 }, &work), Err(Error::Check(_))));
    }
}

#[test]
fn sampling_sizes_a_level() {
    for (flats, random) in [Flats::totals(9), Flats::by_ones(8)]
        .map(|flats| (flats.unwrap(), ChaCha8Rng::seed_from_u64(6)))
    {
        let built = in_memory::climb(
            &flats,
            Isa::from_env().unwrap(),
            u64::MAX,
            |_, run| run(&Monitor::new()),
            |_, _| Ok(()),
        );
        let mut random = random;
        let sampled =
            (0..5000).map(|_| draw(flats.cube, 3, &mut random).unwrap().classes).sum::<f64>()
                / 5000.0;
        let ratio = sampled / built.unwrap().items as f64;
        assert!((0.8..1.2).contains(&ratio), "{ratio}");
    }
}
