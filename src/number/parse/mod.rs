//! Numbers as people type them, read exactly.
//!
//! ```
//! use pivotless::number::parse;
//!
//! assert_eq!(parse::rational("1.25e-1")?.to_string(), "1/8");
//! assert_eq!(parse::percentage("12.5%")?.to_string(), "1/8");
//! assert_eq!(parse::whole("10^6")?, 1_000_000);
//! # Ok::<(), pivotless::Error>(())
//! ```

mod quote;
mod rational;
mod whole;

pub(crate) use quote::quoted;
pub(crate) use rational::{MINUS_SIGNS, is_rational};
pub use rational::{percentage, power, rational};
pub use whole::{count, whole, whole_in, whole_range};
