//! One view of the Classes screen: a list of classes, of members or of random matrices, or a matrix that the user gave.

use super::browser::Browser;
use super::members::MemberList;
use super::random::{DRAWS, RandomList};
use super::selected::SelectedMatrix;
use crate::explorer::job::{Job, Work};
use crate::explorer::screen::Shared;
use crate::explorer::widgets::Cursor;
use pivotless::canon::ClassName;
use pivotless::elimination::Detail;
use pivotless::read::{Reader, Reading, Refusal};
use pivotless::report::classes::{binary, spelled_matrix};
use pivotless::report::inspection::Report;
use std::sync::Arc;

#[allow(clippy::large_enum_variant, reason = "the screen keeps only a few views")]
pub enum View {
    List(Browser),
    Members(MemberList),
    Random(RandomList),
    Given(Given),
}

/// A matrix or a name from the user.
pub struct Given {
    /// The 0/1 matrix, or the reason why what was given has no class.
    pub selected: Result<SelectedMatrix, String>,
    /// How the text was understood, unless it was a name or plain rows of bits.
    pub reading: Option<Arc<Reading>>,
    /// The verdict on the reading, and on any other fair reading of its floats.
    pub report: Job<(), Box<Report>>,
}

impl View {
    pub fn selected_matrix(&self) -> Option<SelectedMatrix> {
        match self {
            Self::List(browser) => browser.selected_matrix(),
            Self::Members(list) => list.selected().map(SelectedMatrix::Member),
            Self::Random(list) => list.selected().map(SelectedMatrix::Drawn),
            Self::Given(given) => given.selected.as_ref().ok().copied(),
        }
    }

    /// Whether it has a table, beside which the selected class is shown.
    pub fn has_table(&self) -> bool {
        !matches!(self, Self::Given(_))
    }

    pub fn cursor(&mut self) -> Option<&mut Cursor> {
        match self {
            Self::List(browser) => Some(&mut browser.cursor),
            Self::Members(list) => Some(&mut list.cursor),
            Self::Random(list) => Some(&mut list.cursor),
            Self::Given(_) => None,
        }
    }

    /// Moves the cursor of the table.
    pub fn step(&mut self, step: i64) {
        match self {
            Self::List(browser) => browser.step(step),
            Self::Members(list) => list.step(step),
            Self::Random(list) => list.cursor.step(step, DRAWS as usize),
            Self::Given(_) => {}
        }
    }

    /// The job that fills the view.
    pub fn job(&mut self) -> &mut dyn Work {
        match self {
            Self::List(browser) => &mut browser.arrangement,
            Self::Members(list) => &mut list.rows,
            Self::Random(list) => &mut list.draws,
            Self::Given(given) => &mut given.report,
        }
    }

    /// The size of the matrices here.
    pub fn size(&self) -> usize {
        match self {
            Self::List(browser) => browser.source.size(),
            Self::Members(list) => list.matrix.size(),
            Self::Random(list) => list.n,
            Self::Given(Given { reading: Some(reading), .. }) => reading.matrix.n(),
            Self::Given(_) => self.selected_matrix().map_or(1, |selected| selected.matrix().size()),
        }
    }
}

impl Given {
    pub fn new(selected: SelectedMatrix) -> Self {
        Self { selected: Ok(selected), reading: None, report: Job::serial("Eliminating") }
    }

    /// Reads the name of a class, or a matrix in any form that `inspect` takes.
    pub fn read(text: &str) -> anyhow::Result<Self> {
        if let Some(matrix) = spelled_matrix(text) {
            let selected = if ClassName::resembles(text) {
                SelectedMatrix::Named
            } else {
                SelectedMatrix::Yours
            };
            return Ok(Self::new(selected(matrix?)));
        }
        let reading = Reader::new().text(text).map_err(advised)?;
        let selected =
            binary(&reading.matrix).map(SelectedMatrix::Yours).map_err(|why| why.to_string());
        Ok(Self { selected, reading: Some(Arc::new(reading)), report: Job::serial("Eliminating") })
    }

    pub fn update(&mut self, shared: &Shared) {
        let Some(reading) = self.reading.clone() else { return };
        let isa = shared.context.isa;
        self.report.want(&shared.job_settings, (), move |(), feed| {
            let report = Report::new(Reading::clone(&reading), Detail::Minors, isa, &feed.monitor)?;
            Ok(Box::new(report))
        });
    }
}

/// A command would name the option that settles an ambiguous text. Here the text itself has to change.
fn advised(refusal: Refusal) -> anyhow::Error {
    match refusal.settled_by {
        Some(_) => anyhow::anyhow!("{refusal}. Give the entries alone, as in [1 2; 3 4]."),
        None => refusal.into(),
    }
}
