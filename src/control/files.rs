//! The files of commands. Plans and jobs only name them, and get or give their content; here they meet the disk.

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind};
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};

use crate::export::{self, Format};
use crate::model::Epoch;
use crate::protocol::args::Given;
use crate::protocol::command::{Call, InputFile, Mode, Planned, Stop};
use crate::protocol::plan::{
    Block, Completeness, Download, Exchange, Failure, Job, Record, Store, StoreError, TrackFormat,
};
use crate::{disk, words};

/// Plans, reading whatever files the plan asks for.
pub fn plan(mut call: Call) -> Planned {
    for given in &mut call.values {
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
    if mode == Mode::Offline && !path.exists() {
        return Ok(InputFile { path, content: None });
    }
    let content = disk::read(&path).map_err(|error| Stop::Unable(error.to_string()))?;
    Ok(InputFile { path, content: Some(content) })
}

/// Runs a job with its files, and gives its summary for the user.
pub fn run(job: &Job, link: &mut dyn Exchange) -> Result<String, Failure> {
    match job {
        Job::Plain(work) => work(link),
        Job::Hosting { folder, work } => work(link, &Folder(folder)),
        Job::Download { path, fetch } => {
            disk::check_writable(path)?;
            save(fetch(link)?, path)
        }
    }
}

impl From<disk::Error> for Failure {
    fn from(error: disk::Error) -> Self {
        Self::Error(error.to_string())
    }
}

fn save(download: Download, path: &Path) -> Result<String, Failure> {
    match download {
        Download::Bytes { content, what } => {
            disk::write(path, &content)?;
            Ok(format!("saved {what} in {}", path.display()))
        }
        Download::Track { records, format, completeness } => save_track(&records, format, completeness, path),
    }
}

/// A track with gaps goes under another name, so that it is not taken for the whole.
fn save_track(
    records: &[Record],
    format: TrackFormat,
    completeness: Completeness,
    path: &Path,
) -> Result<String, Failure> {
    let (count, content) = (records.len(), document(records, format));
    let doubt = match completeness {
        Completeness::Whole => "",
        Completeness::Unchecked => "; it sends them only once, so one that was lost whole would not show",
        Completeness::Gaps => {
            let partial = path.with_added_extension("partial");
            disk::check_writable(&partial)?;
            disk::write(&partial, &content)?;
            let why = format!("records were lost on every try; the {count} whole ones are in {}", partial.display());
            return Err(Failure::Unanswered(why));
        }
    };
    disk::write(path, &content)?;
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
struct Folder<'a>(&'a Path);

impl Store for Folder<'_> {
    fn folder(&self) -> &Path {
        self.0
    }

    fn prepare(&self) -> Result<(), StoreError> {
        Ok(fs::create_dir_all(self.0)?)
    }

    fn erase(&self, name: &str) -> Result<(), StoreError> {
        Ok(fs::write(self.0.join(name), [])?)
    }

    fn size(&self, name: &str) -> Result<u64, StoreError> {
        Ok(fs::metadata(self.0.join(name))?.len())
    }

    fn write(&self, name: &str, block: &Block) -> Result<(), StoreError> {
        let file = OpenOptions::new().create(true).write(true).truncate(false).open(self.0.join(name))?;
        Ok(file.write_all_at(&block.data, block.offset.into())?)
    }

    fn read(&self, name: &str, blocks: &mut [Block]) -> Result<(), StoreError> {
        let file = match File::open(self.0.join(name)) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(()),
            opened => opened?,
        };
        for block in blocks {
            file.read_at(&mut block.data, block.offset.into())?;
        }
        Ok(())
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
