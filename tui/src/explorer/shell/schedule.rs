//! Which jobs work, and which are paused.
//!
//! A job with no label gives no sign of itself, so it works only while its screen is shown. With `--threads`, the
//! jobs also take turns: those that are shown come first, and among them the newest.

use crate::explorer::job::{Demand, Work};
use std::cmp::Reverse;

/// Pauses each job or lets it go on. A job comes with whether its screen is shown, and `limit` is `--threads`.
pub fn schedule(jobs: Vec<(&mut dyn Work, bool)>, limit: Option<usize>) {
    let mut running: Vec<_> = jobs
        .into_iter()
        .filter_map(|(job, is_shown)| Some((job.demand()?, is_shown, job)))
        .collect();
    // Jobs with no label come last, since they may never end.
    running.sort_by_key(|&(Demand { is_labelled, since, .. }, is_shown, _)| {
        Reverse((is_labelled, is_shown, since))
    });
    let mut free_threads = limit.unwrap_or(usize::MAX);
    for (demand, is_shown, job) in running {
        let works = demand.threads <= free_threads && (is_shown || demand.is_labelled);
        job.set_paused(!works);
        if works && demand.is_labelled {
            free_threads -= demand.threads;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::explorer::job::Activity;
    use std::time::{Duration, Instant};

    /// A running job, with whether it is paused.
    struct Running(Demand, bool);

    impl Work for Running {
        fn demand(&self) -> Option<Demand> {
            Some(self.0)
        }
        fn set_paused(&mut self, paused: bool) {
            self.1 = paused;
        }
        fn activity(&self) -> Option<Activity> {
            None
        }
        fn collect(&mut self) {}
        fn cancel(&mut self) {}
        fn retry(&mut self) {}
    }

    /// Which jobs work. Each is given by its threads, whether it has a label and whether it is shown, oldest first.
    fn working<const N: usize>(jobs: [(usize, bool, bool); N], limit: Option<usize>) -> [bool; N] {
        let mut since = Instant::now();
        let mut jobs = jobs.map(|(threads, is_labelled, is_shown)| {
            since += Duration::from_secs(1);
            (Running(Demand { threads, since, is_labelled }, false), is_shown)
        });
        schedule(
            jobs.iter_mut().map(|(job, shown)| (job as &mut dyn Work, *shown)).collect(),
            limit,
        );
        jobs.map(|(Running(_, is_paused), _)| !is_paused)
    }

    #[test]
    fn work_that_gives_no_sign_is_paused_while_its_screen_is_left() {
        let jobs = [(1, false, false), (1, false, true), (8, true, false), (8, true, true)];
        assert_eq!(working(jobs, None), [false, true, true, true]);
    }

    #[test]
    fn jobs_take_turns_within_the_threads_that_were_given() {
        let jobs = [(1, true, true), (1, true, true), (1, true, false), (1, false, true)];
        assert_eq!(working(jobs, Some(1)), [false, true, false, false]);
        assert_eq!(working(jobs, Some(3)), [true, true, true, false]);
        assert_eq!(working(jobs, Some(4)), [true; 4]);
    }
}
