//! The page of an audit: its backend and its unit, and then its outcome.

use super::audit::{Audit, Outcome, top_units};
use super::wording::{capitalized, counted};
use crate::explorer::job::{Activity, Work};
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Prose, Scroll};
use pivotless::number::duration;
use pivotless::run::Status;
use ratatui::layout::Rect;

const OFFER: &str = "Enter counts this unit again with that backend, and compares the sums. \
    The audit runs in the explorer, and ends if you quit or leave this run.";

const ONE_BACKEND: &str = "An audit needs a second backend, such as nauty, and only one is loaded.";

pub fn draw(canvas: &mut Canvas, area: Rect, status: &Status, audit: &Audit, scroll: &Scroll) {
    let inner = canvas.panel(area, "Audit with another backend");
    canvas.excerpt(inner, &text(status, audit), scroll, "… ↓ shows more");
}

fn text(status: &Status, audit: &Audit) -> Prose {
    if let Some(error) = audit.merge.error() {
        return failure(error);
    }
    let Some(backend) = audit.backend() else {
        let mut prose = Prose::of(ONE_BACKEND, theme::NOTICE);
        if let Some(advice) = &audit.advice {
            prose.gap().say(capitalized(advice), theme::PLAIN);
        }
        return prose;
    };
    let Some(unit) = audit.unit() else { return Prose::of("Not read yet…", theme::MUTED) };
    let rank = if audit.smallest_unit() == Some(unit) { "the smallest" } else { "one" };
    let units = counted(top_units(status), "top unit");
    let mut prose = Prose::default();
    prose.styled_fact("backend", format!("‹ {} ›", backend.name()), theme::STRONG);
    prose.styled_fact("unit", format!("{unit}, {rank} of {units}"), theme::STRONG);
    prose.gap();
    add_outcome(&mut prose, audit);
    prose
}

fn failure(error: &str) -> Prose {
    let mut prose = Prose::of("This run cannot be audited here.", theme::BAD);
    prose.say(capitalized(error), theme::PLAIN);
    prose
}

fn add_outcome(prose: &mut Prose, audit: &Audit) {
    if let Some(error) = audit.outcome.error() {
        prose.say("The audit could not be completed.", theme::BAD);
        prose.say(capitalized(error), theme::PLAIN);
        return;
    }
    match (audit.outcome.activity(), audit.outcome.current()) {
        (Some(Activity::Running { elapsed, .. }), outcome) => {
            let time = duration(elapsed.as_secs() as f64);
            prose.say(format!("The audit has run for {time}."), theme::NOTICE);
            if let Some(Outcome::Pending(message)) = outcome {
                prose.say(format!("{}.", capitalized(message)), theme::MUTED);
            }
        }
        (Some(Activity::Cancelled { .. }), _) => {
            prose.say("The audit was cancelled, so nothing was compared.", theme::NOTICE);
        }
        (None, Some(Outcome::Equal(units))) => {
            prose.say("The sums are equal.", theme::GOOD);
            for unit in units {
                prose.say(unit.sentence(), theme::PLAIN);
            }
        }
        (None, Some(Outcome::Differing(difference))) => {
            prose.say("The backends differ.", theme::BAD);
            prose.say(capitalized(difference), theme::PLAIN);
        }
        (None, Some(Outcome::Pending(_)) | None) => {
            prose.say(OFFER, theme::MUTED);
        }
    }
}
