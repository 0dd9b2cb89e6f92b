//! Probabilities, bounds and samples, with their defaults and the values that they are compared with.
//!
//! ```
//! use pivotless::Monitor;
//! use pivotless::probability::Size;
//! use pivotless::report::probability::BoundRequest;
//!
//! let mut request = BoundRequest::default();
//! request.best = true;
//! let report = request.at(&"0.01".parse()?, Size::Finite(30), &Monitor::new())?;
//! assert!(report.bound.chain && report.bound.upper < report.beside.unwrap().upper);
//! # Ok::<(), pivotless::Error>(())
//! ```
//!
//! A request holds the choices, and running it gives a report, which displays as text and has a `json` method.

mod bases;
mod bound;
mod convergence;
mod curves;
mod exact;
mod growth;
mod ratio;
mod simulation;
mod steps;
mod sweep;
mod theorem;

pub use bound::{BoundReport, BoundRequest};
pub use exact::ExactValue;
pub use growth::{GrowthReport, GrowthRequest};
pub use simulation::{Outcome, Simulation, SimulationRequest};

// For the command line, the explorer and the Python module.
#[doc(hidden)]
pub use convergence::{Convergence, estimates_over_p};
#[doc(hidden)]
pub use curves::{Variant, estimates_over_n, peak};
#[doc(hidden)]
pub use growth::QUANTILES;
#[doc(hidden)]
pub use ratio::{RatioExperiment, RatioPoint};
#[doc(hidden)]
pub use simulation::PrintedEstimate;
#[doc(hidden)]
pub use sweep::{Sweep, SweepRequest};
#[doc(hidden)]
pub use theorem::{Comparison, Curve, StepFactors, Theorem, exact_over_n, exact_over_p};
