//! Curves and points, with axes, a legend and a cursor.

use super::canvas::{Canvas, Target};
use super::scale::Scale;
use crate::explorer::theme;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::symbols::Marker;
use ratatui::text::Span;
use ratatui::widgets::{Widget, canvas};

/// The lengths of a dash and of the gap after it, in braille dots.
const DASH_DOTS: f64 = 3.0;
const GAP_DOTS: f64 = 3.0;

/// A dotted curve has one braille dot in so many.
const DOT_SPACING: f64 = 3.0;

/// This bounds the work on a segment that reaches far outside its chart.
const MAX_PIECES: f64 = 4000.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    Line,
    Dashed,
    Dotted,
    Dots(char),
}

pub struct Series {
    /// A series with an empty name stays out of the legend.
    name: String,
    mark: Mark,
    style: Style,
    pub points: Vec<(f64, f64)>,
}

impl Series {
    pub fn new(
        name: impl Into<String>,
        (mark, style): (Mark, Style),
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        let points = points.into_iter().filter(|(x, y)| x.is_finite() && y.is_finite()).collect();
        Self { name: name.into(), mark, style, points }
    }

    /// `dots_a_unit` gives the braille dots that one unit takes along each axis.
    fn trace(&self, context: &mut canvas::Context, dots_a_unit: (f64, f64)) {
        let colour = self.style.fg.unwrap_or_default();
        let mut ink = |from: (f64, f64), to: (f64, f64)| {
            context.draw(&canvas::Line::new(from.0, from.1, to.0, to.1, colour))
        };
        // Dashes are measured along the curve, so that a steep part has no longer gaps than a level one.
        let mut dots_passed = 0.0;
        for &[(x0, y0), (x1, y1)] in self.points.array_windows() {
            if self.mark == Mark::Line {
                ink((x0, y0), (x1, y1));
                continue;
            }
            let dots = f64::hypot((x1 - x0) * dots_a_unit.0, (y1 - y0) * dots_a_unit.1);
            let pieces = dots.ceil().clamp(1.0, MAX_PIECES);
            let at =
                |piece: f64| (x0 + (x1 - x0) * piece / pieces, y0 + (y1 - y0) * piece / pieces);
            for piece in (0..pieces as u32).map(f64::from) {
                if self.mark == Mark::Dotted {
                    if dots_passed % DOT_SPACING < 1.0 {
                        ink(at(piece), at(piece));
                    }
                } else if dots_passed % (DASH_DOTS + GAP_DOTS) < DASH_DOTS {
                    ink(at(piece), at(piece + 1.0));
                }
                dots_passed += dots / pieces;
            }
        }
    }
}

/// Later series lie over earlier ones.
pub struct Chart {
    pub x: Scale,
    pub y: Scale,
    pub series: Vec<Series>,
    pub cursor: Option<f64>,
}

impl Chart {
    /// A chart whose vertical scale is linear, and holds every point.
    pub fn fitted(x: Scale, series: Vec<Series>) -> Self {
        let y = Scale::over(series.iter().flat_map(|series| &series.points).map(|point| point.1));
        Self { x, y, series, cursor: None }
    }
}

