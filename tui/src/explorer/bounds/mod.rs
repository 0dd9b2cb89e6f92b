//! Bounds: Theorem 5.1 at one point, and as a curve over p.

mod compute;
mod curve;
mod factors;
mod keys;
#[cfg(test)]
mod tests;
mod value;

use super::job::{Job, Work};
use super::screen::{Binding, Screen, Shared};
use super::widgets::{Canvas, Cursor, columns};
use compute::{Curve, Point, Theorem};
use pivotless::probability::{Estimate, Probability, Size};
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;

pub struct Bounds {
    p: Probability,
    theorem: Theorem,
    show_exact: bool,
    show_samples: bool,
    logarithmic: bool,
    /// Among the factors.
    cursor: Cursor,
    point: Job<(Probability, Theorem), Point>,
    curve: Job<Theorem, Curve>,
    exact: Job<usize, Curve>,
    samples: Job<usize, Vec<(f64, Estimate)>>,
}

impl Bounds {
    pub fn new() -> Self {
        Self {
            p: Probability::half(),
            theorem: Theorem { n: Size::Finite(30), base: compute::PAPER_BASE, refined: false },
            show_exact: false,
            show_samples: false,
            logarithmic: false,
            cursor: Cursor::default(),
            point: Job::serial("Bounding"),
            curve: Job::parallel("Drawing the curve"),
            exact: Job::serial("Drawing the exact curve"),
            samples: Job::parallel("Sampling"),
        }
    }

    fn factors(&self) -> usize {
        self.point.latest().map_or(0, |(_, point)| point.factors.len())
    }
}

impl Screen for Bounds {
    const NAME: &str = "Bounds";
    const MATHEMATICS: &str = "N_n(p) is the chance that an n×n matrix whose entries are 1 with probability p is \
        strongly non-singular. Theorem 5.1 starts from the exact counts at a base size. Each later step k in the set T_p \
        multiplies by a factor that bounds the chance that the new row and column are neither zero nor copies. The \
        refined form keeps the factor for zeros outside T_p too.";

    fn bindings(&self) -> Vec<Binding<Self>> {
        keys::bindings()
    }

    fn jobs(&mut self) -> Vec<&mut dyn Work> {
        vec![&mut self.point, &mut self.curve, &mut self.exact, &mut self.samples]
    }

    fn update(&mut self, shared: &mut Shared) {
        let (settings, theorem, isa) = (&shared.job_settings, self.theorem, shared.context.isa);
        self.point.want(settings, (self.p.clone(), theorem), |(p, theorem), feed| {
            Ok(theorem.at(&p, &feed.monitor)?)
        });
        self.curve.want(settings, theorem.for_every_p(), |theorem, feed| {
            Ok(theorem.curve(&feed.monitor)?)
        });
        match self.show_exact {
            true => self.exact.want(settings, theorem.exact_size(), |n, feed| {
                Ok(compute::exact_curve(n, &feed.monitor)?)
            }),
            false => self.exact.clear(),
        }
        match theorem.sampled_size().filter(|_| self.show_samples) {
            Some(n) => self.samples.want(settings, n, move |n, feed| compute::sample(n, isa, feed)),
            None => self.samples.clear(),
        }
        self.cursor.step(0, self.factors());
    }

    fn draw(&self, canvas: &mut Canvas, area: Rect, _: &Shared) {
        let below = value::draw(canvas, area, self);
        let [left, right] =
            columns(below, [Fill(1), Length(if area.width < 120 { 27 } else { 36 })]);
        curve::draw(canvas, left, self);
        factors::draw(canvas, right, self);
    }

    fn caption(&self) -> String {
        match self.theorem.sampled_size() {
            None if self.show_samples => "Samples are drawn only up to n = 1,000.".into(),
            _ => "A proved upper bound on the chance that elimination needs no pivoting.".into(),
        }
    }

    fn commands(&self, _: &Shared) -> Vec<String> {
        let (p, theorem) = (&self.p, self.theorem);
        let mut commands = vec![
            format!("pivotless bound --p {p} {} --factors", theorem.flags()),
            "# The curve, and what lies over it:".into(),
            format!("pivotless bound --p 0.01..0.99 {}", theorem.for_every_p().flags()),
        ];
        if self.show_exact {
            commands
                .push(format!("pivotless probability --p 0.01..0.99 --n {}", theorem.exact_size()));
        }
        if let Some(n) = theorem.sampled_size().filter(|_| self.show_samples) {
            let samples = compute::samples(n);
            commands.push(format!(
                "pivotless simulate --dist bernoulli:{p} --n {n} --samples {samples}"
            ));
        }
        commands
    }

    fn click(&mut self, item: usize) {
        self.cursor.index = item;
    }
}
