//! The range of an axis, and round numbers along it.

use pivotless::number::{grouped, significant};

/// Values that differ by less than this fraction of a scale are one value.
const TOLERANCE: f64 = 1e-9;

/// On a logarithmic scale every value is a decimal logarithm, since a bound can be far below the least double.
#[derive(Clone, Copy)]
pub struct Scale {
    pub low: f64,
    pub high: f64,
    logarithmic: bool,
    /// Whether ticks stand at whole numbers only.
    whole: bool,
    unit: &'static str,
}

pub(super) struct Tick {
    pub value: f64,
    pub label: String,
}

impl Scale {
    /// The least scale that holds the finite ones among `values`.
    pub fn over(values: impl IntoIterator<Item = f64>) -> Self {
        let finite = values.into_iter().filter(|value| value.is_finite());
        let ends = finite.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (low, high) = match ends {
            None | Some((0.0, 0.0)) => (0.0, 1.0),
            Some((low, high)) if high - low > TOLERANCE * high.abs() => (low, high),
            Some((only, _)) => (only - 0.05 * only.abs(), only + 0.05 * only.abs()),
        };
        Self { low, high, logarithmic: false, whole: false, unit: "" }
    }

    pub fn logarithmic(self, logarithmic: bool) -> Self {
        Self { logarithmic, ..self }
    }

    pub fn whole(self) -> Self {
        Self { whole: true, ..self }
    }

    pub fn unit(self, unit: &'static str) -> Self {
        Self { unit, ..self }
    }

    /// A round number that is not below `peak`, and not far above it.
    pub fn round_top(peak: f64) -> f64 {
        Self::over([0.0, peak]).ending_in_a_tick(5).0.high
    }

    /// The cell of `value` among `cells`, each of which has `dots` braille dots.
    pub(super) fn cell(&self, value: f64, cells: u16, dots: u16) -> Option<u16> {
        let share = (value - self.low) / (self.high - self.low);
        let last_dot = (cells * dots).checked_sub(1)?;
        let dot = (share * f64::from(last_dot)).round() as u16;
        self.holds(value).then_some(dot / dots)
    }

    /// The value that `cell` of `cells` stands for. The first and the last stand for the ends of the scale.
    pub(super) fn value(&self, cell: u16, cells: u16) -> f64 {
        self.low + (self.high - self.low) * f64::from(cell) / f64::from(cells.max(2) - 1)
    }

    /// About `most` ticks or fewer, but two, since one alone gives no scale.
    pub(super) fn ticks(&self, most: u16) -> Vec<Tick> {
        let within = |most| {
            let mut ticks = self.ladder(most);
            ticks.retain(|tick| self.holds(tick.value));
            ticks
        };
        (most..most + 6).map(within).find(|ticks| ticks.len() > 1).unwrap_or_else(|| within(most))
    }

    /// This scale, raised to end in a tick so that no value passes the top one, with its ticks.
    pub(super) fn ending_in_a_tick(&self, most: u16) -> (Self, Vec<Tick>) {
        let mut ticks = self.ladder(most);
        let mut scale = *self;
        if let [.., below, top] = &ticks[..] {
            scale.low = scale.low.min(below.value);
            scale.high = top.value;
        }
        ticks.retain(|tick| scale.holds(tick.value));
        (scale, ticks)
    }

    fn slack(&self) -> f64 {
        TOLERANCE * (self.high - self.low)
    }

    fn holds(&self, value: f64) -> bool {
        (self.low - self.slack()..=self.high + self.slack()).contains(&value)
    }

    /// Rising round values, from one at or below the low end to the first at or above the high end.
    fn ladder(&self, most: u16) -> Vec<Tick> {
        let steps = f64::from(most.max(2));
        let decades = self.high - self.low;
        let mut ticks = if !self.logarithmic {
            self.even_ticks(self.low, self.high, steps)
        } else if decades < 0.5 && self.high.abs() < 300.0 {
            // Within a part of one decade, powers of ten would give no tick at all.
            let mut ticks = self.even_ticks(10f64.powf(self.low), 10f64.powf(self.high), steps);
            ticks.retain(|tick| tick.value > 0.0);
            ticks.iter_mut().for_each(|tick| tick.value = tick.value.log10());
            ticks
        } else {
            self.powers_of_ten(decades / steps)
        };
        let top = ticks.iter().position(|tick| tick.value >= self.high - self.slack());
        ticks.truncate(top.map_or(ticks.len(), |top| top + 1));
        ticks
    }

