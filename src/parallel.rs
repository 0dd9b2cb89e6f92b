//! Numbered tasks on the current rayon pool.
//!
//! Each parallel iterator compiles rayon's whole machinery again, which lengthens the first build. These functions
//! share one copy of it. A task costs a lock and an indirect call, so it should be worth a microsecond or more.

use crate::Result;
use rayon::prelude::*;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Does the tasks 0 to `count` − 1, in any order. After a failure it starts no more of them.
pub(crate) fn for_each(count: usize, task: &(dyn Fn(usize) -> Result<()> + Sync)) -> Result<()> {
    // Tasks differ widely in length, so each may go to another thread.
    (0..count).into_par_iter().with_max_len(1).try_for_each(task)
}

/// Adds the result of each task to `sum`, in any order.
pub(crate) fn sum<S: Send, T>(
    count: usize,
    task: impl Fn(usize) -> Result<T> + Sync,
    sum: S,
    add: impl Fn(&mut S, T) + Sync,
) -> Result<S> {
    let sum = Mutex::new(sum);
    for_each(count, &|index| task(index).map(|result| add(&mut locked(&sum), result)))?;
    Ok(sum.into_inner().unwrap_or_else(PoisonError::into_inner))
}

/// The result for each of `items`, in their order.
pub(crate) fn try_map<I: Send, T: Send>(
    items: impl IntoIterator<Item = I>,
    task: impl Fn(I) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let items: Vec<_> = items.into_iter().map(|item| Mutex::new(Some(item))).collect();
    let results: Vec<_> = items.iter().map(|_| Mutex::new(None)).collect();
    for_each(items.len(), &|index| {
        let item = locked(&items[index]).take();
        let result = item.map(&task).transpose()?;
        *locked(&results[index]) = result;
        Ok(())
    })?;
    Ok(results.iter().filter_map(|result| locked(result).take()).collect())
}

/// As [`try_map`], for a task that cannot fail.
pub(crate) fn map<I: Send, T: Send>(
    items: impl IntoIterator<Item = I>,
    task: impl Fn(I) -> T + Sync,
) -> Vec<T> {
    try_map(items, |item| Ok(task(item))).unwrap_or_default()
}

/// A panic in a task reaches the caller through rayon, so a poisoned lock need not raise another.
fn locked<T>(value: &Mutex<T>) -> MutexGuard<'_, T> {
    value.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Error;

    #[test]
    fn results_keep_the_order_of_their_items_even_when_tasks_are_nested() {
        let triangle = |n: usize| sum(n + 1, Ok, 0, |sum, term| *sum += term).unwrap();
        let expected: Vec<_> = (0..200).map(|n| n * (n + 1) / 2).collect();
        assert_eq!(map(0..200, triangle), expected);
    }

    #[test]
    fn one_failure_fails_the_whole() {
        let task = |n: u32| if n == 77 { Err(Error::Cancelled) } else { Ok(n) };
        assert!(matches!(try_map(0..100, task), Err(Error::Cancelled)));
    }
}
