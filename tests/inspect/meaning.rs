//! What stands beside the entries is honoured, skipped or refused, but never dropped when it bears on them.

use pivotless::read::{ReadOptions, Reader};

#[track_caller]
fn reads(texts: &[&str], clean: &str) {
    for text in texts {
        let reading =
            Reader::new().text(text).unwrap_or_else(|refusal| panic!("{text}\n{refusal}"));
        assert_eq!(reading.matrix, clean.parse().unwrap(), "{text}");
    }
}

#[test]
fn a_session_gives_its_only_matrix() {
    let sessions = [
        ">> A = [1 2; 3 4];\n>> det(A)\nans = -2",
        "julia> A = [1 2\n            3 4]\n2×2 Matrix{Int64}:\n 1  2\n 3  4\n\njulia> rank(A)\n2",
        "In [1]: A = np.array([[1, 2],\n   ...:               [3, 4]])\n\nIn [2]: A.ndim\nOut[2]: 2",
        "julia> lu([1 2; 3 4], NoPivot())\nERROR: ZeroPivotException",
        "In[1]:= A = {{1,2},{3,4}}\n\nOut[1]= {{1, 2}, {3, 4}}\n\nIn[2]:= Det[A]\n\nOut[2]= -2",
        "sage: A = matrix(ZZ, [[1,2],[3,4]]); A\n[1 2]\n[3 4]\nsage: A.charpoly()\nx^2 - 5*x - 2",
        "i1 : M = matrix {{1,2},{3,4}}\n\no1 = | 1 2 |\n     | 3 4 |\n\n              2       2\no1 : Matrix ZZ  <-- ZZ",
    ];
    reads(&sessions, "1 2; 3 4");
    reads(&[">>> A\narray([[5]])", ">> A\nA =\n 5"], "5");
    assert!(
        Reader::new().text(">>> np.linalg.det(A)\n5.0").unwrap_err().cause.contains("no matrix")
    );
}

#[test]
fn a_common_factor_is_multiplied_in() {
    let scaled = [
        "10^3 ×\n1 2\n3 4",
        "10³ x\n1 2\n3 4",
        "A =\n\nCommon scale factor is 1000\n\n1 2\n3 4",
        "1.0e+03 *\n[1 2; 3 4]",
        "A = 1000*np.array([[1, 2], [3, 4]])",
        "-[-1e3 -2e3; -3e3 -4e3]",
        r"10^3 \times \begin{pmatrix}1&2\\3&4\end{pmatrix}",
    ];
    reads(&scaled, "1000 2000; 3000 4000");
}

#[test]
fn a_dtype_is_applied() {
    let cut = [
        "np.array([[1.5, 2.5], [-3.9, 4]], dtype=int)",
        "np.array([[1.5, 2.5], [-3.9, 4]]).astype('int32')",
        "[array([1.5, 2], dtype=np.int8), array([-3, 4])]",
        "np.array([[1.00000001, 2], [-3, 4]], dtype=np.float32)",
    ];
    reads(&cut, "1 2; -3 4");
    reads(&["np.array([[2, 0.1], [-5, 0]], dtype=bool)"], "11/10");
}

#[test]
fn signs_are_entries() {
    let signs =
        ["++\n+-", "Order 2\n+ +\n+ −", "++/+-", "11\n1-", r"\begin{pmatrix}+&+\\+&-\end{pmatrix}"];
    reads(&signs, "1 1; 1 -1");
}

#[test]
fn whatever_else_may_bear_on_the_entries_is_refused() {
    for text in [
        "(×1000)\n1 2\n3 4",
        "1 2\n3 4\n(mod 7)",
        "# scale 1000\n1 2\n3 4",
        "[1 2; 3 4] % times 1000",
        "dtype=bool\n1 2\n3 4",
        "A = [1 2; 3 4];\nA(1,1) = 0;",
        "np.array([[300, 2], [3, 4]], dtype=np.uint8)",
        r#"{"scale": 1000, "matrix": [[1, 2], [3, 4]]}"#,
        r"\begin{pmatrix}1&2\\3&4\end{pmatrix}^{-1}",
        r"\begin{pmatrix}a&b\\1&2\\3&4\end{pmatrix}",
        "sage: A = random_matrix(GF(5), 2); A\n[1 2]\n[3 4]",
    ] {
        assert!(Reader::new().text(text).is_err(), "{text}");
    }
    let mut options = ReadOptions::default();
    options.skip_titles = true;
    let reading = Reader::new().with_options(options).text("(×1000)\n1 2\n3 4").unwrap();
    assert_eq!(reading.matrix, "1 2; 3 4".parse().unwrap());
}
