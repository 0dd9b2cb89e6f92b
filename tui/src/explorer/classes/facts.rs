//! The words for what is known of a matrix and its class. Whatever depends on the member says which one is meant.

use crate::explorer::theme;
use crate::explorer::widgets::Prose;
use pivotless::determinant::BorderExpansion;
use pivotless::matrix::Labelling;
use pivotless::number::grouped;
use pivotless::report::classes::Membership;
use std::fmt::Display;

/// The name of a larger class may not fit the title of its panel.
const MAX_SIZE_NAMED_IN_TITLE: usize = 9;

/// `1 1 -2`.
pub fn spaced(values: impl IntoIterator<Item = impl Display>) -> String {
    values.into_iter().map(|value| value.to_string()).collect::<Vec<_>>().join(" ")
}

/// Rows or columns as people count them, from 1.
pub fn from_one(order: &[u8]) -> String {
    spaced(order.iter().map(|index| index + 1))
}

/// How `labelling` rearranges the matrix that is called `label`.
pub fn rearrangement(label: &str, labelling: &Labelling) -> String {
    let transposed = if labelling.transposes() { " transposed" } else { "" };
    let rows = from_one(labelling.rows());
    let columns = from_one(labelling.columns());
    format!("{label}{transposed}, with\nrows    {rows}\ncolumns {columns}")
}

/// The formula for the determinant of a bordered matrix, and under it its numbers.
pub fn expansion(expansion: &BorderExpansion) -> String {
    let signed = |value: i64| value.to_string().replace('-', "−");
    let operand = |value| if value < 0 { format!("({})", signed(value)) } else { signed(value) };
    format!(
        "det = α·det A − yᵀ·adj(A)·x\n    = {}·{} − {} = {}",
        expansion.corner,
        operand(expansion.parent_determinant),
        operand(expansion.product),
        signed(expansion.determinant())
    )
}

/// The values of the class, and then the orbits of the member that is called `label`.
pub fn add_class(prose: &mut Prose, membership: &Membership, label: &str) {
    let class = &membership.class;
    let determinant = grouped(membership.minors.determinant().unsigned_abs());
    let count = match class.count {
        Some(count) => format!("{} strongly non-singular", grouped(count)),
        None => "too costly to find".into(),
    };
    if membership.matrix.size() > MAX_SIZE_NAMED_IN_TITLE {
        prose.fact("name", membership.name);
    }
    prose
        .styled_fact("count", count, theme::STRONG)
        .fact("members", format!("{} in all", grouped(class.members)))
        .fact("|det|", format!("{determinant}, with {} ones", membership.matrix.ones()))
        .fact("|Aut|", grouped(class.automorphisms.order()))
        .fact("row orbits", format!("{} in {label}", orbits(class.automorphisms.row_orbits())))
        .fact("col orbits", format!("{} in {label}", orbits(class.automorphisms.column_orbits())));
}

/// `{1,2} 3 {4,5}`.
fn orbits(orbits: Vec<Vec<usize>>) -> String {
    spaced(orbits.iter().map(|orbit| {
        let members = spaced(orbit.iter().map(|index| index + 1)).replace(' ', ",");
        if orbit.len() == 1 { members } else { format!("{{{members}}}") }
    }))
}
