//! Upright bars over consecutive whole numbers, with a scale.

use super::canvas::{Canvas, Target};
use super::scale::Scale;
use crate::explorer::theme;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Span;

const EIGHTHS: [char; 8] = ['▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

/// A wider bar says no more.
const WIDEST_BAR: usize = 6;

pub struct Bars<'a> {
    /// The number under the first bar.
    pub first: usize,
    pub values: &'a [f64],
    /// The heights that the bars are expected to reach, drawn faintly behind them. It may be empty.
    pub expected: &'a [f64],
    pub style: Style,
    /// The number whose bar is marked.
    pub cursor: Option<usize>,
}

impl<'a> Bars<'a> {
    pub fn new(first: usize, values: &'a [f64], style: Style) -> Self {
        Self { first, values, expected: &[], style, cursor: None }
    }
}

/// How bars share a width.
struct Spacing {
    /// The neighbouring values that one bar stands for.
    merged: usize,
    bars: usize,
    /// Wide bars stand apart and are equal. Narrow ones touch, and share out all the space.
    apart: bool,
    width: usize,
}

impl Spacing {
    fn new(values: usize, room: usize) -> Self {
        let merged = values.div_ceil(room);
        let bars = values.div_ceil(merged);
        let apart = room >= 3 * bars;
        let width = if apart { bars * (room / bars).min(WIDEST_BAR) } else { room };
        Self { merged, bars, apart, width }
    }

    fn place(&self, plot: Rect, bar: usize) -> Rect {
        let edge = |bar: usize| plot.x + (bar * self.width / self.bars) as u16;
        let width = edge(bar + 1) - edge(bar) - u16::from(self.apart);
        Rect { x: edge(bar), width, ..plot }
    }

    /// The least round step between labels that keeps them apart, if no number passes `largest`.
    fn label_step(&self, largest: usize) -> usize {
        let label_width = largest.to_string().len();
        let columns_apart = |step: usize| step / self.merged * self.width / self.bars;
        let mut steps = (0..9).flat_map(|power| [1, 5].map(|digit| digit * 10usize.pow(power)));
        steps.find(|&step| columns_apart(step) > label_width).unwrap_or(usize::MAX)
    }

    fn mean(&self, values: &[f64], bar: usize) -> f64 {
        values.iter().skip(bar * self.merged).take(self.merged).sum::<f64>() / self.merged as f64
    }
}

impl Canvas<'_> {
    /// Where the space is short, a bar is the mean of several neighbours. A click gives the number under it.
    pub fn bars(&mut self, area: Rect, bars: &Bars) {
        if area.height < 2 || bars.values.is_empty() {
            return;
        }
        let heights = bars.values.iter().chain(bars.expected).copied();
        let scale = Scale::over(heights.chain([0.0])).whole();
        let (plot, scale) = self.y_axis(Rect { height: area.height - 1, ..area }, scale);
        if plot.is_empty() {
            return;
        }
        let spacing = Spacing::new(bars.values.len(), plot.width.into());
        let label_step = spacing.label_step(bars.first + bars.values.len());
        for bar in 0..spacing.bars {
            let place = spacing.place(plot, bar);
            let number = bars.first + bar * spacing.merged;
            let numbers = number..number + spacing.merged;
            let is_marked = bars.cursor.is_some_and(|cursor| numbers.contains(&cursor));
            if is_marked {
                (place.top()..place.bottom()).for_each(|y| self.put(place.x, y, '┊', theme::MUTED));
            }
            let style = if is_marked { theme::REFERENCE } else { bars.style };
            self.bar(place, spacing.mean(bars.expected, bar) / scale.high, '░', theme::MUTED);
            self.bar(place, spacing.mean(bars.values, bar) / scale.high, '█', style);
            let with_label = Rect { height: area.height, ..place };
            self.targets.push((with_label, Target::Point { chart: 0, x: number as f64 }));

            let round_number = number.next_multiple_of(label_step);
            let label = round_number.to_string();
            let label_place = Rect::new(place.x, plot.bottom(), label.len() as u16, 1);
            if numbers.contains(&round_number) && label_place.right() <= area.right() {
                self.line(label_place, Span::styled(label, theme::MUTED));
            }
        }
    }

    /// Fills a `share` of `area` from below, with `full` in the whole cells. Any share above 0 shows.
    pub fn bar(&mut self, area: Rect, share: f64, full: char, style: Style) {
        let mut eighths = (share.min(1.0) * f64::from(8 * area.height)).ceil() as usize;
        for y in (area.top()..area.bottom()).rev() {
            let glyph = match eighths {
                0 => return,
                1..8 => EIGHTHS[eighths - 1],
                _ => full,
            };
            (area.left()..area.right()).for_each(|x| self.put(x, y, glyph, style));
            eighths = eighths.saturating_sub(8);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::explorer::tests::text;

    #[test]
    fn labels_are_evenly_stepped_where_bars_are_merged() {
        let screen = text((34, 4), |buffer| {
            let area = buffer.area;
            let bars = Bars::new(8, &[1.0; 50], theme::DATA);
            Canvas { buffer, targets: Vec::new() }.bars(area, &bars);
        });
        let labels: Vec<_> = screen.lines().last().unwrap().split_whitespace().collect();
        assert_eq!(labels, ["10", "20", "30", "40", "50"]);
    }
}
