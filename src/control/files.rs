//! The files of commands. Plans and jobs only name them, and get or give their content; here they meet the disk.

use std::cell::RefCell;
use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::export::{self, Format};
use crate::model::Epoch;
use crate::protocol::args::Given;
use crate::protocol::command::{Call, InputFile, Mode, Planned, Stop};
use crate::protocol::plan::{
    Block, Completeness, Download, Exchange, Failure, Job, Record, Store, StoreError, TrackFormat,
};
use crate::{disk, words};

/// Files by the names that a command gives them, each with its content or the reason why there is none.
pub type Contents = Vec<(PathBuf, Result<Vec<u8>, StoreError>)>;

thread_local! {
    /// On a service's thread, the only files that a plan can read: its own disk is not for its clients.
    static LENT: RefCell<Option<Contents>> = const { RefCell::new(None) };
}

/// From here on, plans on this thread see these files and no others.
pub fn confine_to(contents: Contents) {
    LENT.set(Some(contents));
}

/// One thing that a command does to one file or folder.
#[derive(Debug, Serialize, Deserialize)]
pub enum Access {
    Read,
    CheckWritable,
    Write(Vec<u8>),
    MakeFolder,
    Erase,
    Size,
    WriteAt(u32, Vec<u8>),
    /// Bytes beyond the file's end, or of a missing file, stay as they are given.
    ReadAt(u32, Vec<u8>),
}

/// What an `Access` has read, where it reads.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct Found {
    pub bytes: Vec<u8>,
    size: u64,
}

/// Carries out an `Access`, here or elsewhere.
pub type Disk<'a> = &'a dyn Fn(&Path, Access) -> Result<Found, StoreError>;

/// The `Disk` of this process.
pub fn access(path: &Path, access: Access) -> Result<Found, StoreError> {
    let mut found = Found::default();
    match access {
        Access::Read if !path.exists() => {
            found.bytes = disk::read(path).map_err(|error| StoreError::Missing(error.to_string()))?
        }
        Access::Read => found.bytes = disk::read(path)?,
        Access::CheckWritable => disk::check_writable(path)?,
        Access::Write(content) => disk::write(path, &content)?,
        Access::MakeFolder => fs::create_dir_all(path)?,
        Access::Erase => fs::write(path, [])?,
        Access::Size => found.size = fs::metadata(path)?.len(),
        Access::WriteAt(offset, data) => OpenOptions::new()
            .create(true)
            .write(true)
            .truncate(false)
            .open(path)?
            .write_all_at(&data, offset.into())?,
        Access::ReadAt(offset, data) => {
            found.bytes = data;
            match File::open(path) {
                Err(error) if error.kind() == ErrorKind::NotFound => {}
                opened => _ = opened?.read_at(&mut found.bytes, offset.into())?,
            }
        }
    }
    Ok(found)
}

/// Plans, reading whatever files the plan asks for.
pub fn plan(mut call: Call) -> Planned {
    for given in call.values.iter_mut().filter(|_| LENT.with_borrow(Option::is_none)) {
        if let Given::Path(path) = given {
            *path = disk::expand_home(&path.to_string_lossy());
        }
    }
    loop {
        match call.plan() {
            Err(Stop::Read(path)) => call.files.push(read(path, call.context.mode)?),
            planned => return planned,
        }
    }
}

/// Without a receiver, defaults stand in for a file that is not there.
fn read(path: PathBuf, mode: Mode) -> Result<InputFile, Stop> {
    let content =
        LENT.with_borrow(|lent| match lent.as_ref().map(|lent| lent.iter().find(|(name, _)| *name == path)) {
            None => access(&path, Access::Read).map(|found| found.bytes),
            Some(Some((_, content))) => content.clone(),
            Some(None) => Err(StoreError::Missing(format!("{} has not reached the service", path.display()))),
        });
    match content {
        Ok(content) => Ok(InputFile { path, content: Some(content) }),
        Err(StoreError::Missing(_)) if mode == Mode::Offline => Ok(InputFile { path, content: None }),
        Err(error) => Err(Stop::Unable(error.to_string())),
    }
}

