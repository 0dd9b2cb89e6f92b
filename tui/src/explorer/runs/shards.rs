//! All the shards and workers of a run, with their hosts.

use crate::explorer::widgets::{Canvas, Column, Cursor};
use crate::output::{bytes, grouped};
use pivotless::run::{Heartbeat, Shard, State, Status};
use ratatui::layout::Rect;
use std::collections::BTreeSet;

/// Each worker, and each shard that no worker has taken up.
pub fn lines(status: &Status) -> Vec<(Option<Shard>, Option<&Heartbeat>)> {
    let count = status.shards.unwrap_or(0);
    let taken = status.workers.iter().filter_map(|worker| worker.shard);
    let taken: BTreeSet<_> =
        taken.filter(|shard| shard.count() == count).map(Shard::index).collect();
    let waiting = (0..count).filter(|index| !taken.contains(index));
    let workers = status.workers.iter().map(|worker| (worker.shard, Some(worker)));
    let mut lines: Vec<_> =
        workers.chain(waiting.map(|index| (Shard::new(index, count).ok(), None))).collect();
    let is_live =
        |worker: Option<&Heartbeat>| worker.is_some_and(|worker| worker.state == State::Running);
    lines.sort_by_key(|&(shard, worker)| (shard.map(Shard::index), !is_live(worker)));
    lines
}

pub fn draw(canvas: &mut Canvas, area: Rect, status: &Status, cursor: Option<&Cursor>) {
    let hosts: BTreeSet<_> = status.live_workers().map(|worker| &worker.host).collect();
    let title = match (status.live_workers().count(), hosts.len()) {
        (0 | 1, _) => "Workers".into(),
        (workers, 1) => format!("Workers: {} running on one host", grouped(workers)),
        (workers, hosts) => {
            format!("Workers: {} running on {} hosts", grouped(workers), grouped(hosts))
        }
    };
    let (inner, lines) = (canvas.panel(area, &title), lines(status));
    let optional =
        ["top units", "memory", "threads", "process"].map(|name| Column::number(name).optional());
    let header = ["shard", "host", "state"].map(Column::text).into_iter().chain(optional);
    let header: Vec<_> = header.chain([Column::text("").optional()]).collect();
    canvas.table(inner, &header, (lines.len(), cursor), |row| {
        let (shard, worker) = lines[row];
        let (done, units) = top_units(status, shard);
        let of_worker = |figure: fn(&Heartbeat) -> String| worker.map(figure).unwrap_or_default();
        let no_worker = if done == units { "done" } else { "waiting" };
        vec![
            shard.map_or("all".into(), |shard| shard.to_string()),
            of_worker(|worker| worker.host.clone()),
            worker.map_or(no_worker.into(), state),
            format!("{} of {}", grouped(done), grouped(units)),
            of_worker(|worker| {
                if worker.state == State::Running {
                    bytes(worker.memory_bytes)
                } else {
                    String::new()
                }
            }),
            of_worker(|worker| worker.threads.to_string()),
            of_worker(|worker| worker.pid.to_string()),
            of_worker(|worker| {
                worker.message.clone().filter(|_| worker.state == State::Failed).unwrap_or_default()
            }),
        ]
    });
}

fn state(worker: &Heartbeat) -> String {
    match (worker.state, &worker.message) {
        (State::Stopped, Some(_)) => "died".into(),
        (state, _) => state.to_string(),
    }
}

/// The finished units of a shard's part of the top level, and all of them.
fn top_units(status: &Status, shard: Option<Shard>) -> (usize, usize) {
    let Some(top) = status.levels.last() else { return (0, 0) };
    let (index, count) = shard.map_or((0, 1), |shard| (shard.index(), shard.count()));
    let units = (index..top.units).step_by(count).count();
    (units - top.missing.iter().filter(|&unit| unit % count == index).count(), units)
}
