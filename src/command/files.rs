//! Reading files, and replacing them only by complete results.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::{Error, Limits, Report, Writer};

/// The temporary file that is being written, for [`remove_unfinished`] to remove.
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
    source
        .take(limits.input_bytes + 1)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn folder(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// Fails before the work, not after it, if the result has nowhere to go.
pub fn check_destination(path: &Path) -> Result<(), Error> {
    if path.is_dir() {
        Err(io::Error::from(io::ErrorKind::IsADirectory).into())
    } else {
        Ok(fs::metadata(folder(path)).map(|_| ())?)
    }
}

/// The number of the open file that a path such as `/dev/stdout` or `/dev/fd/3` leads to.
fn descriptor(path: &Path) -> Option<u32> {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let parent = fs::canonicalize(folder(&path)).ok()?;
        if parent == Path::new("/dev/fd")
            || parent.starts_with(format!("/proc/{}", std::process::id())) && parent.ends_with("fd")
        {
            return path.file_name()?.to_str()?.parse().ok();
        }
        path = parent.join(fs::read_link(&path).ok()?);
    }
    None
}

pub fn write(writer: Writer, report: &Report, destination: Option<&Path>) -> Result<(), Error> {
    let Some(path) = destination.filter(|path| !is_standard(path)) else {
        return writer
            .abridged(io::stdout().is_terminal())
            .write(report, BufWriter::new(io::stdout()));
    };
    // What the shell has opened goes on where it stands. Devices and pipes cannot be replaced.
    match descriptor(path) {
        Some(1) => writer.write(report, BufWriter::new(io::stdout())),
        Some(2) => writer.write(report, BufWriter::new(io::stderr())),
        Some(_) => writer.write(
            report,
            BufWriter::new(File::options().append(true).open(path)?),
        ),
        None if fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) => writer.write(
            report,
            BufWriter::new(File::options().write(true).open(path)?),
        ),
        // A link must keep pointing at its file.
        None => replace(
            &fs::canonicalize(path).unwrap_or_else(|_| path.to_owned()),
            &|file| writer.write(report, BufWriter::new(file)),
        ),
    }
}

/// A file in `folder` that `make` creates under a new name, and that is removed if the process ends early.
fn temporary<T>(
    folder: &Path,
    make: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<tempfile::NamedTempFile<T>> {
    let mut unfinished = UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner);
    let temporary = tempfile::Builder::new()
        .prefix(".ringmat-")
        .make_in(folder, make)?;
    *unfinished = Some(temporary.path().to_owned());
    Ok(temporary)
}

fn replace(path: &Path, fill: &dyn Fn(&File) -> Result<(), Error>) -> Result<(), Error> {
    let fill = |file: &File| {
        if let Ok(existing) = fs::metadata(path) {
            file.set_permissions(existing.permissions())?;
        }
        fill(file)
    };
    let complete = match nameless(folder(path), &fill)? {
        Some(complete) => complete,
        None => {
            let named = temporary(folder(path), |name| File::create_new(name))?;
            fill(named.as_file())?;
            named.into_temp_path()
        }
    };
    complete.persist(path).map_err(|error| error.error.into())
}

/// Fills a file that has no name until it is complete, so that not even `SIGKILL` leaves it behind.
/// `None` if the file system has no such files.
#[cfg(target_os = "linux")]
fn nameless(
    folder: &Path,
    fill: &dyn Fn(&File) -> Result<(), Error>,
) -> Result<Option<tempfile::TempPath>, Error> {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    let Ok(opened) = open(
        folder,
        OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC,
        Mode::from(0o666),
    ) else {
        return Ok(None);
    };
    let file = File::from(opened);
    fill(&file)?;
    let handle = format!("/proc/self/fd/{}", file.as_raw_fd());
    let linked = temporary(folder, |name| {
        Ok(linkat(CWD, &handle, CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    });
    Ok(linked.ok().map(tempfile::NamedTempFile::into_temp_path))
}

#[cfg(not(target_os = "linux"))]
fn nameless(
    _: &Path,
    _: &dyn Fn(&File) -> Result<(), Error>,
) -> Result<Option<tempfile::TempPath>, Error> {
    Ok(None)
}

/// Removes the file that is being written. No other is begun while the guard lives.
pub fn remove_unfinished() -> MutexGuard<'static, Option<PathBuf>> {
    let unfinished = UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner);
    // The file is already gone if its writer finished.
    let _ = unfinished.as_ref().map(fs::remove_file);
    unfinished
}
