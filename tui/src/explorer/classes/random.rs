//! Random representatives, for the sizes whose classes are too many to list.
//!
//! Each is uniform among the strongly non-singular 0/1 matrices, so a class is drawn in proportion to its count.

use crate::explorer::job::Job;
use crate::explorer::keys::cycled;
use crate::explorer::screen::Shared;
use crate::explorer::widgets::{Canvas, Column, Cursor, Sort};
use anyhow::Context;
use pivotless::Monitor;
use pivotless::canon::{Automorphisms, ClassName};
use pivotless::determinant::{determinant, permanent};
use pivotless::matrix::BitMatrix;
use pivotless::number::grouped;
use pivotless::probability::{Distribution, Probability, SampleRequest};
use pivotless::simd::Isa;
use ratatui::layout::Rect;

/// The matrices that are drawn for one seed.
pub const DRAWS: u64 = 100;

/// The columns that hold numbers, by which the list can be sorted.
const COLUMNS: [&str; 5] = ["draw", "ones", "det", "aut", "perm"];

pub struct RandomList {
    pub n: usize,
    pub seed: u64,
    pub sort: Sort,
    pub cursor: Cursor,
    /// The draws for a seed.
    pub draws: Job<u64, Vec<Draw>>,
}

pub struct Draw {
    matrix: BitMatrix,
    name: ClassName,
    values: [u128; COLUMNS.len()],
}

impl RandomList {
    pub fn new(n: usize) -> Self {
        let draws = Job::parallel("Drawing matrices");
        Self { n, seed: 0, sort: Sort::default(), cursor: Cursor::default(), draws }
    }

    pub fn update(&mut self, shared: &Shared) {
        let n = self.n;
        let isa = shared.context.isa;
        self.draws.want(&shared.job_settings, self.seed, move |seed, feed| {
            sample(n, seed, isa, &feed.monitor)
        });
    }

    /// The draws in the order in which they are shown.
    fn rows(&self) -> Vec<&Draw> {
        let mut rows: Vec<_> = self.draws.current().into_iter().flatten().collect();
        self.sort.arrange(&mut rows, |column, first, second| {
            first.values[column].cmp(&second.values[column])
        });
        rows
    }

    pub fn selected(&self) -> Option<BitMatrix> {
        self.rows().get(self.cursor.index).map(|draw| draw.matrix)
    }

    pub fn step_seed(&mut self, step: i64) {
        self.seed = self.seed.saturating_add_signed(step);
        self.cursor.index = 0;
    }

    /// Sorts by `column`, or reverses the order if it is by that column already.
    pub fn sort_by(&mut self, column: usize) {
        self.sort.by(column);
        self.cursor.index = 0;
    }

    pub fn sort_by_next(&mut self) {
        self.sort_by(cycled(self.sort.column, 1, COLUMNS.len()));
    }

    pub fn draw(&self, canvas: &mut Canvas, area: Rect) {
        let inner = canvas.panel(area, &format!("{DRAWS} at random, seed {}", self.seed));
        let rows = self.rows();
        if rows.is_empty() {
            return canvas.absence(inner, self.draws.error(), "Not drawn yet…");
        }
        let sortable = |(column, name)| Column::number(name).sortable(column, self.sort);
        let mut header: Vec<_> = COLUMNS.into_iter().enumerate().map(sortable).collect();
        header.push(Column::text("name").optional());
        canvas.table(inner, &header, (rows.len(), Some(&self.cursor)), |row| {
            let Draw { name, values, .. } = rows[row];
            values.iter().map(grouped).chain([name.to_string()]).collect()
        });
    }
}

fn sample(n: usize, seed: u64, isa: Isa, monitor: &Monitor) -> anyhow::Result<Vec<Draw>> {
    let mut request = SampleRequest::new(Distribution::bernoulli(&Probability::half()), n, DRAWS);
    request.seed = seed;
    request.isa = Some(isa);
    let mut draws = Vec::new();
    for (number, sampled) in (1..).zip(request.run(monitor)?) {
        monitor.check()?;
        let matrix = sampled.to_bits().context("Only a 0/1 matrix of up to 16×16 has a class.")?;
        let values = [
            number,
            matrix.ones() as u128,
            determinant(&matrix).unsigned_abs().into(),
            Automorphisms::of(&matrix).order(),
            permanent(&matrix).into(),
        ];
        draws.push(Draw { matrix, name: ClassName::of(&matrix), values });
    }
    Ok(draws)
}
