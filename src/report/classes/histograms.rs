//! Summaries and distributions of the 8×8 classes, from the sums that a run by classes kept of them.

use super::filter::Filter;
use super::statistic::Statistic;
use super::summary::{ClassDistribution, Summary};
use crate::enumerate::classes::export::save_whole;
use crate::enumerate::classes::{Axis, Classes, Equivalence, Histograms, Share};
use crate::run::{Merge, Method};
use crate::{Error, Result};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::path::Path;
use std::sync::LazyLock;

/// All the classes of one size, added up by their ones, by |det| and by |Aut|.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ClassHistograms {
    backend: String,
    backend_version: String,
    #[serde(flatten)]
    histograms: Histograms,
}

impl ClassHistograms {
    /// The size of the classes that [`Self::stored`] describes.
    pub const STORED_SIZE: usize = 8;

    /// The histograms of the 8×8 classes, from the run in `assets/runs/n9-by-classes`. Nothing is computed.
    ///
    /// # Panics
    /// If the library was built from a damaged copy of `assets/classes-8.json`.
    pub fn stored() -> &'static Self {
        static HISTOGRAMS: LazyLock<ClassHistograms> = LazyLock::new(|| {
            serde_json::from_str(include_str!("../../../assets/classes-8.json"))
                .unwrap_or_else(|cause| panic!("assets/classes-8.json is damaged: {cause}"))
        });
        &HISTOGRAMS
    }

    /// The histograms that a finished run kept. Only the count by classes for n = 9 keeps any.
    pub fn of_run(merge: &Merge) -> Option<Self> {
        let job = merge.job();
        let Method::Classes { backend, backend_version } = job.method.clone() else { return None };
        let histograms = Classes::histograms(job.n, &merge.top_tallies())?;
        Some(Self { backend, backend_version, histograms })
    }

    /// Writes them as JSON, with a line for each bin, to a file that appears only once it is complete.
    pub fn save(&self, path: &Path) -> Result<()> {
        save_whole(path, |file| {
            let json = serde_json::to_string(self)?;
            writeln!(file, "{}", json.replace(r#"{"by""#, "\n{\"by\""))
        })
    }

    /// The totals of the classes that pass `filter`, which may restrict one statistic.
    pub fn summary(&self, equivalence: Equivalence, filter: &Filter) -> Result<Summary> {
        let statistic = filter.conditions().next().map_or(Statistic::Ones, |(first, _)| first);
        let shares = self.shares(statistic, equivalence, filter)?;
        Ok(Summary {
            n: self.histograms.size(),
            classes: shares.values().map(|share| share.classes).sum(),
            total: shares.values().map(|share| share.matrices).sum(),
            backend: self.backend.clone(),
            backend_version: self.backend_version.clone(),
            stored: true,
            shard: None,
        })
    }

    /// The distribution of `statistic` over the classes that pass `filter`, which may restrict only that statistic.
    pub fn distribution(
        &self,
        statistic: Statistic,
        equivalence: Equivalence,
        filter: &Filter,
    ) -> Result<ClassDistribution> {
        let shares = self.shares(statistic, equivalence, filter)?;
        Ok(ClassDistribution {
            n: self.histograms.size(),
            statistic,
            shares,
            stored: true,
            shard: None,
        })
    }

    fn shares(
        &self,
        statistic: Statistic,
        equivalence: Equivalence,
        filter: &Filter,
    ) -> Result<BTreeMap<u64, Share>> {
        let n = self.histograms.size();
        let unknown = || {
            Error::Input(format!(
                "the stored sums of the {n}x{n} classes are by ones, by det or by automorphisms, one at a time; any \
                 other question needs the list, which --shard I/M computes one part at a time"
            ))
        };
        let axis = match statistic {
            Statistic::Ones => Axis::Ones,
            Statistic::Determinant => Axis::Determinant,
            Statistic::GroupOrder => Axis::GroupOrder,
            Statistic::Weight => return Err(unknown()),
        };
        if !filter.has_only_statistics() {
            return Err(unknown());
        }
        let mut shares = self.histograms.along(axis, equivalence);
        for (restricted, range) in filter.conditions() {
            if restricted != statistic {
                return Err(unknown());
            }
            shares.retain(|value, _| range.contains(value));
        }
        Ok(shares)
    }
}
