//! Relatives: 0/1 flats with one normal form in the ±1 geometry.

use crate::enumerate::flats::cube::{COLUMNS, tabulate};
use crate::enumerate::flats::flat::Symmetry;
use crate::enumerate::flats::normal_form::{Batch, LANES, NormalForms};
use crate::enumerate::flats::push::Layout;
use crate::simd::{self, Isa, Kernel, Simd};
use arrayvec::ArrayVec;
use rayon::prelude::*;

const ENTRIES_A_TASK: usize = 1 << 10;

/// Sorts by a hash of the normal form. The finisher compares whole keys, so a collision only costs time.
pub(in super::super) fn bring_relatives_together(layout: Layout, entries: &mut [&[u64]], isa: Isa) {
    let mut hashed: Vec<_> = entries.par_iter().map(|&entry| (0, entry)).collect();
    hashed.par_chunks_mut(ENTRIES_A_TASK).for_each(|task| isa.run(Hashes(layout, task)));
    hashed.par_sort_unstable_by_key(|&(hash, _)| hash);
    entries.par_iter_mut().zip(hashed).for_each(|(entry, (_, sorted))| *entry = sorted);
}

struct Hashes<'a, 'e>(Layout, &'a mut [(u64, &'e [u64])]);

impl Kernel for Hashes<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, _: S) {
        let (Self(layout, task), mut forms) = (self, bytemuck::zeroed_box());
        task.iter().for_each(|(_, entry)| simd::prefetch(layout.kernel(entry)));
        for batch in task.chunks_mut(LANES) {
            let entries: ArrayVec<_, LANES> = batch.iter().map(|&(_, entry)| entry).collect();
            find_normal_forms(layout, &entries, &mut forms);
            batch.iter_mut().enumerate().for_each(|(lane, (hash, _))| *hash = forms.hash(lane));
        }
    }
}

/// The ±1 normal forms of up to sixteen entries.
#[inline(always)]
pub(super) fn find_normal_forms(layout: Layout, batch: &[&[u64]], forms: &mut NormalForms) {
    let (mut kernels, n) = ([[Batch::splat(0); COLUMNS]; 3], layout.cube.n);
    for lane in 0..LANES {
        let kernel = layout.kernel(batch[lane.min(batch.len() - 1)]);
        for (forms, form) in kernels.iter_mut().zip(kernel) {
            forms.iter_mut().zip(form).for_each(|(lanes, &entry)| lanes.0[lane] = entry);
        }
    }
    for form in &mut kernels {
        form[n] = form.iter().fold(Batch::splat(0), |extra, &entry| extra - entry);
    }
    forms.of_kernels(layout.cube.with_signs(), &kernels);
}

/// Where a symmetry of the ±1 cube takes each of the 2^n rows.
#[inline(always)]
pub(super) fn move_rows(symmetry: Symmetry, n: usize, rows: &mut [u16]) {
    // A row is numbered by its minus signs, after the last has been made a plus.
    let row = |signs: u16| if signs >> n == 0 { signs } else { !signs % (1 << n) };
    tabulate(rows, row(symmetry.negated), n, |j| row(1 << symmetry.place[j]), |a, b| a ^ b);
}
