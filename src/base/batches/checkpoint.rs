//! Sealed answers on disk: a folder for each input, and in it a file for each order.

use std::path::PathBuf;
use std::{fs, io};

use super::encoding::Key;
use crate::base::error::{Error, Result};

#[derive(Clone)]
pub(crate) struct Checkpoint(pub PathBuf);

/// What is on disk for a batch.
pub(super) enum Kept {
    Nothing,
    Damaged,
    Answer(Vec<u8>),
}

const PREFIX: &str = "images-";

impl Checkpoint {
    fn folder_of(&self, input: u128) -> PathBuf {
        self.0.join(format!("{PREFIX}{input:032x}"))
    }

    pub(super) fn file_of(&self, key: Key) -> PathBuf {
        self.folder_of(key.input)
            .join(format!("{:032x}", key.order))
    }

    pub(super) fn refusal(&self, cause: &io::Error) -> Error {
        Error::Invalid(format!(
            "no checkpoint can be kept in {}: {cause}",
            self.0.display()
        ))
    }

    pub fn create(&self) -> Result<()> {
        if self.0.as_os_str().is_empty() {
            return Err(Error::Invalid(
                "a checkpoint needs the name of a folder".into(),
            ));
        }
        if self.0.is_file() {
            return Err(self.refusal(&io::ErrorKind::NotADirectory.into()));
        }
        fs::create_dir_all(&self.0).map_err(|cause| self.refusal(&cause))
    }

    /// Whether it has images, but none of this input.
    pub(super) fn is_foreign_to(&self, input: u128) -> bool {
        let Ok(entries) = fs::read_dir(&self.0) else {
            return false;
        };
        let mut names = entries.flatten().map(|entry| entry.file_name());
        !self.folder_of(input).exists()
            && names.any(|name| name.to_string_lossy().starts_with(PREFIX))
    }

    pub(super) fn make_room_for(&self, input: u128) -> Result<()> {
        self.create()?;
        fs::create_dir_all(self.folder_of(input)).map_err(|cause| self.refusal(&cause))
    }

    pub(super) fn load(&self, key: Key) -> Kept {
        match fs::read(self.file_of(key)) {
            Ok(sealed) => key.unseal(sealed).map_or(Kept::Damaged, Kept::Answer),
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => Kept::Nothing,
            Err(_) => Kept::Damaged,
        }
    }

    /// A file gets its name only when it is whole. If the power fails before it reaches the disk, its seal shows that.
    pub(super) fn save(&self, key: Key, sealed: &[u8]) -> io::Result<()> {
        let file = self.file_of(key);
        let unfinished = file.with_extension("part");
        fs::write(&unfinished, sealed)?;
        fs::rename(unfinished, file)
    }
}
