//! Settings of glibc's allocator. It takes them only from the environment, so the program starts anew.

#[cfg(all(target_os = "linux", target_env = "gnu"))]
pub use glibc::{fit_into_address_space, prepare_for};

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod glibc {
    use std::os::unix::process::CommandExt;
    use std::path::PathBuf;

    use rustix::process::{Resource, getrlimit};

    use crate::command::host::Host;

    const ARENA_BYTES: u64 = 64 << 20;

    /// If this fails, the work goes on as it is. A setting of the caller's own stays.
    fn start_anew_with(host: &dyn Host, name: &str, value: &str) {
        // The loader drops the settings of a privileged program, so they cannot show that this is the second start.
        const MARK: &str = "RINGMAT_STARTED_ANEW";
        if std::env::var_os(name).is_some() || std::env::var_os(MARK).is_some() {
            return;
        }
        if let Some((program, arguments)) = host.invocation() {
            let _ = std::process::Command::new(program)
                .args(arguments)
                .env(name, value)
                .env(MARK, "1")
                .exec();
        }
    }

    /// Each thread reserves an arena of addresses, which can use up a cap on them before any work is done.
    pub fn fit_into_address_space(host: &dyn Host) {
        if let Some(cap) = getrlimit(Resource::As).current {
            let arenas = (cap / 8 / ARENA_BYTES).max(1);
            start_anew_with(host, "MALLOC_ARENA_MAX", &arenas.to_string());
        }
    }

    /// On a large matrix, faults of small pages can take a third of the time. So it asks for huge pages and whole
    /// arenas, and keeps what is freed. That costs a millisecond, and some megabytes for each thread.
    pub fn prepare_for(host: &dyn Host, files: &[PathBuf]) {
        const LARGE_BYTES: u64 = 32 << 10;
        let is_large = |path: &PathBuf| path.metadata().is_ok_and(|file| file.len() >= LARGE_BYTES);
        let is_capped = |resource| getrlimit(resource).current.is_some();
        if !files.iter().any(is_large) || is_capped(Resource::As) || is_capped(Resource::Data) {
            return;
        }
        let settings = [
            ("hugetlb", 1),
            ("top_pad", ARENA_BYTES),
            ("mmap_threshold", ARENA_BYTES / 2),
            ("trim_threshold", 2 * ARENA_BYTES),
            ("tcache_count", 256),
        ];
        let settings = settings.map(|(name, value)| format!("glibc.malloc.{name}={value}"));
        start_anew_with(host, "GLIBC_TUNABLES", &settings.join(":"));
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn fit_into_address_space(_: &dyn super::host::Host) {}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn prepare_for(_: &dyn super::host::Host, _: &[std::path::PathBuf]) {}
