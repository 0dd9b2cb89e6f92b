//! How much memory this process may use.

use std::fs;
use std::path::Path;
use sysinfo::{MemoryRefreshKind, RefreshKind, System};

/// The default cap: nine tenths of what the machine, and every control group around this process, has free.
pub fn default_memory() -> u64 {
    let system = System::new_with_specifics(
        RefreshKind::nothing().with_memory(MemoryRefreshKind::nothing().with_ram()),
    );
    // Zero means that the system would not say.
    let free = Some(system.available_memory()).filter(|&free| free > 0).unwrap_or(4 << 30);
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    free.min(free_in_groups(Path::new("/sys/fs/cgroup"), &groups).unwrap_or(u64::MAX)) / 10 * 9
}

/// sysinfo reads the root group alone, but Slurm and systemd put their limits on the groups below it.
fn free_in_groups(root: &Path, groups: &str) -> Option<u64> {
    let free_in = |line: &str| {
        let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
        let (root, files) = match controllers {
            "" => (root.to_owned(), ["memory.max", "memory.current", "inactive_file "]),
            _ if controllers.split(',').any(|name| name == "memory") => (
                root.join("memory"),
                ["memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file "],
            ),
            _ => return None,
        };
        Path::new(path.trim_start_matches('/'))
            .ancestors()
            .filter_map(|group| free_in_group(&root.join(group), files))
            .min()
    };
    groups.lines().filter_map(free_in).min()
}

/// Cached files count as used, but the kernel drops the idle ones before it refuses memory.
fn free_in_group(group: &Path, [limit, used, idle]: [&str; 3]) -> Option<u64> {
    let read = |name: &str| fs::read_to_string(group.join(name)).ok();
    let number = |text: &str| text.trim().parse::<u64>().ok();
    let idle = read("memory.stat")
        .and_then(|stat| stat.lines().find_map(|line| number(line.strip_prefix(idle)?)));
    let used =
        read(used).and_then(|text| number(&text)).unwrap_or(0).saturating_sub(idle.unwrap_or(0));
    Some(number(&read(limit)?)?.saturating_sub(used))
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
        write("job/memory.stat", "anon 5\ninactive_file 400\n");
        write("job/step/memory.max", "max\n");
        write("memory/old/memory.limit_in_bytes", "500\n");
        assert_eq!(free_in_groups(root.path(), "0::/job/step\n"), Some(700));
        assert_eq!(free_in_groups(root.path(), "3:cpu:/job\n2:memory:/old/step\n"), Some(500));
        assert_eq!(free_in_groups(root.path(), "0::/elsewhere\n"), None);
    }
}
