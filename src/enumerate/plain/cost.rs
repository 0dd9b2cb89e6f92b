//! The expected time and memory of each level, from the estimated numbers of flats. The times are those of one Zen 3
//! core.

use super::cube::Cube;
use super::integer::Int;
use super::limits::{MOST_BUCKETS, MOST_YEARS};
use super::size_estimate::{self, SizeEstimate};
use super::{push, small, words};
use crate::enumerate::Level;
use crate::{Error, Result};

const YEAR: f64 = 365.25 * 86_400.0;

/// What any unit takes, however little it has to do.
const UNIT_SECONDS: f64 = 1e-4;
const UNIT_BYTES: f64 = 2e6;
/// To add one entry to one point, while the directions are listed.
const VISIT_SECONDS: f64 = 60e-9;
/// To find one minor of a child, and then to relabel and merge it with its weight.
const MINOR_SECONDS: f64 = 20e-9;
const MERGE_SECONDS: f64 = 100e-9;
/// To put a point on its line through another: in general, and by the fast path.
const PAIR_SECONDS: f64 = 50e-9;
const WORD_PAIR_SECONDS: f64 = 3.5e-9;
/// To find the product of two values, and to add it to a large table.
const PRODUCT_SECONDS: f64 = 10e-9;
const INSERTION_SECONDS: f64 = 200e-9;

/// A level of flats is split so that a unit's table is about this large.
const TABLE_BYTES: f64 = 5e8;

/// The cost of one level, for any number of units.
#[derive(Clone, Debug, Default)]
pub(super) struct Cost {
    name: String,
    /// How many units the level is split into.
    pub units: usize,
    flats: f64,
    /// The time that is shared among the units.
    seconds: f64,
    /// The time that each unit takes again.
    seconds_a_unit: f64,
    stored_bytes: f64,
    /// The memory that is shared among the units.
    table_bytes: f64,
    /// The memory that each thread needs for the directions above one flat.
    thread_bytes: f64,
}

impl Cost {
    pub fn level(&self) -> Level {
        let table = self.table_bytes / self.units as f64;
        Level {
            name: self.name.clone(),
            units: self.units,
            core_seconds: self.seconds + self.units as f64 * (UNIT_SECONDS + self.seconds_a_unit),
            stored_bytes: self.stored_bytes as u64,
            least_memory: (UNIT_BYTES + self.thread_bytes + table / 32.0) as u64,
            memory: ((UNIT_BYTES + table) as u64).saturating_add(self.scratch_bytes()),
        }
    }

    /// The memory of all threads, besides the table.
    pub fn scratch_bytes(&self) -> u64 {
        (self.thread_bytes * rayon::current_num_threads() as f64) as u64
    }
}

/// The levels of a count: the flats of each rank up to n − 3, and the finish.
pub(super) fn of_levels(cube: &Cube) -> Result<Vec<Cost>> {
    if cube.n < 3 {
        return Ok(vec![of_definition(cube)]);
    }
    let ranks = size_estimate::of_ranks(cube)?;
    let origin = Cost { name: "flats of rank 0".into(), units: 1, flats: 1.0, ..Cost::default() };
    let mut levels = vec![origin];
    for rank in 1..ranks.len() {
        levels.push(of_push(cube, rank, &ranks[rank - 1], &ranks[rank]));
    }
    levels.push(of_finish(cube, &ranks[cube.n - 3]));
    Ok(levels)
}

/// Refuses a job that nobody could finish, and says how large it is.
pub(super) fn refuse_if_out_of_reach(cube: &Cube, levels: &[Cost]) -> Result<()> {
    let seconds: f64 = levels.iter().map(|cost| cost.level().core_seconds).sum();
    if seconds <= MOST_YEARS * YEAR {
        return Ok(());
    }
    let roughly = |figure: f64| match figure {
        ..1e4 => format!("about {figure:.0}"),
        ..1e300 => format!("about {figure:.0e}"),
        _ => "more than 1e300".into(),
    };
    let flats = levels.iter().map(|cost| cost.flats).fold(1.0, f64::max);
    let flats = if flats > 1.0 { format!(" and {} flats", roughly(flats)) } else { String::new() };
    Err(Error::Input(format!(
        "{n}x{n} matrices with these {values} values are out of reach: there are {values}^{n} rows{flats}, \
         which take {} core-years, and the limit is {MOST_YEARS}",
        roughly(seconds / YEAR),
        n = cube.n,
        values = cube.entries.len(),
    )))
}

/// What one operation on integers of so many bits takes beyond one on words.
fn widening_seconds(bits: f64) -> f64 {
    let words = bits / 64.0;
    if words < 1.0 { 0.0 } else { 60e-9 + 0.5e-9 * words * words }
}

