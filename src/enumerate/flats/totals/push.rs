//! The push for totals: one more row and one more column, from a block of parents into the table of their children.
//!
//! Sixteen children are worked on at a time. Each gets the parent's weights, passed through its minors and moved to the
//! columns of its normal form. The weights keep the parent's common factor until they are added to the table.
//! See docs/method.md, "Weights" and "Merging".

#![allow(unsafe_code)]

use super::entry::{Layout, Width};
use super::outbox::{OUTBOX_WORDS, Outbox, Parcel};
use super::part::KeySubset;
use super::pass::{Pass, Passed};
use super::table::{Halt, Table};
use crate::enumerate::flats::bucket::Bucket;
use crate::enumerate::flats::children::{Children, Direction, Directions};
use crate::enumerate::flats::flat::Flat;
use crate::enumerate::flats::goal::Goal;
use crate::enumerate::flats::normal_form::{Batch, Key, LANES, LARGEST_KEYED_DETERMINANT};
use crate::enumerate::flats::record::{PackedList, Records};
use crate::enumerate::flats::subsets::{Subsets, members};
use crate::simd::{Kernel, Lanes, Simd, no_inline};
use std::rc::Rc;

/// One thread's workspace for pushing parents into a table.
pub(in super::super) struct Pusher<'a, 't> {
    bucket: &'a Bucket,
    directions: Directions,
    sender: Sender<'a, 't>,
}

/// Makes parcels of children, and sends them to the table.
struct Sender<'a, 't> {
    table: &'a Table<'a, 't>,
    part: KeySubset,
    subsets: Subsets,
    children: Children,
    weights: ParentWeights,
    pass: Pass,
    passed: Vec<Passed>,
    /// The place in each child's plane of each weight that is passed to it.
    targets: Vec<Batch>,
    key: Key,
    outboxes: Vec<Outbox>,
}

#[derive(Default)]
struct ParentWeights {
    factor: u128,
    /// A plane for each limb of the quotients, lowest first.
    limbs: Vec<u32>,
    /// No weight that is passed to a child is larger.
    bound: u128,
}

impl ParentWeights {
    /// A passed weight is a sum of up to `terms` of the parent's.
    #[inline(always)]
    fn unpack(&mut self, packed: &PackedList, weight_vector_len: usize, terms: usize) {
        self.factor = packed.factor;
        self.bound = packed.bound() * terms as u128;
        self.limbs.clear();
        self.limbs.resize(weight_vector_len * packed.limbs() as usize, 0);
        for (limb, plane) in (0..).zip(self.limbs.chunks_exact_mut(weight_vector_len)) {
            packed.for_each(limb, |index, value| plane[index] = value);
        }
    }
}

impl<'a, 't> Pusher<'a, 't> {
    pub fn new(table: &'a Table<'a, 't>, bucket: &'a Bucket, part: KeySubset) -> Self {
        let Layout { cube, codimension, weight_vector_len, .. } = table.layout;
        let subsets = Subsets::new(cube.columns());
        let sender = Sender {
            table,
            part,
            children: Children::new(cube, &subsets, codimension),
            weights: ParentWeights::default(),
            pass: Pass::new(cube, &subsets, codimension),
            passed: Vec::new(),
            subsets,
            targets: (0..weight_vector_len as i16).map(Batch::splat).collect(),
            key: [0; _],
            outboxes: (0..table.shards()).map(|_| Outbox::default()).collect(),
        };
        Self { bucket, directions: Directions::new(cube), sender }
    }

    /// Delivers what still waits in the outboxes.
    pub fn flush(mut self) -> Result<(), Halt> {
        for (shard, outbox) in self.sender.outboxes.iter_mut().enumerate() {
            self.sender.table.deliver(shard, outbox, true)?;
        }
        Ok(())
    }
}

/// Pushes one block of parents.
pub(in super::super) struct Push<'p, 'a, 't>(pub &'p mut Pusher<'a, 't>, pub &'p [u8]);

impl Kernel for Push<'_, '_, '_> {
    type Output = Result<(), Halt>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Self::Output {
        let Self(Pusher { bucket, directions, sender }, block) = self;
        let Layout { cube, codimension, .. } = sender.table.layout;
        let goal = Goal::totals(cube.n);
        let parent_plane = goal.weight_vector_len(codimension + 1);
        let mut records = Records::new(block, goal, codimension + 1);
        while let Some(mut record) = records.next()? {
            let projection = record.flat.projection(&record.gram);
            directions.find(simd, &record.flat, &projection.projector, bucket);
            if directions.found().is_empty() {
                continue;
            }
            let packed = record.weights.next_weight_vector(parent_plane)?;
            sender.weights.unpack(&packed, parent_plane, cube.columns() + 1 - codimension);
            let parent = Rc::new(record.flat);
            for batch in directions.found().chunks(LANES) {
                sender.children.compute(simd, &parent, &projection, batch);
                no_inline!(simd, sender.send(&parent, batch, parent_plane))?;
            }
        }
        Ok(())
    }
}

