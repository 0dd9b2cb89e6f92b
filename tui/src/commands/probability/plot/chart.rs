//! Curves with labelled axes and a legend, as SVG.

use plotters::coord::ranged1d::{BoldPoints, KeyPointHint, NoDefaultFormatting, ValueFormatter};
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use std::ops::Range;

const FONT: &str = "sans-serif";

/// Paul Tol's "muted" scheme, which colour-blind readers can tell apart.
const PALETTE: [RGBColor; 9] = [
    RGBColor(0x33, 0x22, 0x88),
    RGBColor(0xcc, 0x66, 0x77),
    RGBColor(0x11, 0x77, 0x33),
    RGBColor(0x88, 0xcc, 0xee),
    RGBColor(0x88, 0x22, 0x55),
    RGBColor(0xdd, 0xcc, 0x77),
    RGBColor(0x44, 0xaa, 0x99),
    RGBColor(0xaa, 0x44, 0x99),
    RGBColor(0x99, 0x99, 0x33),
];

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
        let tidy = |x: f64| ((x * 1e9).round() / 1e9 + 0.0).to_string();
        match self.logarithmic {
            true if self.range.end > 5.0 && (tick - tick.round()).abs() < 1e-9 => {
                format!("1e{}", tidy(tick))
            }
            true if tick > 0.0 => format!("{:.0}", 10f64.powf(tick)),
            true => tidy(10f64.powf(tick)),
            false => tidy(tick),
        }
    }
}

impl Chart {
    pub fn svg(&self) -> anyhow::Result<String> {
        let mut svg = String::new();
        self.draw(SVGBackend::with_string(&mut svg, (900, 580)))?;
        Ok(svg)
    }

    fn draw(&self, backend: SVGBackend) -> anyhow::Result<()> {
        let area = backend.into_drawing_area();
        area.fill(&WHITE)?;
        let mut chart = ChartBuilder::on(&area)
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
            let (points, pen) = (points.iter().copied(), colour.stroke_width(2));
            let key = |(x, y): (i32, i32)| [(x, y), (x + 24, y)];
            chart.draw_series(
                bars.iter().map(|&(x, low, high)| PathElement::new([(x, low), (x, high)], pen)),
            )?;
            match *style {
                Style::Line => chart
                    .draw_series(LineSeries::new(points, pen))?
                    .legend(move |at| PathElement::new(key(at), pen)),
                Style::Dots => chart
                    .draw_series(points.map(|at| Circle::new(at, 3, pen.filled())))?
                    .legend(move |(x, y)| Circle::new((x + 12, y), 3, pen.filled())),
                Style::Guide(dash) => {
                    let pen = BLACK.mix(0.6).stroke_width(2);
                    chart.draw_series(DashedLineSeries::new(points, dash, 4, pen))?.legend(
                        move |at| plotters::element::DashedPathElement::new(key(at), dash, 4, pen),
                    )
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
            .draw()?;
        Ok(area.present()?)
    }
}
