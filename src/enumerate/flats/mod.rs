//! The flats method.
