//! Curves and points, with axes, a legend and a cursor.

use super::{Canvas, Scale};
use crate::explorer::theme;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::symbols::Marker;
use ratatui::text::Span;
use ratatui::widgets::{Widget, canvas};

/// The pieces into which a dashed series cuts the width of the chart.
const DASHES: f64 = 36.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    Line,
    Dashed,
    Dots(char),
}

pub struct Series {
    /// Empty to stay out of the legend.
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

    fn trace(&self, context: &mut canvas::Context, scale: Scale) {
        let colour = self.style.fg.unwrap_or_default();
        let dash = (scale.high - scale.low) / DASHES;
        for &[(x0, y0), (x1, y1)] in self.points.array_windows() {
            let pieces = ((x1 - x0) / dash * 2.0).ceil().clamp(1.0, 4.0 * DASHES);
            let at =
                |piece: f64| (x0 + (x1 - x0) * piece / pieces, y0 + (y1 - y0) * piece / pieces);
            for piece in (0..pieces as u32).map(f64::from) {
                let (from, to) = (at(piece), at(piece + 1.0));
                if self.mark == Mark::Line || ((from.0 - scale.low) / dash + 0.01) % 2.0 < 1.0 {
                    context.draw(&canvas::Line::new(from.0, from.1, to.0, to.1, colour));
                }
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
    /// With a linear vertical scale that holds every point.
    pub fn fitted(x: Scale, series: Vec<Series>) -> Self {
        let y = Scale::over(series.iter().flat_map(|series| &series.points).map(|point| point.1));
        Self { x, y, series, cursor: None }
    }
}

impl Canvas<'_> {
    pub fn chart(&mut self, area: Rect, chart: &Chart) {
        let area = self.legend(area, &chart.series);
        let height = area.height.saturating_sub(2);
        let ticks = chart.y.ticks(height.div_ceil(2).clamp(3, 8));
        let margin = ticks.iter().map(|(_, label)| label.len() as u16).max().unwrap_or(0) + 1;
        let width = area.width.saturating_sub(margin);
        if height < 2 || width < 6 {
            return self.absence(area, None, "… a chart, in a larger window");
        }
        let plot = Rect { x: area.x + margin, y: area.y, width, height };
        let column = |x| Some(plot.x + chart.x.cell(x, width, 2)?);
        let row = |y| Some(plot.bottom() - 1 - chart.y.cell(y, height, 4)?);

        let cursor = chart.cursor.and_then(column);
        for y in plot.top()..plot.bottom() {
            self.put(plot.x - 1, y, '│', theme::BORDER);
            cursor.into_iter().for_each(|x| self.put(x, y, '┊', theme::MUTED));
        }
        for (y, label) in ticks.iter().filter_map(|(value, label)| Some((row(*value)?, label))) {
            let label = format!("{label:>0$}┤", usize::from(margin - 1));
            self.line(Rect { y, ..area }, Span::styled(label, theme::MUTED));
        }
        self.x_axis(plot, chart.x);
        self.curves(plot, chart);
        for series in &chart.series {
            let Mark::Dots(glyph) = series.mark else { continue };
            for (x, y) in series.points.iter().filter_map(|&(x, y)| column(x).zip(row(y))) {
                self.put(x, y, glyph, series.style);
            }
        }
    }

    fn curves(&mut self, plot: Rect, Chart { x, y, series, .. }: &Chart) {
        let curves = series.iter().filter(|series| !matches!(series.mark, Mark::Dots(_)));
        canvas::Canvas::default()
            .marker(Marker::Braille)
            .x_bounds([x.low, x.high])
            .y_bounds([y.low, y.high])
            .paint(|context| curves.clone().for_each(|curve| curve.trace(context, *x)))
            .render(plot, self.buffer);
    }

    fn x_axis(&mut self, plot: Rect, scale: Scale) {
        let rule = Rect::new(plot.x - 1, plot.bottom(), plot.width + 1, 1);
        self.line(rule, Span::styled(format!("└{}", "─".repeat(plot.width.into())), theme::BORDER));
        let mut free = rule.x;
        for (value, label) in scale.ticks((plot.width / 7).min(10)) {
            let Some(x) = scale.cell(value, plot.width, 2).map(|cell| plot.x + cell) else {
                continue;
            };
            let width = label.len() as u16;
            let start = x.saturating_sub(width / 2).min(plot.right().saturating_sub(width));
            if start >= free {
                self.put(x, rule.y, '┬', theme::BORDER);
                self.line(
                    Rect::new(start, rule.y + 1, width, 1),
                    Span::styled(label, theme::MUTED),
                );
                free = start + width + 1;
            }
        }
    }

    /// Gives the room below it.
    fn legend(&mut self, area: Rect, series: &[Series]) -> Rect {
        let entries = series.iter().rev().filter(|series| !series.name.is_empty()).map(|series| {
            let sample = match series.mark {
                Mark::Line => "━━".into(),
                Mark::Dashed => "╌╌".into(),
                Mark::Dots(glyph) => glyph.to_string(),
            };
            vec![Span::styled(sample, series.style), Span::raw(format!(" {}", series.name))].into()
        });
        self.flow(area, entries.map(|entry| (entry, None)))
    }
}
