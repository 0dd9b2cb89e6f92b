//! One matrix in every form that is read. Python and its libraries, R and Maxima wrote the files in `samples/`.

use pivotless::elimination::RationalMatrix;
use pivotless::read::{self, By, DecimalMark, ReadOptions, Setting, Slash};
use std::fs;

pub const SAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/inspect/samples");
pub const CLEAN: &str = "2 -1 1/10; 4 3 0; -5/2 7 12";

pub const FORMS: &[&str] = &[
    "2 -1 .1/4 3 0/-2.5 7 12",
    "A title\n2,-1,0.1/4,3,0/-2.5,7,12",
    "2,-1,0.1;\n4,3,0;\n-2.5,7,12",
    "year,a,b,c\n2020-01,2,-1,0.1\n2020-02,4,3,0\n2020-03,-2.5,7,12",
    "2 -1 1/10 / 4 3 0 / -5/2 7 12",
    "2, -1, 1/10; 4, 3, 0; -5/2, 7, 12;",
    "My matrix, from 2024\n\n2 −1 0.1\n\n4\u{a0}3\t0\n−2.5 7 12\n\n",
    "# size first\n3 3\n2 -1 0.1 # top\n4 3 0\n-2.5 7 12",
    "2 -1 0,1\n4 3 0\n-2,5 7 12",
    "```\n[[2, -1, 0.1], [4, 3, 0], [-2.5, 7, 12]]\n```",
    ",0.0,1.0,2.0\n0.0,2,-1,0.1\n1.0,4,3,0\n2.0,-2.5,7,12",
    "2\t\t-1\t\t0.1\n4\t\t3\t\t0\n-2.5\t\t7\t\t12",
    "  A = [2 -1 0.1; 4 3 0; -2.5 7 12] %a comment",
    "Matrix: [[2, -1, 0.1], [4, 3, 0], [-2.5, 7, 12]]",
    "sep=;\n2;-1;0,1\n4;3;0\n-2,5;7;12",
    "Title,,,\n,,,\n,2,-1,\"0,1\",\n,4,3,0,\n,\"-2,5\",7,12,\n,,,",
    "a\tb\tc\n2\t-1\t0.1\n4\t3\t0\n-2.5\t7\t12\nSource: a test",
    "x,a,b,c\nfirst row,2,-1,0.1\nsecond row,4,3,0\nthird row,-2.5,7,12",
    "x,1,2,3\na,2,-1,0.1\nb,4,3,0\nc,-2.5,7,12",
    "| a | b | c |\n|---|--:|---|\n| 2 | -1 | 0.1 |\n| 4 | 3 | 0 |\n| -2.5 | 7 | 12 |",
    r#"[["2", "-1", "1/10"], [4, 3, 0], [-25e-1, 7, 12]]"#,
    r#"[{"a": 2, "b": -1, "c": 0.1}, {"c": 0, "b": 3, "a": 4}, {"a": -2.5, "b": 7, "c": 12}]"#,
    r#"{"matrix": "2 -1 0.1/4 3 0/-2.5 7 12"}"#,
    ">>> A = np.array([[2, -1, 1 / 10], [4, 3, 0], [-2.5, 7, 12]], dtype=float)",
    "a,b,c,Remarks\n2,1-,0.1,checked\n4,3,0,\n2.5-,7,12,estimate",
    ",a,b,c\n-,m,m,m\n0,2,-1,0.1\n1,4,3,0\n2,-2.5,7,12",
    // Plain TeX
    r"$$A=\left(\matrix{2 & -1 & 0.1 \cr 4 & 3 & 0 \cr -2.5 & 7 & 12}\right)$$",
    // Julia
    "julia> A\n3×3 Matrix{Float64}:\n  2.0  -1.0   0.1\n  4.0   3.0   0.0\n -2.5   7.0  12.0",
    "3×3 SparseMatrixCSC{Float64, Int64} with 8 stored entries:\n 2.0 -1.0 0.1\n 4.0 3.0 ⋅\n -2.5 7.0 12.0",
    "Rational{Int64}[2//1 -1//1 1//10; 4//1 3//1 0//1; -5//2 7//1 12//1]",
    // MATLAB and Octave
    "A = [2, -1, ...\n 0.1 % top\n 4 3 0;\n -2.5 7 12];",
    ">> A\n\nA =\n\n   1.0e+02 *\n\n  Columns 1 through 2\n\n 0.0200 -0.0100\n 0.0400 0.0300\n -0.0250 0.0700\n\n  Column 3\n\n 0.0010\n 0\n 0.1200",
    "# name: A\n# type: matrix\n# rows: 3\n# columns: 3\n 2 -1 0.1\n 4 3 0\n -2.5 7 12",
    // Mathematica
    "(* Created with the Wolfram Language *)\n{{2, -1, 1.*^-1}, {4, 3, 0},\n {-5/2, 7, 12}}",
    "In[2]:= MatrixForm[a]\n\nOut[2]//MatrixForm= 2 -1 0.1\n\n     4 3 0\n\n     -2.5 7 12",
    "a = {{2, -1, Rational[1, 10]}, {4, 3, 0}, {-5/2, 7, 12}} // MatrixForm",
    // R
    "> a\n     [,1] [,2] [,3]\n[1,]  2.0   -1  0.1\n[2,]  4.0    3  0.0\n[3,] -2.5    7 12.0",
    "     [,1] [,2]\n[1,] 2.0 -1\n[2,] 4.0 3\n[3,] -2.5 7\n     [,3]\n[1,] 0.1\n[2,] 0.0\n[3,] 12.0",
    "3 x 3 sparse Matrix of class \"dgCMatrix\"\n\n[1,] 2.0 -1 0.1\n[2,] 4.0 3 .\n[3,] -2.5 7 12.0",
    "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",2,-1,0.1\n\"2\",4,3,0\n\"3\",-2.5,7,12",
    "\"V1\" \"V2\" \"V3\"\n\"1\" 2 -1 0.1\n\"2\" 4 3 0\n\"3\" -2.5 7 12",
    "structure(c(2, 4, -2.5, -1, 3, 7, 0.1, 0,\n12), .Dim = c(3L, 3L), dimnames = list(NULL, c(\"a\", \"b\", \"c\")))",
    "a <- matrix(c(2, -1, 0.1, 4, 3, 0, -2.5, 7, 12),\n  nrow = 3, byrow = TRUE)",
    "cbind(c(2, 4, -2.5), c(-1, 3, 7), c(0.1, 0, 12))",
    // Sage
    "sage: A\n[   2   -1|1/10]\n[---------+----]\n[   4    3|   0]\n[-5/2    7|  12]",
    "matrix(QQ, 3, 3, [2, -1, 1/10, 4, 3, 0, -5/2, 7, 12])",
    "Matrix(QQ, [(2, -1, 1/10), (4, 3, 0), (-5/2, 7, 12)])",
];

