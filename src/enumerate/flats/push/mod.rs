//! Pushing: one more row and one more column, from a block of parents into the table of their children.

#![allow(unsafe_code)]

mod by_set;
mod directions;
mod entry;
mod index;
mod minors;
mod outbox;
mod table;

pub(super) use directions::Directions;
pub(super) use entry::{Drain, Layout, Shape};
pub(super) use table::{Halt, INDEX_BYTES, Table};

use super::bucket::{Bucket, Part};
use super::cube::COLUMNS;
use super::flat::{Flat, Gram, Vector};
use super::normal_form::{Batch, Key, LANES, LARGEST_KEYED_DETERMINANT, NormalForms};
use super::record::Record;
use super::subsets::{Subsets, members};
use super::weights::{Limbs, plane_length};
use crate::simd::{Kernel, Lanes, Simd};
use directions::Direction;
use minors::{HALF, Minors, Passed};
use outbox::{Outbox, Parcel};
use std::rc::Rc;

/// An outbox is delivered at this many words, which with their entries stay in the first-level cache.
pub(super) const OUTBOX_WORDS: usize = 1 << 10;

/// One thread's means to push parents into a table.
pub(super) struct Pusher<'a, 't> {
    bucket: &'a Bucket,
    directions: Directions,
    children: Children<'a, 't>,
}

struct Children<'a, 't> {
    table: &'a Table<'t>,
    part: Part,
    subsets: Subsets,
    forms: Box<NormalForms>,
    minors: Minors,
    /// The weights of the current parent.
    limbs: Limbs,
    passed: Vec<Passed>,
    /// The place in each child's plane of each weight that is passed to it, and the set of columns that it is for.
    targets: Vec<Batch>,
    moved_sets: Vec<Batch>,
    key: Key,
    outboxes: Vec<Outbox>,
}

impl<'a, 't> Pusher<'a, 't> {
    pub fn new(table: &'a Table<'t>, bucket: &'a Bucket, part: Part) -> Self {
        let Layout { cube, codimension, plane_length, .. } = table.layout;
        let subsets = Subsets::new(cube.columns());
        let children = Children {
            table,
            part,
            forms: bytemuck::zeroed_box(),
            minors: Minors::new(cube, &subsets, codimension),
            subsets,
            limbs: Limbs::default(),
            passed: Vec::new(),
            moved_sets: vec![Batch::splat(0); plane_length - 1],
            targets: (0..plane_length as i16).map(Batch::splat).collect(),
            key: [0; _],
            outboxes: (0..table.shards()).map(|_| Outbox::default()).collect(),
        };
        Self { bucket, directions: Directions::new(cube), children }
    }

    /// Delivers what still waits in the outboxes.
    pub fn flush(mut self) -> Result<(), Halt> {
        let Children { table, outboxes, .. } = &mut self.children;
        outboxes
            .iter_mut()
            .enumerate()
            .try_for_each(|(shard, outbox)| table.deliver(shard, outbox, true))
    }
}

/// Pushes one block of parents.
pub(super) struct Push<'p, 'a, 't>(pub &'p mut Pusher<'a, 't>, pub &'p [u8]);

impl Kernel for Push<'_, '_, '_> {
    type Output = Result<(), Halt>;

    #[inline(always)]
    fn run<S: Simd>(self, _: S) -> Self::Output {
        let Self(Pusher { bucket, directions, children }, mut block) = self;
        let Layout { cube, codimension, .. } = children.table.layout;
        let parent_plane = plane_length(cube, codimension + 1);
        while let Some(record) = Record::read(&mut block, cube, codimension + 1)? {
            let projector = record.flat.projector(&record.gram);
            let found = directions.find(&record.flat, &projector, bucket);
            if found.is_empty() {
                continue;
            }
            record.unpack(parent_plane, &mut children.limbs);
            let parent = Rc::new(record.flat);
            for batch in found.chunks(LANES) {
                children.push(&parent, (&record.gram, &projector), batch, parent_plane)?;
            }
        }
        Ok(())
    }
}

