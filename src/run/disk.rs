//! Whether a run's levels will fit: on the disk, and within the user's quota there.

use super::external_command::run_with_timeout;
use crate::number::bytes;
use std::fmt;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::process::Command;

/// A job that stores less than this ends, or meets the full disk, within seconds.
const NEGLIGIBLE_BYTES: u64 = 100_000_000;

/// A job is expected to store more than the free space.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DiskShortfall {
    /// The run's folder.
    pub folder: PathBuf,
    /// The estimated size of what is still to be stored.
    pub needed_bytes: u64,
    /// The free space.
    pub free_bytes: u64,
    /// Whether it is the user's quota that leaves so little, and not the disk.
    pub by_quota: bool,
}

impl DiskShortfall {
    /// Returns `None` if `needed_bytes` fit, or if the free space cannot be found out. The folder need not exist yet.
    pub(super) fn find(folder: &Path, needed_bytes: u64) -> Option<Self> {
        if needed_bytes < NEGLIGIBLE_BYTES {
            return None;
        }
        let absolute = std::path::absolute(folder).ok()?;
        let existing = absolute.ancestors().find_map(|path| path.canonicalize().ok())?;
        let disk = rustix::fs::statvfs(&existing).ok()?;
        let on_disk = disk.f_bavail.saturating_mul(disk.f_frsize);
        let in_quota = quota_left(&existing).unwrap_or(u64::MAX);
        let free_bytes = on_disk.min(in_quota);
        let by_quota = in_quota < on_disk;
        let shortfall = Self { folder: folder.to_owned(), needed_bytes, free_bytes, by_quota };
        (needed_bytes > free_bytes).then_some(shortfall)
    }
}

impl fmt::Display for DiskShortfall {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let needed = bytes(self.needed_bytes);
        let free = bytes(self.free_bytes);
        let limit = if self.by_quota { "your quota on the disk" } else { "the disk" };
        let folder = self.folder.display();
        write!(f, "this job stores about {needed}, and {limit} of {folder} has {free} free")
    }
}

/// The bytes left in the user's quota at `path`. `statvfs` knows nothing of quotas, so we run the program `quota`,
/// which works on local disks and over NFS.
fn quota_left(path: &Path) -> Option<u64> {
    let device = |path: &Path| path.metadata().ok().map(|metadata| metadata.dev());
    let mount_point = path.ancestors().take_while(|above| device(above) == device(path)).last()?;
    let mut quota = Command::new("quota");
    quota.args(["--no-wrap", "--raw-grace", "--verbose", "--filesystem-list"]).arg(mount_point);
    // Its exit status only says whether the user is over the quota.
    run_with_timeout(&mut quota).ok()?.output.lines().filter_map(left_in_line).min()
}

/// The bytes left according to one line of `quota`. A line names the file system, and then has four values for
/// kibibytes and four for files: used, soft limit, hard limit and grace. A limit of 0 means no limit, and a star marks
/// a value that is over its limit.
fn left_in_line(line: &str) -> Option<u64> {
    let words: Vec<_> = line.split_whitespace().collect();
    let [used, soft, hard, ..] = words.last_chunk::<8>()?;
    let used: u64 = used.trim_end_matches('*').parse().ok()?;
    // The soft limit may be exceeded for days, so the hard one decides where there is one.
    let limit =
        [hard, soft].iter().filter_map(|limit| limit.parse::<u64>().ok()).find(|&kib| kib > 0)?;
    Some(limit.saturating_sub(used).saturating_mul(1024))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lines_of_quota_are_read() {
        assert_eq!(
            left_in_line("Filesystem blocks quota limit grace files quota limit grace"),
            None
        );
        assert_eq!(left_in_line("/dev/sda1 100 0 0 0 5 0 0 0"), None);
        assert_eq!(left_in_line("server:/home 100 300 0 0 5 0 0 0"), Some(200 * 1024));
        assert_eq!(left_in_line("/dev/sda1 400* 300 500 1700000000 5 0 0 0"), Some(100 * 1024));
        assert_eq!(left_in_line("/dev/sda1 600* 300 500 0 5 0 0 0"), Some(0));
    }
}
