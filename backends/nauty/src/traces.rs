//! Traces, which takes adjacency lists.

use crate::dense::Nauty;
use crate::orient::{Bipartite, Colouring, Labeller, Labels, MAX_VERTICES};
use nauty_Traces_sys::{self as sys, FALSE, TRUE, TracesOptions, TracesStats, sparsegraph};
use pivotless_abi::MAX_SIZE;
use std::ffi::c_int;

pub struct Traces;

/// Room for the largest graph, so that Traces never has cause to reallocate it.
struct Lists {
    starts: [usize; MAX_VERTICES],
    degrees: [c_int; MAX_VERTICES],
    neighbours: [c_int; MAX_VERTICES * MAX_SIZE],
}

impl Lists {
    const EMPTY: Self = Self {
        starts: [0; MAX_VERTICES],
        degrees: [0; MAX_VERTICES],
        neighbours: [0; MAX_VERTICES * MAX_SIZE],
    };

    fn graph(&mut self, vertices: usize, arcs: usize) -> sparsegraph {
        sparsegraph {
            nv: vertices as c_int,
            nde: arcs,
            vlen: self.starts.len(),
            dlen: self.degrees.len(),
            elen: self.neighbours.len(),
            v: self.starts.as_mut_ptr(),
            d: self.degrees.as_mut_ptr(),
            e: self.neighbours.as_mut_ptr(),
            ..sparsegraph::default()
        }
    }
}

impl Labeller for Traces {
    fn label(bipartite: &Bipartite<'_>) -> Result<Labels, i32> {
        let mut lists = Lists::EMPTY;
        let mut arcs = 0;
        for (vertex, mut neighbours) in bipartite.neighbours().enumerate() {
            lists.starts[vertex] = arcs;
            lists.degrees[vertex] = neighbours.count_ones() as c_int;
            while neighbours != 0 {
                lists.neighbours[arcs] = neighbours.trailing_zeros() as c_int;
                arcs += 1;
                neighbours &= neighbours - 1;
            }
        }
        let Colouring { mut order, mut ends } = bipartite.colouring();
        let mut orbits = [0; MAX_VERTICES];
        let mut relabelled = Lists::EMPTY;
        let mut options =
            TracesOptions { getcanon: TRUE, defaultptn: FALSE, ..TracesOptions::default() };
        let mut stats = TracesStats::default();
        debug_assert!(bipartite.vertices() <= MAX_VERTICES && arcs <= relabelled.neighbours.len());
        // SAFETY: both graphs state their true capacity, which suffices, and Traces's state is thread-local.
        unsafe {
            sys::Traces(
                &mut lists.graph(bipartite.vertices(), arcs),
                order.as_mut_ptr(),
                ends.as_mut_ptr(),
                orbits.as_mut_ptr(),
                &mut options,
                &mut stats,
                &mut relabelled.graph(0, 0),
            );
        }
        // Traces multiplies whole numbers in a double, which is exact until it first rescales, at 10^10.
        let group_order = match (stats.errstatus, stats.grpsize2) {
            (0, 0) => stats.grpsize1 as u128,
            (0, _) => Nauty::label(bipartite)?.group_order,
            (code, _) => return Err(code),
        };
        Ok(Labels { order, group_order })
    }
}