impl Children<'_, '_> {
    #[inline(always)]
    fn push(
        &mut self,
        parent: &Rc<Flat>,
        geometry: (&Gram, &[Vector<i32>; COLUMNS]),
        batch: &[Direction],
        parent_plane: usize,
    ) -> Result<(), Halt> {
        let Layout { cube, codimension, plane_length, .. } = self.table.layout;
        let (mut points, mut determinants) = ([Batch::splat(0); COLUMNS], Lanes::splat(0));
        for lane in 0..LANES {
            // Spare lanes repeat a child: an empty lane would tie in every colour, and hold the others up.
            let direction = &batch[lane.min(batch.len() - 1)];
            determinants.0[lane] = direction.determinant as i32;
            points
                .iter_mut()
                .zip(direction.point)
                .take(codimension + 1)
                .for_each(|(lanes, x)| lanes.0[lane] = x);
        }
        self.forms.of_children(cube, geometry, &points, determinants);
        self.minors.compute(parent, &points);
        self.find_targets(codimension - 1);

        self.passed
            .resize(self.limbs.values.len() / parent_plane * plane_length, Passed(Lanes::splat(0)));
        for (half, directions) in batch.chunks(HALF).enumerate() {
            let planes = self.limbs.values.chunks_exact(parent_plane);
            for (plane, passed) in planes.zip(self.passed.chunks_exact_mut(plane_length)) {
                self.minors.pass(half, plane, passed);
            }
            for (lane, direction) in (half * HALF..LANES).zip(directions) {
                self.post(lane, parent, direction)?;
            }
        }
        Ok(())
    }

    /// Numbers the image of each set of `size` columns under each lane's symmetry.
    #[inline(always)]
    fn find_targets(&mut self, size: usize) {
        if size == 2 {
            // The top level, and so most children: a formula serves all lanes at once.
            return self.forms.number_pairs(self.table.layout.cube, &mut self.targets);
        }
        for (moved, &set) in self.moved_sets.iter_mut().zip(self.subsets.of_size(size)) {
            let mut bits = Batch::splat(0);
            for j in members(set) {
                bits = bits | self.forms.bits[j];
            }
            *moved = bits;
        }
        for (target, moved) in self.targets.iter_mut().zip(&self.moved_sets) {
            *target = Batch::from_fn(|lane| self.subsets.number(moved.0[lane] as u16) as i16);
        }
    }

    /// Puts one lane's child, with its weights moved to the normal form's columns, in an outbox.
    #[inline(always)]
    fn post(&mut self, lane: usize, parent: &Rc<Flat>, direction: &Direction) -> Result<(), Halt> {
        let (lane, Layout { cube, plane_length, key_length, .. }) =
            (lane % LANES, self.table.layout);
        self.forms.key(cube, lane, &mut self.key);
        let (key, hash) = (&self.key[..key_length], self.forms.hash(lane));
        if !self.part.holds(hash) {
            return Ok(());
        }

        let shard = (usize::from((hash >> 40) as u16) * self.outboxes.len()) >> 16;
        let outbox = &mut self.outboxes[shard];
        let words = outbox.reserve(key.len() + self.passed.len());
        let (posted_key, planes) = outbox.words[words.clone()].split_at_mut(key.len());
        posted_key.copy_from_slice(key);
        for (plane, passed) in
            planes.chunks_exact_mut(plane_length).zip(self.passed.chunks_exact(plane_length))
        {
            for (target, weight) in self.targets.iter().zip(passed) {
                // SAFETY: a lane's places are a permutation of the columns, so each target is the number of a set of
                // the same size, or the invertible weight's place after them: all within a plane.
                *unsafe { plane.get_unchecked_mut(target.0[lane] as u16 as usize) } =
                    weight.0.0[lane % HALF];
            }
        }
        let powers = self.limbs.powers.clone();
        let shape = Shape {
            start: (powers.start as u32 + direction.present.trailing_zeros()) as u8,
            end: (powers.end as u32 + direction.present.ilog2()) as u8,
            // A passed weight is a sum of under 2^4 of the parent's.
            wide: self.limbs.bits + 4 + direction.all_rows.ilog2() >= 63,
        };
        outbox.parcels.push(Parcel {
            hash,
            keyed: direction.determinant <= LARGEST_KEYED_DETERMINANT,
            parent: parent.clone(),
            direction: *direction,
            symmetry: self.forms.symmetry(lane),
            shape,
            powers,
            words,
        });
        match outbox.used() {
            ..OUTBOX_WORDS => Ok(()),
            used => self.table.deliver(shard, outbox, used >= 3 * OUTBOX_WORDS),
        }
    }
}
