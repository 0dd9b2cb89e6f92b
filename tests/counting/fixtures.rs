//! Runs that a released version stored. Every later one must open them; never make them again.

use crate::support::Expect;
use crate::{assert_is_table, assert_kept, contents, lay_out, units, with};
use std::path::Path;

#[test]
fn stored_runs_resume_with_all_their_work() {
    for (name, state, n) in [
        ("flats-by-ones", "stopped", 6),
        ("flats-totals", "stopped", 7),
        ("classes", "stopped", 5),
        ("finished", "done", 4),
    ] {
        let dir = tempfile::tempdir().unwrap();
        lay_out(
            &contents(
                &Path::new(env!("CARGO_MANIFEST_DIR"))
                    .join("../tests/counting/format-1")
                    .join(name),
            ),
            dir.path(),
        );
        let (before, status) = (units(dir.path()), with("status", dir.path()).json());
        assert_eq!(
            (&status["state"], &status["done_units"]),
            (&state.into(), &before.len().into()),
            "{name}"
        );
        assert_eq!(status["workers"][0]["state"], "done");

        let result = with("resume", dir.path()).json();
        assert_kept(&before, dir.path());
        if name == "flats-totals" {
            assert_eq!(result["total"], "13288620860672");
        } else {
            assert_is_table(&result, n);
        }
    }
}
