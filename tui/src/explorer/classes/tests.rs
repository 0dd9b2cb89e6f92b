//! The Classes screen, driven by keys.

use crate::explorer::tests::Explorer;

#[test]
fn classes() {
    let mut explorer = Explorer::new();
    explorer.press("2s").snapshot("classes").press("⏎↓").snapshot("children");
    explorer.press("p").shows("4×4 #1 › 5×5 #2 › 4×4 parents");
    explorer.press("/size=3⏎").shows("There is no column").endures();
}

#[test]
fn a_matrix_of_ones_own() {
    let mut explorer = Explorer::new();
    explorer.press("2").paste("[1 1 0;\r0 1 1;\r1 0 1]").shows("2, with 6 ones");
    explorer.press("e→ ").snapshot("editor").press("0000000").shows("singular");
    explorer.paste("1 2\n3 4").shows("0s and 1s");
    let identity: Vec<_> = (0..16).rev().map(|i| format!("{:016b}", 1 << i)).collect();
    explorer.paste(&identity.join("\r")).shows("41,845,579,776,000").endures();
    explorer.press("⏎").shows("up to 10 rows").press("5").endures();
}

#[test]
fn an_export_is_the_list_on_show_and_replaces_nothing_unasked() {
    let dir = tempfile::tempdir().unwrap();
    let file = dir.path().join("list.csv");
    let column = |k| -> Vec<String> {
        let text = std::fs::read_to_string(&file).unwrap();
        text.lines().map(|row| row.split(',').nth(k).unwrap().into()).collect()
    };
    let mut explorer = Explorer::new();
    explorer.press("2s/det>1⏎x").paste(file.to_str().unwrap()).press("⏎").shows("Wrote");
    let determinants = column(4);
    assert_eq!(determinants[..2], ["det", "3"]);
    assert_eq!(determinants.last().unwrap(), "2");
    explorer.press("---⏎x").paste(file.to_str().unwrap()).press("⏎").shows("That file exists");
    assert_eq!(column(4), determinants);
    explorer.press("⏎").shows("Wrote 2 classes");
    assert_eq!(column(1), ["multiplicity", "1", "3"]);
}
