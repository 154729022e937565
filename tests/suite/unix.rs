//! The command as a process: open files, signals and caps on its memory.

use std::fs;
use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Child, Command, Output, Stdio};
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

fn shell(script: &str, folder: &Path) -> Command {
    let mut command = Command::new("bash");
    command
        .args(["-c", script])
        .env("RINGMAT", env!("CARGO_BIN_EXE_ringmat"))
        .current_dir(folder);
    command
}

/// A command that waits for its input, once it has taken over `SIGTERM`.
fn waiting(script: &str, folder: &Path) -> Child {
    let child = shell(script, folder)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let is_ready = || {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let caught = status
            .lines()
            .find_map(|line| line.strip_prefix("SigCgt:"))
            .unwrap();
        status.contains("ringmat")
            && u64::from_str_radix(caught.trim(), 16).unwrap() >> (Signal::TERM.as_raw() - 1) & 1
                == 1
    };
    while !is_ready() {
        std::thread::sleep(Duration::from_millis(5));
    }
    child
}

#[test]
fn an_open_file_is_written_where_it_stands() {
    let folder = tempfile::tempdir().unwrap();
    let script = r#"echo first > log
        echo '[[2]]' | "$RINGMAT" det - -o /dev/stdout >> log
        echo '[[3]]' | "$RINGMAT" det - -o /dev/fd/5 5>> log"#;
    assert!(shell(script, folder.path()).status().unwrap().success());
    assert_eq!(
        fs::read_to_string(folder.path().join("log")).unwrap(),
        "first\n2\n3\n"
    );
}

#[test]
fn a_signal_ends_it_as_that_signal_and_leaves_no_file() {
    for signal in [Signal::TERM, Signal::KILL] {
        let folder = tempfile::tempdir().unwrap();
        let mut child = waiting(r#"exec "$RINGMAT" det - -o result"#, folder.path());
        let _open_input = child.stdin.take();
        kill_process(Pid::from_child(&child), signal).unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(signal.as_raw()));
        assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    }
}

#[test]
fn an_ignored_hangup_stays_ignored() {
    let folder = tempfile::tempdir().unwrap();
    let mut child = waiting(r#"trap '' HUP; exec "$RINGMAT" det -"#, folder.path());
    kill_process(Pid::from_child(&child), Signal::HUP).unwrap();
    child.stdin.take().unwrap().write_all(b"[[5]]").unwrap();
    assert_eq!(child.wait_with_output().unwrap().stdout, b"5\n");
}

#[test]
fn a_cap_on_the_memory_gives_a_result_or_exit_3() {
    let folder = tempfile::tempdir().unwrap();
    let under = |cap: &str, input: &str| -> Output {
        shell(
            &format!(r#"ulimit {cap}; echo '{input}' | "$RINGMAT" rank - --threads 4"#),
            folder.path(),
        )
        .output()
        .unwrap()
    };
    let powers = format!("[[{}]]", ["2^400000000"; 20].join(", "));
    for cap in ["-v 150000", "-v 400000", "-d 100000"] {
        assert_eq!(under(cap, "[[1, 2], [2, 4]]").stdout, b"1\n", "{cap}");
        assert_eq!(under(cap, &powers).status.code(), Some(3), "{cap}");
    }
}
