//! A count as a table: for a spreadsheet, the OEIS or a paper.

use super::result::CountReport;
use crate::report::Table;
use crate::{BigUint, latex};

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

    /// LaTeX as [`Table::to_latex`] lays it out: the table by ones, or else the totals of `smaller` and of this report.
    pub fn to_latex(&self, smaller: &[Self]) -> String {
        let smaller = if self.matrices().by_ones.is_some() { &[] } else { smaller };
        Self::latex_of(&[smaller, std::slice::from_ref(self)].concat())
    }

    /// The same count at several sizes as one table in LaTeX: by ones if all of them are, and else their totals.
    pub fn latex_of(reports: &[Self]) -> String {
        let Some(first) = reports.first() else { return String::new() };
        let letter = first.letter();
        let by_ones: Option<Vec<_>> =
            reports.iter().map(|report| Some((report.n(), report.matrices().by_ones?))).collect();
        let table = match by_ones.as_deref() {
            Some([(n, table)]) => {
                let rows = table.iter().map(|(k, count)| vec![k.to_string(), count.to_string()]);
                Table::new(&["k", &format!("${letter}_{{{n},k}}$")], rows)
            }
            Some(tables) => {
                let rows = tables.iter().flat_map(|(n, table)| {
                    table.iter().map(move |(k, count)| {
                        vec![n.to_string(), k.to_string(), count.to_string()]
                    })
                });
                Table::new(&["n", "k", &format!("${letter}_{{n,k}}$")], rows)
            }
            None => {
                let row = |report: &Self| {
                    vec![report.n().to_string(), report.matrices().total.to_string()]
                };
                Table::new(&["n", &format!("${letter}_n$")], reports.iter().map(row))
            }
        };
        let entries = first.count().job().entries.as_ref();
        let about = entries.map(|entries| format!("Matrices with the entries {entries}"));
        latex::comment(&about.unwrap_or_default()) + &table.to_latex()
    }
}
