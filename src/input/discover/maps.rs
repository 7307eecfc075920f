//! Tells the command about the files that are mapped.

use super::input::Input;

impl Input {
    /// For the command's panic hook, and no part of the stable interface. Whether any input that is
    /// mapped now has changed or lost pages, and so will fail.
    #[doc(hidden)]
    pub fn has_spoilt_map() -> bool {
        crate::input::bytes::has_spoilt_map()
    }
}
