//! Reports on counts, plans and runs.
