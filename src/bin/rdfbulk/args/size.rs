//! Byte counts on the command line.

use std::fmt;
use std::str::FromStr;

/// A number of bytes, written plainly or in binary units: `4096`, `64K`, `256MiB`.
#[derive(Clone, Copy)]
pub struct Size(pub u64);

const UNITS: [(&str, u64); 4] = [("G", 1 << 30), ("M", 1 << 20), ("K", 1 << 10), ("", 1)];

impl FromStr for Size {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const EXPECTED: &str = "expected a whole number of bytes, which may end in K, M or G";
        let text = text.to_ascii_uppercase();
        let (digits, unit) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
        let unit = unit.trim_start();
        let unit = unit.strip_suffix("IB").or(unit.strip_suffix('B')).unwrap_or(unit);
        let (_, factor) = UNITS.into_iter().find(|(name, _)| *name == unit).ok_or(EXPECTED)?;
        let number: u64 = digits.parse().map_err(|_| EXPECTED)?;
        number.checked_mul(factor).map(Self).ok_or("the size is too large")
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let exact = UNITS.into_iter().find(|(_, factor)| self.0.is_multiple_of(*factor));
        let (unit, factor) = exact.unwrap_or(("", 1));
        write!(f, "{}{unit}", self.0 / factor)
    }
}
