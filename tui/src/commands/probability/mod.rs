//! The probability commands.

mod arguments;
mod bound;
mod exact;
mod figure_files;
mod growth;
mod plot;
mod print;
mod sample;
mod simulate;

use crate::options::Context;

#[derive(clap::Subcommand)]
pub enum Command {
    /// The exact probability that a random matrix is strongly non-singular
    Probability(exact::Args),
    /// A proved upper bound on N_n(p), for any n
    Bound(bound::Args),
    /// Estimate the probability by sampling, with an exact verdict on each matrix
    Simulate(simulate::Args),
    /// Draw random strongly non-singular matrices
    Sample(sample::Args),
    /// Sample the growth factor of elimination without pivoting, and the slope of its median against n
    Growth(growth::Args),
    /// Draw a figure as SVG or for LaTeX, with its data as CSV
    Plot(plot::Args),
}

impl Command {
    pub fn run(self, context: &Context) -> anyhow::Result<()> {
        match self {
            Self::Probability(args) => args.run(context),
            Self::Bound(args) => args.run(context),
            Self::Simulate(args) => args.run(context),
            Self::Sample(args) => args.run(context),
            Self::Growth(args) => args.run(context),
            Self::Plot(args) => args.run(context),
        }
    }
}
