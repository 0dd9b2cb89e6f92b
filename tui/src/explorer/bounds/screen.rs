//! The layout of Bounds, its clicks, and the commands that give the same.

use super::state::{Axis, Bounds, Form};
use super::{charts, factors, formula, keys, value};
use crate::explorer::events::Event;
use crate::explorer::job::Work;
use crate::explorer::screen::{Binding, Screen, Shared};
use crate::explorer::widgets::{Canvas, columns, rows};
use pivotless::probability::{PAPER_BASE, Probability, Size};
use pivotless::report::probability::SimulationRequest;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Rect;

/// From this width on, the formula has a panel of its own, with its terms.
const WIDE: u16 = 160;

/// Two charts are drawn, one above the other, on a screen of so many rows.
const ROWS_FOR_TWO_CHARTS: u16 = 34;

impl Screen for Bounds {
    const NAME: &str = "Bounds";
    const MATHEMATICS: &str = "N_n(p) is the chance that an n×n matrix whose entries are 1 with probability p is \
        strongly non-singular. Theorem 5.1 starts from N_b,w, the exact counts of b×b matrices with w ones. Each later \
        step k in the set T_p multiplies by a factor: z_k is the chance that the new row and column are not zero, and \
        the terms in g_w take off the chance that they copy earlier ones. The refined form keeps z_k outside T_p too. \
        The chain bound is the chance that no leading block has two equal light rows or columns, which are those with \
        at most one entry of the rarer value. The best bound is the least of them all. A window of 160 columns shows every term.";

    fn bindings(&self) -> Vec<Binding<Self>> {
        keys::bindings()
    }

    fn jobs(&mut self) -> Vec<&mut dyn Work> {
        self.all_jobs()
    }

    fn update(&mut self, shared: &mut Shared) {
        // Where threads are few the newest job goes first, so the values are asked for last.
        self.want_charts(&shared.job_settings, shared.context.isa);
        self.want_values(&shared.job_settings, shared.context.isa);
        self.factor_cursor.step(0, self.factor_count());
    }

    fn draw(&self, canvas: &mut Canvas, area: Rect, shared: &Shared) {
        let mut left = draw_top(canvas, area, self);
        // The chain bound is no product, so it has no factors.
        if self.form != Form::Chain {
            let factors_width = if area.width < 120 { 31 } else { 36 };
            let [rest, right] = columns(left, [Fill(1), Length(factors_width)]);
            factors::draw(canvas, right, self);
            left = rest;
        }
        let has_space_for_both = area.height >= ROWS_FOR_TWO_CHARTS;
        if self.shows_both_charts.replace(has_space_for_both) != has_space_for_both {
            // The second chart is computed only while it is shown, so another update must follow.
            let _ = shared.job_settings.events.send(Event::Delivery);
        }
        if !has_space_for_both {
            charts::draw(canvas, left, self, self.axis);
        } else {
            let [upper, lower] = rows(left, [Fill(1), Fill(1)]);
            charts::draw(canvas, upper, self, self.axis);
            charts::draw(canvas, lower, self, self.axis.other());
        }
    }

    fn caption(&self) -> String {
        "Proved upper bounds on the chance that elimination needs no pivoting.".into()
    }

    fn commands(&self, _: &Shared) -> Vec<String> {
        let Self { p, n, form, .. } = self;
        let here = flags(*form, self.point().base);
        let factors = if *form == Form::Chain { "" } else { " --factors" };
        let mut commands = vec![
            format!("pivotless bound --p {p} --n {n}{here}{factors}"),
            format!("pivotless bound --p {p} --n {n} --best"),
        ];
        if let Some(sampled) = self.sampled.current() {
            let SimulationRequest { n, samples, rare, .. } = sampled.simulation.request;
            let rare = if rare { " --rare" } else { "" };
            commands.push(format!("pivotless simulate --p {p} --n {n} --samples {samples}{rare}"));
        }
        let (first, last) = self.chart_sizes().into_inner();
        commands.extend([
            "# The curves:".into(),
            format!("pivotless bound --p 0..1 --n {n}{}", flags(*form, self.base_for_every_p())),
            format!("pivotless bound --p 0..1 --n {n} --best"),
            format!("pivotless bound --p {p} --n {first}..{last}{here}"),
            format!("pivotless bound --p {p} --n {first}..{last} --best"),
        ]);
        if self.options[Axis::P as usize].exact {
            commands.push(format!("pivotless probability --p 0..1 --n {}", self.exact_size()));
        }
        commands
    }

    fn click(&mut self, item: usize) {
        self.factor_cursor.index = item;
    }

    fn point(&mut self, chart: usize, x: f64) {
        if chart == Axis::N as usize {
            self.n = Size::Finite((x.round() as u64).max(1));
        } else if let Ok(p) = Probability::fraction((100.0 * x).round() as u64, 100) {
            self.p = p;
        }
    }
}

/// Draws the formula and the values at the cursor, and gives the space below them.
fn draw_top(canvas: &mut Canvas, area: Rect, bounds: &Bounds) -> Rect {
    let is_wide = area.width >= WIDE;
    let heading = (!is_wide).then(|| formula::in_one_line(bounds.form));
    let values = value::prose(bounds, heading);
    let terms = is_wide.then(|| formula::with_terms(bounds.form));

    // A panel's border and margins take four columns and two rows.
    let width = (if is_wide { area.width / 2 } else { area.width }).saturating_sub(4);
    let height = values.height(width).max(terms.as_ref().map_or(0, |terms| terms.height(width)));
    let [mut top, below] = rows(area, [Length((height + 2).min(area.height / 2)), Fill(1)]);
    if let Some(terms) = terms {
        let [left, right] = columns(top, [Fill(1), Fill(1)]);
        let inner = canvas.panel(right, "The formula");
        canvas.prose(inner, &terms);
        top = left;
    }
    let inner = canvas.panel(top, &value::title(bounds));
    canvas.prose(inner, &values);
    below
}

/// What `bound` needs to use this form, after a space.
fn flags(form: Form, base: usize) -> String {
    let base = if base == PAPER_BASE { String::new() } else { format!(" --base {base}") };
    match form {
        Form::Plain => base,
        Form::Refined => base + " --refined",
        Form::Chain => base + " --chain",
    }
}
