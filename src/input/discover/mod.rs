//! Finds the files of a load. Nothing is opened here, so one thread can feed many.

mod entries;
mod files;
mod input;
mod total;
mod walk;

pub(crate) use entries::entries;
pub use files::{Files, InputFile};
pub use input::Input;
pub(crate) use total::Total;
