//! The kernel of the push for totals: it adds one row and one column to every flat of a block.
//!
//! **Input:** a block of parents, each a flat V with its weight vector. **Output:** the weights of their children,
//! added to the shared hash [`Table`]. Only the children in the given bucket and key subset are kept.
//!
//! **Steps.** [`Directions`] groups the rows outside V by their direction. A direction with μ rows gives one child.
//! Then, for sixteen children at a time:
//!
//! 1. [`Children`] finds the minors of each child, its key, and the symmetry that takes it to its normal form.
//! 2. [`MinorFilter`] drops the parent's weights on the sets of columns where the child's minor is zero, and sums the
//!    others into the child's weight vector.
//! 3. The symmetry permutes the columns, so each weight is moved to the position of its permuted set.
//! 4. The key and the weights go to an [`InsertBuffer`]. The table multiplies the weights by μ as it adds them.
//!
//! **Why it is right.** Step 2 and the factor μ are the formula in docs/method.md, "Weights". Step 3 changes no count,
//! because symmetric flats have equally many completions (the same page, "Merging"). All steps are linear in the
//! weights. So the parent's common factor can be left out until the table multiplies by μ, and the quotients can be
//! split into limbs of 28 bits.
//!
//! **Speed and cost.** The children share the parent's weights, and each has one SIMD lane, in which a limb needs only
//! 32 bits. A child's K is computed only if the table does not have the child yet. Beside its normal form and minors, a
//! child costs time in proportion to its weights times their limbs, and one random access to the table.

#![allow(unsafe_code)]

use super::entry::{Layout, Width};
use super::insert_buffer::{INSERT_BUFFER_WORDS, InsertBuffer, PendingInsert, Prefetches};
use super::key_subset::KeySubset;
use super::minor_filter::{FilteredWeights, MinorFilter};
use super::table::{PushError, Table};
use crate::enumerate::flats::bucket::Bucket;
use crate::enumerate::flats::children::{Children, Direction, Directions};
use crate::enumerate::flats::flat::Flat;
use crate::enumerate::flats::goal::Goal;
use crate::enumerate::flats::normal_form::{Batch, Key, LANES, LARGEST_KEYED_DETERMINANT};
use crate::enumerate::flats::record::{PackedList, Records};
use crate::enumerate::flats::subsets::{Subsets, set_bits};
use crate::simd::{Kernel, Lanes, Simd, no_inline};
use std::rc::Rc;

/// One thread's workspace for pushing parents into a table.
pub(in super::super) struct Pusher<'a, 't> {
    bucket: &'a Bucket,
    directions: Directions,
    inserter: Inserter<'a, 't>,
}

/// Computes the weights of children, and inserts them in the table through one buffer for each stripe.
struct Inserter<'a, 't> {
    table: &'a Table<'a, 't>,
    key_subset: KeySubset,
    subsets: Subsets,
    children: Children,
    weights: ParentWeights,
    filter: MinorFilter,
    /// The weight vectors of the current sixteen children, limb after limb, with the columns in the parent's order.
    filtered: Vec<FilteredWeights>,
    /// For each weight and lane, the position of that weight once the child's columns are in normal form.
    ///
    /// Invariant: every value is below `weight_vector_len`. [`Self::enqueue`] indexes with them unchecked. They start
    /// as 0, 1, 2, …, and only [`Self::find_targets`] changes them.
    targets: Vec<Batch>,
    key: Key,
    buffers: Vec<InsertBuffer>,
    prefetches: Prefetches,
}

/// The weight vector of the current parent, as a common factor times quotients.
#[derive(Default)]
struct ParentWeights {
    factor: u128,
    /// The lowest limb of every quotient, then the next limb of every quotient, and so on.
    limbs: Vec<u32>,
    /// An upper bound on every weight that a child gets from this parent, before it is multiplied by μ.
    bound: u128,
}

impl ParentWeights {
    /// Reads a stored weight vector. Each weight of a child is a sum of at most `terms` of these weights.
    #[inline(always)]
    fn unpack(&mut self, packed: &PackedList, weight_vector_len: usize, terms: usize) {
        self.factor = packed.factor;
        self.bound = packed.bound() * terms as u128;
        self.limbs.clear();
        self.limbs.resize(weight_vector_len * packed.limbs() as usize, 0);
        for (limb, weight_vector) in (0..).zip(self.limbs.chunks_exact_mut(weight_vector_len)) {
            packed.for_each(limb, |index, value| weight_vector[index] = value);
        }
    }
}