impl Sender<'_, '_> {
    #[inline(always)]
    fn send(
        &mut self,
        parent: &Rc<Flat>,
        batch: &[Direction],
        parent_plane: usize,
    ) -> Result<(), Halt> {
        let Layout { codimension, weight_vector_len, .. } = self.table.layout;
        self.find_targets(codimension - 1);
        let planes = self.weights.limbs.chunks_exact(parent_plane);
        self.passed.resize(planes.len() * weight_vector_len, Passed(Lanes::splat(0)));
        for (plane, passed) in planes.zip(self.passed.chunks_exact_mut(weight_vector_len)) {
            self.pass.apply(self.children.minors.by_set(), plane, passed);
        }
        for (lane, direction) in batch.iter().enumerate() {
            self.post(lane % LANES, parent, direction)?;
        }
        Ok(())
    }

    /// Numbers the image of each set of `size` columns under each lane's symmetry.
    #[inline(always)]
    fn find_targets(&mut self, size: usize) {
        let forms = &self.children.forms;
        if size == 2 {
            // The top level, and so most children: a formula serves all lanes at once.
            return forms.number_pairs(self.table.layout.cube, &mut self.targets);
        }
        // All images are made before any is numbered, so that no look-up waits for its store.
        let sets = self.subsets.of_size(size);
        for (target, &set) in self.targets.iter_mut().zip(sets) {
            let mut image = Batch::splat(0);
            for j in members(set) {
                image = image | forms.bits[j];
            }
            *target = image;
        }
        for image in self.targets[..sets.len()].iter_mut().flat_map(|target| &mut target.0) {
            *image = self.subsets.number(*image as u16) as i16;
        }
    }

    /// Puts one lane's child, with its weights moved to the normal form's columns, in an outbox.
    #[inline(always)]
    fn post(&mut self, lane: usize, parent: &Rc<Flat>, direction: &Direction) -> Result<(), Halt> {
        let Layout { cube, weight_vector_len, key_length, .. } = self.table.layout;
        let forms = &self.children.forms;
        forms.key(cube, lane, &mut self.key);
        let hash = forms.hash(lane);
        if !self.part.holds(hash) {
            return Ok(());
        }

        let shard = (usize::from((hash >> 40) as u16) * self.outboxes.len()) >> 16;
        let outbox = &mut self.outboxes[shard];
        let words = outbox.reserve(key_length + self.passed.len().div_ceil(2));
        let (key, limbs) = outbox.words[words.clone()].split_at_mut(key_length);
        key.copy_from_slice(&self.key[..key_length]);
        let planes =
            bytemuck::cast_slice_mut::<u64, u32>(limbs).chunks_exact_mut(weight_vector_len);
        for (plane, passed) in planes.zip(self.passed.chunks_exact(weight_vector_len)) {
            for (target, weight) in self.targets.iter().zip(passed) {
                let target = usize::from(target.0[lane] as u16);
                debug_assert!(target < plane.len());
                // SAFETY: a lane's places are a permutation of the columns, so each target is the number of a set of
                // the same size, or the invertible weight's place after them: all within a plane.
                *unsafe { plane.get_unchecked_mut(target) } = weight.0.0[lane];
            }
        }
        // The bound is under 2^116 and the rows are at most 2^11, so neither product wraps.
        let rows = u128::from(direction.rows);
        let fits_narrow = self.weights.bound.wrapping_mul(rows) >> 63 == 0;
        outbox.parcels.push(Parcel {
            hash,
            keyed: direction.determinant <= LARGEST_KEYED_DETERMINANT,
            parent: parent.clone(),
            point: direction.point,
            symmetry: forms.symmetry(lane),
            width: if fits_narrow { Width::Narrow } else { Width::Wide },
            times: self.weights.factor.wrapping_mul(rows),
            words,
        });
        match outbox.used() {
            ..OUTBOX_WORDS => Ok(()),
            used => self.table.deliver(shard, outbox, used >= 3 * OUTBOX_WORDS),
        }
    }
}
