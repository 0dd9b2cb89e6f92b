//! Tables as LaTeX: no value is lost or changed, and each `tabular` has the size of a page.

use crate::support::{Expect, line};
use pivotless::report::{Table, latex_comment};
use pivotless::tables::Tables;

/// The cells of each line of each `tabular`, beginning with its header.
fn tabulars(tex: &str) -> Vec<Vec<Vec<&str>>> {
    fn lines(tabular: &str) -> Vec<Vec<&str>> {
        let rows = tabular.lines().filter_map(|line| line.strip_suffix(r" \\"));
        rows.map(|row| row.split(" & ").collect()).collect()
    }
    tex.split(r"\begin{tabular}").skip(1).map(lines).collect()
}

/// The rows of a folded table with so many columns, in the order in which they are read.
fn unfolded(tex: &str, columns: usize) -> Vec<Vec<&str>> {
    let mut rows = Vec::new();
    for tabular in tabulars(tex) {
        assert!(tabular.len() <= 53, "a page holds no {} lines", tabular.len());
        for start in (0..tabular[0].len()).step_by(columns) {
            rows.extend(tabular[1..].iter().map(|line| line[start..start + columns].to_vec()));
        }
    }
    rows.retain(|row| row.iter().any(|cell| !cell.is_empty()));
    rows
}

fn latex(command: &str) -> String {
    line(&format!("{command} --format latex")).text()
}

fn cell(text: &str) -> String {
    tabulars(&Table::new(&["value"], [vec![text.into()]]).to_latex())[0][1][0].into()
}

#[test]
fn numbers_are_mathematics() {
    for (text, tex) in [
        ("1.2e-20", r"$1.2\times10^{-20}$"),
        ("1e-1000", "$10^{-1000}$"),
        ("2.5e+30", r"$2.5\times10^{30}$"),
        ("-17/128", "$-17/128$"),
        ("inf", r"$\infty$"),
        ("1e-9 to 0.5", "$10^{-9}$ to $0.5$"),
        ("1603232", "1603232"),
    ] {
        assert_eq!(cell(text), tex);
    }
}

#[test]
fn text_stays_text() {
    assert_eq!(cell(r"\x{a_b}%$#"), r"\textbackslash{}x\{a\_b\}\%\$\#");
    assert_eq!(cell("[2^3]\n<é"), r"{[}2\textasciicircum{}3] $<$(U+00E9)");
    assert_eq!(latex_comment("a\r\\b\n"), "% a\n% \\b\n");
}

#[test]
fn the_largest_table_by_ones_is_folded_onto_one_page() {
    let tex = latex("table 10");
    assert_eq!(tabulars(&tex).len(), 1);
    let table = Tables::counted().by_ones(10).unwrap();
    let rows: Vec<_> = table.iter().map(|(k, count)| [k.to_string(), count.to_string()]).collect();
    assert_eq!(unfolded(&tex, 2), rows);
}

#[test]
fn a_long_table_goes_on_over_pages() {
    let rows: Vec<_> = (0..1000u64).map(|k| vec![k.to_string(), k.pow(5).to_string()]).collect();
    let tex = Table::new(&["k", "power"], rows.clone()).to_latex();
    assert!(tabulars(&tex).len() > 1);
    assert_eq!(unfolded(&tex, 2), rows);
}

#[test]
fn each_part_of_a_wide_table_repeats_the_keys() {
    let long = "7".repeat(40);
    let row = ["3", "4", &long, "", &long].map(String::from).to_vec();
    let tex = Table::new(&["n", "k", "a", "empty", "b"], [row]).to_latex();
    let part = |name| [["$n$", "$k$", name], ["3", "4", &long]];
    assert_eq!(tabulars(&tex), [part("a"), part("b")]);
}

#[test]
fn a_bound_keeps_every_digit() {
    let command = "bound -p 1/2 -n 30 --digits 300";
    let bound = line(command).json()["upper_bound"].as_str().unwrap().to_owned();
    let tex = latex(command);
    let tabulars = tabulars(&tex);
    let lines = tabulars.iter().find(|lines| lines[0].contains(&"upper bound")).unwrap();
    let column = lines[0].iter().position(|&name| name == "upper bound").unwrap();
    let printed: String = lines[1..].iter().map(|line| line[column]).collect();
    assert!(lines.len() > 4);
    assert_eq!(printed.replace(r"\,\backslash", "").replace('$', ""), bound);
}

#[test]
fn every_command_with_a_table_prints_it() {
    for (command, expected) in [
        ("count 3", "3 & 68"),
        ("count 2 --entries=-1,0,1", "% Matrices with the entries -1,0,1\n"),
        ("table 3 --by det", r"$N_{3}(|\det| = d)$"),
        ("table 4 --by growth", "growth & classes & matrices"),
        ("probability -p 1/2 -n 3", "$17/128$"),
        ("bound -p 1/2 -n 12 --factors", "factor"),
        ("simulate -p 1/2 -n 4 --samples 100", r"\begin{tabular}"),
        ("growth --dist gaussian -n 4,8 --samples 50", r"slope & 95\% interval"),
        ("classes 3 --summary", " & 68 "),
        ("classes 4 --by permanent --shard 0/2", "% Only part 0/2"),
        ("classes 3", r"\texttt{c3-"),
        ("children 10/11", "multiplicity"),
        ("members 10/11", r"\texttt{10/11} & 1"),
    ] {
        let tex = latex(command);
        assert!(tex.contains(expected), "{command}\n{tex}");
    }
}

#[test]
fn a_list_past_the_limit_is_refused() {
    let members = "members 100000/110000/111000/111100/111110/111111";
    line(&format!("{members} --format latex")).fails(2, "at most 5,000 rows");
    assert_eq!(unfolded(&latex(&format!("{members} --limit 70")), 2).len(), 70);
}
