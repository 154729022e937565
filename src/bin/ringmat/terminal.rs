//! What goes to stderr: messages, the progress bar, and the watch on memory.

use std::io::{IsTerminal, Write};
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use anstyle::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressStyle};
use ringmat::{Progress, Settings};

use crate::files;

static BAR: OnceLock<ProgressBar> = OnceLock::new();

fn say(label: &str, colour: AnsiColor, message: &str) {
    let style = Style::new().bold().fg_color(Some(colour.into()));
    // With stderr gone there is nobody left to tell.
    let _ = writeln!(anstream::stderr(), "{style}{label}:{style:#} {message}");
}

pub fn error(message: &str) {
    clear_progress();
    say("error", AnsiColor::Red, message);
}

pub fn note(message: &str) {
    say("note", AnsiColor::Cyan, message);
}

pub fn timing(phase: &str, start: Instant) {
    say("time", AnsiColor::Green, &format!("{phase} {:.3} s", start.elapsed().as_secs_f64()));
}

pub fn clear_progress() {
    BAR.get().into_iter().for_each(ProgressBar::finish_and_clear);
}

/// Shows a bar once the work has taken a second, on a terminal only.
pub fn with_progress(settings: Settings) -> Settings {
    if !std::io::stderr().is_terminal() {
        return settings;
    }
    let start = Instant::now();
    settings.on_progress(move |Progress { stage, done, total, .. }| {
        if start.elapsed() >= Duration::from_secs(1) {
            let style = || {
                ProgressStyle::with_template("{msg} {bar:30} {pos}/{len} {elapsed}")
                    .unwrap_or_else(|_| ProgressStyle::default_bar())
            };
            let bar = BAR.get_or_init(|| ProgressBar::new(0).with_style(style()).with_elapsed(start.elapsed()));
            bar.set_message(stage);
            bar.update(|state| {
                state.set_len(total as u64);
                state.set_pos(done as u64);
            });
        }
    })
}

fn resident_bytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    status
        .lines()
        .find_map(|line| line.strip_prefix("RssAnon:"))?
        .split_whitespace()
        .next()?
        .parse::<u64>()
        .ok()
        .map(|kib| kib << 10)
}

/// Ends cleanly on Ctrl-C, and with exit code 3 if the memory passes what the estimates foresaw.
pub fn watch(settings: Settings) {
    // Without a handler the signal still ends the process, only less tidily.
    let _ = ctrlc::set_handler(|| {
        clear_progress();
        files::abandon(130)
    });
    std::thread::spawn(move || {
        let pause = || std::thread::sleep(Duration::from_millis(10));
        while let Some(used) = (pause(), resident_bytes()).1 {
            if used > settings.memory_limit() {
                error(&format!(
                    "the computation passed the memory limit (max-memory) of {} MiB",
                    settings.memory_limit() >> 20
                ));
                files::abandon(3);
            }
        }
    });
}
