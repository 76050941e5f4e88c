//! The files that a receiver keeps on its host. It reads and writes them in pieces while a job runs.

use std::path::Path;

/// One folder of files, each known by its name.
pub trait Store {
    /// For messages.
    fn folder(&self) -> &Path;
    /// Makes the folder unless it is there.
    fn prepare(&self) -> Result<(), StoreError>;
    /// Leaves an empty file.
    fn erase(&self, name: &str) -> Result<(), StoreError>;
    fn size(&self, name: &str) -> Result<u64, StoreError>;
    fn write(&self, name: &str, block: &Block) -> Result<(), StoreError>;
    /// Fills each block from its offset. Bytes beyond the file's end, or of a missing file, are left as they are.
    fn read(&self, name: &str, blocks: &mut [Block]) -> Result<(), StoreError>;
}

/// A piece of a file.
pub struct Block {
    pub offset: u32,
    pub data: Vec<u8>,
}

/// Each holds its cause in words, to follow the path in a message.
#[derive(Clone, Debug, thiserror::Error, serde::Serialize, serde::Deserialize)]
pub enum StoreError {
    #[error("{0}")]
    Missing(String),
    /// The request is at fault, and the store is not.
    #[error("{0}")]
    Invalid(String),
    #[error("{0}")]
    Failed(String),
}