    fn even_ticks(&self, low: f64, high: f64, steps: f64) -> Vec<Tick> {
        let least_step = if self.whole { 1.0 } else { 0.0 };
        let step = round_above((high - low) / steps).max(least_step);
        let tick = |value| Tick { value, label: label(value, step) + self.unit };
        multiples_around(low, high, step).map(tick).collect()
    }

    fn powers_of_ten(&self, decades_a_step: f64) -> Vec<Tick> {
        let leading_digits: &[f64] = if decades_a_step < 0.34 { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let tick = |digit: f64, power: f64| {
            let label = match power as i64 {
                0..5 => grouped(digit * 10f64.powf(power)),
                -3..0 => significant(digit * 10f64.powf(power), 1),
                power => format!("{digit}e{power}"),
            };
            Tick { value: power + digit.log10(), label }
        };
        let powers = multiples_around(self.low, self.high, round_above(decades_a_step).max(1.0));
        powers
            .flat_map(|power| leading_digits.iter().map(move |&digit| tick(digit, power)))
            .collect()
    }
}

/// The least of 1, 2 and 5 times a power of ten that is not below `value`.
fn round_above(value: f64) -> f64 {
    let decade = 10f64.powf(value.log10().floor());
    let digit = [1.0, 2.0, 5.0].into_iter().find(|digit| digit * decade >= value);
    digit.unwrap_or(10.0) * decade
}

/// The multiples of `step` from the last at or below `low` to the first at or above `high`.
fn multiples_around(low: f64, high: f64, step: f64) -> impl Iterator<Item = f64> {
    let first = (low / step).floor() as i64;
    let last = (high / step).ceil() as i64;
    (first..=last).take(100).map(move |multiple| multiple as f64 * step)
}

/// A tick's value, with just the digits that tell it from the next tick.
fn label(value: f64, step: f64) -> String {
    let exponent = |value: f64| (value.abs().log10() + TOLERANCE).floor();
    let digits = (exponent(value) - exponent(step) + 1.0).clamp(1.0, 15.0);
    significant(value, digits as usize)
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    #[test]
    fn ticks_are_round_and_distinct() {
        let labels = |scale: Scale, most| {
            scale.ticks(most).into_iter().map(|tick| tick.label).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(labels(Scale::over([0.0, 1.0]), 5), "0 0.2 0.4 0.6 0.8 1.0");
        assert_eq!(labels(Scale::over([3.509e22, 3.531e22]), 3), "3.51e22 3.52e22 3.53e22");
        assert_eq!(labels(Scale::over([1.2, 2.4]).logarithmic(true), 6), "20 50 100 200");
        assert_eq!(labels(Scale::over([-900.0, 0.0]).logarithmic(true), 2), "1e-500 1");
        assert_eq!(labels(Scale::over([1.0, 3.0]).whole(), 10), "1 2 3");
        assert_eq!(labels(Scale::over([f64::NAN]), 2), "0 0.5 1.0");
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn the_peak_never_passes_the_top_tick(
            low in -900.0..20.0,
            magnitude in -3.0..3.0,
            logarithmic: bool,
            most in 2u16..9,
        ) {
            let peak = low + 10f64.powf(magnitude);
            let scale = Scale::over([low, peak]).logarithmic(logarithmic);
            let (scale, ticks) = scale.ending_in_a_tick(most);
            prop_assert!(ticks.len() >= 2);
            prop_assert_eq!(ticks[ticks.len() - 1].value, scale.high);
            prop_assert!(scale.holds(low) && scale.holds(peak));
        }
    }
}
