//! `plot`.

use crate::largest_table;
use crate::support::{Expect, line};
use pivotless::report::figures::{is_own_data, is_own_picture};
use std::fs;

/// The picture, in the format of `extension`, and the CSV.
fn drawn_as(extension: &str, arguments: &str) -> [String; 2] {
    let folder = tempfile::tempdir().unwrap();
    let picture = format!("figure.{extension}");
    line(&format!("plot {arguments} --out {picture}")).current_dir(&folder).text();
    [&picture, "figure.csv"].map(|name| fs::read_to_string(folder.path().join(name)).unwrap())
}

/// The SVG and the CSV.
fn drawn(arguments: &str) -> [String; 2] {
    drawn_as("svg", arguments)
}

/// The text of an SVG without its tags.
fn words(svg: &str) -> String {
    svg.split('<').filter_map(|part| Some(part.split_once('>')?.1)).collect()
}

/// The coordinates of the points in a picture for pgfplots.
fn coordinates(tex: &str) -> Vec<[f64; 2]> {
    let pair = |line: &str| {
        let (x, y) = line.strip_prefix("  (")?.split_once(')')?.0.split_once(", ")?;
        Some([x, y].map(|number| number.parse().unwrap()))
    };
    tex.lines().filter_map(pair).collect()
}

#[test]
fn each_figure_has_labels_a_legend_and_its_data() {
    for (arguments, axis, legend, rows) in [
        ("exact", "the probability of a 1", "n = 9", largest_table() * 201),
        ("bound 12 --samples 1000", "the probability of a 1", "Theorem 5.1", 99),
        ("ratio --samples 200", "(1 − P)", "5/3", 15),
        ("growth --n 4,8 --factored 20", "between neighbouring sizes", "not the median", 6),
        ("growth --n 2 --dist bernoulli:1", "growth factor", "bernoulli:1", 1),
    ] {
        let [svg, csv] = drawn(arguments);
        let text = words(&svg);
        assert!(
            text.contains(axis) && text.contains(legend) && !svg.contains("NaN"),
            "{arguments}"
        );
        assert!(!text.contains(['^', '_', '$']) && !text.contains("1e"), "{text}");
        assert_eq!(csv.lines().count(), rows + 1, "{arguments}");
    }
}

#[test]
fn the_bound_has_a_logarithmic_panel_with_estimates_in_the_tails() {
    let [svg, csv] = drawn("bound 6 --samples 1e5");
    assert!(svg.contains("logarithmic scale"));
    let cells = csv.lines().nth(1).unwrap().split(',');
    let first: Vec<f64> = cells.take(11).map(|cell| cell.parse().unwrap()).collect();
    // At this size the bound is the exact value. No plain sample finds it at p = 0.01.
    let [_, exact, _, plain, .., rare, low, high] = first[..] else { panic!("{csv}") };
    assert!(plain == 0.0 && (rare - exact).abs() < high - low, "{first:?}");
}

#[test]
fn the_best_bound_comes_from_the_chain_in_the_tail() {
    let [svg, csv] = drawn("bound 14 --samples 10");
    let rows: Vec<Vec<&str>> = csv.lines().map(|row| row.splitn(13, ',').collect()).collect();
    assert_eq!(rows[0][10..], ["rare_high", "best_bound", "best_source"]);
    let number = |cell: &str| cell.parse::<f64>().unwrap();
    // The columns 1, 2 and 7 hold the forms of Theorem 5.1.
    for row in &rows[1..] {
        assert!([1, 2, 7].iter().all(|&form| number(row[11]) <= number(row[form])), "{row:?}");
    }
    let last = &rows[99];
    assert!(last[12].contains("chain") && number(last[11]) < number(last[7]), "{last:?}");
    assert!(words(&svg).contains("best bound"));
}

#[test]
fn the_committed_exact_figure_is_current() {
    let [svg, csv] = drawn("exact");
    assert!(svg.lines().eq(include_str!("../../assets/figures/exact.svg").lines()));
    assert!(csv.lines().eq(include_str!("../../assets/figures/exact.csv").lines()));
}

#[test]
fn a_straight_line_does_not_wobble() {
    // N_1(p) = p.
    let [svg, _] = drawn("exact 1 --linear");
    let lines = svg.split("points=\"").skip(1).map(|rest| rest.split_once('"').unwrap().0);
    let curve = lines.max_by_key(|points| points.len()).unwrap();
    let height = |pair: &str| pair.split_once(',').unwrap().1.parse().unwrap();
    let heights: Vec<f64> = curve.split(' ').map(height).collect();
    assert_eq!(heights.len(), 201);
    assert!(heights.array_windows().all(|[a, b, c]| (a - 2.0 * b + c).abs() < 0.03), "{curve}");
}

#[test]
fn the_exact_figure_takes_sizes_a_scale_and_a_floor() {
    // N_2(1/2) = 1/4.
    let [linear, csv] = drawn_as("tex", "exact 2 --linear");
    assert!(coordinates(&linear).contains(&[0.5, 0.25]) && csv.lines().count() == 202);

    let [tex, csv] = drawn_as("tex", "exact --n 9,2,9 --log --floor 1e-400");
    assert_eq!(csv.lines().count(), 2 * 201 + 1);
    assert_eq!(tex.matches("addlegendentry").count(), 2);
    assert!(tex.contains("{$n = 9$}") && tex.contains("ymin=-400,") && tex.contains("$10^{-400}$"));
    let points = coordinates(&tex);
    assert!(points.iter().any(|&[p, log]| p == 0.5 && (10f64.powf(log) - 0.25).abs() < 1e-6));
    assert!(points.iter().any(|&[_, log]| log < -15.0));

    let folder = tempfile::tempdir().unwrap();
    for (arguments, cause) in [
        ("5..30", "no exact count"),
        ("inf", "no exact count"),
        ("--floor 0", "above 0"),
        ("9 --floor 0.5", "nothing to draw"),
        ("--linear --floor 0.1", "--floor"),
    ] {
        line(&format!("plot exact {arguments}")).current_dir(&folder).fails(2, cause);
    }
}

