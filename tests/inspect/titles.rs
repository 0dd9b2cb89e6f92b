//! Which titles are skipped, and which may bear on the values.

use pivotless::read::{Reader, Reading, Refusal, Setting};

/// Reads a matrix with `title` above it.
fn under(title: &str) -> Result<Reading, Refusal> {
    Reader::new().text(&format!("{title}\n%%MatrixMarket matrix array real general\n1 1\n5"))
}

#[test]
fn words_sizes_dates_and_labels_are_harmless() {
    for title in [
        "Hadamard matrix of order 100",
        "Example 3.1: travel times, 14/05/2024",
        "3×3 transpose(::Matrix{Float64}) with eltype Float64:",
        "[10 rows x 10 columns]",
        "[,9] [,10] [,11]",
        "3 x 3 dense matrix over Integer Ring",
        "Results of experiment 7 (Octave 7.3.0, data/run2.csv)",
        "**Scaled Hilbert matrix**",
        "x1 x2 x3",
        "Run 3 of 10, p = 0.5",
        "Covariance of 100 samples",
    ] {
        assert!(under(title).is_ok(), "{title}");
    }
}

#[test]
fn anything_that_may_change_the_values_is_not() {
    for title in [
        "(×1000)",
        "x10^3",
        "Faktor 1000",
        "in 1000s",
        "values in thousands",
        "all entries divided by 7",
        "common denominator: 6",
        "1/sqrt(2)",
        "pi *",
        "0.001",
        "in %",
        "E-03",
        "Faktor: 0,001",
        "s = 0.001",
        "^T",
        "column major",
        "mod 7",
        "over F_2",
        "dtype=bool",
        "stored transposed",
        "-",
    ] {
        assert_eq!(under(title).unwrap_err().settled_by, Some(Setting::Titles), "{title}");
    }
}
