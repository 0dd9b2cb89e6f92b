//! What a worker has in hand: one unit, or two top units that share a pass over the level below.

use crate::enumerate::Unit;

#[derive(Clone, Copy)]
pub(super) struct Hand {
    pub unit: Unit,
    /// The number of the other unit of a pair.
    pub partner: Option<usize>,
}

impl Hand {
    pub fn single(unit: Unit) -> Self {
        Self { unit, partner: None }
    }

    pub fn units(self) -> Vec<Unit> {
        let partner = self.partner.map(|index| Unit { index, ..self.unit });
        [self.unit].into_iter().chain(partner).collect()
    }

    /// The unit that was taken up last.
    pub fn latest(self) -> Unit {
        Unit { index: self.partner.unwrap_or(self.unit.index), ..self.unit }
    }
}

/// A unit and its partner as users count them, from 1: `unit 3`, or `units 3 and 8`.
pub fn unit_numbers(index: usize, partner: Option<usize>) -> String {
    match partner {
        Some(partner) => {
            format!("units {} and {}", index.saturating_add(1), partner.saturating_add(1))
        }
        None => format!("unit {}", index.saturating_add(1)),
    }
}
