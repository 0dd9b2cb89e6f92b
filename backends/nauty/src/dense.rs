//! `densenauty`, with one word for each set of vertices.

use crate::orient::{Bipartite, Colouring, Labeller, Labels, MAX_VERTICES};
use nauty_Traces_sys::{FALSE, TRUE, densenauty, graph, optionblk, statsblk};
use std::cell::Cell;
use std::ffi::c_int;

pub struct Nauty;

thread_local! {
    /// nauty reports the group order as a float. The exact one is the product of the indices down its first path.
    static ORDER: Cell<u128> = const { Cell::new(1) };
}

/// nauty calls this once for each level of its first path.
extern "C" fn multiply_order(
    _lab: *mut c_int,
    _ptn: *mut c_int,
    _level: c_int,
    _orbits: *mut c_int,
    _stats: *mut statsblk,
    _fixed_vertex: c_int,
    index: c_int,
    _cell_size: c_int,
    _cells: c_int,
    _children: c_int,
    _vertices: c_int,
) {
    ORDER.set(ORDER.get().saturating_mul(index as u128));
}

impl Labeller for Nauty {
    fn label(bipartite: &Bipartite<'_>) -> Result<Labels, i32> {
        let mut sets = [0; MAX_VERTICES];
        for (set, neighbours) in sets.iter_mut().zip(bipartite.neighbours()) {
            // nauty numbers the bits of a set from the highest.
            *set = graph::from(neighbours).reverse_bits();
        }
        let Colouring { mut order, mut ends } = bipartite.colouring();
        let mut orbits = [0; MAX_VERTICES];
        let mut relabelled = [0; MAX_VERTICES];
        let mut options = optionblk {
            getcanon: TRUE,
            defaultptn: FALSE,
            userlevelproc: Some(multiply_order),
            ..optionblk::default()
        };
        let mut stats = statsblk::default();
        ORDER.set(1);
        debug_assert!(bipartite.vertices() <= MAX_VERTICES.min(graph::BITS as usize));
        // SAFETY: each array has a place for every vertex, one word holds a set, and nauty's state is thread-local.
        unsafe {
            densenauty(
                sets.as_mut_ptr(),
                order.as_mut_ptr(),
                ends.as_mut_ptr(),
                orbits.as_mut_ptr(),
                &mut options,
                &mut stats,
                1,
                bipartite.vertices() as c_int,
                relabelled.as_mut_ptr(),
            );
        }
        match stats.errstatus {
            0 => Ok(Labels { order, group_order: ORDER.get() }),
            code => Err(code),
        }
    }
}
