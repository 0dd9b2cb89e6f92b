//! The keys of Bounds.

use super::state::{Axis, Bounds};
use crate::explorer::keys::Keys::{self, Letter, Pair};
use crate::explorer::keys::stepped;
use crate::explorer::screen::{Binding, Question, Shared};
use num_traits::ToPrimitive;
use pivotless::BigInt;
use pivotless::probability::{Counts, Probability, Size};

/// Where ↓ goes from n = ∞.
const LARGE: u64 = 1000;

const P: Question<Bounds> = Question {
    advice: "It is read exactly: 0.3, 1/3, 30% or 1e-40.",
    initial: |bounds| bounds.p.to_string(),
    answer: |bounds, _, text| Ok(text.parse().map(|p| bounds.p = p)?),
};

const N: Question<Bounds> = Question {
    advice: "30, 10^6 or inf.",
    initial: |bounds| bounds.n.to_string(),
    answer: |bounds, _, text| Ok(text.parse().map(|n| bounds.n = n)?),
};

pub fn bindings() -> Vec<Binding<Bounds>> {
    vec![
        Keys::Horizontal.act("p", "Move p to the next hundredth", move_p),
        Keys::Vertical.act("n", "Change n by one", |bounds, _, step| {
            bounds.n = match bounds.n {
                Size::Finite(n) => Size::Finite(n.saturating_add_signed(-step).clamp(1, Size::MAX)),
                Size::Infinite if step > 0 => Size::Finite(LARGE),
                Size::Infinite => Size::Infinite,
            }
        }),
        Letter('p').ask("type p", "Type p, the probability of a 1", P),
        Letter('n').ask("type n", "Type n, the size of the matrix", N),
        Pair('-', '+').act("base", "Change the size of the exact table", |bounds, _, step| {
            bounds.base = stepped(bounds.base, step, 1..=Counts::largest().size())
        }),
        Letter('r').act("variant", "Choose the plain, refined or chain bound", |bounds, _, _| {
            bounds.form = bounds.form.next()
        }),
        Letter('e').act("exact", "Switch the exact values on the first chart", |bounds, _, _| {
            bounds.first_options().exact ^= true
        }),
        Letter('s').act("samples", "Switch the sampled estimates on it", |bounds, _, _| {
            bounds.first_options().samples ^= true
        }),
        Letter('v').act("over p/n", "Turn to the chart over n, or over p", |bounds, _, _| {
            bounds.axis = bounds.axis.other()
        }),
        Letter('y').act("log", "Switch that chart between linear and log", |bounds, _, _| {
            bounds.first_options().logarithmic ^= true
        }),
        Letter('a').act("all n", "Chart all sizes, or those around the cursor", |bounds, _, _| {
            bounds.all_sizes ^= true;
            bounds.axis = Axis::N;
        }),
        Keys::Pages.act("factors", "Scroll the factors", |bounds, _, step| {
            bounds.factor_cursor.step(step / 3, bounds.factor_count())
        }),
    ]
}

fn move_p(bounds: &mut Bounds, _: &mut Shared, step: i64) {
    let hundredths = bounds.p.value() * BigInt::from(100);
    let from = if step > 0 { hundredths.floor() } else { hundredths.ceil() };
    let to = from.to_u64().and_then(|from| from.checked_add_signed(step));
    if let Some(p) = to.and_then(|to| Probability::fraction(to, 100).ok()) {
        bounds.p = p;
    }
}
