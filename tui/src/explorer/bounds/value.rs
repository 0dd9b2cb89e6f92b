//! All that is known at the cursor: the bounds, the exact value and an estimate.

use super::curves::PAPER;
use super::state::{Bounds, Form, Point, Proved};
use crate::explorer::theme;
use crate::explorer::widgets::Prose;
use pivotless::number::grouped;
use pivotless::probability::{Bound, Size};
use pivotless::report::probability::{BoundReport, Comparison, PrintedEstimate, Theorem};

/// It names the point whose values are shown.
pub fn title(bounds: &Bounds) -> String {
    let Point { p, n, .. } =
        bounds.compared().map_or_else(|| bounds.point(), |(point, _)| point.clone());
    format!("Upper bounds at p = {p}, n = {}", size(n))
}

pub fn prose(bounds: &Bounds, heading: Option<&str>) -> Prose {
    let mut prose = heading.map(|heading| Prose::of(heading, theme::DATA)).unwrap_or_default();
    if let Some(error) = bounds.proved.error() {
        prose.say(error, theme::BAD);
    }
    if let Some((point, proved)) = bounds.compared() {
        add_proved(&mut prose, point, proved);
        add_estimate(&mut prose, bounds);
    }
    prose
}

fn add_proved(prose: &mut Prose, point: &Point, proved: &Proved) {
    let Comparison { paper, best, chosen, exact, .. } = &proved.comparison;
    let name = format!("N_{}({})", point.n, point.p);
    let line = |bound: &Bound, refined: bool| {
        let source = match (&bound.exact, bound.cut_after) {
            (Some(_), _) => "the exact value, rounded up".into(),
            (None, None) => Theorem { base: bound.base, refined }.to_string(),
            (None, Some(step)) => format!(
                "{}; true, but not sharp: it stops after k = {}",
                Theorem { base: bound.base, refined },
                grouped(step)
            ),
        };
        format!("{name} ≤ {}  ({source})", bound.upper)
    };
    let reported = |report: &BoundReport| match report.bound.chain {
        true => format!("{name} ≤ {}  ({})", report.bound.upper, report.source()),
        false => line(&report.bound, report.refined),
    };
    prose.fact("paper", line(paper, false));
    if let Some(chain) = &proved.chain {
        prose.fact("chosen", reported(chain));
    } else if point.form.with_base(point.base) != PAPER {
        prose.fact("chosen", line(chosen, point.form == Form::Refined));
    }
    prose.styled_fact("best", reported(best), theme::STRONG);
    match exact {
        Some(exact) => prose.fact("exact", format!("{name} = {exact}  (rounded to nearest)")),
        None => prose.styled_fact("exact", "not known at this size", theme::MUTED),
    };
}

fn add_estimate(prose: &mut Prose, bounds: &Bounds) {
    let job = &bounds.sampled;
    if bounds.sampled_size().is_none() {
        prose.styled_fact("sampled", "only up to n = 1,000", theme::MUTED);
        return;
    }
    let Some(found) = job.current().map(|sampled| &sampled.simulation) else {
        prose.styled_fact("sampled", job.error().unwrap_or("drawing…"), theme::MUTED);
        return;
    };
    let kind = if found.request.rare { "rare-event samples" } else { "samples" };
    let more = if job.is_running() { " so far" } else { "" };
    let samples = format!("{} {kind}{more}", grouped(found.request.samples));
    let text = match found.printed() {
        PrintedEstimate { value, interval: Some([low, high]) } => {
            format!("{value} (95%: {low} to {high}), {samples}")
        }
        _ => format!("too few survive of {samples}"),
    };
    prose.styled_fact("sampled", text, theme::SAMPLED);
}

pub fn size(n: Size) -> String {
    if let Size::Finite(n) = n { grouped(n) } else { n.to_string() }
}