impl<'a, 't> Pusher<'a, 't> {
    pub fn new(table: &'a Table<'a, 't>, bucket: &'a Bucket, key_subset: KeySubset) -> Self {
        let Layout { cube, codimension, weight_vector_len, .. } = table.layout;
        let subsets = Subsets::new(cube.columns());
        let inserter = Inserter {
            table,
            key_subset,
            children: Children::new(cube, &subsets, codimension),
            weights: ParentWeights::default(),
            filter: MinorFilter::new(cube, &subsets, codimension),
            filtered: Vec::new(),
            subsets,
            targets: (0..weight_vector_len as i16).map(Batch::splat).collect(),
            key: [0; _],
            buffers: (0..table.stripes()).map(|_| InsertBuffer::default()).collect(),
            prefetches: Prefetches::default(),
        };
        Self { bucket, directions: Directions::new(cube), inserter }
    }

    /// Inserts whatever still waits in the buffers. A thread must call this after its last block.
    pub fn flush(mut self) -> Result<(), PushError> {
        let Inserter { table, buffers, prefetches, .. } = &mut self.inserter;
        for (stripe, buffer) in buffers.iter_mut().enumerate() {
            table.flush(stripe, buffer, prefetches, true)?;
            table.flush(stripe, buffer, prefetches, true)?;
        }
        Ok(())
    }
}

/// The kernel that pushes one block of parents.
pub(in super::super) struct Push<'p, 'a, 't>(pub &'p mut Pusher<'a, 't>, pub &'p [u8]);

impl Kernel for Push<'_, '_, '_> {
    type Output = Result<(), PushError>;

    crate::simd::entry_points!();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Self::Output {
        let Self(Pusher { bucket, directions, inserter }, block) = self;
        let Layout { cube, codimension, .. } = inserter.table.layout;
        let goal = Goal::totals(cube.n);
        let parent_len = goal.weight_vector_len(codimension + 1);
        let mut records = Records::new(block, goal, codimension + 1);
        while let Some(mut record) = records.next()? {
            let projection = record.flat.projection(&record.gram);
            directions.find(simd, &record.flat, &projection.projector, bucket);
            if directions.found().is_empty() {
                continue;
            }
            let packed = record.weights.next_weight_vector(parent_len)?;
            inserter.weights.unpack(&packed, parent_len, cube.columns() + 1 - codimension);
            let parent = Rc::new(record.flat);
            for batch in directions.found().chunks(LANES) {
                inserter.children.compute(simd, &parent, &projection, batch);
                no_inline!(
                    simd,
                    enqueue_batch,
                    inserter.enqueue_batch(&parent, batch, parent_len)
                )?;
            }
        }
        Ok(())
    }
}

impl Inserter<'_, '_> {
    /// Filters the parent's weights for up to sixteen children, and enqueues each child. `self.children` must have been
    /// computed for `batch`, and `parent_len` is the length of the parent's weight vector.
    #[inline(always)]
    fn enqueue_batch(
        &mut self,
        parent: &Rc<Flat>,
        batch: &[Direction],
        parent_len: usize,
    ) -> Result<(), PushError> {
        let Layout { codimension, weight_vector_len, .. } = self.table.layout;
        self.find_targets(codimension - 1);
        let weight_vectors = self.weights.limbs.chunks_exact(parent_len);
        self.filtered
            .resize(weight_vectors.len() * weight_vector_len, FilteredWeights(Lanes::splat(0)));
        for (weight_vector, filtered) in
            weight_vectors.zip(self.filtered.chunks_exact_mut(weight_vector_len))
        {
            self.filter.apply(self.children.minors.by_set(), weight_vector, filtered);
        }
        for (lane, direction) in batch.iter().enumerate() {
            // The remainder changes nothing, but shows the compiler that the lane is in bounds.
            self.enqueue(lane % LANES, parent, direction)?;
        }
        Ok(())
    }

