//! The shell commands that give what the screen shows.

use super::browser::Browser;
use super::source::{PARTS, SIZE_IN_PARTS, Source};
use super::state::Classes;
use crate::explorer::screen::Shared;
use crate::explorer::widgets::Sort;
use pivotless::report::classes::{Filter, Statistic};

pub fn of(classes: &Classes, shared: &Shared) -> Vec<String> {
    let backend = shared.backend_flags();
    let mut commands = match classes.browser() {
        Some(browser) if classes.editor.is_none() => of_list(browser, &backend),
        _ => Vec::new(),
    };
    match classes.selected_matrix() {
        Some(selected) => {
            commands.push(format!("pivotless inspect {}{backend}", selected.matrix()))
        }
        None if classes.browser().is_none() => {
            commands.push("pivotless inspect -   # then paste the matrix".into())
        }
        None => {}
    }
    commands
}

fn of_list(browser: &Browser, backend: &str) -> Vec<String> {
    let filter = &browser.filter;
    let command = match browser.source {
        Source::All(n) => format!("pivotless classes {n}{}{backend}", flags(filter)),
        Source::Part(part) => {
            let flags = flags(filter);
            format!("pivotless classes {SIZE_IN_PARTS} --shard {part}/{PARTS}{flags}{backend}")
        }
        Source::Children(matrix) => format!("pivotless children {matrix}{backend}"),
        Source::Parents(_) => return vec!["# No command lists parents; x exports them.".into()],
    };
    let filter_has_flags = match browser.source.is_of_relatives() {
        true => filter.is_empty(),
        false => filter.conditions().all(|(statistic, _)| statistic != Statistic::Weight),
    };
    if filter_has_flags && browser.sort == Sort::default() {
        return vec![command];
    }
    let caveat = "# The command lacks this order or filter; x exports the list as it is here.";
    vec![command, caveat.into()]
}

/// The options of `classes` for a filter, each after a space. There is none for the count.
fn flags(filter: &Filter) -> String {
    let conditions = filter.conditions().filter(|(statistic, _)| *statistic != Statistic::Weight);
    let flags = conditions.map(|(statistic, range)| {
        let name = statistic.name();
        match range.into_inner() {
            (low, high) if low == high => format!(" --{name} {low}"),
            (low, u64::MAX) => format!(" --{name} {low}.."),
            (low, high) => format!(" --{name} {low}..{high}"),
        }
    });
    flags.collect()
}
