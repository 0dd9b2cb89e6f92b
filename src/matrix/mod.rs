//! Square 0/1 matrices.
