//! A file to write, or a pipe. It gets the whole result or nothing.

use std::fs::{self, File};
use std::io::{self, BufWriter, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};

use crate::draft::Draft;
use crate::input::is_standard;
use crate::name::name_of;

/// Large enough that a system call costs little.
const BUFFER_BYTES: usize = 256 << 10;

/// Where a result goes.
pub struct Output {
    /// What messages call it.
    pub name: String,
    place: Place,
}

enum Place {
    Standard,
    /// A device or a named pipe, which must be written to and never replaced.
    Stream(PathBuf),
    File {
        path: PathBuf,
        may_replace: bool,
    },
}

impl Output {
    /// Refuses a place that cannot or may not be written, before any work is done.
    pub fn check(path: &Path, force: bool) -> Result<Self> {
        if is_standard(path) {
            ensure!(!io::stdout().is_terminal(), "standard output is a terminal; pipe it into a program or a file");
            return Ok(Self { name: "standard output".to_owned(), place: Place::Standard });
        }
        let name = name_of(path);
        let place = match fs::metadata(path) {
            _ if path.is_dir() || name.ends_with(std::path::is_separator) => {
                bail!("{name}: it is a folder, not a file")
            }
            Ok(found) if !found.is_file() => Place::Stream(path.to_owned()),
            Ok(_) if !force => bail!("{name}: it exists already; --force replaces it"),
            // A link keeps pointing to its file, which is what gets replaced.
            Ok(_) => Place::File { path: path.canonicalize().context(name.clone())?, may_replace: true },
            Err(_) => Place::File { path: path.to_owned(), may_replace: force },
        };
        Ok(Self { name, place })
    }

    /// Whether a write that fails leaves no trace, so that another can follow. A pipe's reader would see its end.
    pub(crate) fn can_start_over(&self) -> bool {
        matches!(self.place, Place::File { .. })
    }

    /// The folder that holds the work in progress, made if need be: the output's own, which is known to have room.
    pub fn prepare_folder(&self) -> Result<PathBuf> {
        let Place::File { path, .. } = &self.place else { return Ok(std::env::temp_dir()) };
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        fs::create_dir_all(folder).with_context(|| format!("{}: cannot make its folder", self.name))?;
        Ok(folder.to_owned())
    }

    /// Has `content` write a draft, and puts that in place if all went well.
    pub fn write(&self, content: impl FnOnce(&mut BufWriter<&mut File>) -> Result<()>) -> Result<()> {
        let folder = self.prepare_folder()?;
        let fill = |file: &mut File| -> Result<()> {
            let mut buffered = BufWriter::with_capacity(BUFFER_BYTES, file);
            content(&mut buffered)?;
            Ok(buffered.rewind()?)
        };
        let written = match &self.place {
            Place::Standard => pour(fill, &mut io::stdout().lock()),
            Place::Stream(path) => File::create(path).map_err(Into::into).and_then(|mut pipe| pour(fill, &mut pipe)),
            Place::File { path, may_replace } => Draft::new(&folder).map_err(Into::into).and_then(|mut draft| {
                if cfg!(unix)
                    && let Ok(replaced) = fs::metadata(path)
                {
                    // Before it is filled, so that a private file is never open to others. Some drives have no modes.
                    let _ = draft.file().set_permissions(replaced.permissions());
                }
                fill(draft.file())?;
                draft.publish(path, *may_replace).map_err(|error| match error.kind() {
                    io::ErrorKind::AlreadyExists => anyhow!("something else wrote it meanwhile; --force replaces it"),
                    _ => error.into(),
                })
            }),
        };
        written.context(self.name.clone())
    }
}

/// Fills a nameless file first, since headers are completed last and a pipe cannot go back to them.
fn pour(fill: impl FnOnce(&mut File) -> Result<()>, pipe: &mut impl Write) -> Result<()> {
    let mut file = tempfile::tempfile()?;
    fill(&mut file)?;
    io::copy(&mut file, pipe)?;
    Ok(pipe.flush()?)
}
