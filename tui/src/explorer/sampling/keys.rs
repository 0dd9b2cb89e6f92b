//! The keys of Sampling.

use super::matrices::Matrices;
use super::state::{Page, Sampling};
use crate::explorer::keys::Keys::{self, Letter, Pair};
use crate::explorer::keys::{cycled, stepped};
use crate::explorer::screen::{Binding, Question, Shared};
use crate::explorer::widgets::Cursor;
use pivotless::number::parse::whole_in;
use pivotless::probability::{GrowthEntries, MAX_SAMPLED_SIZE};

const MAX_SAMPLES: u64 = 1_000_000_000_000;

const PRESETS: [&str; 7] = [
    "bernoulli:0.5",
    "sign",
    "uniform:-1,0,1",
    "bernoulli:0.3",
    "bernoulli:0.6",
    "geometric:8",
    "gaussian",
];

const DISTRIBUTION: Question<Sampling> = Question {
    advice: "bernoulli:P, sign, geometric:K, uniform:A,B,… or weighted:A=W,B=W,…; for growth also gaussian.",
    initial: |sampling| sampling.experiment().entries.to_string(),
    answer: |sampling, _, text| {
        Ok(text.parse().map(|law| sampling.experiment_mut().entries = law)?)
    },
};

const SIZE: Question<Sampling> = Question {
    advice: "Up to 1,000. For growth it is the largest of the sizes.",
    initial: |sampling| sampling.experiment().n.to_string(),
    answer: |sampling, _, text| {
        sampling.experiment_mut().n = whole_in(text, 1..=MAX_SAMPLED_SIZE as u64)? as usize;
        Ok(())
    },
};

const SEED: Question<Sampling> = Question {
    advice: "The same seed gives the same matrices on any machine.",
    initial: |sampling| sampling.experiment().seed.to_string(),
    answer: |sampling, _, text| {
        sampling.experiment_mut().seed = whole_in(text, 0..=u64::MAX)?;
        Ok(())
    },
};

pub fn bindings(sampling: &Sampling) -> Vec<Binding<Sampling>> {
    let page = sampling.page;
    let mut bindings = vec![
        Keys::Horizontal.act(
            "page",
            "The estimate, the ratio, the growth or the matrices",
            |sampling: &mut Sampling, _, step| {
                sampling.turn_to(Page::ALL[cycled(sampling.page as usize, step, Page::ALL.len())])
            },
        ),
        Keys::Vertical.act("n", "Change n", resize),
        Letter('n').ask("type n", "Type n, the size of the matrices", SIZE),
        Pair('-', '+').act("samples", "Draw a tenth, or ten times as many", |sampling, _, step| {
            let most =
                if sampling.page == Page::Matrices { Matrices::MAX_COUNT } else { MAX_SAMPLES };
            let least = if sampling.page == Page::Matrices { 1 } else { 10 };
            let samples = &mut sampling.experiment_mut().samples;
            *samples = if step > 0 { *samples * 10 } else { *samples / 10 }.clamp(least, most);
        }),
        Letter('s').ask("seed", "Type a seed", SEED),
    ];
    if page == Page::Matrices {
        bindings.insert(
            1,
            Pair('<', '>').act("matrix", "Show the previous matrix, or the next", next_matrix),
        );
    }
    if page != Page::Ratio {
        bindings.extend([
            Letter('d').act("distribution", "Take the next distribution", next_distribution),
            Letter('t').ask("type one", "Type a distribution", DISTRIBUTION),
        ]);
    }
    if page == Page::Estimate {
        bindings.push(Letter('v').act("steps", "Switch the table of steps", switch_steps));
        if sampling.step_cursor.is_some() {
            bindings.push(Keys::Pages.act("scroll", "Scroll the steps", scroll_steps));
        }
    }
    bindings
}

fn switch_steps(sampling: &mut Sampling, _: &mut Shared, _: i64) {
    sampling.step_cursor = sampling.step_cursor.is_none().then(Cursor::default);
}

fn scroll_steps(sampling: &mut Sampling, _: &mut Shared, step: i64) {
    let n = sampling.experiment().n;
    sampling.step_cursor.iter_mut().for_each(|cursor| cursor.step(step / 3, n));
}

fn next_matrix(sampling: &mut Sampling, _: &mut Shared, step: i64) {
    let count = sampling.experiment().samples as usize;
    sampling.matrices.index = cycled(sampling.matrices.index, step, count);
}

/// The sizes of the growth chart lie on a log scale, so there n doubles.
fn resize(sampling: &mut Sampling, _: &mut Shared, step: i64) {
    let n = sampling.experiment().n;
    sampling.experiment_mut().n = match sampling.page {
        Page::Growth => if step < 0 { 2 * n } else { n / 2 }.clamp(4, MAX_SAMPLED_SIZE),
        _ => stepped(n, -step, 1..=MAX_SAMPLED_SIZE),
    };
}

fn next_distribution(sampling: &mut Sampling, _: &mut Shared, _: i64) {
    let fits = |law: &GrowthEntries| {
        sampling.page == Page::Growth || matches!(law, GrowthEntries::Discrete(_))
    };
    let laws: Vec<_> = PRESETS.iter().flat_map(|name| name.parse()).filter(fits).collect();
    let entries = &mut sampling.experiment_mut().entries;
    let next = laws.iter().position(|law| law == entries).map_or(0, |at| cycled(at, 1, laws.len()));
    *entries = laws[next].clone();
}
