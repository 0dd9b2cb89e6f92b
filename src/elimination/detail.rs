//! How much of an elimination is asked for.

/// How much [`inspect`](super::inspect) finds. Each choice includes the one before it, and costs more.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Detail {
    /// The leading minors, the rank, whether L and U exist, and a row order.
    Minors,
    /// The growth factor.
    Growth,
    /// L and U.
    Factors,
}
