//! How much memory this process may use.

/// Assumed where the system does not tell.
const UNKNOWN: u64 = 16 << 30;

/// The machine's memory.
#[cfg(not(target_os = "linux"))]
pub(crate) fn available() -> u64 {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    if system.total_memory() == 0 {
        UNKNOWN
    } else {
        system.total_memory()
    }
}

/// The least of the machine's memory, the limits on the process, and those of its control groups.
#[cfg(target_os = "linux")]
pub(crate) fn available() -> u64 {
    linux::least_limit(&|path| std::fs::read_to_string(path).ok()).unwrap_or(UNKNOWN)
}

#[cfg(target_os = "linux")]
mod linux {
    use std::path::{Path, PathBuf};

    /// The files that hold the limits of the process's own groups and of those above them, as under Slurm or
    /// systemd. Each line of `groups` is `number:controllers:path`, with no controllers in version 2.
    fn group_files(groups: &str) -> Vec<PathBuf> {
        let mut files = Vec::new();
        for line in groups.lines() {
            let mut fields = line.splitn(3, ':').skip(1);
            let (root, file) = match fields.next() {
                Some("") => ("/sys/fs/cgroup", "memory.max"),
                Some(controllers) if controllers.split(',').any(|name| name == "memory") => {
                    ("/sys/fs/cgroup/memory", "memory.limit_in_bytes")
                }
                _ => continue,
            };
            for group in
                Path::new(fields.next().unwrap_or_default().trim_start_matches('/')).ancestors()
            {
                files.push(Path::new(root).join(group).join(file));
            }
        }
        files
    }

    pub fn least_limit(read: &dyn Fn(&Path) -> Option<String>) -> Option<u64> {
        let number_after = |path: &Path, label: &str| -> Option<u64> {
            read(path)?
                .lines()
                .find_map(|line| line.strip_prefix(label))?
                .split_whitespace()
                .next()?
                .parse()
                .ok()
        };
        let mut limits = vec![
            number_after("/proc/meminfo".as_ref(), "MemTotal:").map(|kibibytes| kibibytes << 10),
            number_after("/proc/self/limits".as_ref(), "Max address space"),
            number_after("/proc/self/limits".as_ref(), "Max data size"),
        ];
        for file in group_files(&read("/proc/self/cgroup".as_ref()).unwrap_or_default()) {
            limits.push(number_after(&file, ""));
        }
        limits.into_iter().flatten().min()
    }

    #[cfg(test)]
    mod tests {
        use super::*;

        fn limit_with(files: &[(&str, &str)]) -> Option<u64> {
            let machine = [("/proc/meminfo", "MemTotal:  1000 kB\n")];
            least_limit(&|path| {
                files
                    .iter()
                    .chain(&machine)
                    .find(|file| path == Path::new(file.0))
                    .map(|file| file.1.to_owned())
            })
        }

        #[test]
        fn the_least_limit_on_the_way_up_from_the_own_group_counts() {
            let own = ("/proc/self/cgroup", "0::/slurm/job_7/step_0\n");
            let step = ("/sys/fs/cgroup/slurm/job_7/step_0/memory.max", "max\n");
            assert_eq!(limit_with(&[own, step]), Some(1_024_000));
            assert_eq!(
                limit_with(&[
                    own,
                    step,
                    ("/sys/fs/cgroup/slurm/job_7/memory.max", "500\n")
                ]),
                Some(500)
            );
            assert_eq!(
                limit_with(&[own, ("/sys/fs/cgroup/memory.max", "600\n")]),
                Some(600)
            );
            assert_eq!(
                limit_with(&[own, ("/sys/fs/cgroup/slurm/job_8/memory.max", "500\n")]),
                Some(1_024_000)
            );
            let first_version = ("/proc/self/cgroup", "5:cpu:/\n4:memory:/job\n");
            assert_eq!(
                limit_with(&[
                    first_version,
                    ("/sys/fs/cgroup/memory/job/memory.limit_in_bytes", "700")
                ]),
                Some(700)
            );
        }

        #[test]
        fn the_limits_of_the_process_count() {
            let limits = "Max data size   300   400   bytes\nMax address space   unlimited   unlimited   bytes\n";
            assert_eq!(limit_with(&[("/proc/self/limits", limits)]), Some(300));
        }
    }
}
