//! The work that a worker claims at one time: one unit, or a pair of top units that share a pass over the level below.

use crate::enumerate::Unit;

#[derive(Clone, Copy)]
pub(super) struct ClaimedUnits {
    pub unit: Unit,
    /// The number of the other unit of a pair.
    pub partner: Option<usize>,
}

impl ClaimedUnits {
    pub fn single(unit: Unit) -> Self {
        Self { unit, partner: None }
    }

    pub fn units(self) -> Vec<Unit> {
        let partner = self.partner.map(|index| Unit { index, ..self.unit });
        [self.unit].into_iter().chain(partner).collect()
    }

    /// The unit that was claimed last: the partner, if there is one.
    pub fn latest(self) -> Unit {
        Unit { index: self.partner.unwrap_or(self.unit.index), ..self.unit }
    }
}

/// The name of a unit or a pair in a level that has `units` units. Names count from 1, as in `flats of rank 6, unit 3
/// of 8` or `flats of rank 7, units 3 and 8 of 8`.
pub fn unit_name(level: &str, units: usize, index: usize, partner: Option<usize>) -> String {
    let number = index.saturating_add(1);
    match partner.map(|partner| partner.saturating_add(1)) {
        Some(partner) => format!("{level}, units {number} and {partner} of {units}"),
        None => format!("{level}, unit {number} of {units}"),
    }
}
