//! A bound as it is reported: the one asked for or the best, and a second one beside it.

use super::bases::Bases;
use crate::number::{grouped, ratio};
use crate::probability::{
    Bound, BoundOptions, Chain, Counts, Factor, PAPER_BASE, Probability, Size, bound,
};
use crate::report::Table;
use crate::{Error, Monitor, Result, parallel};
use serde_json::{Value, json};
use std::cmp::min_by;
use std::collections::BTreeMap;
use std::fmt;

/// The search for the best bound takes about as long as so many single bounds.
const SEARCH_STEPS: u64 = 6;

/// Which bound to report. The default is the paper's.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BoundRequest {
    /// The base, the refinement or the chain, the digits and the factors.
    pub options: BoundOptions,
    /// Takes the least bound from every built-in base and from that of `options`: the theorem, refined or not, or the
    /// chain. The chain has no factors, so it is not tried if `options` asks for them.
    pub best: bool,
}

/// A bound on N_n(p).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct BoundReport {
    /// The probability of a 1.
    pub p: Probability,
    /// The size of the matrix.
    pub n: Size,
    /// The bound that was asked for.
    pub bound: Bound,
    /// Whether it is the theorem with the factors outside T_p.
    pub refined: bool,
    /// Beside the paper's base, the bound from the largest table that can be used at p, if that is larger. Beside a
    /// larger base, the bound from the paper's. Beside the best bound or the chain, the paper's own.
    pub beside: Option<Bound>,
    beside_is_refined: bool,
    lists_factors: bool,
}

impl BoundRequest {
    /// The bound at one point.
    pub fn at(&self, p: &Probability, n: Size, monitor: &Monitor) -> Result<BoundReport> {
        let bases = Bases::built_in();
        self.among(bases, &self.chain(bases, p)?, p, n, monitor)
    }

    /// The bound at each point, on all threads. Points with the same p share the work of the chain.
    pub fn at_each(
        &self,
        points: &[(&Probability, Size)],
        monitor: &Monitor,
    ) -> Result<Vec<BoundReport>> {
        if let [(p, n)] = *points {
            return Ok(vec![self.at(p, n, monitor)?]);
        }
        let bases = Bases::built_in();
        let mut by_p = BTreeMap::<_, Vec<_>>::new();
        for (index, &(p, n)) in points.iter().enumerate() {
            by_p.entry(p).or_default().push((index, n));
        }
        monitor.begin(points.len() as u64);
        let groups = parallel::try_map(by_p, |(p, sizes)| {
            let chain = self.chain(bases, p)?;
            parallel::try_map(sizes, |(index, n)| {
                Ok((index, monitor.run_part(1, |part| self.among(bases, &chain, p, n, part))?))
            })
        })?;
        let mut reports: Vec<_> = groups.into_iter().flatten().collect();
        reports.sort_by_key(|&(index, _)| index);
        Ok(reports.into_iter().map(|(_, report)| report).collect())
    }

    /// The table that was asked for, or else the default one.
    fn table(&self, bases: Bases) -> Result<Counts> {
        let default = if self.options.chain { self.options.default_base() } else { bases.default };
        self.options.base.clone().map_or_else(|| bases.counts(default), Ok)
    }

    /// The tables that `best` tries: the user's, and then the built-in ones from the largest.
    fn all_tables(&self, bases: Bases, p: &Probability) -> Result<Vec<Counts>> {
        let built_in = (1..=bases.largest_for(p)).rev().map(|size| bases.counts(size));
        self.options.base.clone().map(Ok).into_iter().chain(built_in).collect()
    }

