//! Curves with labelled axes and a legend, as SVG.

use crate::{Error, Result};
use plotters::coord::Shift;
use plotters::coord::ranged1d::{BoldPoints, KeyPointHint, NoDefaultFormatting, ValueFormatter};
use plotters::coord::types::RangedCoordf64;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use std::ops::Range;

const FONT: &str = "sans-serif";

/// The width and the height of one chart, in pixels.
const PANEL: (u32, u32) = (900, 580);

/// Paul Tol's "muted" scheme, which colour-blind readers can tell apart, and black.
const PALETTE: [RGBColor; 10] = [
    RGBColor(0x33, 0x22, 0x88),
    RGBColor(0xcc, 0x66, 0x77),
    RGBColor(0x11, 0x77, 0x33),
    RGBColor(0x88, 0xcc, 0xee),
    RGBColor(0x88, 0x22, 0x55),
    RGBColor(0xdd, 0xcc, 0x77),
    RGBColor(0x44, 0xaa, 0x99),
    RGBColor(0xaa, 0x44, 0x99),
    RGBColor(0x99, 0x99, 0x33),
    BLACK,
];

/// The axis of p.
pub const P_AXIS: Axis =
    Axis { label: "p, the probability of a 1", range: 0.0..1.0, logarithmic: false };

/// The label of an axis of probabilities.
pub const PROBABILITY: &str = "probability of strong non-singularity";

pub struct Chart {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub legend: SeriesLabelPosition,
    pub series: Vec<Series>,
}

/// On a logarithmic axis every coordinate is a decimal logarithm.
#[derive(Clone)]
pub struct Axis {
    pub label: &'static str,
    pub range: Range<f64>,
    pub logarithmic: bool,
}

pub struct Series {
    pub label: String,
    pub style: Style,
    pub points: Vec<(f64, f64)>,
    /// Vertical bars: x, and the two ends.
    pub bars: Vec<(f64, f64, f64)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Line,
    /// It leaves a line below it in view.
    Dashed,
    Dots,
    /// A grey line for comparison, with dashes of this length.
    Guide(u32),
}

impl Series {
    pub fn new(
        label: impl Into<String>,
        style: Style,
        points: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        Self { label: label.into(), style, points: points.into_iter().collect(), bars: Vec::new() }
    }

    /// Dots with vertical bars. Each is x, and then the value and the two ends.
    pub fn with_bars(
        label: impl Into<String>,
        dots: impl IntoIterator<Item = (f64, [f64; 3])>,
    ) -> Self {
        let split = |(x, [value, low, high]): (f64, [f64; 3])| ((x, value), (x, low, high));
        let (points, bars) = dots.into_iter().map(split).unzip();
        Self { label: label.into(), style: Style::Dots, points, bars }
    }
}

/// The least and the greatest height in `series`.
pub fn extent(series: &[Series]) -> Range<f64> {
    let points = series.iter().flat_map(|series| &series.points).map(|&(_, y)| y);
    let bars =
        series.iter().flat_map(|series| &series.bars).flat_map(|&(_, low, high)| [low, high]);
    let heights = points.chain(bars);
    heights.clone().fold(f64::INFINITY, f64::min)..heights.fold(f64::NEG_INFINITY, f64::max)
}

impl Ranged for Axis {
    type ValueType = f64;
    type FormatOption = NoDefaultFormatting;

    fn map(&self, value: &f64, limit: (i32, i32)) -> i32 {
        RangedCoordf64::from(self.range()).map(value, limit)
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let Range { start, end } = self.range;
        if hint.max_num_points() == 0 {
            return Vec::new();
        } else if !self.logarithmic || end - start > 11.0 {
            return RangedCoordf64::from(self.range()).key_points(BoldPoints(11));
        }
        let multiples: &[f64] = if end - start < 3.5 { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let decades = start.floor() as i32..=end.ceil() as i32;
        let ticks =
            decades.flat_map(|decade| multiples.iter().map(move |m| f64::from(decade) + m.log10()));
        ticks.filter(|tick| (start..=end).contains(tick)).collect()
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl ValueFormatter<f64> for Axis {
    fn format_ext(&self, &tick: &f64) -> String {
        // Adding 0 turns −0 into 0.
        let tidy = |x: f64| ((x * 1e9).round() / 1e9 + 0.0).to_string();
        let is_long = self.range.start < -5.0 || self.range.end > 5.0;
        match self.logarithmic {
            true if is_long && tick != 0.0 && (tick - tick.round()).abs() < 1e-9 => {
                format!("1e{}", tidy(tick))
            }
            true if tick > 0.0 => format!("{:.0}", 10f64.powf(tick)),
            true => tidy(10f64.powf(tick)),
            false => tidy(tick),
        }
    }
}

/// The charts as one picture, each below the last.
pub fn svg(charts: &[Chart]) -> Result<String> {
    let mut svg = String::new();
    let (width, height) = PANEL;
    let backend = SVGBackend::with_string(&mut svg, (width, height * charts.len() as u32));
    draw_all(charts, backend.into_drawing_area())
        .map_err(|cause| Error::Unavailable(format!("the figure cannot be drawn: {cause}")))?;
    Ok(svg)
}

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

fn draw_all(charts: &[Chart], picture: Area) -> Drawn {
    picture.fill(&WHITE)?;
    for (chart, area) in charts.iter().zip(picture.split_evenly((charts.len(), 1))) {
        chart.draw(&area)?;
    }
    picture.present()
}

impl Chart {
    fn draw(&self, area: &Area) -> Drawn {
        let mut chart = ChartBuilder::on(area)
            .caption(&self.title, (FONT, 23))
            .margin(18)
            .x_label_area_size(52)
            .y_label_area_size(78)
            .build_cartesian_2d(self.x.clone(), self.y.clone())?;
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.1))
            .label_style((FONT, 17))
            .axis_desc_style((FONT, 20))
            .x_desc(self.x.label)
            .y_desc(self.y.label)
            .draw()?;
        for (Series { label, style, points, bars }, colour) in
            self.series.iter().zip(PALETTE.iter().cycle())
        {
            let points = points.iter().copied();
            let pen = colour.stroke_width(2);
            let key = |(x, y): (i32, i32)| [(x, y), (x + 24, y)];
            chart.draw_series(
                bars.iter().map(|&(x, low, high)| PathElement::new([(x, low), (x, high)], pen)),
            )?;
            match *style {
                Style::Line => chart
                    .draw_series(LineSeries::new(points, pen))?
                    .legend(move |at| PathElement::new(key(at), pen)),
                Style::Dashed => chart
                    .draw_series(DashedLineSeries::new(points, 7, 5, pen))?
                    .legend(move |at| DashedPathElement::new(key(at), 7, 5, pen)),
                Style::Dots => chart
                    .draw_series(points.map(|at| Circle::new(at, 3, pen.filled())))?
                    .legend(move |(x, y)| Circle::new((x + 12, y), 3, pen.filled())),
                Style::Guide(dash) => {
                    let pen = BLACK.mix(0.6).stroke_width(2);
                    chart
                        .draw_series(DashedLineSeries::new(points, dash, 4, pen))?
                        .legend(move |at| DashedPathElement::new(key(at), dash, 4, pen))
                }
            }
            .label(label);
        }
        chart
            .configure_series_labels()
            .position(self.legend.clone())
            .label_font((FONT, 17))
            .legend_area_size(34)
            .background_style(WHITE.mix(0.9))
            .border_style(BLACK.mix(0.3))
            .draw()
    }
}
