//! nauty and Traces as canonicalization backends.