    /// The chain from the tables that this request tries it with. Without a table it gives no bound.
    fn chain<'a>(&self, bases: Bases, p: &'a Probability) -> Result<Chain<'a>> {
        let tables = match self.best {
            true if !self.options.factors => self.all_tables(bases, p)?,
            false if self.options.chain => vec![self.table(bases)?],
            _ => Vec::new(),
        };
        Ok(Chain::new(p, tables))
    }

    fn among(
        &self,
        bases: Bases,
        chain: &Chain,
        p: &Probability,
        n: Size,
        monitor: &Monitor,
    ) -> Result<BoundReport> {
        let options = if self.best {
            monitor.begin(SEARCH_STEPS + 3);
            monitor.run_part(SEARCH_STEPS, |part| self.best_options(bases, p, n, part))?
        } else {
            self.options.check()?;
            BoundOptions { base: Some(self.table(bases)?), ..self.options }
        };
        let base = options.base.as_ref().map_or(bases.default, Counts::size);
        let beside_is_papers = self.best || options.chain;
        let other_base = match base {
            _ if beside_is_papers => Some(bases.default),
            _ if base == bases.default => Some(bases.largest_for(p)).filter(|&other| other > base),
            _ => (base > bases.default).then_some(bases.default),
        };
        // Up to the default base, and at p = 0 and 1, there is only the exact value to show.
        let is_bounded = n > Size::Finite(bases.default as u64) && !p.is_certain();
        let other_base = other_base.filter(|_| is_bounded);
        if !self.best {
            monitor.begin(1 + u64::from(other_base.is_some()));
        }

        let by_options = || monitor.run_part(1, |part| bound(p, n, &options, part));
        let steps = u64::from(beside_is_papers);
        let found = match monitor.run_part(steps, |part| chain.bound(n, options.digits, part))? {
            // The theorem wins a tie.
            Some(chain) if self.best => min_by(by_options()?, chain, |a, b| a.upper.cmp(&b.upper)),
            Some(chain) => chain,
            None => by_options()?,
        };
        let refined = options.refined && !found.chain;
        let is_papers = found.base == bases.default && !refined && !found.chain;
        let other_base = other_base.filter(|_| !(beside_is_papers && is_papers));
        let beside_is_refined = refined && !beside_is_papers;
        let bound_from = |base: usize| {
            let other = BoundOptions {
                base: Some(bases.counts(base)?),
                refined: beside_is_refined,
                digits: options.digits,
                ..BoundOptions::default()
            };
            monitor.run_part(1, |part| bound(p, n, &other, part))
        };
        Ok(BoundReport {
            p: p.clone(),
            n,
            bound: found,
            refined,
            beside: other_base.map(bound_from).transpose()?,
            beside_is_refined,
            lists_factors: options.factors,
        })
    }

    /// The best form of the theorem. Nothing proves that a larger base gives less, so each is tried. Of
    /// equal bounds, the one from the larger base is taken, and then the one that needs no refinement.
    fn best_options(
        &self,
        bases: Bases,
        p: &Probability,
        n: Size,
        monitor: &Monitor,
    ) -> Result<BoundOptions> {
        let mut candidates = Vec::new();
        // A table larger than n gives only the exact value, and only if that is built in.
        let is_built_in = n <= Size::Finite(bases.largest_for(p) as u64);
        let is_usable = |counts: &Counts| is_built_in || Size::Finite(counts.size() as u64) <= n;
        for counts in self.all_tables(bases, p)?.into_iter().filter(is_usable) {
            let base = Some(counts);
            let form = |refined| BoundOptions {
                base: base.clone(),
                refined,
                digits: self.options.digits,
                ..BoundOptions::default()
            };
            candidates.extend([form(false), form(true)]);
        }
        monitor.begin(candidates.len() as u64);
        let value = |options: &BoundOptions| {
            let found = monitor.run_part(1, |part| bound(p, n, options, part))?;
            // An exact value wins a tie with a bound that has been rounded to the same digits.
            Ok((found.upper, found.exact.is_none()))
        };
        let values = parallel::try_map(&candidates, value)?;
        let least = candidates.into_iter().zip(values).min_by(|a, b| a.1.cmp(&b.1));
        let (best, _) =
            least.ok_or_else(|| Error::Unavailable("there is no table to start from".into()))?;
        Ok(BoundOptions { factors: self.options.factors, ..best })
    }
}

impl BoundReport {
    /// The report as a JSON object.
    pub fn json(&self) -> Value {
        let bound = &self.bound;
        let mut object = json!({
            "p": self.p.to_string(),
            "n": self.n,
            "upper_bound": bound.upper.to_string(),
            "t_p": bound.t_p.map(|t_p| json!([t_p.first, t_p.last])),
            "base": bound.base,
            "refined": self.refined,
            "exact": bound.exact.is_some(),
            "fraction": bound.exact.as_ref().map(ratio),
            "cut_after": bound.cut_after,
            "beside": self.beside_json(),
            "chain": bound.chain,
            "max_digits": bound.max_digits,
        });
        if self.lists_factors {
            object["factors"] = bound.factors.iter().map(factor_json).collect();
        }
        object
    }

