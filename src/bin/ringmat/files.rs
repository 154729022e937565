//! Reading files, and replacing them only by complete results.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use ringmat::{Error, Limits, Report, Writer};

/// The temporary file that is being written, for [`abandon`] to remove.
static UNFINISHED: Mutex<Option<PathBuf>> = Mutex::new(None);

pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub fn read(path: &Path, limits: &Limits) -> Result<Vec<u8>, Error> {
    let (source, length): (Box<dyn Read>, u64) = if is_standard(path) {
        (Box::new(io::stdin()), 0)
    } else {
        let file = File::open(path)?;
        let length = file.metadata()?.len();
        (Box::new(file), length)
    };
    limits.check_input(length)?;
    let mut bytes = Vec::with_capacity(length as usize + 1);
    source.take(limits.input_bytes + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Fails before the work, not after it, if the result has nowhere to go.
pub fn check_destination(path: &Path) -> Result<(), Error> {
    if path.is_dir() {
        Err(io::Error::from(io::ErrorKind::IsADirectory).into())
    } else {
        Ok(fs::metadata(folder(path)).map(|_| ())?)
    }
}

pub fn write(writer: Writer, report: &Report, destination: Option<&Path>) -> Result<(), Error> {
    let Some(path) = destination.filter(|path| !is_standard(path)) else {
        return writer.abridged(io::stdout().is_terminal()).write(report, BufWriter::new(io::stdout()));
    };
    // Devices and pipes cannot be replaced, and a link must keep pointing at its file.
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return writer.write(report, BufWriter::new(File::options().write(true).open(path)?));
    }
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let mut unfinished = UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner);
    let temporary =
        tempfile::Builder::new().prefix(".ringmat-").make_in(folder(&path), |path| File::create_new(path))?;
    *unfinished = Some(temporary.path().to_owned());
    drop(unfinished);
    existing.into_iter().try_for_each(|metadata| temporary.as_file().set_permissions(metadata.permissions()))?;
    writer.write(report, BufWriter::new(temporary.as_file()))?;
    temporary.persist(path).map(|_| ()).map_err(|error| error.error.into())
}

/// Ends the process at once, leaving no partial file.
pub fn abandon(code: i32) -> ! {
    let unfinished = UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner);
    // The file is already gone if its writer finished.
    let _ = unfinished.as_ref().map(fs::remove_file);
    std::process::exit(code)
}
