//! The records of a pax extended header: `LENGTH KEY=VALUE` and a newline.
//!
//! A value may hold newlines, so only the length tells where a record ends. The tar crate splits at
//! newlines instead, and stops at an empty line.

/// The keys and values. A record that is malformed is passed over up to its next newline.
pub fn records(mut data: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    std::iter::from_fn(move || {
        loop {
            if let Some((key, value, length)) = record(data) {
                data = &data[length..];
                return Some((key, value));
            }
            data = &data[memchr::memchr(b'\n', data)? + 1..];
        }
    })
}

/// The key, value and whole length of the first record.
fn record(data: &[u8]) -> Option<(&[u8], &[u8], usize)> {
    let digits = data.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let length = str::from_utf8(&data[..digits]).ok()?.parse().ok()?;
    let pair = data.get(digits..length)?.strip_prefix(b" ")?.strip_suffix(b"\n")?;
    let equals = memchr::memchr(b'=', pair)?;
    Some((&pair[..equals], &pair[equals + 1..], length))
}
