//! Charts as a picture for LaTeX's package pgfplots, which sets them in the fonts of the document.

use super::chart::{Axis, Chart, Legend, Series, Style, rounded};
use super::label::Label;
use itertools::Itertools;
use std::fmt::{self, Write};

/// The decimal places of a coordinate.
const PLACES: i32 = 7;

/// A dash of one pixel in the SVG has this length, in points.
const POINTS_PER_PIXEL: f64 = 0.4;

const OPENING: &str = r"% A picture to \input. The preamble needs \usepackage{pgfplots} and \pgfplotsset{compat=1.16}, or a later version.
% On a logarithmic axis the coordinates are decimal logarithms, so that no value is too small for TeX.
\begin{tikzpicture}
\pgfplotsset{compat=1.16}";

/// The options of every chart, but for its height.
const AXIS_STYLE: &str = r"  scale only axis, width=0.8\linewidth, axis lines*=left, scaled ticks=false,
  grid=major, grid style={black!10}, tick align=outside,
  tick label style={font=\footnotesize}, label style={font=\small},
  title style={font=\small, align=flush center, text width=0.8\linewidth},
  every axis plot/.append style={line width=0.8pt, line join=round, mark size=0.8pt},
  legend style={at={(xticklabel cs:0.5)}, anchor=north, yshift=-2em, draw=none, font=\footnotesize},
  legend cell align=left,";

/// The charts as one `tikzpicture` that fits the width of a line, each below the last.
pub fn picture(charts: &[Chart], with_titles: bool) -> String {
    let mut tex = String::new();
    write_picture(&mut tex, charts, with_titles).expect("a string can be written to");
    tex
}

fn write_picture(tex: &mut String, charts: &[Chart], with_titles: bool) -> fmt::Result {
    let legend = Legend::of(charts);
    // Two charts leave room for a caption on the page of a plain article.
    let height = if charts.len() == 1 { r"0.52\linewidth" } else { r"0.4\linewidth" };
    writeln!(tex, "{OPENING}")?;
    for colour in legend.entries.iter().map(|entry| legend.colour(entry)).unique() {
        writeln!(tex, r"\definecolor{{pivotless{colour}}}{{HTML}}{{{colour}}}")?;
    }
    writeln!(tex, "\\pgfplotsset{{pivotless/.style={{\n{AXIS_STYLE}")?;
    writeln!(tex, "  height={height}, ylabel style={{align=flush center, text width={height}}},")?;
    writeln!(tex, "}}}}")?;
    for (index, chart) in charts.iter().enumerate() {
        writeln!(tex, "\\begin{{axis}}[\n  pivotless, name=panel{},", index + 1)?;
        if index > 0 {
            let place = format!("at={{(panel{index}.below south west)}}, anchor=above north west");
            writeln!(tex, "  {place}, yshift=-1ex,")?;
        }
        if with_titles {
            writeln!(tex, "  title={{{}}},", chart.title.latex())?;
        }
        write_axis(tex, 'x', &chart.x)?;
        write_axis(tex, 'y', &chart.y)?;
        let is_last = index + 1 == charts.len();
        if is_last {
            // Short entries stand apart in their rows, and long ones are broken into lines, for which the fixed depth
            // of an entry must go.
            let entry = match legend.columns {
                1 => r"nodes={text width=0.72\linewidth, align=flush left, text depth={}}",
                _ => "/tikz/every even column/.append style={column sep=0.6em}",
            };
            writeln!(tex, "  legend columns={}, legend style={{{entry}}},", legend.columns)?;
        }
        writeln!(tex, "]")?;
        for series in chart.series.iter().filter(|series| !series.points.is_empty()) {
            write_series(tex, series, &legend)?;
        }
        if is_last {
            for entry in &legend.entries {
                writeln!(tex, r"\addlegendimage{{{}}}", pen(entry, &legend))?;
                writeln!(tex, r"\addlegendentry{{{}}}", entry.label.latex())?;
            }
        }
        writeln!(tex, r"\end{{axis}}")?;
    }
    // The comment sign keeps the end of the line from becoming a space beside the picture.
    writeln!(tex, r"\end{{tikzpicture}}%")
}

/// `name` is `x` or `y`.
fn write_axis(tex: &mut String, name: char, axis: &Axis) -> fmt::Result {
    let [min, max] = [axis.range.start, axis.range.end].map(|end| rounded(end, PLACES));
    let ticks = axis.ticks();
    let places = ticks.iter().map(|&(at, _)| rounded(at, PLACES)).join(", ");
    let labels = ticks.iter().map(|(_, label)| label.latex()).join(",");
    writeln!(tex, "  {name}label={{{}}},", Label::new(axis.label).latex())?;
    writeln!(tex, "  {name}min={min}, {name}max={max}, {name}tick={{{places}}},")?;
    writeln!(tex, "  {name}ticklabels={{{labels}}},")
}

fn write_series(tex: &mut String, series: &Series, legend: &Legend) -> fmt::Result {
    let mut options = format!("{}, forget plot", pen(series, legend));
    if !series.bars.is_empty() {
        options += ", error bars/.cd, y dir=both, y explicit, error mark=none";
    }
    writeln!(tex, "% {}", series.label.latex())?;
    writeln!(tex, r"\addplot[{options}] coordinates {{")?;
    for (index, &(x, y)) in series.points.iter().enumerate() {
        write!(tex, "  ({}, {})", rounded(x, PLACES), rounded(y, PLACES))?;
        if let Some(&(low, high)) = series.bars.get(index) {
            let [up, down] = [high - y, y - low].map(|length| rounded(length, PLACES));
            write!(tex, " += (0, {up}) -= (0, {down})")?;
        }
        writeln!(tex)?;
    }
    writeln!(tex, "}};")
}

/// The options that give `series` its colour and style.
fn pen(series: &Series, legend: &Legend) -> String {
    let mut pen = format!("color=pivotless{}", legend.colour(series));
    if series.style == Style::Dots {
        pen += ", only marks, mark=*";
    }
    if let Some((dash, gap)) = series.style.dashes() {
        let [on, off] = [dash, gap].map(|pixels| rounded(f64::from(pixels) * POINTS_PER_PIXEL, 1));
        pen += &format!(", dash pattern=on {on}pt off {off}pt");
    }
    pen
}