#[track_caller]
fn same(text: &str, set: impl FnOnce(&mut ReadOptions), clean: &str) {
    let mut options = ReadOptions::default();
    set(&mut options);
    let found = read::from_text(text, options).unwrap_or_else(|error| panic!("{text}\n{error}"));
    assert_eq!(found.matrix, clean.parse().unwrap(), "{text}");
}

#[test]
fn the_clean_form_has_the_entries_that_it_shows() {
    let matrix: RationalMatrix = CLEAN.parse().unwrap();
    let entries: Vec<String> = matrix.rows().flatten().map(ToString::to_string).collect();
    assert_eq!(entries, ["2", "-1", "1/10", "4", "3", "0", "-5/2", "7", "12"]);
}

#[test]
fn every_form_gives_the_clean_matrix_in_every_encoding() {
    for form in FORMS {
        same(form, |_| (), CLEAN);
        let windows = format!("\u{feff}{}", form.replace('\n', "\r\n"));
        let bytes: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(
            read::from_bytes(&bytes, ReadOptions::default()).unwrap().matrix,
            CLEAN.parse().unwrap()
        );
    }
}

#[test]
fn every_saved_file_gives_the_clean_matrix() {
    let paths: Vec<_> = fs::read_dir(SAMPLES).unwrap().map(|file| file.unwrap().path()).collect();
    assert!(paths.len() > 20);
    for path in paths {
        let found = read::from_bytes(&fs::read(&path).unwrap(), ReadOptions::default());
        let found = found.unwrap_or_else(|error| panic!("{path:?}: {error}"));
        assert_eq!(found.matrix, CLEAN.parse().unwrap(), "{path:?}");
    }
}

