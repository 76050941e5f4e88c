//! Why bytes could not be written, and how many.

use std::fs::File;
use std::io;

use rustix::io::Errno;

use crate::words::{cause, size};

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum WriteFault {
    #[error("the disk is full (no space left)")]
    DiskFull,
    #[error("the disk quota is used up")]
    Quota,
    #[error("the file is too large for the limit on file sizes")]
    FileSize,
    #[error("the pipe is full, because its reader does not keep up")]
    PipeFull,
    #[error("{}", cause(&io::Error::from(*.0)))]
    Other(Errno),
}

impl From<Errno> for WriteFault {
    fn from(error: Errno) -> Self {
        match error {
            Errno::NOSPC => Self::DiskFull,
            Errno::DQUOT => Self::Quota,
            Errno::FBIG => Self::FileSize,
            Errno::AGAIN => Self::PipeFull,
            other => Self::Other(other),
        }
    }
}

impl From<io::Error> for WriteFault {
    fn from(error: io::Error) -> Self {
        Errno::from_io_error(&error).unwrap_or(Errno::IO).into()
    }
}

/// What has gone missing from a recording, and the latest reason.
#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("{} lost, {fault}", size(*.bytes))]
pub struct Loss {
    pub bytes: u64,
    pub fault: WriteFault,
}

/// Writes all, or says how much is left: a write that fails may have taken a part.
pub fn append(file: &File, mut bytes: &[u8]) -> Result<(), Loss> {
    while !bytes.is_empty() {
        let loss = |error: Errno| Loss { bytes: bytes.len() as u64, fault: error.into() };
        match rustix::io::retry_on_intr(|| rustix::io::write(file, bytes)).map_err(loss)? {
            0 => return Err(loss(Errno::NOSPC)),
            count => bytes = &bytes[count..],
        }
    }
    Ok(())
}
