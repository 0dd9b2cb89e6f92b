//! The panel with the verdict, the readings that change it, and the leading minors.

use super::findings::Findings;
use super::request::{Request, Source};
use crate::explorer::theme;
use crate::explorer::widgets::Prose;
use pivotless::read::{Refusal, Setting};
use ratatui::style::Style;
use ratatui::text::Span;

pub fn of_findings(findings: &Findings, request: &Request) -> Prose {
    let report = &findings.report;
    let mut prose = Prose::of(report.verdict(), style(report.inspection.is_strongly_nonsingular()));
    if report.depends_on_reading() {
        prose.say(
            "But the verdict depends on how its floats are read. r takes the next reading:",
            theme::NOTICE,
        );
        for verdict in &report.verdicts {
            let mark = if verdict.floats == report.reading.floats { '›' } else { ' ' };
            prose.say(format!("{mark} {verdict}"), style(verdict.is_strongly_nonsingular()));
        }
    }
    for remark in &report.reading.remarks {
        let hint =
            remark.changed_by.map(|setting| format!(" {}", hint(setting))).unwrap_or_default();
        prose.say(format!("Note: {}.{hint}", remark.text), theme::NOTICE);
    }
    prose.gap();
    for fact in &findings.facts {
        prose.fact(fact.name, &fact.text);
    }
    add_request(&mut prose, request);
    for (k, minor) in (1..).zip(&findings.minors) {
        let label = Span::styled(format!("minor {k} of A"), theme::MUTED);
        prose.item(label, minor, if minor == "0" { theme::BAD } else { theme::PLAIN });
    }
    prose
}

pub fn of_refusal(refusal: &Refusal, request: &Request) -> Prose {
    let mut prose = Prose::of(refusal, theme::BAD);
    if let Some(setting) = refusal.settled_by {
        prose.say(hint(setting), theme::NOTICE);
    }
    add_request(prose.gap(), request);
    prose
}

fn style(is_strongly_nonsingular: bool) -> Style {
    if is_strongly_nonsingular { theme::GOOD } else { theme::BAD }
}

fn add_request(prose: &mut Prose, request: &Request) {
    if let Source::File(path) = &request.source {
        prose.fact("file", path.display());
    }
    for choice in request.choices() {
        prose.fact("you chose", choice.words);
    }
}

fn hint(setting: Setting) -> &'static str {
    match setting {
        Setting::Header => "Press a to take it for a header.",
        Setting::Index => "Press a to take the first column for labels, and again not to.",
        Setting::Labels => "Press a to take them for labels.",
        Setting::Decimal => "Press a for decimal points, and again for commas.",
        Setting::Slash => "Press a for rows, and again for a fraction.",
        Setting::By => "Press a for rows, and again for columns.",
        Setting::Titles => "Press a to skip that line all the same.",
        Setting::Floats => "Press r for another reading.",
        Setting::Part => "Press p to choose one.",
        _ => "",
    }
}
