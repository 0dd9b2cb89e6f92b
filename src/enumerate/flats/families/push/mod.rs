//! The push by ones: one more row and one more column, from a block of families into the table of their children.
//!
//! A child's normal form, its place in the table and its minors are found once, and serve every relative of the
//! parent. What remains for each relative is to add up its planes. See docs/method.md, "Families".

mod parent;
mod transfer;

use super::cut::FamilyFilter;
use super::entry::Layout;
use super::family::{Family, shorten};
use super::table::Table;
use crate::Result;
use crate::enumerate::flats::children::{Children, Direction, Directions};
use crate::enumerate::flats::flat::Flat;
use crate::enumerate::flats::normal_form::{Key, LANES};
use crate::enumerate::flats::record::Records;
use crate::enumerate::flats::subsets::{Subsets, members};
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
    /// The rows of the direction in hand, and the sets on which its child's minors vanish.
    rows: Vec<u16>,
    vanishing: Vec<u16>,
}

/// Finds the entries of children.
struct Finder<'s, 'a> {
    table: &'s Table<'s, 'a>,
    cut: &'s FamilyFilter,
    isa: Isa,
    children: Children,
    key: Key,
}

impl<'s, 'a> Pusher<'s, 'a> {
    pub fn new(table: &'s Table<'s, 'a>, cut: &'s FamilyFilter, isa: Isa) -> Self {
        let Layout { cube, codimension, .. } = table.layout;
        let subsets = Subsets::new(cube.columns());
        let children = Children::new(cube, &subsets, codimension);
        let parent = Parent::new(table.layout, &subsets);
        Self {
            finder: Finder { table, cut, isa, children, key: [0; _] },
            subsets,
            directions: Directions::new(cube),
            transfer: Transfer::new(table.layout, &parent),
            parent,
            rows: Vec::new(),
            vanishing: Vec::new(),
        }
    }

    /// Pushes one block of parents.
    pub fn push(&mut self, block: &[u8]) -> Result<()> {
        self.finder.isa.run(Push(self, block))
    }
}

impl<'a> Finder<'_, 'a> {
    /// The entry of the child in one lane. `None` if this unit, or this pass, does not hold it.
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
            .cut
            .first_columns(cube.columns(), direction.determinant, |j| forms.diagonal(lane, j));
        if first_columns == 0 {
            return Ok(None);
        }
        forms.key(cube, lane, &mut self.key);
        let family = || {
            let symmetry = forms.symmetry(lane);
            let flat = parent.child(&direction.point)?.moved(cube, symmetry).reduced()?;
            let first_columns = members(first_columns).map(|j| 1 << symmetry.place[j]).sum();
            Family::new(cube, flat, first_columns, self.isa)
        };
        self.table.entry(&shorten(cube, &self.key), forms.hash(lane), family)
    }
}

struct Push<'p, 's, 'a>(&'p mut Pusher<'s, 'a>, &'p [u8]);

impl Kernel for Push<'_, '_, '_> {
    type Output = Result<()>;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) -> Result<()> {
        let Self(Pusher { finder, subsets, directions, parent, transfer, rows, vanishing }, block) =
            self;
        let layout = finder.table.layout;
        let mut records = Records::new(block, layout.goal(), layout.codimension + 1);
        while let Some(record) = records.next()? {
            let projection = record.flat.projection(&record.gram);
            directions.find(simd, &record.flat, &projection.projector, &finder.cut.families);
            // The weights are unpacked for the first child that needs them.
            let mut packed = Some(record.weights);
            for batch in directions.found().chunks(LANES) {
                finder.children.compute(simd, &record.flat, &projection, batch);
                for (lane, direction) in batch.iter().enumerate() {
                    let Some(entry) = finder.entry(&record.flat, direction, lane)? else {
                        continue;
                    };
                    if let Some(weights) = packed.take() {
                        no_inline!(simd, parent.unpack(weights))?;
                    }
                    rows.clear();
                    rows.extend(directions.rows_of(direction));
                    let minors = finder.children.minors.by_set();
                    vanishing.clear();
                    vanishing.extend(
                        parent
                            .weighted_sets()
                            .iter()
                            .filter(|&&set| minors[usize::from(set)].0[lane] == 0),
                    );
                    let symmetry = finder.children.forms.symmetry(lane);
                    transfer.add(
                        simd,
                        parent,
                        &Child { entry: &entry, symmetry, rows, vanishing },
                        subsets,
                    )?;
                }
            }
        }
        Ok(())
    }
}
