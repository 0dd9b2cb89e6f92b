//! The C interface between Pivotless and its canonicalization backends.
