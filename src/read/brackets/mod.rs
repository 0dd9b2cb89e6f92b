//! Matrices in brackets: JSON, and the notations of Python, Julia, MATLAB, Mathematica, R, Sage, Maxima and FLINT.

pub(super) mod calls;
mod dtype;
pub(super) mod lists;
pub(super) mod syntax;
