//! How much memory this process may use.

use crate::{Error, Result};
use rustix::process::{Resource, getrlimit};
use std::fs;
use std::path::Path;
use sysinfo::{MemoryRefreshKind, RefreshKind, System};

/// The files in which one version of control groups keeps its limit and its usage.
struct GroupFiles {
    /// Past `memory.high` a process is not killed, but it is slowed to a crawl.
    limits: &'static [&'static str],
    used: &'static str,
    /// The lines of `memory.stat` that count as used, but that the kernel gives up before it refuses memory.
    reclaimable: &'static [&'static str],
}

const GROUPS_V1: GroupFiles = GroupFiles {
    limits: &["memory.limit_in_bytes"],
    used: "memory.usage_in_bytes",
    reclaimable: &["total_inactive_file", "total_active_file"],
};

const GROUPS_V2: GroupFiles = GroupFiles {
    limits: &["memory.max", "memory.high"],
    used: "memory.current",
    reclaimable: &["inactive_file", "active_file", "slab_reclaimable"],
};

/// Reads a size such as `500M`, `2G` or `1.5GiB`. A bare number is bytes.
pub fn parse_memory(text: &str) -> Result<u64> {
    match text.parse::<bytesize::ByteSize>() {
        Ok(size) => Ok(size.as_u64()),
        Err(_) => Err(Error::Input("write a size such as 500M, 2G or 1.5GiB".into())),
    }
}

/// The default memory limit: nine tenths of what the machine, and every control group around this process, has free.
/// It keeps within any limit on address space too.
pub fn default_memory() -> u64 {
    (free_memory() / 10 * 9).min(address_space_left())
}

/// What the machine, and every control group around this process, has free.
pub(crate) fn free_memory() -> u64 {
    let ram = MemoryRefreshKind::nothing().with_ram();
    let system = System::new_with_specifics(RefreshKind::nothing().with_memory(ram));
    // On macOS sysinfo counts the pages that programs are using as available, so the used memory is subtracted instead.
    // On Linux the two ways agree.
    let unused = system.map(|system| system.total_memory().saturating_sub(system.used_memory()));
    // Zero too means that the system would not say.
    let in_machine = unused.ok().filter(|&free| free > 0).unwrap_or(4 << 30);
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let in_groups = free_in_groups(Path::new("/sys/fs/cgroup"), &groups).unwrap_or(u64::MAX);
    in_machine.min(in_groups)
}

/// What may still be mapped under `ulimit -v` and `ulimit -d`. A quarter is kept back, since the allocator and the
/// stacks of threads map more than they use.
pub(crate) fn address_space_left() -> u64 {
    // The pool starts on first use, and its stacks must be mapped before the rest is measured.
    rayon::current_num_threads();
    let left = |(resource, field): (Resource, &str)| {
        let limit = getrlimit(resource).current?;
        let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
        let mapped = 1024 * figure(&status, field).unwrap_or(0);
        Some(limit.saturating_sub(mapped) / 4 * 3)
    };
    let limits = [(Resource::As, "VmSize:"), (Resource::Data, "VmData:")];
    limits.into_iter().filter_map(left).min().unwrap_or(u64::MAX)
}

/// The number after `name`, in a text with a name and a number on each line.
fn figure(text: &str, name: &str) -> Option<u64> {
    text.lines().find_map(|line| {
        let mut words = line.split_whitespace();
        words.next().filter(|&word| word == name)?;
        words.next()?.parse().ok()
    })
}

/// sysinfo reads the root group alone, but Slurm and systemd put their limits on the groups below it.
fn free_in_groups(root: &Path, groups: &str) -> Option<u64> {
    let free_in = |line: &str| {
        let (_, membership) = line.split_once(':')?;
        let (controllers, path) = membership.split_once(':')?;
        let enclosing = Path::new(path.trim_start_matches('/')).ancestors();
        if controllers.is_empty() {
            enclosing.filter_map(|group| free_in_group(&root.join(group), &GROUPS_V2)).min()
        } else if controllers.split(',').any(|name| name == "memory") {
            let root = root.join("memory");
            enclosing.filter_map(|group| free_in_group(&root.join(group), &GROUPS_V1)).min()
        } else {
            None
        }
    };
    groups.lines().filter_map(free_in).min()
}

/// `None` for a group with no limit.
fn free_in_group(group: &Path, files: &GroupFiles) -> Option<u64> {
    let number = |name: &str| fs::read_to_string(group.join(name)).ok()?.trim().parse::<u64>().ok();
    let limit = files.limits.iter().filter_map(|name| number(name)).min()?;
    let stat = fs::read_to_string(group.join("memory.stat")).unwrap_or_default();
    let reclaimable = files.reclaimable.iter().filter_map(|name| figure(&stat, name)).sum();
    let used = number(files.used).unwrap_or(0).saturating_sub(reclaimable);
    Some(limit.saturating_sub(used))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_enclosing_group_decides() {
        let root = tempfile::tempdir().unwrap();
        let write = |path: &str, text: &str| {
            let path = root.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        };
        write("job/memory.max", "1000\n");
        write("job/memory.current", "700\n");
        write(
            "job/memory.stat",
            "anon 5\ninactive_file 250\nactive_file 100\nslab_reclaimable 50\n",
        );
        write("job/step/memory.max", "max\n");
        write("memory/old/memory.limit_in_bytes", "500\n");
        assert_eq!(free_in_groups(root.path(), "0::/job/step\n"), Some(700));
        assert_eq!(free_in_groups(root.path(), "3:cpu:/job\n2:memory:/old/step\n"), Some(500));
        assert_eq!(free_in_groups(root.path(), "0::/elsewhere\n"), None);
        write("job/step/memory.high", "600\n");
        assert_eq!(free_in_groups(root.path(), "0::/job/step\n"), Some(600));
    }
}