fn row_weight_bits(cube: &Cube) -> f64 {
    // The weight of an entry is at most this power of two.
    (cube.n as u64 * (&cube.entry_weight() - &Int::ONE).bits()) as f64
}

fn of_definition(cube: &Cube) -> Cost {
    let wide =
        widening_seconds(2.0 * cube.value_bits() as f64) + widening_seconds(row_weight_bits(cube));
    let table_bytes = if cube.n == 2 { small::table_bytes(cube) as f64 } else { 0.0 };
    let passes = (table_bytes / small::MOST_TABLE_BYTES as f64).floor() + 1.0;
    Cost {
        name: "the definition".into(),
        units: 1,
        seconds: cube.rows() * (INSERTION_SECONDS + passes * (PRODUCT_SECONDS + wide)),
        table_bytes: table_bytes / passes,
        ..Cost::default()
    }
}

/// The time and the memory to list the directions above one flat.
fn of_directions(cube: &Cube, flat: &SizeEstimate, codimension: usize) -> (f64, f64) {
    let values = cube.entries.len() as f64;
    let visits = (1.5 * cube.rows()).min(4.0 * values * flat.directions);
    let wide = 3.0 * codimension as f64 * widening_seconds(flat.bits)
        + 2.0 * widening_seconds(row_weight_bits(cube));
    let point_bytes = 128
        + codimension as u64 * Int::bytes_for(flat.bits as u64)
        + 2 * Int::bytes_for(3 * row_weight_bits(cube) as u64);
    (visits * (VISIT_SECONDS + wide), visits * point_bytes as f64)
}

fn of_push(cube: &Cube, rank: usize, parents: &SizeEstimate, children: &SizeEstimate) -> Cost {
    let sets = cube.sets(rank).len() as f64;
    let minors = parents.flats * parents.directions * sets;
    let (listing_seconds, thread_bytes) = of_directions(cube, parents, cube.n - rank + 1);
    // The weight of all rows and column orders is spread over the flats and their sets.
    let flat_bits = f64::from((children.flats as u64).max(1).ilog2());
    let weight_bits = (rank as f64 * (row_weight_bits(cube) + 1.0) - flat_bits).max(8.0);
    let minor_bytes = sets * (1.0 + parents.bits / 7.0);
    let weight_bytes = (sets + 1.0) * Int::bytes_for(weight_bits as u64) as f64;

    let seconds = minors * (MERGE_SECONDS + 2.0 * widening_seconds(weight_bits));
    let minor_seconds = MINOR_SECONDS + 8.0 * widening_seconds(2.0 * parents.bits);
    let table_bytes = children.flats * (push::ENTRY_BYTES as f64 + minor_bytes + weight_bytes);
    // Each unit looks at every child, so time alone calls for only a few checkpoints.
    let units = (table_bytes / TABLE_BYTES).max((seconds / 60.0).min(8.0));
    Cost {
        name: format!("flats of rank {rank}"),
        units: whole_units(units),
        flats: children.flats,
        seconds,
        seconds_a_unit: parents.flats * listing_seconds + minors * minor_seconds,
        stored_bytes: children.flats * (minor_bytes + (sets + 1.0) * weight_bits / 7.0),
        table_bytes,
        thread_bytes,
    }
}

fn of_finish(cube: &Cube, flats: &SizeEstimate) -> Cost {
    let (listing_seconds, thread_bytes) = of_directions(cube, flats, 3);
    let wide = 3.0 * widening_seconds(6.0 * flats.bits)
        + 6.0 * widening_seconds(2.0 * flats.bits)
        + 2.0 * widening_seconds(2.0 * row_weight_bits(cube));
    let in_words = flats.bits <= words::COORDINATE_BITS as f64
        && row_weight_bits(cube) <= words::WEIGHT_BITS as f64;
    // The lines of a large plane outgrow the caches.
    let slowdown = (flats.directions / 4000.0).clamp(1.0, 5.0);
    let pair_seconds = if in_words { slowdown * WORD_PAIR_SECONDS } else { PAIR_SECONDS + wide };
    let column_seconds = cube.n as f64 * flats.directions * 2.0 * (PAIR_SECONDS + wide);
    let seconds =
        flats.flats * (listing_seconds + flats.squared_directions * pair_seconds + column_seconds);
    // A unit takes two minutes, or less in a short count. It needs a few blocks to keep its threads busy.
    let units = (seconds / 120.0).max((seconds / 2.0).min(16.0)).min(flats.flats / 256.0);
    Cost {
        name: "the last three rows".into(),
        units: whole_units(units),
        seconds,
        thread_bytes,
        ..Cost::default()
    }
}

fn whole_units(units: f64) -> usize {
    (units.ceil() as usize).clamp(1, MOST_BUCKETS)
}
