//! What `convert` writes, and where.

mod directory;
mod file;
mod formats;
mod shards;
mod sorting;
