//! The push by ones, which adds one row and one column to every family in a block of parents.
//!
//! The input is a stored block of the level below. The output goes into a shared [`Table`] of child families. For each
//! parent, the push takes these steps:
//!
//! 1. It groups the rows outside the parent's flat into directions. Each direction gives one child, and only the
//!    children in this unit's bucket are kept.
//! 2. It computes the normal forms and the minors of sixteen children at a time, one in each lane.
//! 3. It finds each child in the table by its key, or inserts it with zero weights.
//! 4. It adds the parent's weights to the child's. `parent.rs` unpacks and filters them, and `transfer.rs` adds them.
//!
//! Steps 1 to 3 depend only on the ±1 flat. They are done once for the whole family, which is right because all its 0/1
//! flats have the same directions, children and minors. Only step 4 grows with the number of the parent's members and
//! of their powers of x. See docs/method.md, "Families".

mod parent;
mod transfer;

use super::entry::Layout;
use super::family::{Family, shorten};
use super::filter::FamilyFilter;
use super::table::Table;
use crate::Result;
use crate::enumerate::flats::children::{Children, Direction, Directions};
use crate::enumerate::flats::flat::Flat;
use crate::enumerate::flats::normal_form::{Key, LANES};
use crate::enumerate::flats::record::Records;
use crate::enumerate::flats::subsets::{Subsets, set_bits};
use crate::simd::{Isa, Kernel, Simd, no_inline};
use parent::Parent;
use std::sync::Arc;
use transfer::{Child, Transfer};

/// One thread's workspace for pushing parents into a table.
pub(in super::super) struct Pusher<'s, 'a> {
    finder: Finder<'s, 'a>,
    subsets: Subsets,
    directions: Directions,
    parent: Parent,
    transfer: Transfer,
    /// The lane and the table entry of each child of the current batch that this pass holds.
    entries: Vec<(usize, Arc<super::Entry<'a>>)>,
    /// The rows of the current direction.
    rows: Vec<u16>,
    /// The numbers of the sets that have a weight in the parent, and on which the current child's minor is zero.
    vanishing: Vec<u16>,
}

/// Finds the table entries of the current batch of children.
struct Finder<'s, 'a> {
    table: &'s Table<'s, 'a>,
    filter: &'s FamilyFilter,
    isa: Isa,
    children: Children,
    key: Key,
}

impl<'s, 'a> Pusher<'s, 'a> {
    pub fn new(table: &'s Table<'s, 'a>, filter: &'s FamilyFilter, isa: Isa) -> Self {
        let Layout { cube, codimension, .. } = table.layout;
        let subsets = Subsets::new(cube.columns());
        let children = Children::new(cube, &subsets, codimension);
        let parent = Parent::new(table.layout, &subsets);
        Self {
            finder: Finder { table, filter, isa, children, key: [0; _] },
            subsets,
            directions: Directions::new(cube),
            transfer: Transfer::new(table.layout, &parent),
            parent,
            entries: Vec::new(),
            rows: Vec::new(),
            vanishing: Vec::new(),
        }
    }

    /// Pushes one block of parents, which must have been validated.
    pub fn push(&mut self, block: &[u8]) -> Result<()> {
        self.finder.isa.run(Push(self, block))
    }
}

impl<'a> Finder<'_, 'a> {
    /// The table entry of the child in one lane, which is inserted if it is new. Returns `None` if the child belongs to
    /// another unit or another pass.
    #[inline(always)]
    fn entry(
        &mut self,
        parent: &Flat,
        direction: &Direction,
        lane: usize,
    ) -> Result<Option<Arc<super::Entry<'a>>>> {
        let cube = self.table.layout.cube;
        let forms = &self.children.forms;
        let first_columns = self
            .filter
            .first_columns(cube.columns(), direction.determinant, |j| forms.diagonal(lane, j));
        if first_columns == 0 {
            return Ok(None);
        }
        forms.key(cube, lane, &mut self.key);
        // The family is built only if the table does not have it yet.
        let family = || {
            let symmetry = forms.symmetry(lane);
            let child = parent.child(&direction.point)?;
            let flat = child.moved(cube, symmetry).reduced()?;
            let first_columns = set_bits(first_columns).map(|j| 1 << symmetry.place[j]).sum();
            Family::new(cube, flat, first_columns, self.isa)
        };
        self.table.entry(&shorten(cube, &self.key), forms.hash(lane), family)
    }
}

/// The push of one block, as a kernel that is compiled for each code path.
struct Push<'p, 's, 'a>(&'p mut Pusher<'s, 'a>, &'p [u8]);

impl Kernel for Push<'_, '_, '_> {
    type Output = Result<()>;

    crate::simd::entry_points!();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Result<()> {
        let Self(pusher, block) = self;
        let Pusher { finder, subsets, directions, parent, transfer, entries, rows, vanishing } =
            pusher;
        let layout = finder.table.layout;
        let mut records = Records::new(block, layout.goal(), layout.codimension + 1);
        while let Some(record) = records.next()? {
            let projection = record.flat.projection(&record.gram);
            directions.find(simd, &record.flat, &projection.projector, &finder.filter.families);
            // The parent may have no child in this unit, so its weights are unpacked only for the first child found.
            let mut packed = Some(record.weights);
            for batch in directions.found().chunks(LANES) {
                finder.children.compute(simd, &record.flat, &projection, batch);
                entries.clear();
                // All entries are found first, so that their families arrive from memory before they are needed.
                for (lane, direction) in batch.iter().enumerate() {
                    if let Some(entry) = finder.entry(&record.flat, direction, lane)? {
                        entry.family.prefetch();
                        entries.push((lane, entry));
                    }
                }
                for &(lane, ref entry) in &*entries {
                    if let Some(weights) = packed.take() {
                        no_inline!(simd, unpack_parent, parent.unpack(weights))?;
                    }
                    rows.clear();
                    rows.extend(directions.rows_of(&batch[lane]));
                    let minors = finder.children.minors.by_set();
                    vanishing.clear();
                    let is_zero = |&&set: &&u16| minors[usize::from(set)].0[lane] == 0;
                    vanishing.extend(parent.weighted_sets().iter().filter(is_zero));
                    let symmetry = finder.children.forms.symmetry(lane);
                    let child = Child { entry, symmetry, rows, vanishing };
                    transfer.add(simd, parent, &child, subsets)?;
                }
            }
        }
        Ok(())
    }
}