    /// Sets `targets`: for each set of `size` columns, the number of the set to which each lane's symmetry maps it.
    ///
    /// Each symmetry permutes the m columns. `NormalForms::order` ensures that: it sends a column to the rank of its
    /// colour if all colours differ, and otherwise leaves every column where it is. So the image of a set has `size`
    /// columns too, and its number is below C(m, `size`), which is `weight_vector_len - 1`. The last target, that of
    /// the invertible weight, is never changed.
    #[inline(always)]
    fn find_targets(&mut self, size: usize) {
        let forms = &self.children.forms;
        if size == 2 {
            // This is the top level, which has most of the children. A formula numbers the pairs in all lanes at once.
            return forms.number_pairs(self.table.layout.cube, &mut self.targets);
        }
        // All images are stored as bit masks before any is numbered, so that no lookup has to wait for its store.
        let sets = self.subsets.of_size(size);
        for (target, &set) in self.targets.iter_mut().zip(sets) {
            let mut image = Batch::splat(0);
            for j in set_bits(set) {
                image = image | forms.bits[j];
            }
            *target = image;
        }
        for image in self.targets[..sets.len()].iter_mut().flat_map(|target| &mut target.0) {
            *image = self.subsets.number(*image as u16) as i16;
        }
    }

    /// Puts the child in `lane` in the insert buffer of its stripe, with its weights moved to the columns of its normal
    /// form. A child outside the key subset is skipped.
    #[inline(always)]
    fn enqueue(
        &mut self,
        lane: usize,
        parent: &Rc<Flat>,
        direction: &Direction,
    ) -> Result<(), PushError> {
        let Layout { cube, weight_vector_len, key_length, .. } = self.table.layout;
        let forms = &self.children.forms;
        forms.key(cube, lane, &mut self.key);
        let hash = forms.hash(lane);
        if !self.key_subset.holds(hash) {
            return Ok(());
        }

        // Sixteen bits of the hash, scaled to the number of stripes, choose the stripe.
        let stripe = (usize::from((hash >> 40) as u16) * self.buffers.len()) >> 16;
        self.prefetches.advance();
        let buffer = &mut self.buffers[stripe].new;
        // A word holds two limbs.
        let words = buffer.reserve(key_length + self.filtered.len().div_ceil(2));
        let (key, limbs) = buffer.words[words.clone()].split_at_mut(key_length);
        key.copy_from_slice(&self.key[..key_length]);
        let weight_vectors =
            bytemuck::cast_slice_mut::<u64, u32>(limbs).chunks_exact_mut(weight_vector_len);
        for (weight_vector, filtered) in
            weight_vectors.zip(self.filtered.chunks_exact(weight_vector_len))
        {
            for (target, weight) in self.targets.iter().zip(filtered) {
                let target = usize::from(target.0[lane] as u16);
                debug_assert!(target < weight_vector.len());
                // SAFETY: `chunks_exact_mut` gives `weight_vector` exactly `weight_vector_len` elements, and every
                // target is below that. This is the invariant of `targets`; `find_targets` shows why it holds.
                *unsafe { weight_vector.get_unchecked_mut(target) } = weight.0.0[lane];
            }
        }
        // The bound is under 2^116 and the rows are at most 2^11, so neither product wraps.
        let rows = u128::from(direction.rows);
        let fits_narrow = self.weights.bound.wrapping_mul(rows) >> 63 == 0;
        buffer.pending.push(PendingInsert {
            hash,
            keyed: direction.determinant <= LARGEST_KEYED_DETERMINANT,
            parent: parent.clone(),
            point: direction.point,
            symmetry: forms.symmetry(lane),
            width: if fits_narrow { Width::Narrow } else { Width::Wide },
            times: self.weights.factor.wrapping_mul(rows),
            words,
        });
        // A full buffer is flushed if its stripe is free. The thread waits for the lock only at three times that size.
        let used = buffer.used();
        if used < INSERT_BUFFER_WORDS {
            return Ok(());
        }
        let wait = used >= 3 * INSERT_BUFFER_WORDS;
        self.table.flush(stripe, &mut self.buffers[stripe], &mut self.prefetches, wait)
    }
}
