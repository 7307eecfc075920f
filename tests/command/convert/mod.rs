//! What `convert` writes, and where.

#[cfg(target_os = "linux")]
mod bounds;
mod directory;
mod file;
mod formats;
mod graphs;
mod hdt_index;
mod interrupted;
mod replacing;
mod resume;
mod shards;
mod sorting;
