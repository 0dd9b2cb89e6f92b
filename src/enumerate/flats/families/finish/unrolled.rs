//! A macro that unrolls a loop at compile time, for the loops over the coefficients of a polynomial.

/// `unrolled!(k in N => { … })` repeats the block for k = 0, …, N − 1. N must be a constant of at most 28.
///
/// The compiler would not unroll so long a loop by itself. It could then neither keep the arrays in registers, nor drop
/// the terms that do not exist for a given k.
macro_rules! unrolled {
    ($index:ident in $count:expr => $body:block) => {
        unrolled!(@ $index, $count, $body, 0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27)
    };
    (@ $index:ident, $count:expr, $body:block, $($value:literal)*) => {
        $(if const { $count > std::convert::identity($value) } {
            let $index: usize = std::convert::identity($value);
            $body
        })*
    };
}

pub(super) use unrolled;
