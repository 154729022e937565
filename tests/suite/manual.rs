//! Runs the `console` examples of the manual, and compares what they print.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::support::files;

#[test]
fn the_examples_print_what_the_manual_shows() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folder = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink(root.join("examples"), folder.path().join("examples")).unwrap();
    let path = format!(
        "{}:{}",
        Path::new(env!("CARGO_BIN_EXE_ringmat"))
            .parent()
            .unwrap()
            .display(),
        std::env::var("PATH").unwrap()
    );
    let mut count = 0;
    for page in files("docs")
        .into_iter()
        .chain(["README.md", "examples/README.md"].map(|page| root.join(page)))
    {
        let text = fs::read_to_string(&page).unwrap();
        let blocks = text
            .split("```console")
            .skip(1)
            .filter_map(|rest| rest.split("\n```").next());
        for example in blocks.flat_map(|block| block.split("\n$ ").skip(1)) {
            let (command, expected) = example.split_once('\n').unwrap_or((example, ""));
            let script = format!(
                "exec 2>&1; {}",
                command.replace("cargo run --release -q --", "ringmat")
            );
            let output = Command::new("sh")
                .args(["-c", &script])
                .env("PATH", &path)
                .current_dir(&folder)
                .output()
                .unwrap();
            assert_eq!(
                String::from_utf8(output.stdout).unwrap().trim_end(),
                expected.trim_end(),
                "{command} in {page:?}"
            );
            count += 1;
        }
    }
    assert!(count > 20);
}
