//! Inputs that are ambiguous, faulty or too large, with what the message must name.

use pivotless::read::{Reader, Setting};

pub const REFUSALS: &[(&str, &str)] = &[
    ("", "empty"),
    ("only words\nhere", "no row of numbers"),
    ("[]", "empty"),
    ("1/2", "one fraction, or two rows"),
    ("110/011/101\n100/010/001", "several matrices, one on each line"),
    ("110/011", "2×3, which is not square"),
    ("110/01/101", "row 2 has length 2"),
    ("1/2 1/3 4", "join the rows by `;`"),
    ("1 2 3\n4 5\n6 7 8", "line 2: the rows are ragged"),
    ("1 2\n3 4 5\n6 7 8", "ragged"),
    ("1,234;2\n3;4", "`1,234` is ambiguous"),
    ("1.234;2\n3;4", "1.234 or 1234"),
    ("1,5;2.5\n3;4", "one decimal mark"),
    ("0,1\n1,2\n3,4", "may be a header"),
    ("0,1,2\n1,3,4", "may be an index"),
    (",1,2\n3,4,5\n6,7,8", "row 1, column 1: the entry is missing"),
    (",a,b\n0,1,2\n1,3,4\n2,5,6", "3×2"),
    ("a b\n0 1 2\n1 3 4\n2 5 6", "a title, or a header"),
    ("1,2,3\n4,,6\n7,8,9", "row 2, column 2: the entry is missing"),
    (",a,b,c\n0,1,2,\n1,3,4,\n2,5,6,", "1 of the 3 named columns"),
    ("1,(2)\n3,4", "accountants"),
    ("1 2\n3 x", "line 2: row 2, column 2: `x`"),
    ("a,b\n#DIV/0!,1\n2,3", "row 1, column 1: `#DIV/0!`"),
    ("1 #N/A\n3 4", "`#N/A`"),
    ("NaN,1\n2,3", "row 1, column 1: `NaN`"),
    ("1 2\n3 1e999999999", "row 2, column 2: `1e999999999` is past the limit"),
    ("1 2\n3 4\nB\n5 6\n7 8", "line 3: `B` interrupts"),
    ("A\n1 2\n3 4\nB\n1 5\n3 6", "interrupts"),
    ("[1, 2, 3, 4]", "by rows or by columns"),
    ("[[1, 2] [3, 4]]", "rows, or columns"),
    (r#"{"a": [1, 2], "b": [3, 4]}"#, "rows, or columns"),
    (r#"{"a": [[1]], "b": [[2]]}"#, "several"),
    ("[[1, 2], [3,, 4]]", "missing"),
    ("[[1, 2], [3, 4]", "lacks its `]`"),
    ("[[[1, 2], [3, 4]], [[1, 2], [3, 4]]]", "a list stands"),
    ("inv([\n1 2\n3 4\n])", "a call of `inv`"),
    ("B = sparse([1 2], [1 2], [5 6])", "a call of `sparse`"),
    ("[1 2; 3 4]'", "unexpected"),
    ("[1 2; 3 4] * 2", "`*`"),
    ("np.array([[1, 2], [3, 4]]).T", "`.T`"),
    ("matrix(GF(2), [[1, 1], [0, 1]])", "`GF`"),
    ("{{1, Sqrt[2]}, {3, 4}}", "`Sqrt`"),
    ("matrix(c(1, 2, 3, 4), nrow = 1)", "not square"),
    ("[[1 2 ... 4]\n ...\n [1 2 ... 4]]", "truncated"),
    ("9×9 Matrix{Int64}:\n 1 … 2\n ⋮ ⋱\n 3 … 4", "truncated"),
    ("   0 1 ... 9\n0  1 2 ... 3\n.. .. .. ... ..\n9 1 2 ... 3", "truncated"),
    (
        "[,1] [,2]\n[1,] 1 2\n[2,] 3 4\n [ reached getOption(\"max.print\") -- omitted 8 rows ]",
        "truncated",
    ),
    (
        "20 x 20 dense matrix over Integer Ring (use the '.str()' method to see the entries)",
        "truncated",
    ),
    ("# type: sparse matrix\n1 1 5\n2 2 6\n3 3 7", "sparse matrix"),
    ("MATLAB 7.3 MAT-file", "writematrix"),
    ("%%MatrixMarket matrix array complex general\n1 1\n1 0", "complex"),
    ("%%MatrixMarket matrix array real general\n2 2\n1\n2\n3", "3 of its 4"),
    ("%%MatrixMarket matrix coordinate real general\n99999999999 99999999999 0", "limit"),
    ("%%MatrixMarket matrix coordinate real general\n2 2 1\n0 1 5", "line 3: the row and column"),
    ("%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 5\n1 1 6", "twice"),
];

#[track_caller]
fn refused(text: &str, cause: &str) {
    let refusal = Reader::new().text(text).expect_err(&format!("{text:.200}"));
    assert!(refusal.cause.contains(cause), "{text:.200}\n{refusal}");
    assert!(!refusal.cause.contains(" --"), "{refusal} names a flag");
}

#[test]
fn an_ambiguity_names_the_setting_that_decides() {
    for (text, setting) in [
        ("1/2", Setting::Slash),
        ("1.234;2\n3;4", Setting::Decimal),
        ("0,1\n1,2\n3,4", Setting::Header),
        ("0,1,2\n1,3,4", Setting::Index),
        (",1,2\n3,4,5\n6,7,8", Setting::Labels),
        ("[1, 2, 3, 4]", Setting::By),
        ("in thousands\n1 2\n3 4", Setting::Titles),
        ("A = [1 2; 3 4]\nB = [5 6; 7 8]", Setting::Part),
    ] {
        assert_eq!(Reader::new().text(text).unwrap_err().settled_by, Some(setting), "{text}");
    }
}

#[test]
fn each_message_names_the_cause() {
    REFUSALS.iter().for_each(|(text, cause)| refused(text, cause));
}

#[test]
fn sizes_past_the_limits_are_refused() {
    let square = |entry: &str, n| (entry.repeat(n) + "\n").repeat(n);
    refused(&square("1 ", 501), "line 1: the matrix is past the limit of 500×500");
    refused(&square("1,", 2000), "500×500");
    refused(&square("1e9999 ", 100), "80 million digits");
    refused(&"1/".repeat(100_000), "500×500");
    refused(&"[".repeat(100_000), "nested too deeply");
    refused("matrix(1:99999999999, 2)", "500×500");
}
