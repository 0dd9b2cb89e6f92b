//! Charts as SVG. Points are placed to a hundredth of a pixel, so that curves are smooth at any zoom.

use super::chart::{Axis, Chart, Legend, Series, Style, rounded};
use super::label::Label;
use itertools::Itertools;
use std::fmt::{self, Write};

// All lengths are in pixels, and y runs downwards.
const WIDTH: f64 = 900.0;
/// The left and right edges of a chart's frame.
const LEFT: f64 = 100.0;
const RIGHT: f64 = 876.0;
const FRAME_HEIGHT: f64 = 450.0;
/// The space above a frame, without a title and with one.
const MARGIN: f64 = 20.0;
const MARGIN_WITH_TITLE: f64 = 50.0;
/// The space below a frame, for the ticks and the label of the axis.
const AXIS_HEIGHT: f64 = 66.0;
const LEGEND_ROW: f64 = 24.0;
/// The length of the line that shows a style in the legend.
const KEY: f64 = 30.0;

const TITLE_FONT: f64 = 19.0;
const AXIS_FONT: f64 = 17.0;
const SMALL_FONT: f64 = 15.0;

/// The charts as one picture, each below the last.
pub fn picture(charts: &[Chart], with_titles: bool) -> String {
    let mut canvas = Canvas { svg: String::new(), legend: Legend::of(charts) };
    canvas.picture(charts, with_titles).expect("a string can be written to");
    canvas.svg
}

struct Canvas<'a> {
    svg: String,
    legend: Legend<'a>,
}

/// Where `value` lies on an axis that is drawn from the pixel `from` to the pixel `to`.
fn pixel(axis: &Axis, value: f64, from: f64, to: f64) -> f64 {
    from + (to - from) * (value - axis.range.start) / (axis.range.end - axis.range.start)
}

fn pair((x, y): (f64, f64)) -> String {
    format!("{},{}", rounded(x, 2), rounded(y, 2))
}

impl Canvas<'_> {
    fn picture(&mut self, charts: &[Chart], with_titles: bool) -> fmt::Result {
        let margin = if with_titles { MARGIN_WITH_TITLE } else { MARGIN };
        let panel_height = margin + FRAME_HEIGHT + AXIS_HEIGHT;
        let legend_top = panel_height * charts.len() as f64;
        let legend_rows = self.legend.entries.len().div_ceil(self.legend.columns);
        let height = legend_top + LEGEND_ROW * legend_rows as f64 + MARGIN;
        writeln!(
            self.svg,
            r#"<svg width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" xmlns="http://www.w3.org/2000/svg" font-family="sans-serif">"#
        )?;
        writeln!(self.svg, r#"<rect width="{WIDTH}" height="{height}" fill="white"/>"#)?;
        for (index, chart) in charts.iter().enumerate() {
            let top = index as f64 * panel_height + margin;
            if with_titles {
                self.text(&chart.title, ((LEFT + RIGHT) / 2.0, top - 18.0), "middle", TITLE_FONT)?;
            }
            self.chart(chart, top)?;
        }
        self.legend(legend_top)?;
        writeln!(self.svg, "</svg>")
    }

    fn chart(&mut self, chart: &Chart, top: f64) -> fmt::Result {
        const GRID: &str = r##"stroke="#E5E5E5""##;
        let bottom = top + FRAME_HEIGHT;
        let across = |x| pixel(&chart.x, x, LEFT, RIGHT);
        let down = |y| pixel(&chart.y, y, bottom, top);
        for (x, label) in chart.x.ticks() {
            self.line([(across(x), top), (across(x), bottom)], GRID)?;
            self.text(&label, (across(x), bottom + 22.0), "middle", SMALL_FONT)?;
        }
        for (y, label) in chart.y.ticks() {
            self.line([(LEFT, down(y)), (RIGHT, down(y))], GRID)?;
            self.text(&label, (LEFT - 8.0, down(y) + 5.0), "end", SMALL_FONT)?;
        }
        self.line([(LEFT, top), (LEFT, bottom), (RIGHT, bottom)], r#"stroke="black""#)?;
        let below = ((LEFT + RIGHT) / 2.0, bottom + 50.0);
        self.text(&Label::new(chart.x.label), below, "middle", AXIS_FONT)?;
        // In the turned group, the first coordinate runs upwards and the second to the right.
        writeln!(self.svg, r#"<g transform="rotate(-90)">"#)?;
        self.text(&Label::new(chart.y.label), (-(top + bottom) / 2.0, 26.0), "middle", AXIS_FONT)?;
        writeln!(self.svg, "</g>")?;

        for series in &chart.series {
            for (&(x, _), &(low, high)) in series.points.iter().zip(&series.bars) {
                self.line([(across(x), down(low)), (across(x), down(high))], &self.pen(series))?;
            }
            self.series(series, series.points.iter().map(|&(x, y)| (across(x), down(y))))?;
        }
        Ok(())
    }

    fn legend(&mut self, top: f64) -> fmt::Result {
        let columns = self.legend.columns;
        for (index, entry) in self.legend.entries.clone().into_iter().enumerate() {
            let x = LEFT + (RIGHT - LEFT) * (index % columns) as f64 / columns as f64;
            let y = top + LEGEND_ROW * ((index / columns) as f64 + 0.75);
            match entry.style {
                Style::Dots => self.series(entry, [(x + KEY / 2.0, y)])?,
                _ => self.series(entry, [(x, y), (x + KEY, y)])?,
            }
            self.text(&entry.label, (x + KEY + 10.0, y + 5.0), "start", SMALL_FONT)?;
        }
        Ok(())
    }

    /// Draws `pixels` in the style of `series`.
    fn series(
        &mut self,
        series: &Series,
        pixels: impl IntoIterator<Item = (f64, f64)>,
    ) -> fmt::Result {
        if series.style != Style::Dots {
            return self.line(pixels, &self.pen(series));
        }
        let colour = self.legend.colour(series);
        for (x, y) in pixels {
            writeln!(self.svg, r##"<circle cx="{x:.2}" cy="{y:.2}" r="3" fill="#{colour}"/>"##)?;
        }
        Ok(())
    }

    /// The attributes of the lines of `series`.
    fn pen(&self, series: &Series) -> String {
        let colour = self.legend.colour(series);
        let mut pen = format!(r##"stroke="#{colour}" stroke-width="2" stroke-linejoin="round""##);
        if let Some((dash, gap)) = series.style.dashes() {
            pen += &format!(r#" stroke-dasharray="{dash} {gap}""#);
        }
        pen
    }

    fn line(&mut self, pixels: impl IntoIterator<Item = (f64, f64)>, pen: &str) -> fmt::Result {
        let points = pixels.into_iter().map(pair).join(" ");
        writeln!(self.svg, r#"<polyline fill="none" {pen} points="{points}"/>"#)
    }

    /// `anchor` says which part of the baseline is at (x, y): its `start`, `middle` or `end`.
    fn text(&mut self, label: &Label, (x, y): (f64, f64), anchor: &str, size: f64) -> fmt::Result {
        writeln!(
            self.svg,
            r#"<text x="{x:.2}" y="{y:.2}" text-anchor="{anchor}" font-size="{size}" xml:space="preserve">{}</text>"#,
            label.svg(size)
        )
    }
}
