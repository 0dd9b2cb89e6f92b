//! Determinant engines.