/// Runs a job with its files, and gives its summary for the user.
pub fn run(job: &Job, link: &mut dyn Exchange, disk: Disk) -> Result<String, Failure> {
    match job {
        Job::Plain(work) => work(link),
        Job::Hosting { folder, work } => work(link, &Folder { folder, disk }),
        Job::Download { path, fetch } => {
            require(disk, path, Access::CheckWritable)?;
            save(fetch(link)?, path, disk)
        }
    }
}

fn require(disk: Disk, path: &Path, access: Access) -> Result<(), Failure> {
    disk(path, access).map(drop).map_err(|error| Failure::Error(error.to_string()))
}

fn save(download: Download, path: &Path, disk: Disk) -> Result<String, Failure> {
    match download {
        Download::Bytes { content, what } => {
            require(disk, path, Access::Write(content))?;
            Ok(format!("saved {what} in {}", path.display()))
        }
        Download::Track { records, format, completeness } => save_track(&records, format, completeness, path, disk),
    }
}

/// A track with gaps goes under this name, so that it is not taken for the whole.
pub fn partial(path: &Path) -> PathBuf {
    path.with_added_extension("partial")
}

fn save_track(
    records: &[Record],
    format: TrackFormat,
    completeness: Completeness,
    path: &Path,
    disk: Disk,
) -> Result<String, Failure> {
    let (count, content) = (records.len(), document(records, format));
    let doubt = match completeness {
        Completeness::Whole => "",
        Completeness::Unchecked => "; it sends them only once, so one that was lost whole would not show",
        Completeness::Gaps => {
            let partial = partial(path);
            require(disk, &partial, Access::CheckWritable)?;
            require(disk, &partial, Access::Write(content))?;
            let why = format!("records were lost on every try; the {count} whole ones are in {}", partial.display());
            return Err(Failure::Unanswered(why));
        }
    };
    require(disk, path, Access::Write(content))?;
    Ok(format!("saved {count} records in {}{doubt}", path.display()))
}

fn document(records: &[Record], format: TrackFormat) -> Vec<u8> {
    let format = match format {
        TrackFormat::Gpx => Format::Gpx,
        TrackFormat::Csv => Format::Csv,
    };
    export::document(format, records.iter().map(|record| Epoch::new(record.date, record.time, record.solution)))
}

/// Where a receiver's own files are kept.
struct Folder<'a> {
    folder: &'a Path,
    disk: Disk<'a>,
}

impl Folder<'_> {
    fn access(&self, name: &str, access: Access) -> Result<Found, StoreError> {
        (self.disk)(&self.folder.join(name), access)
    }
}

impl Store for Folder<'_> {
    fn folder(&self) -> &Path {
        self.folder
    }

    fn prepare(&self) -> Result<(), StoreError> {
        (self.disk)(self.folder, Access::MakeFolder).map(drop)
    }

    fn erase(&self, name: &str) -> Result<(), StoreError> {
        self.access(name, Access::Erase).map(drop)
    }

    fn size(&self, name: &str) -> Result<u64, StoreError> {
        Ok(self.access(name, Access::Size)?.size)
    }

    fn write(&self, name: &str, block: &Block) -> Result<(), StoreError> {
        self.access(name, Access::WriteAt(block.offset, block.data.clone())).map(drop)
    }

    fn read(&self, name: &str, blocks: &mut [Block]) -> Result<(), StoreError> {
        for block in blocks {
            let found = self.access(name, Access::ReadAt(block.offset, block.data.clone()))?;
            block.data.iter_mut().zip(found.bytes).for_each(|(place, byte)| *place = byte);
        }
        Ok(())
    }
}

impl From<disk::Error> for StoreError {
    fn from(error: disk::Error) -> Self {
        Self::Failed(error.to_string())
    }
}

impl From<io::Error> for StoreError {
    fn from(error: io::Error) -> Self {
        let cause = words::cause(&error);
        match error.kind() {
            ErrorKind::NotFound => Self::Missing(cause),
            ErrorKind::InvalidInput => Self::Invalid(cause),
            _ => Self::Failed(cause),
        }
    }
}
