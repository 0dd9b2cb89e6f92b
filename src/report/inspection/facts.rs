//! What a report says beside its verdict, in words.

use super::findings::Report;
use crate::BigRational;
use crate::elimination::LuExistence;
use crate::number::grouped;
use itertools::Itertools;
use num_traits::ToPrimitive;

/// A longer growth factor is rounded.
const MAX_EXACT_LENGTH: usize = 60;

/// One line of a report.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fact {
    /// What it is about.
    pub name: &'static str,
    /// What it says.
    pub text: String,
    /// Whether it gives a number only in rounded form.
    pub is_rounded: bool,
}

impl Fact {
    fn new(name: &'static str, text: impl Into<String>) -> Self {
        Self { name, text: text.into(), is_rounded: false }
    }
}

impl Report {
    /// Whether L and U exist, and those of the growth factor, a row order, the rank and the class that apply.
    pub fn facts(&self) -> Vec<Fact> {
        let found = &self.inspection;
        let is_singular = found.rank < self.reading.matrix.n();
        let lu = match found.lu {
            LuExistence::Unique if is_singular => {
                "exists without pivoting and is unique; the last pivot is 0"
            }
            LuExistence::Unique => "exists and is unique",
            LuExistence::Many => {
                "exists without pivoting but is not unique, so L, U and growth are undefined"
            }
            LuExistence::None => "does not exist without pivoting",
        };
        let mut facts = vec![Fact::new("A = LU", lu)];
        facts.extend(found.growth.as_ref().map(growth));
        if let Some(order) = &found.row_order {
            let rows = order.iter().map(|i| i + 1).join(" ");
            facts.push(Fact::new("row order", format!("{rows} makes it strongly non-singular")));
        }
        if is_singular {
            facts.push(Fact::new(
                "rank",
                format!("{}, so no row order makes it strongly non-singular", found.rank),
            ));
        }
        if let Some(summary) = &self.class {
            let class = &summary.class;
            let count = class.count.map_or("too costly to count those that are".into(), grouped);
            facts.extend([
                Fact::new("class", format!("{} (backend {})", class.canonical, summary.backend)),
                Fact::new("automorphisms", grouped(class.automorphisms.order())),
                Fact::new(
                    "members",
                    format!("{} in all, {count} strongly non-singular", grouped(class.members)),
                ),
            ]);
        }
        facts
    }
}

fn growth(growth: &BigRational) -> Fact {
    let exact = growth.to_string();
    let rounded = match growth.to_f64().filter(|x| x.is_finite()) {
        Some(x) if x < 1e6 => format!("{x:.4}"),
        Some(x) => format!("{x:.4e}"),
        None => format!("1e{}", growth.to_integer().to_string().len() - 1),
    };
    let is_rounded = exact.len() > MAX_EXACT_LENGTH;
    let text = match is_rounded {
        true => format!("≈ {rounded}"),
        false if growth.is_integer() => exact,
        false => format!("{exact} ≈ {rounded}"),
    };
    Fact { name: "growth factor", text, is_rounded }
}
