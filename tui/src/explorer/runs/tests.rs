//! A run in progress: real shards, with the figures that depend on the machine replaced.

use super::watch::Reading;
use super::{Page, Watched, dashboard};
use crate::explorer::shell::LEAST;
use crate::explorer::tests::{at_every_size, count_into, shared, text};
use crate::explorer::widgets::Canvas;
use pivotless::run::{State, Viewer};
use ratatui::buffer::Buffer;

fn two_shards_of_three() -> Reading {
    let dir = tempfile::tempdir().unwrap();
    ["0/3", "2/3"].into_iter().for_each(|shard| count_into(dir.path(), Some(shard)));
    let mut status = Viewer::new(dir.path()).status().unwrap();
    for (worker, pid) in status.workers.iter_mut().zip(1..) {
        (worker.host, worker.pid, worker.state) = (format!("node{pid}"), pid, State::Running);
        (worker.threads, worker.memory_bytes) = (64, 1_200_000_000);
    }
    (status.state, status.fraction, status.seconds_left) = (State::Running, 0.66, Some(200.0));
    (status.last_checkpoint, status.estimate) = (Some(0.0), Some(1.6e6));
    let rates = vec![(1.0, 0.001), (100.0, 0.002), (400.0, 0.0017)];
    let estimates = vec![(0.2, 1.2e6), (0.4, 1.7e6), (0.66, 1.6e6)];
    Reading { status, time: 12.0, trouble: None, rates, estimates }
}

#[test]
fn all_shards_are_shown_with_their_hosts() {
    let mut watched = Watched::new("run".into());
    watched.reading.want(&shared().job_settings, (), |(), _| Ok(two_shards_of_three()));
    while watched.reading.is_running() {
        watched.reading.linger(false);
    }
    for (name, page) in [("live", Page::Overview), ("shards", Page::Shards)] {
        watched.page = page;
        let draw = |buffer: &mut Buffer| {
            let area = buffer.area;
            dashboard::draw(&mut Canvas { buffer, targets: Vec::new() }, area, &watched);
        };
        let screen = text((80, 20), draw);
        insta::with_settings!({ prepend_module_to_snapshot => false }, { insta::assert_snapshot!(name, screen) });
        at_every_size((LEAST.0, LEAST.1 - 5), draw);
    }
}
