//! The range of an axis, and round numbers along it.

use super::significant;
use crate::output::grouped;

/// On a logarithmic scale every value is a decimal logarithm, since a bound can be far below the least double.
#[derive(Clone, Copy)]
pub struct Scale {
    pub low: f64,
    pub high: f64,
    logarithmic: bool,
    unit: &'static str,
}

impl Scale {
    /// The least scale that holds the finite ones among `values`.
    pub fn over(values: impl IntoIterator<Item = f64>) -> Self {
        let finite = values.into_iter().filter(|value| value.is_finite());
        let ends = finite.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (low, high) = match ends {
            None | Some((0.0, 0.0)) => (0.0, 1.0),
            Some((low, high)) if high - low > 1e-9 * high.abs() => (low, high),
            Some((only, _)) => (only - 0.05 * only.abs(), only + 0.05 * only.abs()),
        };
        Self { low, high, logarithmic: false, unit: "" }
    }

    pub fn logarithmic(self, logarithmic: bool) -> Self {
        Self { logarithmic, ..self }
    }

    pub fn unit(self, unit: &'static str) -> Self {
        Self { unit, ..self }
    }

    /// The cell of `value` among `cells`, each of which has `dots` braille dots.
    pub(super) fn cell(&self, value: f64, cells: u16, dots: u16) -> Option<u16> {
        let share = (value - self.low) / (self.high - self.low);
        let dot = (share * f64::from((cells * dots).checked_sub(1)?)).round() as u16;
        (-1e-9..=1.0 + 1e-9).contains(&share).then_some(dot / dots)
    }

    /// Round values with their labels: about `most` or fewer, but two, since one alone gives no scale.
    pub(super) fn ticks(&self, most: u16) -> Vec<(f64, String)> {
        let mut finer = (most..most + 6).map(|most| self.round_values(most));
        finer.find(|ticks| ticks.len() > 1).unwrap_or_else(|| self.round_values(most))
    }

    fn round_values(&self, most: u16) -> Vec<(f64, String)> {
        let least = (self.high - self.low) / f64::from(most.max(2));
        let decade = 10f64.powf(least.log10().floor());
        let step =
            [1.0, 2.0, 5.0].into_iter().find(|m| m * decade >= least).unwrap_or(10.0) * decade;
        let multiples = |step: f64| {
            let (first, last) =
                ((self.low / step - 1e-9).ceil(), (self.high / step + 1e-9).floor());
            (first as i64..=last as i64).take(100).map(move |k| k as f64 * step)
        };
        if !self.logarithmic {
            return multiples(step).map(|value| (value, self.label(value, step))).collect();
        }
        let leads: &[u8] = if least < 0.34 { &[1, 2, 5] } else { &[1] };
        let partial = (leads.len() > 1).then(|| self.low.ceil() - 1.0);
        let ticks = partial.into_iter().chain(multiples(step.max(1.0))).flat_map(|power| {
            leads.iter().map(move |&lead| {
                let label = match power as i64 {
                    0..5 => grouped(f64::from(lead) * 10f64.powf(power)),
                    -3..0 => significant(f64::from(lead) * 10f64.powf(power), 1),
                    power => format!("{lead}e{power}"),
                };
                (power + f64::from(lead).log10(), label)
            })
        });
        ticks.filter(|(value, _)| (self.low - 1e-9..=self.high + 1e-9).contains(value)).collect()
    }

    /// With just the digits that tell it from the next tick.
    fn label(&self, value: f64, step: f64) -> String {
        let exponent = |value: f64| (value.abs().log10() + 1e-9).floor();
        let digits = (exponent(value) - exponent(step) + 1.0).clamp(1.0, 15.0);
        significant(value, digits as usize) + self.unit
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_distinct() {
        let labels = |scale: Scale, most| {
            scale.ticks(most).into_iter().map(|tick| tick.1).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(labels(Scale::over([0.0, 1.0]), 5), "0 0.2 0.4 0.6 0.8 1.0");
        assert_eq!(labels(Scale::over([3.509e22, 3.531e22]), 3), "3.51e22 3.52e22 3.53e22");
        assert_eq!(labels(Scale::over([1.2, 2.4]).logarithmic(true), 6), "20 50 100 200");
        assert_eq!(labels(Scale::over([-900.0, 0.0]).logarithmic(true), 2), "1e-500 1");
        assert_eq!(labels(Scale::over([f64::NAN]), 2), "0 0.5 1.0");
    }
}