    /// The factors, with or without a column that says how far each is below 1.
    pub fn factor_table(&self, with_shortfall: bool) -> Table {
        let columns =
            [("k", "/k"), ("ones", "/ones"), ("factor", "/factor"), ("shortfall", "/shortfall")];
        let objects: Vec<_> = self.bound.factors.iter().map(factor_json).collect();
        Table::from_json(&objects, &columns[..if with_shortfall { 4 } else { 3 }])
    }

    /// Where the bound comes from, such as `base 10, refined`. For the chain it names an early stop and a limit on the
    /// digits too.
    #[doc(hidden)]
    pub fn source(&self) -> String {
        source(&self.bound, self.refined)
    }

    pub(super) fn beside_json(&self) -> Option<Value> {
        let other = self.beside.as_ref()?;
        Some(json!({"base": other.base, "upper_bound": other.upper.to_string()}))
    }
}

fn source(bound: &Bound, refined: bool) -> String {
    match bound.base {
        _ if bound.exact.is_some() => "the exact value, rounded up".into(),
        base if bound.chain => {
            let stop = bound.cut_after.map(|k| format!(", stopped at k = {}", grouped(k)));
            let digits = bound.max_digits.map(|digits| format!(", {digits} digits only"));
            format!("base {base}, chain{}{}", stop.unwrap_or_default(), digits.unwrap_or_default())
        }
        base if refined => format!("base {base}, refined"),
        PAPER_BASE => format!("base {PAPER_BASE}, the paper's bound"),
        base => format!("base {base}"),
    }
}

fn factor_json(factor: &Factor) -> Value {
    json!({
        "k": factor.step,
        "ones": factor.ones,
        "factor": factor.value.to_string(),
        "shortfall": factor.shortfall.to_string(),
    })
}

/// A line for each bound, and one for the exact value or for the T_p of the theorem.
impl fmt::Display for BoundReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { p, n, bound, .. } = self;
        let beside = self.beside.as_ref().map(|other| (other, self.beside_is_refined));
        for (bound, refined) in [(bound, self.refined)].into_iter().chain(beside) {
            writeln!(f, "N_{n}({p}) <= {}  ({})", bound.upper, source(bound, refined))?;
        }
        if bound.chain && bound.exact.is_none() {
            return Ok(());
        }
        let Some(t_p) = bound.t_p else {
            return match &bound.exact {
                Some(value) => writeln!(f, "exactly {value}"),
                None => writeln!(f, "T_p is empty for base {}", bound.base),
            };
        };
        let last = match t_p.last {
            Size::Infinite => " on".into(),
            Size::Finite(Size::MAX) if *n == Size::Infinite => {
                " to some k of at least 10^18".into()
            }
            last => format!(" to {last}"),
        };
        writeln!(f, "T_p runs from k = {}{last} for base {}", t_p.first, bound.base)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tables::Tables;

    /// The true tables up to n = 6, the last with its counts by ones or without.
    fn small_tables(last_by_ones: bool) -> Tables {
        let mut text = String::new();
        for line in include_str!("../../../assets/counts.jsonl").lines() {
            let mut result: Value = serde_json::from_str(line).unwrap();
            if result["n"] == 6 && !last_by_ones {
                result["by_ones"] = Value::Null;
            }
            if result["n"].as_u64() <= Some(6) {
                text += &format!("{result}\n");
            }
        }
        Tables::from_lines(&text).unwrap()
    }

    fn report(tables: &Tables, best: bool, p: &str, n: u64) -> BoundReport {
        let request = BoundRequest { best, ..BoundRequest::default() };
        let bases = Bases { tables, default: 5 };
        let p = p.parse().unwrap();
        let chain = request.chain(bases, &p).unwrap();
        request.among(bases, &chain, &p, Size::Finite(n), &Monitor::new()).unwrap()
    }

    #[test]
    fn a_table_is_used_at_every_p_once_it_has_its_counts_by_ones() {
        let beside = |tables, p| report(tables, false, p, 30).beside.map(|other| other.base);
        let before = small_tables(false);
        assert_eq!([beside(&before, "1/2"), beside(&before, "0.3")], [Some(6), None]);
        assert_eq!(report(&before, true, "0.3", 30).bound.base, 5);
        assert!(report(&before, true, "0.3", 6).bound.exact.is_none());

        let after = small_tables(true);
        for p in ["0.01", "0.3", "1/2", "0.99"] {
            assert_eq!(report(&after, false, p, 30).bound.base, 5);
            assert_eq!(beside(&after, p), Some(6));
            assert_eq!(report(&after, true, p, 30).bound.base, 6);
            assert!(report(&after, true, p, 6).bound.exact.is_some());
        }
    }
}
