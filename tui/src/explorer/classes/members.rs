//! The strongly non-singular members of one class, each with its growth factor.

use crate::explorer::job::Job;
use crate::explorer::screen::Shared;
use crate::explorer::widgets::{Canvas, Column, Cursor};
use anyhow::Context;
use pivotless::Monitor;
use pivotless::enumerate::classes::{Equivalence, Member, Members};
use pivotless::matrix::BitMatrix;
use pivotless::number::grouped;
use ratatui::layout::Rect;

/// The labels of the rows above the numbered members. Each repeats a member with that growth.
const EXTREMES: [&str; 2] = ["least", "greatest"];

pub struct MemberList {
    /// Any member of the class.
    pub matrix: BitMatrix,
    pub cursor: Cursor,
    pub rows: Job<(), Rows>,
}

/// A class may have billions of members, so a row is looked up only when it is shown.
pub struct Rows {
    members: Members,
    extremes: [Member; EXTREMES.len()],
}

impl Rows {
    fn of(matrix: &BitMatrix, monitor: &Monitor) -> anyhow::Result<Self> {
        const NONE: &str = "No member of this class is strongly non-singular.";
        let members = Members::new(matrix, Equivalence::WithTransposition, monitor)?;
        let (least, greatest) = members.growth_range(monitor)?.context(NONE)?.into_inner();
        let example = |growth| members.with_growth(growth, monitor)?.context(NONE);
        let extremes = [example(least)?, example(greatest)?];
        Ok(Self { members, extremes })
    }

    fn len(&self) -> usize {
        EXTREMES.len() + self.members.len() as usize
    }

    fn member(&self, row: usize) -> Option<Member> {
        match row.checked_sub(EXTREMES.len()) {
            Some(index) => self.members.get(index as u64),
            None => Some(self.extremes[row]),
        }
    }
}

impl MemberList {
    pub fn new(matrix: BitMatrix) -> Self {
        Self { matrix, cursor: Cursor::default(), rows: Job::parallel("Finding the members") }
    }

    pub fn update(&mut self, shared: &Shared) {
        let matrix = self.matrix;
        self.rows.want(&shared.job_settings, (), move |(), feed| Rows::of(&matrix, &feed.monitor));
    }

    pub fn selected(&self) -> Option<BitMatrix> {
        Some(self.rows.current()?.member(self.cursor.index)?.matrix)
    }

    pub fn step(&mut self, step: i64) {
        self.cursor.step(step, self.rows.current().map_or(0, Rows::len));
    }

    pub fn draw(&self, canvas: &mut Canvas, area: Rect) {
        let Some(rows) = self.rows.current() else {
            let inner = canvas.panel(area, "members");
            return canvas.absence(inner, self.rows.error(), "Not listed yet…");
        };
        let count = rows.members.len();
        let noun = if count == 1 { "member needs" } else { "members need" };
        let inner = canvas.panel(area, &format!("{} {noun} no pivoting", grouped(count)));
        let header =
            [Column::number("member"), Column::number("growth"), Column::text("matrix").optional()];
        canvas.table(inner, &header, (rows.len(), Some(&self.cursor)), |row| {
            let label = EXTREMES
                .get(row)
                .map_or_else(|| grouped(row + 1 - EXTREMES.len()), |&label| label.into());
            let member = rows.member(row);
            let growth = member.map(|member| member.growth.to_string());
            let matrix = member.map(|member| member.matrix.to_string());
            vec![label, growth.unwrap_or_default(), matrix.unwrap_or_default()]
        });
    }
}
