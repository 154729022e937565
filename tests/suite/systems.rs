//! What real systems printed and saved for `tests/systems/check.py`, and their binary files when damaged.

use std::fs;
use std::path::{Path, PathBuf};

use proptest::prelude::*;
use ringmat::{Error, InputFormat, Limits, Reader};

use crate::support::{files, parse, seeded};

const FOLDER: &str = "tests/systems/samples";

fn is_listing(path: &Path) -> bool {
    path.extension().is_some_and(|end| end == "samples")
}

fn binary_files() -> Vec<PathBuf> {
    files(FOLDER)
        .into_iter()
        .filter(|path| !is_listing(path))
        .collect()
}

/// A sample is headed `@@@ name | dialect | modulus | matrix`. If no text follows, it is the file of that name.
#[test]
fn each_sample_is_the_matrix_that_its_system_held() {
    let listings: Vec<PathBuf> = files(FOLDER)
        .into_iter()
        .filter(|path| is_listing(path))
        .collect();
    assert!(listings.len() >= 16);
    for listing in listings {
        for sample in fs::read_to_string(&listing).unwrap().split("@@@ ").skip(1) {
            let (heading, text) = sample.split_once('\n').unwrap();
            let [name, dialect, modulus, matrix] = heading.split(" | ").collect::<Vec<_>>()[..]
            else {
                panic!()
            };
            let bytes = if text.is_empty() {
                fs::read(listing.with_file_name(name)).unwrap()
            } else {
                text.into()
            };
            let format = if dialect == "auto" {
                InputFormat::for_file(name)
            } else {
                dialect.parse().unwrap()
            };
            let (found, _) = Reader::new()
                .format(format)
                .read(&bytes)
                .unwrap_or_else(|error| panic!("{name}: {error}"));
            let ring = if modulus == "0" {
                String::new()
            } else {
                format!("# ring: GF({modulus})\n")
            };
            assert_eq!(found, parse(&(ring + matrix)), "{name}");
        }
    }
}

#[test]
fn a_file_that_is_cut_short_is_refused_or_whole() {
    for path in binary_files() {
        let bytes = fs::read(&path).unwrap();
        let reader = Reader::new().format(InputFormat::for_file(&path.to_string_lossy()));
        let (whole, _) = reader.read(&bytes).unwrap();
        for length in (16..bytes.len()).step_by(1 + bytes.len() / 200) {
            if let Ok((found, _)) = reader.read(&bytes[..length]) {
                assert_eq!(found, whole, "{path:?} cut at {length}");
            }
        }
    }
}

#[test]
fn unpacking_obeys_the_limit_on_the_input() {
    let is_packed = |path: &PathBuf| {
        path.extension()
            .is_some_and(|end| end == "xlsx" || end == "ods")
    };
    for path in binary_files().into_iter().filter(is_packed) {
        let bytes = fs::read(&path).unwrap();
        let mut limits = Limits::default();
        limits.input_bytes = bytes.len() as u64;
        assert!(
            matches!(
                Reader::new().limits(limits).read(&bytes),
                Err(Error::Limit(_))
            ),
            "{path:?}"
        );
    }

    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    std::io::Write::write_all(&mut packed, "0 0\n".repeat(100_000).as_bytes()).unwrap();
    let packed = packed.finish().unwrap();
    assert_eq!(Reader::new().read(&packed).unwrap().0.shape(), (100_000, 2));
    let mut limits = Limits::default();
    limits.input_bytes = 100_000;
    assert!(matches!(
        Reader::new().limits(limits).read(&packed),
        Err(Error::Limit(_))
    ));
}

#[test]
fn a_name_that_the_file_lacks_is_refused_with_those_it_has() {
    let has_names = |path: &PathBuf| {
        path.extension()
            .is_some_and(|end| end == "mat" || end == "npz" || end == "xlsx")
    };
    for path in binary_files().into_iter().filter(has_names) {
        let bytes = fs::read(&path).unwrap();
        let message = Reader::new()
            .name("other")
            .read(&bytes)
            .unwrap_err()
            .to_string();
        let (_, name) = message.rsplit_once(" are: ").unwrap();
        assert!(Reader::new().name(name).read(&bytes).is_ok(), "{path:?}");
    }
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn a_damaged_file_never_panics(path in prop::sample::select(binary_files()), place: prop::sample::Index, byte: u8) {
        let mut bytes = fs::read(path)?;
        let at = place.index(bytes.len());
        bytes[at] = byte;
        let mut limits = Limits::default();
        limits.entries = 10_000;
        if let Ok((matrix, _)) = Reader::new().limits(limits).read(&bytes) {
            prop_assert_eq!(parse(&matrix.to_string()), matrix);
        }
    }
}
