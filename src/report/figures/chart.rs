//! What a figure shows: curves and dots on labelled axes, and one legend. `svg.rs` and `pgfplots.rs` draw it.

use super::label::Label;
use itertools::Itertools;
use std::ops::Range;

/// Paul Tol's "muted" scheme, which colour-blind readers can tell apart, and black.
const PALETTE: [&str; 10] = [
    "332288", "CC6677", "117733", "88CCEE", "882255", "DDCC77", "44AA99", "AA4499", "999933",
    "000000",
];

const GUIDE_COLOUR: &str = "666666";

/// The ticks divide an axis into at most so many steps.
const MAX_STEPS: f64 = 10.0;

/// The axis of p.
pub const P_AXIS: Axis =
    Axis { label: "$p$, the probability of a 1", range: 0.0..1.0, logarithmic: false };

/// The label of an axis of probabilities.
pub const PROBABILITY: &str = "probability of strong non-singularity";

/// One panel of a figure.
pub struct Chart {
    pub title: Label,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
}

/// On a logarithmic axis every coordinate is a decimal logarithm, so a value may be far too small for a double.
#[derive(Clone)]
pub struct Axis {
    /// The text of a [`Label::Marked`].
    pub label: &'static str,
    pub range: Range<f64>,
    pub logarithmic: bool,
}

pub struct Series {
    pub label: Label,
    pub style: Style,
    pub points: Vec<(f64, f64)>,
    /// The two ends of a vertical bar through each point, or nothing.
    pub bars: Vec<(f64, f64)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    Line,
    /// It leaves a line below it in view.
    Dashed,
    Dots,
    /// A grey line for comparison, with dashes of this length in pixels.
    Guide(u32),
}

/// The legend of a whole figure. It stands below the last chart, where it hides no data.
pub struct Legend<'a> {
    /// The first series with each label. Series with the same label share an entry and a colour.
    pub entries: Vec<&'a Series>,
    /// The entries fill rows of so many.
    pub columns: usize,
}

impl Series {
    pub fn new(label: Label, style: Style, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { label, style, points: points.into_iter().collect(), bars: Vec::new() }
    }

    /// Dots with vertical bars. Each is x, and then the value and the two ends.
    pub fn with_bars(label: Label, dots: impl IntoIterator<Item = (f64, [f64; 3])>) -> Self {
        let split = |(x, [value, low, high]): (f64, [f64; 3])| ((x, value), (low, high));
        let (points, bars) = dots.into_iter().map(split).unzip();
        Self { label, style: Style::Dots, points, bars }
    }
}

impl Style {
    /// The lengths of a dash and of a gap, in pixels.
    pub fn dashes(self) -> Option<(u32, u32)> {
        match self {
            Self::Line | Self::Dots => None,
            Self::Dashed => Some((7, 5)),
            Self::Guide(dash) => Some((dash, 4)),
        }
    }
}

/// The least and the greatest height in `series`.
pub fn extent(series: &[Series]) -> Range<f64> {
    let points = series.iter().flat_map(|series| &series.points).map(|&(_, y)| y);
    let bars = series.iter().flat_map(|series| &series.bars).flat_map(|&(low, high)| [low, high]);
    let heights = points.chain(bars);
    heights.clone().fold(f64::INFINITY, f64::min)..heights.fold(f64::NEG_INFINITY, f64::max)
}

/// `x` to at most `places` decimal places, with no zeros at the end.
pub fn rounded(x: f64, places: i32) -> String {
    let scale = 10f64.powi(places);
    // Adding 0 turns −0 into 0.
    ((x * scale).round() / scale + 0.0).to_string()
}

impl<'a> Legend<'a> {
    pub fn of(charts: &'a [Chart]) -> Self {
        let series = charts.iter().flat_map(|chart| &chart.series);
        let entries: Vec<_> = series.unique_by(|&series| &series.label).collect();
        let is_short = entries.iter().all(|entry| entry.label.length() <= 8);
        let columns = if is_short { entries.len().clamp(1, 5) } else { 1 };
        Self { entries, columns }
    }

    /// The colour of `series`, as six hexadecimal digits.
    pub fn colour(&self, series: &Series) -> &'static str {
        let is_guide = |series: &Series| matches!(series.style, Style::Guide(_));
        if is_guide(series) {
            return GUIDE_COLOUR;
        }
        let earlier = self.entries.iter().take_while(|entry| entry.label != series.label);
        PALETTE[earlier.filter(|entry| !is_guide(entry)).count() % PALETTE.len()]
    }
}

impl Axis {
    /// The coordinate and the label of each tick.
    pub fn ticks(&self) -> Vec<(f64, Label)> {
        let Range { start, end } = self.range;
        let number = |value: f64| rounded(value, 9).replace('-', "−");
        let tick = |at: f64, formula: String| (at, Label::new(format!("${formula}$")));
        if !self.logarithmic {
            return self.multiples(self.step()).map(|at| tick(at, number(at))).collect();
        }
        if end - start >= 3.5 {
            let power = |at| if at == 0.0 { "1".into() } else { format!("10^{{{}}}", number(at)) };
            return self.multiples(self.step().max(1.0)).map(|at| tick(at, power(at))).collect();
        }
        // A few decades have too few powers of ten, so they get ticks in between.
        let digits: &[u8] =
            if end - start < 1.0 { &[1, 2, 3, 4, 5, 6, 7, 8, 9] } else { &[1, 2, 5] };
        let decades = start.floor() as i32..=end.ceil() as i32;
        let values = decades
            .cartesian_product(digits)
            .map(|(decade, &digit)| f64::from(digit) * 10f64.powi(decade));
        let on_axis = values.filter(|value| (start - 1e-9..=end + 1e-9).contains(&value.log10()));
        on_axis.map(|value| tick(value.log10(), number(value))).collect()
    }

    /// The least step of the form 1, 2 or 5 times a power of ten that does not make too many ticks.
    fn step(&self) -> f64 {
        let least = (self.range.end - self.range.start) / MAX_STEPS;
        let power = 10f64.powf(least.log10().floor());
        let steps = [1.0, 2.0, 5.0].map(|digit| digit * power);
        steps.into_iter().find(|&step| step >= least * (1.0 - 1e-9)).unwrap_or(10.0 * power)
    }

    /// The multiples of `step` on the axis. One at an end is kept in spite of rounding.
    fn multiples(&self, step: f64) -> impl Iterator<Item = f64> {
        let first = (self.range.start / step - 1e-9).ceil() as i64;
        let last = (self.range.end / step + 1e-9).floor() as i64;
        (first..=last).map(move |multiple| multiple as f64 * step)
    }
}
