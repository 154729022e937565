//! How the process ends early: by a signal, or past its memory. Neither leaves an unfinished file.

use std::time::Duration;

use crate::Settings;

use super::{files, terminal};

const INTERRUPTED: i32 = 130;
const PAST_A_LIMIT: i32 = 3;

/// A line of `/proc/self/status`, as its first word.
fn status(label: &str) -> Option<String> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    Some(
        status
            .lines()
            .find_map(|line| line.strip_prefix(label))?
            .split_whitespace()
            .next()?
            .to_owned(),
    )
}

/// Without its thread the process still ends on a signal or out of memory, only less tidily.
fn in_background(work: impl FnOnce() + Send + 'static) {
    const STACK_BYTES: usize = 256 << 10;
    let _ = std::thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(work);
}

fn exit(code: i32) -> ! {
    let _no_more_files = files::remove_unfinished();
    std::process::exit(code)
}

pub fn past_a_limit(message: &str) -> ! {
    terminal::error(message);
    exit(PAST_A_LIMIT)
}

/// `dashu` panics when the system gives it no memory for an integer.
fn watch_allocations() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if panic.payload().downcast_ref::<&str>() == Some(&"out of memory") {
            past_a_limit("the computation passed the memory limit that the system sets");
        }
        report(panic);
    }));
}

/// Ends with exit code 3 if the memory passes what the estimates foresaw.
pub fn watch_memory(settings: Settings) {
    watch_allocations();
    in_background(move || {
        loop {
            std::thread::sleep(Duration::from_millis(10));
            let Some(kibibytes) = status("RssAnon:").and_then(|size| size.parse::<u64>().ok())
            else {
                return;
            };
            if kibibytes << 10 > settings.memory_limit() {
                let mebibytes = settings.memory_limit() >> 20;
                let place = terminal::how_far()
                    .map_or_else(String::new, |step| format!(" (last step: {step})"));
                past_a_limit(&format!(
                    "the computation passed the memory limit (max-memory) of {mebibytes} MiB{place}"
                ));
            }
        }
    });
}

#[cfg(unix)]
pub fn watch_signals() {
    use rustix::process::{Resource, getrlimit};
    use signal_hook::consts::{
        SIGABRT, SIGALRM, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU,
    };

    // Where the system does not tell which signals are ignored, `nohup` may have had the hangup ignored.
    let ignored = status("SigIgn:")
        .and_then(|mask| u64::from_str_radix(&mask, 16).ok())
        .unwrap_or(1 << (SIGHUP - 1));
    let ending = [
        SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGALRM, SIGXCPU,
    ];
    let heeded: Vec<i32> = ending
        .into_iter()
        .filter(|signal| ignored >> (signal - 1) & 1 == 0)
        .collect();
    in_background(move || {
        let Ok(mut signals) = signal_hook::iterator::Signals::new(heeded) else {
            return;
        };
        let Some(signal) = signals.forever().next() else {
            return;
        };
        terminal::clear_progress();
        if signal == SIGINT {
            exit(INTERRUPTED);
        }
        let _no_more_files = files::remove_unfinished();
        let _ = signal_hook::low_level::emulate_default_handler(signal);
    });

    // Under a cap on its address space an allocation can fail at any time. Rust then says so and aborts.
    if [Resource::As, Resource::Data]
        .into_iter()
        .any(|resource| getrlimit(resource).current.is_some())
    {
        let _ = signal_hook::flag::register_conditional_shutdown(
            SIGABRT,
            PAST_A_LIMIT,
            std::sync::Arc::new(true.into()),
        );
    }
}

#[cfg(not(unix))]
pub fn watch_signals() {
    let _ = ctrlc::set_handler(|| {
        terminal::clear_progress();
        exit(INTERRUPTED)
    });
}