#[test]
fn bits_need_no_separator() {
    for text in [
        "110/011/101",
        "110\n011\n101",
        "110;011;101",
        "110/011/101/",
        "110 / 011 / 101",
        "Bool[1 1 0; 0 1 1; 1 0 1]",
        "[[ True  True False]\n [False  True  True]\n [ True False  True]]",
    ] {
        same(text, |_| (), "1 1 0; 0 1 1; 1 0 1");
    }
    same("10/11", |_| (), "1 0; 1 1");
    same("110", |_| (), "[[110]]");
}

#[test]
fn symmetry_fills_a_matrix_market_file() {
    for (rest, clean) in [
        ("array real symmetric\n2 2\n1\n2\n3", "1 2; 2 3"),
        ("array integer skew-symmetric\n3 3\n1\n2\n3", "0 -1 -2; 1 0 -3; 2 3 0"),
        ("coordinate real skew-symmetric\n% note\n2 2 1\n2 1 1.5D1", "0 -15; 15 0"),
        ("Coordinate Pattern Symmetric\n2 2 2\n1 1\n2 1", "11/10"),
    ] {
        same(&format!("%%MatrixMarket matrix {rest}"), |_| (), clean);
        same(&format!("A title\n\n%%MatrixMarket matrix {rest}"), |_| (), clean);
    }
}

#[test]
fn an_option_settles_each_ambiguity() {
    same("1/2", |o| o.slash = Some(Slash::Fraction), "0.5");
    same("12/34", |o| o.slash = Some(Slash::Rows), "1 2; 3 4");
    same("1;2/3;4", |o| o.slash = Some(Slash::Rows), "1 2; 3 4");
    same("1,5", |o| o.decimal = Some(DecimalMark::Comma), "1.5");
    same("1,234;2\n3;4", |o| o.decimal = Some(DecimalMark::Comma), "1.234 2; 3 4");
    same("1,234;2\n3;4", |o| o.decimal = Some(DecimalMark::Point), "1234 2; 3 4");
    same("1.234;2,5\n3;4", |_| (), "1234 2.5; 3 4");
    same("0,1\n1,2\n3,4", |o| o.header = Some(true), "1 2; 3 4");
    same("a,b\n1,2\n3,4", |o| o.header = Some(true), "1 2; 3 4");
    same("7,1,2\n8,3,4", |o| o.index = Some(true), "1 2; 3 4");
    same(",5,6\n7,1,2\n8,3,4", |o| [o.header, o.index] = [Some(true); 2], "1 2; 3 4");
    same("a b\n0 1 2\n1 3 4\n2 5 6", |o| o.index = Some(false), "0 1 2; 1 3 4; 2 5 6");
    same("[1, 2, 3, 4]", |o| o.by = Some(By::Rows), "1 2; 3 4");
    same(r#"{"0":{"0":1,"1":3},"1":{"0":2,"1":4}}"#, |o| o.by = Some(By::Columns), "1 2; 3 4");
    same("1.000000000000000056e-01", |o| o.exact_floats = true, "0.1000000000000000056");
    same("structure(1:4, dim = c(2L, 2L))", |_| (), "1 3; 2 4");
}

#[test]
fn numbers_that_might_be_labels_are_kept_with_a_note() {
    let found = read::from_text("0,1,2\n1,5,6\n2,7,8", ReadOptions::default()).unwrap();
    assert_eq!(found.matrix.n(), 3);
    assert!(found.remarks[0].changed_by == Some(Setting::Labels));
}

#[test]
fn every_encoding_gives_the_same_text() {
    for text in ["é 1\r\n2 3\r", "\u{feff}é 1\n2 3\r\r\n"] {
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [text.as_bytes(), &little, &big, b"\xe9 1\n2 3\n\x1a"] {
            assert_eq!(read::text::decode(bytes).unwrap(), "é 1\n2 3\n");
        }
    }
}

#[test]
fn binary_data_is_refused() {
    for bytes in [&b"PK\x03\x04\0\0\0\0"[..], b"\xff\xfe1", b"\xef\xbb\xbf\xff"] {
        assert!(read::text::decode(bytes).is_err());
    }
}
