//! The class of a small 0/1 matrix.

/// A class, in the fields of the JSON report.
#[derive(serde::Serialize)]
pub struct Summary {
    pub canonical: String,
    pub automorphisms: String,
    pub members: String,
    /// Of strongly non-singular members, unless finding it would take too long.
    pub count: Option<String>,
    pub backend: String,
}
