//! Marks the build with a hash of its source. Two commits can have one version number and yet choose other primes or
//! points, so workers and checkpoints are matched by this mark too.

use std::path::Path;
use std::{fs, io};

/// Fowler, Noll and Vo's hash, without the carriage returns that a checkout on Windows adds.
fn absorb(path: &Path, hash: &mut u32) -> io::Result<()> {
    if path.is_dir() {
        let mut paths = Vec::new();
        for entry in fs::read_dir(path)? {
            paths.push(entry?.path());
        }
        paths.sort();
        for inner in paths {
            absorb(&inner, hash)?;
        }
    } else if path.extension().is_some_and(|extension| extension == "rs") {
        for byte in fs::read(path)? {
            if byte != b'\r' {
                *hash = (*hash ^ u32::from(byte)).wrapping_mul(0x0100_0193);
            }
        }
    }
    Ok(())
}

fn main() -> io::Result<()> {
    let mut hash = 0x811c_9dc5;
    // In a published package the kernels are elsewhere, and have an exact version.
    for folder in ["src", "kernels/src"] {
        if Path::new(folder).exists() {
            absorb(Path::new(folder), &mut hash)?;
            println!("cargo::rerun-if-changed={folder}");
        }
    }
    println!("cargo::rustc-env=RINGMAT_SOURCE={hash:08x}");
    Ok(())
}
