//! Listing, loading and storing the presets in one folder.

use std::fs::{self, File};
use std::io::{ErrorKind, Read, Write};
use std::marker::PhantomData;
use std::path::{Path, PathBuf};

use fundament_params::ParamId;
use fundament_params::preset::{HasPresets, Preset};

use crate::error::Error;
use crate::location::root_folder;
use crate::name::{from_file_name, same_name, sort_key, to_file_name};

/// A preset with every value and a comment on each is a few kilobytes.
const MAX_FILE_BYTES: u64 = 256 * 1024;

/// What to do when a name is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IfExists {
    /// Fail with [`Error::Exists`].
    Refuse,
    /// Replace that preset.
    Replace,
}

/// Reads a preset file, wherever it is.
pub fn read_file<P: ParamId>(path: &Path) -> Result<Preset<P>, Error> {
    let mut bytes = Vec::new();
    File::open(path).and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)).map_err(Error::at(path))?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(Error::TooLarge(path.to_owned()));
    }
    Preset::from_bytes(&bytes).map_err(|cause| Error::Invalid { path: path.to_owned(), cause })
}

/// A folder of presets for the plugin whose table is `P`. It is made by the first save.
#[derive(Clone, Debug)]
pub struct PresetFolder<P> {
    path: PathBuf,
    table: PhantomData<P>,
}

impl<P: HasPresets> PresetFolder<P> {
    /// The user's own folder for this plugin.
    pub fn user() -> Result<Self, Error> {
        Ok(Self::at(root_folder().ok_or(Error::NoHome)?.join(P::PLUGIN)))
    }
}

impl<P: ParamId> PresetFolder<P> {
    /// Any folder.
    pub fn at(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), table: PhantomData }
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The names of its presets, in order.
    pub fn list(&self) -> Result<Vec<String>, Error> {
        Ok(self.entries()?.into_iter().map(|(name, _)| name).collect())
    }

    /// Reads the preset of this name, in any letter case.
    pub fn load(&self, name: &str) -> Result<Preset<P>, Error> {
        read_file(&self.existing(name)?)
    }

    /// Stores a preset. It appears whole or not at all, and one that it replaces stays intact until then.
    pub fn save(&self, name: &str, preset: &Preset<P>, if_exists: IfExists) -> Result<(), Error> {
        let path = match (self.find(name)?, if_exists) {
            (Some(_), IfExists::Refuse) => return Err(Error::Exists(name.to_owned())),
            (Some(path), IfExists::Replace) => path,
            (None, _) => self.path.join(to_file_name(name)?),
        };
        fs::create_dir_all(&self.path).map_err(Error::at(&self.path))?;
        // Opened by hand, because a temporary file's own permissions would keep other users out.
        let draft = tempfile::Builder::new().make_in(&self.path, |path| File::create_new(path));
        let mut draft = draft.map_err(Error::at(&self.path))?;
        draft
            .write_all(preset.to_toml().as_bytes())
            .and_then(|()| draft.as_file().sync_all())
            .map_err(Error::at(&path))?;
        let stored = if if_exists == IfExists::Replace { draft.persist(&path) } else { draft.persist_noclobber(&path) };
        stored.map(drop).map_err(|failure| match failure.error.kind() {
            ErrorKind::AlreadyExists => Error::Exists(name.to_owned()),
            _ => Error::at(&path)(failure.error),
        })
    }

    /// Gives a preset a name that no other has.
    pub fn rename(&self, name: &str, new_name: &str) -> Result<(), Error> {
        let (path, new_path) = (self.existing(name)?, self.path.join(to_file_name(new_name)?));
        if self.find(new_name)?.is_some_and(|taken| taken != path) {
            return Err(Error::Exists(new_name.to_owned()));
        }
        fs::rename(&path, new_path).map_err(Error::at(&path))
    }

    /// Removes a preset for good.
    pub fn delete(&self, name: &str) -> Result<(), Error> {
        let path = self.existing(name)?;
        fs::remove_file(&path).map_err(Error::at(&path))
    }

    fn existing(&self, name: &str) -> Result<PathBuf, Error> {
        self.find(name)?.ok_or_else(|| Error::NotFound(name.to_owned()))
    }

    /// Files that were copied in can differ by letter case alone, so the exact spelling wins.
    fn find(&self, name: &str) -> Result<Option<PathBuf>, Error> {
        let alike = self.entries()?.into_iter().filter(|(other, _)| same_name(other, name));
        Ok(alike.min_by_key(|(other, _)| other != name).map(|(_, path)| path))
    }

    fn entries(&self) -> Result<Vec<(String, PathBuf)>, Error> {
        let listing = match fs::read_dir(&self.path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Vec::new()),
            listing => listing.map_err(Error::at(&self.path))?,
        };
        let mut entries = Vec::new();
        for entry in listing {
            let entry = entry.map_err(Error::at(&self.path))?;
            let name = from_file_name(&entry.file_name().to_string_lossy());
            entries.extend(name.map(|name| (name, entry.path())).filter(|(_, path)| path.is_file()));
        }
        entries.sort_by_cached_key(|(name, _)| (sort_key(name), name.clone()));
        Ok(entries)
    }
}
