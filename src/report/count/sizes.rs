//! The counts of several sizes as one table, in text or CSV.

use super::result::CountReport;
use std::collections::BTreeSet;

impl CountReport {
    /// The totals of reports of one kind, one a line. By ones, each size has a column, which ends in its total.
    #[doc(hidden)]
    pub fn text_table(reports: &[Self]) -> String {
        let Some(first) = reports.first() else { return String::new() };
        let matrices: Vec<_> = reports.iter().map(Self::matrices).collect();
        let tables = matrices.iter().filter_map(|matrices| matrices.by_ones.as_ref());
        let all_ones: BTreeSet<usize> = tables.flat_map(|table| table.keys().copied()).collect();
        if all_ones.is_empty() {
            let line =
                |report: &Self| format!("{} = {}\n", report.symbol(), report.matrices().total);
            return reports.iter().map(line).collect();
        }

        let labels = all_ones.iter().map(usize::to_string);
        let mut columns = vec![column("ones".into(), labels, "total".into())];
        for (report, matrices) in reports.iter().zip(&matrices) {
            let count = |ones| Some(matrices.by_ones.as_ref()?.get(ones)?.to_string());
            let cells = all_ones.iter().map(|ones| count(ones).unwrap_or_default());
            columns.push(column(format!("n={}", report.n()), cells, matrices.total.to_string()));
        }
        let mut text = format!("The {} 0/1 matrices, by their number of ones:\n", first.kind());
        for row in 0..columns[0].len() {
            let cells: Vec<_> = columns.iter().map(|column| column[row].as_str()).collect();
            text += cells.join("  ").trim_end();
            text.push('\n');
        }
        text
    }

    /// The rows of [`Self::to_csv`] for reports of one kind, under one header.
    #[doc(hidden)]
    pub fn csv_table(reports: &[Self]) -> String {
        let mut text = String::new();
        for report in reports {
            let header_lines = usize::from(!text.is_empty());
            text.extend(report.to_csv().split_inclusive('\n').skip(header_lines));
        }
        text
    }
}

/// The cells between a head and a foot, all aligned to the right.
fn column(head: String, cells: impl Iterator<Item = String>, foot: String) -> Vec<String> {
    let cells: Vec<_> = [head].into_iter().chain(cells).chain([foot]).collect();
    let width = cells.iter().map(String::len).max().unwrap_or(0);
    cells.iter().map(|cell| format!("{cell:>width$}")).collect()
}
