//! Reads raw bytes from files, maps, buffers and pipes.
//!
//! A [`Stream`] is read from front to back, and a [`Seekable`] at any offset. Text leaves both in
//! [`Block`]s, which can move between threads.

mod block;
mod directory;
mod file;
mod map;
mod progress;
#[cfg(unix)]
mod rescue;
mod seekable;
mod stream;

use std::sync::Arc;

pub(crate) use block::Block;
pub(super) use block::{Pool, View};
pub(super) use directory::OpenDirectory;
pub(crate) use file::WatchedFile;
pub(super) use progress::Progress;
#[cfg(unix)]
pub(super) use rescue::{has_spoilt_map, rescue};
pub(super) use seekable::Seekable;
pub(super) use stream::{LEAST_ROOM, ReaderSource, Source, Stream, cut_off, damaged};

/// A buffer that several threads can read.
pub(super) type Bytes = Arc<dyn AsRef<[u8]> + Send + Sync>;
