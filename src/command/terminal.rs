//! What goes to stderr: messages and the progress bar.

use std::collections::BTreeSet;
use std::io::{IsTerminal, Write};
use std::sync::{Mutex, OnceLock};
use std::time::{Duration, Instant};

use crate::{Progress, Settings};
use anstyle::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressStyle};

static BAR: OnceLock<ProgressBar> = OnceLock::new();
static LATEST: Mutex<Option<Progress>> = Mutex::new(None);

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
    clear_line_for(|| say("note", AnsiColor::Cyan, message));
}

pub fn timing(phase: &str, start: Instant) {
    say(
        "time",
        AnsiColor::Green,
        &format!("{phase} {:.3} s", start.elapsed().as_secs_f64()),
    );
}

/// Names each method when it is first used.
pub fn with_methods(settings: Settings) -> Settings {
    let named = Mutex::new(BTreeSet::new());
    settings.on_method(move |method| {
        if named
            .lock()
            .is_ok_and(|mut named| named.insert(method.to_owned()))
        {
            clear_line_for(|| say("method", AnsiColor::Green, method));
        }
    })
}

fn clear_line_for(write: impl FnOnce()) {
    match BAR.get() {
        Some(bar) => bar.suspend(write),
        None => write(),
    }
}

pub fn clear_progress() {
    if let Some(bar) = BAR.get() {
        bar.finish_and_clear();
    }
}

/// The latest step of the work, for a message that ends it.
pub fn how_far() -> Option<String> {
    let Progress {
        stage, done, total, ..
    } = (*LATEST.lock().ok()?)?;
    Some(format!("{stage}, {done} of {total}"))
}

/// Keeps track of the progress, and on a terminal shows a bar once the work has taken a second.
pub fn with_progress(settings: Settings) -> Settings {
    let is_terminal = std::io::stderr().is_terminal();
    let start = Instant::now();
    settings.on_progress(move |progress| {
        if let Ok(mut latest) = LATEST.try_lock() {
            *latest = Some(progress);
        }
        if is_terminal && start.elapsed() >= Duration::from_secs(1) {
            show(progress, start);
        }
    })
}

fn show(progress: Progress, start: Instant) {
    let style = || {
        ProgressStyle::with_template("{msg} {bar:30} {pos}/{len} {elapsed}")
            .unwrap_or_else(|_| ProgressStyle::default_bar())
    };
    let bar = BAR.get_or_init(|| {
        ProgressBar::new(0)
            .with_style(style())
            .with_elapsed(start.elapsed())
    });
    bar.set_message(progress.stage);
    bar.update(|state| {
        state.set_len(progress.total as u64);
        state.set_pos(progress.done as u64);
    });
}