impl Canvas<'_> {
    /// If it has a cursor, a click on it is a point of the screen's chart 0.
    pub fn chart(&mut self, area: Rect, chart: &Chart) {
        match chart.cursor {
            Some(_) => self.clickable_chart(area, chart, 0),
            None => drop(self.plot(area, chart)),
        }
    }

    /// A click on it is a point of the screen's chart of this `number`.
    pub fn clickable_chart(&mut self, area: Rect, chart: &Chart, number: usize) {
        let Some(plot) = self.plot(area, chart) else { return };
        let with_axis = Rect { height: plot.height + 2, ..plot };
        for column in with_axis.columns() {
            let x = chart.x.value(column.x - plot.x, plot.width);
            self.targets.push((column, Target::Point { chart: number, x }));
        }
    }

    /// Draws the chart if there is space, and gives the area between its axes.
    fn plot(&mut self, area: Rect, chart: &Chart) -> Option<Rect> {
        let area = self.legend(area, &chart.series);
        if area.height < 4 || area.width < 14 {
            self.absence(area, None, "… a chart, in a larger window");
            return None;
        }
        let (plot, y_scale) = self.y_axis(Rect { height: area.height - 2, ..area }, chart.y);
        if plot.is_empty() {
            return None;
        }
        let column = |x| Some(plot.x + chart.x.cell(x, plot.width, 2)?);
        let row = |y| Some(plot.bottom() - 1 - y_scale.cell(y, plot.height, 4)?);
        if let Some(x) = chart.cursor.and_then(column) {
            (plot.top()..plot.bottom()).for_each(|y| self.put(x, y, '┊', theme::MUTED));
        }
        self.x_axis(plot, chart.x);
        self.curves(plot, &chart.series, chart.x, y_scale);
        for series in &chart.series {
            let Mark::Dots(glyph) = series.mark else { continue };
            for (x, y) in series.points.iter().filter_map(|&(x, y)| column(x).zip(row(y))) {
                self.put(x, y, glyph, series.style);
            }
        }
        Some(plot)
    }

    fn curves(&mut self, plot: Rect, series: &[Series], x: Scale, y: Scale) {
        let curves = series.iter().filter(|series| !matches!(series.mark, Mark::Dots(_)));
        let across = f64::from(2 * plot.width) / (x.high - x.low);
        let upwards = f64::from(4 * plot.height) / (y.high - y.low);
        canvas::Canvas::default()
            .marker(Marker::Braille)
            .x_bounds([x.low, x.high])
            .y_bounds([y.low, y.high])
            .paint(|context| {
                curves.clone().for_each(|curve| curve.trace(context, (across, upwards)))
            })
            .render(plot, self.buffer);
    }

    /// Draws a vertical axis at the left of `area`. Gives the space beside it, and the scale as it was drawn, which ends
    /// in a tick.
    pub(super) fn y_axis(&mut self, area: Rect, scale: Scale) -> (Rect, Scale) {
        let (scale, ticks) = scale.ending_in_a_tick(area.height.div_ceil(2).clamp(2, 8));
        let label_width = ticks.iter().map(|tick| tick.label.len()).max().unwrap_or(0);
        let margin = (label_width as u16 + 1).min(area.width);
        let plot = Rect { x: area.x + margin, width: area.width - margin, ..area };
        let mut labels = vec![None; area.height.into()];
        // The top tick is the last, and so it stands if two fall in one row.
        for tick in ticks {
            if let Some(cell) = scale.cell(tick.value, area.height, 4) {
                labels[usize::from(cell)] = Some(tick.label);
            }
        }
        for (row, label) in area.rows().rev().zip(labels) {
            match label {
                Some(label) => {
                    self.line(row, Span::styled(format!("{label:>label_width$}┤"), theme::MUTED))
                }
                None => {
                    self.line(row, Span::styled(format!("{:label_width$}│", ""), theme::BORDER))
                }
            };
        }
        (plot, scale)
    }

    fn x_axis(&mut self, plot: Rect, scale: Scale) {
        let ticks = scale.ticks((plot.width / 7).min(10)).into_iter();
        let marks =
            ticks.filter_map(|tick| Some((scale.cell(tick.value, plot.width, 2)?, tick.label)));
        self.ruler(plot, marks);
    }

    /// Draws a horizontal axis in the two rows below `plot`. Each mark is a column of the plot with its label, from
    /// left to right; one that would touch the mark before it is left out.
    pub fn ruler(&mut self, plot: Rect, marks: impl IntoIterator<Item = (u16, String)>) {
        let rule = Rect::new(plot.x - 1, plot.bottom(), plot.width + 1, 1);
        self.line(rule, Span::styled(format!("└{}", "─".repeat(plot.width.into())), theme::BORDER));
        let mut first_free_column = rule.x;
        for (column, label) in marks {
            let x = plot.x + column;
            let width = label.len() as u16;
            let start =
                x.saturating_sub(width / 2).max(rule.x).min(plot.right().saturating_sub(width));
            if start >= first_free_column {
                self.put(x, rule.y, '┬', theme::BORDER);
                self.line(
                    Rect::new(start, rule.y + 1, width, 1),
                    Span::styled(label, theme::MUTED),
                );
                first_free_column = start + width + 1;
            }
        }
    }

    /// Names the series above the chart, and gives the space that is left.
    fn legend(&mut self, area: Rect, series: &[Series]) -> Rect {
        let entries = series.iter().rev().filter(|series| !series.name.is_empty()).map(|series| {
            let sample = match series.mark {
                Mark::Line => "━━".into(),
                Mark::Dashed => "╌╌".into(),
                Mark::Dotted => "··".into(),
                Mark::Dots(glyph) => glyph.to_string(),
            };
            vec![Span::styled(sample, series.style), Span::raw(format!(" {}", series.name))].into()
        });
        self.flow(area, entries.map(|entry| (entry, None)))
    }
}
