//! Byte counts as people write them.

use crate::fault::{Code, Fault};

/// Reads a number of bytes, written plainly or in binary units: `4096`, `64K`, `256MiB`, `4g`.
///
/// ```
/// assert_eq!(rdfbulk::parse_size("64K")?, 65_536);
/// assert!(rdfbulk::parse_size("1.5G").is_err());
/// # Ok::<(), rdfbulk::Fault>(())
/// ```
///
/// # Errors
/// [`Code::InvalidArgument`] if the text is no such number, or the number is too large.
pub fn parse_size(text: &str) -> Result<u64, Fault> {
    let refusal = |message| Fault::new(Code::InvalidArgument, message);
    let no_size = || refusal("expected a whole number of bytes, which may end in K, M or G");
    let text = text.to_ascii_uppercase();
    let (digits, unit) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    let unit = unit.trim_start();
    let factor = match unit.strip_suffix("IB").or(unit.strip_suffix('B')).unwrap_or(unit) {
        "" => 1,
        "K" => 1 << 10,
        "M" => 1 << 20,
        "G" => 1 << 30,
        _ => return Err(no_size()),
    };
    let number: u64 = digits.parse().map_err(|_| no_size())?;
    number.checked_mul(factor).ok_or_else(|| refusal("the size is too large"))
}
