//! nauty and Traces, by Brendan McKay and Adolfo Piperno, as the Pivotless backends `nauty` and `traces`.
//!
//! Each labels the bipartite graph of a matrix, with the rows in one colour class and the columns in another.

#![allow(unsafe_code)]

mod dense;
mod orient;
mod traces;

use nauty_Traces_sys::{MAXN, NAUTYVERSIONID, WORDSIZE};
use orient::Labeller;
use pivotless_abi::{ABI_VERSION, Answer, Backend, MAX_SIZE, Matrix};
use std::ffi::CString;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::LazyLock;

// The last digit of nauty's version says whether its state is thread-local.
const _: () = assert!(NAUTYVERSIONID % 10 == 1, "nauty must be built with thread-local storage");
const _: () = assert!(WORDSIZE as usize >= 2 * MAX_SIZE, "a set of vertices must fit one word");
const _: () = assert!(MAXN == 0 || MAXN as usize >= 2 * MAX_SIZE, "MAXN must allow 32 vertices");

/// The error code for a panic. nauty's own codes are positive.
const PANICKED: i32 = -1;

/// The version of the interface that this plugin keeps.
#[unsafe(no_mangle)]
pub extern "C" fn pivotless_abi_version() -> u32 {
    ABI_VERSION
}

/// The backends `nauty` and `traces`.
///
/// # Safety
/// `count` must be valid for a write.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pivotless_backends(count: *mut usize) -> *const Backend {
    let Ok(backends) = catch_unwind(|| &BACKENDS.0) else { return std::ptr::null() };
    debug_assert!(!count.is_null() && count.is_aligned());
    // SAFETY: the caller promises that it can be written.
    unsafe { count.write(backends.len()) };
    backends.as_ptr()
}

struct Backends([Backend; 2]);

// SAFETY: the pointers lead to strings that are never changed or freed.
unsafe impl Send for Backends {}
// SAFETY: as above.
unsafe impl Sync for Backends {}

static BACKENDS: LazyLock<Backends> = LazyLock::new(|| {
    let [major, minor, patch] = [10_000, 1000, 100].map(|unit| NAUTYVERSIONID / unit % 10);
    // The forms also depend on how this crate chooses the orientation; the last number counts changes to that.
    let mut version = format!("{major}.{minor}.{patch}-1");
    if MAXN != 0 {
        let flags = option_env!("CFLAGS").unwrap_or_default();
        version += &format!(" (WORDSIZE={WORDSIZE} MAXN={MAXN} {flags})");
    }
    let version = CString::new(version).unwrap_or_default();
    let version = version.into_raw().cast_const();
    let max_size = MAX_SIZE as u32;
    Backends([
        Backend {
            name: c"nauty".as_ptr(),
            version,
            max_size,
            canonicalize: Some(batch::<dense::Nauty>),
        },
        Backend {
            name: c"traces".as_ptr(),
            version,
            max_size,
            canonicalize: Some(batch::<traces::Traces>),
        },
    ])
});

/// # Safety
/// Each pointer must lead to `count` values, and nothing else may use the answers meanwhile.
unsafe extern "C" fn batch<L: Labeller>(
    matrices: *const Matrix,
    answers: *mut Answer,
    count: usize,
) -> i32 {
    if count == 0 {
        return 0;
    }
    debug_assert!(!matrices.is_null() && matrices.is_aligned());
    debug_assert!(!answers.is_null() && answers.is_aligned());
    // SAFETY: the caller promises `count` matrices.
    let matrices = unsafe { std::slice::from_raw_parts(matrices, count) };
    // SAFETY: the caller promises room for `count` answers, which nothing else uses.
    let answers = unsafe { std::slice::from_raw_parts_mut(answers, count) };
    let work = AssertUnwindSafe(|| {
        let mut pairs = matrices.iter().zip(answers);
        pairs.try_for_each(|(matrix, slot)| {
            orient::canonical::<L>(matrix).map(|answer| *slot = answer)
        })
    });
    catch_unwind(work).unwrap_or(Err(PANICKED)).err().unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn answers<L: Labeller>(matrices: &[Matrix]) -> Vec<([u16; MAX_SIZE], u128)> {
        let answers = matrices.iter().map(|matrix| orient::canonical::<L>(matrix).unwrap());
        answers
            .map(|a| (a.form, u128::from(a.order_high) << 64 | u128::from(a.order_low)))
            .collect()
    }

    fn all(n: usize) -> Vec<Matrix> {
        let row = |bits: u32, i| if i < n { (bits >> (n * i) & ((1 << n) - 1)) as u16 } else { 0 };
        let matrix = |bits| Matrix { n: n as u32, rows: std::array::from_fn(|i| row(bits, i)) };
        (0..1 << (n * n)).map(matrix).collect()
    }

    fn keeps_its_promises<L: Labeller>() {
        // OEIS A007139. Mixing rows with columns would give fewer classes.
        for (n, classes, group) in [(1, 2, 2), (2, 6, 8), (3, 26, 72), (4, 192, 1152)] {
            let mut found = answers::<L>(&all(n));
            found.sort();
            let runs: Vec<_> = found.chunk_by(|a, b| a == b).collect();
            assert_eq!(runs.len(), classes);
            assert!(runs.iter().all(|run| run.len() as u128 * run[0].1 == group));
        }
        let identity = Matrix { n: 16, rows: std::array::from_fn(|i| 1 << i) };
        let orders = answers::<L>(&[identity, Matrix { n: 16, rows: [!0; 16] }]);
        let factorial = (1..=16).product::<u128>();
        assert_eq!([orders[0].1, orders[1].1], [2 * factorial, 2 * factorial * factorial]);

        let matrices = &all(4)[30_000..38_000];
        let serial = answers::<L>(matrices);
        std::thread::scope(|scope| {
            (0..8).for_each(|_| drop(scope.spawn(|| assert!(answers::<L>(matrices) == serial))));
        });
    }

    #[test]
    fn nauty_has_the_true_classes_and_orders_on_any_thread() {
        keeps_its_promises::<dense::Nauty>();
    }

    #[test]
    fn traces_has_the_true_classes_and_orders_on_any_thread() {
        keeps_its_promises::<traces::Traces>();
    }
}