#[test]
fn titles_can_be_left_out() {
    for extension in ["svg", "tex"] {
        let has_title =
            |arguments| drawn_as(extension, arguments)[0].contains("Exact probabilities");
        assert!(has_title("exact 3") && !has_title("exact 3 --no-title"));
    }
}

#[test]
fn labels_are_mathematics_and_the_name_of_a_distribution_is_text() {
    let arguments = "growth 4,8 --factored 20 --dist uniform:1,2^3,5";
    let [tex, _] = drawn_as("tex", arguments);
    assert!(tex.contains(r"\usepackage{pgfplots}") && tex.is_ascii());
    assert!(tex.contains("{$n^{5/2}$, for scale") && tex.contains(r"The 95\% bars"));
    assert!(tex.contains(r"\addlegendentry{uniform:1,2\textasciicircum{}3,5}"));
    let [svg, _] = drawn(arguments);
    assert!(svg.contains(r#"italic">n</tspan><tspan font-size="10.8" dy="-6.0">5/2</tspan>"#));
    assert!(svg.contains(">uniform:1,2^3,5</text>"));
}

#[test]
fn long_names_that_begin_alike_keep_their_own_entries_in_the_legend() {
    let name = "uniform:1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16";
    let [svg, _] = drawn(&format!("growth 4 --factored 9 --dist {name} --dist {name},17"));
    assert!(svg.contains("(distribution 1)") && svg.contains("(distribution 2)"));
}

#[test]
fn latex_and_svg_share_their_data_and_spare_the_users() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let read = |name: &str| fs::read_to_string(path(name)).unwrap();
    let plot = |arguments: &str| {
        let mut command = line(&format!("plot exact {arguments}"));
        command.current_dir(&folder);
        command
    };
    plot("2 --out a.tex").text();
    plot("3 --out a.tex").text();
    plot("3 --out a.svg").text();
    assert!(is_own_picture(&read("a.tex")) && is_own_data(&read("a.tex"), &read("a.csv")));
    assert!(!is_own_picture(&(read("a.tex") + "mine\n")));

    let messages = plot("4 --out a.tex").output().unwrap().stderr;
    assert!(String::from_utf8_lossy(&messages).contains("no longer holds the data of a.svg"));

    fs::write(path("a.csv"), "mine").unwrap();
    plot("3 --out a.tex").fails(2, "--data a.csv");
    assert_eq!(read("a.csv"), "mine");
}

#[test]
fn a_bad_destination_is_refused_before_any_sampling() {
    line("plot bound --samples 1e12 --out /no/such/folder/bound.svg").fails(2, "cannot be written");
    line("plot bound --samples 1e12 --out bound.png").fails(2, ".svg");
}

#[test]
fn a_file_that_was_not_named_is_replaced_only_if_plot_wrote_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let plot = |arguments: &str| {
        let mut command = line(&format!("plot ratio 2 {arguments}"));
        command.current_dir(&folder);
        command
    };
    fs::write(path("n6.csv"), "mine").unwrap();
    plot("--samples 1e12 --out n6.svg").fails(2, "--data n6.csv");
    assert!(!path("n6.svg").exists());
    plot("--samples 9 --out n6.svg --data other.csv").text();
    plot("--samples 9 --out n6.svg").fails(2, "n6.csv");
    assert_eq!(fs::read_to_string(path("n6.csv")).unwrap(), "mine");
    plot("--samples 9 --out n6.svg --data n6.csv").text();
    plot("--samples 20 --out n6.svg").text();
    assert_ne!(fs::read(path("n6.csv")).unwrap(), fs::read(path("other.csv")).unwrap());

    // Without --out neither file is named, and an edit makes either the user's.
    plot("--samples 9").text();
    for name in ["ratio.svg", "ratio.csv"] {
        plot("--samples 20").text();
        let written = fs::read_to_string(path(name)).unwrap();
        for edited in [written.replacen('1', "2", 1), format!("{written}mine\n")] {
            fs::write(path(name), &edited).unwrap();
            plot("--samples 9").fails(2, name);
            assert_eq!(fs::read_to_string(path(name)).unwrap(), edited);
        }
        fs::write(path(name), written).unwrap();
    }
}

#[test]
fn a_stored_figure_is_known_again() {
    let svg = include_str!("../../assets/figures/exact.svg");
    assert!(
        is_own_picture(svg) && is_own_data(svg, include_str!("../../assets/figures/exact.csv"))
    );
}

#[test]
fn the_first_version_of_the_comment_is_known_in_both_formats() {
    let svg = "<svg>\n<!-- pivotless figure 1: picture ded42cec, data d1a23456 -->\n</svg>\n";
    let tex = "\\relax\n% pivotless figure 1: picture 51f7fb06, data d1a23456\n";
    for picture in [svg, tex] {
        assert!(is_own_picture(picture) && is_own_data(picture, "n\n1\n"), "{picture}");
        assert!(!is_own_data(picture, "n\n2\n"), "{picture}");
    }
}
