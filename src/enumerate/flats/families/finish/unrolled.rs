//! Loops that are written out in full.

/// Repeats a block for the constants below `$count`, which is at most 28. The compiler would keep so long a loop, and
/// could then neither hold its arrays in registers nor drop the terms that do not exist.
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
