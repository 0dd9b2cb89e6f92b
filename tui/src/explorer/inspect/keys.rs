//! The keys of the Inspect screen.

use super::request::Source;
use super::state::Inspect;
use crate::explorer::keys::{Keys, cycled};
use crate::explorer::screen::{Binding, Question, Shared, typed_path};
use pivotless::read::{self, Setting};

pub fn bindings(inspect: &Inspect) -> Vec<Binding<Inspect>> {
    let mut keys = vec![
        Keys::Letter('f').ask("type", "type or paste a matrix", TYPE),
        Keys::Letter('o').ask_path("open", "open a file", OPEN),
    ];
    if inspect.question.is_some() {
        keys.push(Keys::Letter('a').act(
            "answer",
            "answer the question about the input, or answer it otherwise",
            answer,
        ));
    }
    let has_part = inspect.request().is_some_and(|request| request.part.is_some());
    if has_part
        || matches!(inspect.job.current(), Some(Err(refusal)) if refusal.settled_by == Some(Setting::Part))
    {
        keys.push(Keys::Letter('p').ask("part", "choose a sheet or a variable", PART));
    }
    if !inspect.readings.is_empty() {
        keys.push(Keys::Letter('r').act("reading", "the next reading of the floats", next_reading));
    }
    if inspect.findings().is_some_and(|findings| findings.pictures.len() > 1) {
        keys.push(Keys::Horizontal.act(
            "matrix",
            "the next matrix: A, L, U, or A reordered",
            next_picture,
        ));
    }
    if inspect.request().is_some() {
        keys.push(
            Keys::List
                .act("scroll", "scroll the findings", |inspect, _, step| inspect.scroll.step(step)),
        );
    }
    keys
}

const TYPE: Question<Inspect> = Question {
    advice: "Such as 110/011/101 or [1/2 1; 3 0.25], the name of a class, or what a program has printed.",
    initial: |_| String::new(),
    answer: |inspect, _, text| take(inspect, text),
};

const OPEN: Question<Inspect> = Question {
    advice: "A table, a workbook, or a file of NumPy, MATLAB or Matrix Market.",
    initial: |_| String::new(),
    answer: |inspect, _, text| open(inspect, text),
};

const PART: Question<Inspect> = Question {
    advice: "Its name, or its number from 1.",
    initial: |_| String::new(),
    answer: |inspect, _, text| {
        let part = Some(text.trim().to_owned()).filter(|part| !part.is_empty());
        inspect.change(|request| request.part = part);
        inspect.readings.clear();
        Ok(())
    },
};

/// Takes a matrix, or the path that a terminal pastes when a file is dropped on it.
pub fn take(inspect: &mut Inspect, text: &str) -> anyhow::Result<()> {
    let path = text.trim().trim_matches('\'');
    anyhow::ensure!(!path.is_empty(), "Type a matrix.");
    if read::names_file(path.as_ref()) {
        return open(inspect, path);
    }
    inspect.open(Source::Text(text.into()));
    Ok(())
}

fn open(inspect: &mut Inspect, text: &str) -> anyhow::Result<()> {
    let path = typed_path(text)?;
    anyhow::ensure!(path.is_file(), "There is no such file.");
    inspect.open(Source::File(path));
    Ok(())
}

fn answer(inspect: &mut Inspect, _: &mut Shared, _: i64) {
    let Some(question) = inspect.question else { return };
    inspect.change(|request| request.answer(question));
    inspect.readings.clear();
}

fn next_reading(inspect: &mut Inspect, _: &mut Shared, step: i64) {
    let chosen = inspect.request().and_then(|request| request.options.floats);
    let place = inspect.readings.iter().position(|&floats| Some(floats) == chosen).unwrap_or(0);
    let next = inspect.readings[cycled(place, step, inspect.readings.len())];
    inspect.change(|request| request.options.floats = Some(next));
}

fn next_picture(inspect: &mut Inspect, _: &mut Shared, step: i64) {
    let count = inspect.findings().map_or(1, |findings| findings.pictures.len());
    inspect.picture = cycled(inspect.picture, step, count);
}
