//! The command: exit codes, messages, files, and the same bytes on any processor and thread count.

use std::fmt::Write;
use std::fs;
use std::process::Output;

use assert_cmd::Command;

use crate::support::{integers, scrambled};

fn ringmat(words: &str, input: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ringmat"));
    command
        .args(words.split(' '))
        .write_stdin(input)
        .current_dir(env!("CARGO_MANIFEST_DIR"));
    command
}

fn text(bytes: &[u8]) -> &str {
    std::str::from_utf8(bytes).unwrap()
}

#[test]
fn refusals() {
    let cases = [
        ("inverse -", "[1 2; 2 4]"),
        ("solve - examples/heights.csv", "[1; 1; 1; 1; 1]"),
        ("birkhoff -", "[[z + 2, 1], [0, z]]"),
        ("wiener-hopf -", "[[z^2 + 1]]"),
        ("ldlt -", "[0 1; 1 0]"),
        ("det -", "[1 2 3; 4 5 6]"),
        ("wiener-hopf -", "[z 1]"),
        ("mul - examples/loop.txt", "[1 2 3]"),
        ("det -", "[[1, 2],\n [3, log(x)]]"),
        ("det - --mod 7", "[[1/7]]"),
        ("popov -", "[1 2; 3 4]"),
        ("smith -", "[x y]"),
        ("ldu - --show X", "[1]"),
        ("ldu - --format csv", "[1]"),
        ("verify -", "{}"),
        ("det -", "[[9^9^9]]"),
        ("ldu - --max-memory 20M", "1000000 5 M\n0 0 0"),
    ];
    let mut all = String::new();
    for (words, input) in cases {
        let Output {
            status,
            stdout,
            stderr,
        } = ringmat(words, input).output().unwrap();
        assert_eq!(text(&stdout), "");
        writeln!(
            all,
            "ringmat {words} on {input:?}: exit {}\n{}",
            status.code().unwrap(),
            text(&stderr)
        )
        .unwrap();
    }
    insta::assert_snapshot!(all);
}

#[test]
fn instruction_sets_and_thread_counts_agree() {
    let numbers = integers(&scrambled(170, 171, 1).map(|entry| entry % 4)).to_string();
    let long = integers(&scrambled(21, 21, 2).map(|entry| format!("({entry})^30 + 1"))).to_string();
    let polynomials =
        integers(&scrambled(9, 9, 3).map(|entry| format!("(z + {entry})^3"))).to_string();
    let cases = [
        ("ldu -", &numbers),
        ("kernel -", &numbers),
        ("echelon - --mod 2147483647", &numbers),
        ("inverse -", &long),
        ("ldu -", &polynomials),
        ("hermite - --mod 65521", &polynomials),
    ];
    for (words, input) in cases {
        let run = |simd: &str, threads: &str| {
            ringmat(words, input)
                .env("RINGMAT_SIMD", simd)
                .args(["--threads", threads])
                .assert()
                .success()
                .get_output()
                .stdout
                .clone()
        };
        let expected = run("portable", "2");
        assert!(
            [
                ("avx2", "1"),
                ("avx2", "3"),
                ("avx512", "1"),
                ("avx512", "5")
            ]
            .iter()
            .all(|(simd, threads)| run(simd, threads) == expected),
            "{words}"
        );
    }
}

#[test]
fn a_file_is_replaced_only_by_a_complete_result() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("out.txt");
    fs::write(&file, "old").unwrap();
    ringmat("inverse - -o", "[1 2; 2 4]")
        .arg(&file)
        .assert()
        .code(1);
    ringmat("ldu - --format csv -o", "[1]")
        .arg(&file)
        .assert()
        .code(2);
    assert_eq!(fs::read_to_string(&file).unwrap(), "old");
    ringmat("det - -o", "[1 2; 3 4]")
        .arg(&file)
        .assert()
        .success()
        .stdout("");
    assert_eq!(
        (
            fs::read_to_string(&file).unwrap().as_str(),
            folder.path().read_dir().unwrap().count()
        ),
        ("-2\n", 1)
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_and_a_closed_pipe_is_none() {
    assert!(
        text(
            &ringmat("det - -o /dev/full", "[1]")
                .assert()
                .code(2)
                .get_output()
                .stderr
        )
        .contains("/dev/full")
    );
    let pipeline = format!(
        "set -o pipefail; '{}' ldu - | head -c 1",
        env!("CARGO_BIN_EXE_ringmat")
    );
    Command::new("bash")
        .args(["-c", &pipeline])
        .write_stdin(integers(&scrambled(90, 90, 1)).to_string())
        .assert()
        .success()
        .stderr("");
}

#[test]
fn notes_and_timings_go_to_stderr_without_colour() {
    let output = ringmat("det - --timings", "[[i]]").output().unwrap();
    assert_eq!(text(&output.stdout), "I\n");
    assert!(
        ["note:", "read", "compute", "write"]
            .iter()
            .all(|word| text(&output.stderr).contains(word))
            && !output.stderr.contains(&0x1b)
    );
}

#[test]
fn every_command_has_an_example_and_completions() {
    let help =
        |words: &str| text(&ringmat(words, "").assert().success().get_output().stdout).to_owned();
    let overview = help("--help");
    let script = help("completions bash");
    let listed = overview
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .take_while(|line| !line.starts_with("  help"));
    let commands: Vec<&str> = listed
        .filter(|line| !line.starts_with("   "))
        .filter_map(|line| line.split_whitespace().next())
        .collect();
    assert_eq!(commands.len(), 29);
    assert!(commands.iter().all(|name| {
        help(&format!("{name} --help")).contains(&format!("Example:\n  ringmat {name} "))
            && script.contains(name)
    }));
}
