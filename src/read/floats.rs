//! Binary floats, read as the numbers that their author typed: the float nearest to 0.1 stands for 1/10.

use super::grid::Row;
use super::options::Reader;
use std::fmt::LowerExp;

pub(super) const NOTE: &str =
    "read each float as the shortest decimal that rounds to it; --exact-floats keeps every digit";

/// The shortest decimal that rounds to `float`, unless it is plainly exact: a 64-bit integer, or a fraction like 2⁻³⁰.
pub(super) fn shortest(float: impl Into<f64> + LowerExp + Copy) -> Option<String> {
    let x: f64 = float.into();
    let whole = x.fract() == 0.0 && x.abs() < 2f64.powi(64);
    let few_bits = x.to_bits().trailing_zeros() >= 44;
    (x.is_finite() && !whole && !few_bits).then(|| format!("{float:e}"))
}

/// Undoes the `%.18e` of NumPy's `savetxt`, which writes 0.1 as `1.000000000000000056e-01`, if every cell has that form.
pub(super) fn shorten_savetxt(rows: &mut [Row], reader: &mut Reader) {
    let printed = |cell: &str| {
        let (float, (digits, _)) = (cell.parse::<f64>().ok()?, cell.split_once('e')?);
        (format!("{float:.18e}").split_once('e')?.0 == digits).then_some(float)
    };
    let floats: Option<Vec<f64>> =
        rows.iter().flat_map(|row| &row.cells).map(|cell| printed(cell)).collect();
    let Some(floats) = floats.filter(|_| !reader.options.exact_floats) else { return };
    let mut changed = false;
    for (cell, float) in rows.iter_mut().flat_map(|row| &mut row.cells).zip(floats) {
        if let Some(decimal) = shortest(float) {
            (*cell, changed) = (decimal.into(), true);
        }
    }
    if changed {
        reader.note(NOTE);
    }
}
