//! One population, from the empty matrix to size n.
//!
//! The invariant: after each step, the running estimate times the population's mean of f(A) / promise(A) is an
//! unbiased estimate of the expectation of f over the strongly non-singular matrices of that size, for any f. The
//! *promise* is a guess at a matrix's chance in the next step. It is 1 at size n, where f = 1 gives the probability.
//! Neither the guess nor the number of members can bias the result, as long as both are fixed before the step.
//!
//! No draw depends on n, so the weights of a step, without their promises, give the very estimate of a run that ends there.

use super::field::{Residue, invert_all};
use super::member::{Eliminated, Member};
use super::minor_test::MinorTest;
use super::proposal::Proposal;
use super::tally::{LogSum, RareTally};
use crate::probability::sampling::word;
use crate::{Monitor, Result};
use std::cell::OnceCell;
use std::rc::Rc;

/// The most entries that one population keeps in memory. Each takes 12 bytes.
const MAX_ENTRIES: usize = 1 << 23;

/// From this size on, a step that nearly all members survive is a sign that the next ones will be as easy.
const SETTLED_SIZE: usize = 12;

/// The least fraction of its members that a population keeps for such easy steps.
const MIN_FRACTION: f64 = 1.0 / 32.0;

/// Progress is recorded once for this many bordered matrices, since that costs about as much as a small one.
const PROGRESS_BATCH: u64 = 16;

/// What all populations have in common.
#[derive(Clone, Debug)]
pub(super) struct Experiment {
    pub proposal: Proposal,
    pub minor_test: MinorTest,
    pub n: usize,
}

/// One matrix, and how often it is in the population.
struct Copies {
    member: Rc<Member>,
    count: usize,
    log_promise: f64,
}

/// A bordered matrix that is strongly non-singular.
struct Survivor {
    /// The place of its leading block in the population.
    parent: usize,
    pivot: Residue,
    /// Without the promise.
    log_weight: f64,
    log_promise: f64,
}

/// The outcome of bordering each member once.
#[derive(Default)]
struct Offspring {
    survivors: Vec<Survivor>,
    /// Those of the survivors, one after another.
    borders: Vec<u32>,
    /// Those of the survivors, one after another.
    factors: Vec<Residue>,
    failed_weight: LogSum,
}

impl Experiment {
    /// The work from size k to the end, for a population that keeps as many of its `members` as can fit in memory.
    fn work_left(&self, k: usize, members: usize) -> u64 {
        (k..self.n).map(|k| members.min(members_within(MAX_ENTRIES, k)) as u64 * work_at(k)).sum()
    }

    /// Runs one population of at most `members` matrices.
    pub fn run(&self, members: usize, key: u64, monitor: &Monitor) -> Result<RareTally> {
        let mut tally = RareTally::one_population(self.n, members);
        let mut population =
            vec![Copies { member: Rc::default(), count: members, log_promise: 0.0 }];
        let mut generations = Vec::new();
        let mut drawn = members;
        let mut log_estimate = 0.0;
        let mut work_done = 0;
        for k in 0..self.n {
            let step_key = word(key, k as u64);
            // A population shrinks as it goes, so the work that is left is estimated from scratch at each step.
            monitor.begin(work_done + self.work_left(k, drawn));
            monitor.advance(work_done)?;
            let offspring = self.border_all(&population, k, step_key, monitor)?;
            work_done += drawn as u64 * work_at(k);
            let log_share_of_one = log_estimate - (drawn as f64).ln();
            let log_failed = log_share_of_one + offspring.failed_weight.log();
            tally.record_step(k, drawn, offspring.survivors.len(), log_failed);
            if offspring.survivors.is_empty() {
                break;
            }
            let (mut weights, log_unit) = offspring.weights(|survivor| survivor.log_weight);
            log_estimate = log_share_of_one + log_unit + weights.iter().sum::<f64>().ln();
            tally.record_estimate(k, log_estimate);
            if k + 1 == self.n {
                break;
            }
            if offspring.survivors.iter().any(|survivor| survivor.log_promise != 0.0) {
                let log_unit;
                (weights, log_unit) =
                    offspring.weights(|survivor| survivor.log_weight + survivor.log_promise);
                log_estimate = log_share_of_one + log_unit + weights.iter().sum::<f64>().ln();
            }
            let share = if k < SETTLED_SIZE { 1.0 } else { share_to_keep(&weights, drawn) };
            drawn = ((members as f64 * share) as usize).min(member_capacity(&generations)).max(1);
            let counts = resample(&weights, drawn, word(step_key, 2));
            let generation = Rc::default();
            population = offspring.refill(&population, &counts, &generation);
            generations.push(generation);
        }
        Ok(tally)
    }

