//! Exact elimination of rational matrices.
