//! Reports on a user's matrix.
