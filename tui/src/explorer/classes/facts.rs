//! The words for what is known of a matrix and its class. Whatever depends on the member says which one is meant.

use super::findings::{ClassGrowth, Findings};
use crate::explorer::theme;
use crate::explorer::widgets::Prose;
use pivotless::determinant::BorderExpansion;
use pivotless::enumerate::classes::Members;
use pivotless::matrix::Labelling;
use pivotless::number::{grouped, significant};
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

/// `43.8%`, for the share of a class's `members` that its `count` is.
pub fn percentage(count: u128, members: u128) -> String {
    format!("{}%", significant(100.0 * count as f64 / members as f64, 3))
}

/// The growth over the whole class, and that of its witness, which the screen calls `label`.
pub fn add_growth(prose: &mut Prose, findings: &Findings, label: &str) {
    let Some(own) = &findings.witness_growth else { return };
    let range = match &findings.class_growth {
        ClassGrowth::Known(range) => format!("least {}, greatest {}", range.start(), range.end()),
        ClassGrowth::Pending => "range not found yet…".into(),
        ClassGrowth::TooLarge => format!("no range past {0}×{0}", Members::MAX_SIZE),
        ClassGrowth::Singular => return,
    };
    prose.styled_fact("growth", range, theme::STRONG);
    let caveat = format!("As to growth, {label} (here {own}) does not stand for its class.");
    prose.say(caveat, theme::MUTED);
}

/// The values of the class, and then the orbits of the member that is called `label`.
pub fn add_class(prose: &mut Prose, findings: &Findings, label: &str) {
    let membership = &findings.membership;
    let class = &membership.class;
    let determinant = grouped(membership.minors.determinant().unsigned_abs());
    match class.count.zip(class.share()) {
        Some((count, share)) => prose
            .styled_fact(
                "count",
                format!("{} of {} members", grouped(count), grouped(class.members)),
                theme::STRONG,
            )
            .fact("share", format!("{share} ≈ {}", percentage(count, class.members))),
        None => prose.fact("count", "too costly to find").fact("members", grouped(class.members)),
    };
    prose
        .fact("permanent", grouped(findings.permanent))
        .fact("|det|", format!("{determinant}, with {} ones", membership.matrix.ones()))
        .fact("|Aut|", grouped(class.automorphisms.order()));
    if membership.matrix.size() > MAX_SIZE_NAMED_IN_TITLE {
        prose.fact("name", membership.name);
    }
    prose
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
