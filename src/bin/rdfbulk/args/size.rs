//! Byte counts on the command line.

use std::fmt;
use std::str::FromStr;

/// A number of bytes, written plainly or in binary units: `4096`, `64K`, `256MiB`.
#[derive(Clone, Copy)]
pub struct Size(pub u64);

const UNITS: [(&str, u64); 4] = [("G", 1 << 30), ("M", 1 << 20), ("K", 1 << 10), ("", 1)];

impl FromStr for Size {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        rdfbulk::parse_size(text).map(Self).map_err(|fault| fault.message().to_owned())
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let exact = UNITS.into_iter().find(|(_, factor)| self.0.is_multiple_of(*factor));
        let (unit, factor) = exact.unwrap_or(("", 1));
        write!(f, "{}{unit}", self.0 / factor)
    }
}