    fn border_all(
        &self,
        population: &[Copies],
        k: usize,
        key: u64,
        monitor: &Monitor,
    ) -> Result<Offspring> {
        // Some matrices would survive a border with no unusual entry. Where unusual entries are scarce, these few carry
        // much of the probability, and would be lost unless the other matrices were given a lower promise.
        let log_scarcity = self.proposal.log_scarcity(k + 1);
        let log_scarcity =
            log_scarcity.filter(|_| k + 1 < self.n && !self.minor_test.commonest_is_zero());

        let mut source = self.proposal.step(k, key);
        let mut offspring = Offspring::default();
        let mut lineage = self.minor_test.empty_lineage();
        let mut border = vec![0; 2 * k + 1];
        let mut factors = vec![Residue::default(); 2 * k];
        let mut bordered = 0u64;
        for (parent, copies) in population.iter().enumerate() {
            lineage.trace(&copies.member);
            let plain = log_scarcity.and_then(|_| lineage.plain_border());
            for _ in 0..copies.count {
                monitor.check()?;
                bordered += 1;
                if bordered.is_multiple_of(PROGRESS_BATCH) {
                    monitor.advance(PROGRESS_BATCH * work_at(k))?;
                }
                let log_weight = source.draw(&mut border) - copies.log_promise;
                let Some(pivot) =
                    self.minor_test.pivot(&lineage, &border, &mut factors, monitor)?
                else {
                    offspring.failed_weight.add(log_weight);
                    continue;
                };
                let drawn = Eliminated { factors: &factors, pivot };
                let log_promise = match (&plain, log_scarcity) {
                    (Some(plain), Some(log))
                        if !self.minor_test.survives_plain_border(&drawn, plain) =>
                    {
                        log
                    }
                    _ => 0.0,
                };
                offspring.survivors.push(Survivor { parent, pivot, log_weight, log_promise });
                offspring.borders.extend(&border);
                offspring.factors.extend(&factors);
            }
        }
        Ok(offspring)
    }
}

impl Offspring {
    /// The survivors' weights in units of the greatest, and the logarithm of that unit.
    fn weights(&self, log_weight: impl Fn(&Survivor) -> f64) -> (Vec<f64>, f64) {
        let logs = self.survivors.iter().map(&log_weight);
        let log_unit = logs.clone().fold(f64::NEG_INFINITY, f64::max);
        (logs.map(|log| (log - log_unit).exp()).collect(), log_unit)
    }

    /// The next population, which holds each survivor as often as `counts` says.
    fn refill(&self, parents: &[Copies], counts: &[usize], generation: &Rc<()>) -> Vec<Copies> {
        let width = self.factors.len() / self.survivors.len();
        let chosen: Vec<_> = (0..counts.len()).filter(|&index| counts[index] > 0).collect();
        let mut inverses: Vec<_> =
            chosen.iter().map(|&index| self.survivors[index].pivot).collect();
        invert_all(&mut inverses);
        let copies = |(index, inverse_pivot): (usize, Residue)| {
            let Survivor { parent, log_promise, .. } = self.survivors[index];
            let member = Member {
                parent: Some(parents[parent].member.clone()),
                border: self.borders[index * (width + 1)..][..width + 1].into(),
                factors: self.factors[index * width..][..width].into(),
                inverse_pivot,
                plain_ends: OnceCell::new(),
                _generation: generation.clone(),
            };
            Copies { member: Rc::new(member), count: counts[index], log_promise }
        };
        chosen.into_iter().zip(inverses).map(copies).collect()
    }
}

/// The time that the border of a k×k matrix takes is about proportional to this.
fn work_at(k: usize) -> u64 {
    (k as u64 + 8).pow(2)
}

/// Work is best spent in proportion to a step's relative standard deviation, which the last step predicts.
fn share_to_keep(weights: &[f64], drawn: usize) -> f64 {
    let sum: f64 = weights.iter().sum();
    let squares: f64 = weights.iter().map(|weight| weight * weight).sum();
    let relative_variance = drawn as f64 * squares / (sum * sum) - 1.0;
    relative_variance.max(0.0).sqrt().clamp(MIN_FRACTION, 1.0)
}

/// The number of members for which the next step has memory. A step may take only a part of the free memory, since more
/// steps will follow.
fn member_capacity(generations: &[Rc<()>]) -> usize {
    let entries = |(k, generation)| (2 * k + 1) * (Rc::strong_count(generation) - 1);
    let kept: usize = generations.iter().enumerate().map(entries).sum();
    members_within(MAX_ENTRIES.saturating_sub(kept), generations.len())
}

/// The number of members whose next borders, after that of a k×k matrix, fill a quarter of `entries` entries.
fn members_within(entries: usize, k: usize) -> usize {
    entries / (4 * (2 * k + 3))
}

/// Systematic resampling: divides `total` places among the importance weights. The places are equally spaced, from one
/// random offset. Each weight gets its proportional number of places on average, and always gets within 1 of that
/// number.
fn resample(weights: &[f64], total: usize, random: u64) -> Vec<usize> {
    let offset = (random >> 11) as f64 / (1u64 << 53) as f64;
    let scale = total as f64 / weights.iter().sum::<f64>();
    let mut cumulative = 0.0;
    let mut given = 0;
    let mut counts = Vec::with_capacity(weights.len());
    for (index, weight) in weights.iter().enumerate() {
        cumulative += weight;
        // The last takes what is left, so that rounding cannot lose a place.
        let is_last = index + 1 == weights.len();
        let due = if is_last { total } else { total.min((cumulative * scale + offset) as usize) };
        counts.push(due - given);
        given = due;
    }
    counts
}
