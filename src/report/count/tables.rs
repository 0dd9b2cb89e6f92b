//! A count as a table: for a spreadsheet, the OEIS or a paper.

use super::result::CountReport;
use crate::BigUint;

impl CountReport {
    /// `n,total`, or `n,k,count` by ones.
    pub fn to_csv(&self) -> String {
        let n = self.n();
        let matrices = self.matrices();
        let Some(table) = matrices.by_ones else {
            return format!("n,total\n{n},{}\n", matrices.total);
        };
        let rows: String = table.iter().map(|(k, count)| format!("{n},{k},{count}\n")).collect();
        format!("n,k,count\n{rows}")
    }

    /// A b-file for the OEIS. `smaller` are the reports for the sizes from 1 up to this one, which they precede.
    /// By ones, the rows k = 0 … n² follow one another.
    ///
    /// It starts at the offset of its sequence: 0 for A055165 and A056989, the invertible totals, and otherwise 1.
    pub fn to_bfile(&self, smaller: &[Self]) -> String {
        let terms = smaller.iter().chain([self]).flat_map(Self::terms);
        let lines = (1..).zip(terms).map(|(index, term)| format!("{index} {term}\n"));
        let empty_matrix = self.sequence_starts_at_zero().then(|| "0 1\n".to_owned());
        empty_matrix.into_iter().chain(lines).collect()
    }

    fn terms(&self) -> Vec<BigUint> {
        let matrices = self.matrices();
        let Some(table) = matrices.by_ones else { return vec![matrices.total] };
        (0..=self.n().pow(2)).map(|k| table.get(&k).cloned().unwrap_or_default()).collect()
    }

    /// A `tabular` that needs no package: the table by ones, or else the totals of `smaller` and of this report.
    pub fn to_latex(&self, smaller: &[Self]) -> String {
        let letter = self.letter();
        match self.matrices().by_ones {
            Some(table) => tabular("k", &format!("{letter}_{{{},k}}", self.n()), table),
            None => {
                let reports = smaller.iter().chain([self]);
                let totals = reports.map(|report| (report.n(), report.matrices().total));
                tabular("n", &format!("{letter}_n"), totals)
            }
        }
    }
}

pub(super) fn tabular(
    index: &str,
    value: &str,
    rows: impl IntoIterator<Item = (usize, BigUint)>,
) -> String {
    let head = format!("\\begin{{tabular}}{{rr}}\n\\hline\n${index}$ & ${value}$ \\\\\n\\hline\n");
    let rows: String =
        rows.into_iter().map(|(index, count)| format!("{index} & {count} \\\\\n")).collect();
    format!("{head}{rows}\\hline\n\\end{{tabular}}\n")
}
