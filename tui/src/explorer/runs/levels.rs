//! The levels of a run, and a map of their units.

use super::click_ids::LEVEL_COLUMNS;
use super::wording::percent;
use crate::explorer::theme;
use crate::explorer::widgets::{Canvas, Column, Entry, Sort, SortableTable, rows};
use pivotless::number::{duration, grouped};
use pivotless::run::{LevelStatus, Status};
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;
use ratatui::text::Span;

const LEGEND: &str = "Units: ■ done, ● in progress, · waiting";

/// The height of a panel that shows every level.
pub fn table_height(status: &Status) -> u16 {
    (status.levels.len() as u16).saturating_add(3)
}

pub fn draw(canvas: &mut Canvas, area: Rect, status: &Status, sort: Sort) {
    let inner = canvas.panel(area, "Levels");
    let [table, rest] = rows(inner, [Length(table_height(status) - 2), Fill(1)]);
    canvas.sheet(table, sheet(status), sort, None);
    if status.result.is_none() && rest.height >= 4 {
        let [_, legend, map] = rows(rest, [Length(1), Length(1), Fill(1)]);
        canvas.line(legend, Span::styled(LEGEND, theme::MUTED));
        unit_map(canvas, map, status);
    }
}

/// The highest level comes first, since the low ones are over in a moment.
fn sheet(status: &Status) -> SortableTable {
    let columns = vec![
        Column::text("level"),
        Column::number("units"),
        Column::number("share").optional(),
        Column::number("found").optional(),
        Column::number("time").optional(),
    ];
    let row = |(index, level): (usize, &LevelStatus)| {
        // The lower levels of a finished run may have been cleared away.
        let if_kept = |entry| if level.items > 0 { entry } else { Entry::default() };
        let units = format!("{} of {}", grouped(level.done()), grouped(level.units));
        vec![
            Entry::ranked(&level.name, index as f64),
            Entry::ranked(units, level.units as f64),
            Entry::ranked(percent(level.planned_share), level.planned_share),
            if_kept(Entry::ranked(grouped(level.items), level.items as f64)),
            if_kept(Entry::ranked(duration(level.seconds), level.seconds)),
        ]
    };
    let rows = status.levels.iter().enumerate().rev().map(row).collect();
    SortableTable { first_column: LEVEL_COLUMNS, columns, rows }
}

/// A cell for each unit of each unfinished level, as far as the area allows.
fn unit_map(canvas: &mut Canvas, area: Rect, status: &Status) {
    let current: Vec<_> = status.live_workers().flat_map(|worker| worker.current_units()).collect();
    let name_width = status.levels.iter().map(|level| level.name.len() + 2).max().unwrap_or(0);
    let cells_per_row = usize::from(area.width).saturating_sub(name_width).max(1);
    let mut places = area.rows();
    for (index, level) in
        status.levels.iter().enumerate().filter(|(_, level)| !level.missing.is_empty())
    {
        let cell = |unit: usize| match level.missing.binary_search(&unit) {
            Err(_) => Span::styled("■", theme::DATA),
            Ok(_) if current.contains(&(index, unit)) => Span::styled("●", theme::NOTICE),
            Ok(_) => Span::styled("·", theme::MUTED),
        };
        for first in (0..level.units).step_by(cells_per_row) {
            let Some(place) = places.next() else {
                let last_row = Rect { y: area.bottom() - 1, height: 1, ..area };
                canvas.line(
                    last_row,
                    Span::styled(format!("{:1$}", "…", area.width.into()), theme::MUTED),
                );
                return;
            };
            let name = if first == 0 { level.name.as_str() } else { "" };
            let mut line = vec![Span::raw(format!("{name:name_width$}"))];
            line.extend((first..level.units).take(cells_per_row).map(cell));
            canvas.line(place, line);
        }
    }
}
