//! The shell commands that give what the screen shows.

use super::browser::Browser;
use super::random::{DRAWS, RandomList};
use super::source::{PARTS, SIZE_IN_PARTS, Source};
use super::state::Classes;
use super::view::View;
use crate::explorer::screen::Shared;

pub fn of(classes: &Classes, shared: &Shared) -> Vec<String> {
    let backend = shared.backend_flags();
    let mut commands = match &classes.here {
        _ if classes.editor.is_some() => Vec::new(),
        View::List(browser) => of_list(browser, &backend),
        View::Members(list) => vec![format!("pivotless members {}", list.matrix)],
        View::Random(RandomList { n, seed, .. }) => {
            vec![format!("pivotless sample {n} --count {DRAWS} --seed {seed}")]
        }
        View::Given(_) => Vec::new(),
    };
    match classes.selected_matrix() {
        Some(selected) => {
            commands.push(format!("pivotless inspect {}{backend}", selected.matrix()))
        }
        None if !classes.here.has_table() => {
            commands.push("pivotless inspect -   # then paste the matrix".into())
        }
        None => {}
    }
    commands
}

fn of_list(browser: &Browser, backend: &str) -> Vec<String> {
    let options = browser.query().options();
    let mut commands = vec![match browser.source {
        Source::All(n) => format!("pivotless classes {n}{options}{backend}"),
        Source::Part(part) => {
            format!("pivotless classes {SIZE_IN_PARTS} --shard {part}/{PARTS}{options}{backend}")
        }
        Source::Children(matrix) => format!("pivotless children {matrix}{backend}"),
        Source::Parents(_) => return vec!["# No command lists parents; x exports them.".into()],
    }];
    if browser.source.is_of_relatives() && !options.is_empty() {
        let caveat = "# The command lacks this order or filter; x exports the list as it is here.";
        commands.push(caveat.into());
    }
    commands
}
