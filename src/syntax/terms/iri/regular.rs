//! Decides whether an IRI is regular: valid, absolute and free of dot segments.
//!
//! Common IRIs are cleared sixteen bytes at a time, and oxiri judges the rest.

use oxiri::Iri;
use wide::u8x16;

use crate::scan::within;

#[inline]
pub(crate) fn is_regular(text: &str) -> bool {
    is_plain(text.as_bytes()) || is_regular_by_oxiri(text)
}

#[cold]
fn is_regular_by_oxiri(text: &str) -> bool {
    Iri::parse(text).is_ok() && !has_dot_segment(text)
}

/// Whether the path of an absolute IRI has a segment that resolving it would remove.
pub(crate) fn has_dot_segment(iri: &str) -> bool {
    let iri = Iri::parse_unchecked(iri);
    let path = iri.path();
    let mut dots = memchr::memchr_iter(b'.', path.as_bytes());
    dots.any(|at| at == 0 || path.as_bytes()[at - 1] == b'/')
        && path.split('/').any(|segment| matches!(segment, "." | ".."))
}

/// The length of a valid scheme with its colon.
pub(super) fn scheme_length(bytes: &[u8]) -> Option<usize> {
    let is_inner = |byte: &u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
    let colon = bytes.iter().position(|byte| !is_inner(byte))?;
    (bytes[0].is_ascii_alphabetic() && bytes[colon] == b':').then_some(colon + 1)
}

/// The length of `http:` or `https:`.
#[inline(always)]
pub(super) fn web_scheme_length(bytes: &[u8]) -> Option<usize> {
    let start = u64::from_le_bytes(*bytes.first_chunk()?);
    let is_http = start << 24 == u64::from_le_bytes(*b"\0\0\0http:");
    let is_https = start << 16 == u64::from_le_bytes(*b"\0\0https:");
    (is_http | is_https).then_some(5 + usize::from(is_https))
}

/// What the bytes after the scheme hold.
#[derive(Default)]
struct Findings {
    /// Marks unusual characters and dots that follow a slash.
    doubtful: u8x16,
    colons: u8x16,
    percents: u8x16,
    hashes: u32,
}

impl Findings {
    /// `before` is `bytes` shifted by one, and the first `skipped` bytes were counted already.
    #[inline(always)]
    fn add(&mut self, before: &[u8; 16], bytes: &[u8; 16], skipped: usize) {
        let (before, bytes) = (u8x16::from_array(*before), u8x16::from_array(*bytes));
        let is = |byte| bytes.simd_eq(u8x16::splat(byte));
        let letter = within(bytes | u8x16::splat(0x20), b'a', b'z');
        let hash = is(b'#');
        // An IRI can hold all of U+00C0 to U+D7FF: first bytes from 0xC3 to 0xED, and any
        // continuation byte. 0xC2 also starts control characters.
        let beyond_ascii = within(bytes, 0x80, 0xED) & !is(0xC2);
        let marks = within(bytes, b'#', b';') | is(b'_') | is(b'=') | is(b'?');
        let usual = letter | marks | beyond_ascii;
        self.doubtful |= !usual | (is(b'.') & before.simd_eq(u8x16::splat(b'/')));
        self.colons |= is(b':');
        self.percents |= is(b'%');
        let hashes = hash.to_bitmask() >> skipped;
        self.hashes += u32::from(hashes != 0) + u32::from(hashes & hashes.wrapping_sub(1) != 0);
    }

    /// Looks at all but the first byte of at least seventeen.
    #[inline(always)]
    fn of(bytes: &[u8]) -> Option<Self> {
        let mut findings = Self::default();
        let mut rest = bytes;
        while let Some(part) = rest.first_chunk::<17>().filter(|_| rest.len() > 17) {
            findings.add(part.first_chunk()?, part.last_chunk()?, 0);
            rest = &rest[16..];
        }
        let part = bytes.last_chunk::<17>()?;
        findings.add(part.first_chunk()?, part.last_chunk()?, 17 - rest.len());
        Some(findings)
    }
}

/// Whether two hexadecimal digits follow each `%`.
#[inline(never)]
fn has_whole_escapes(bytes: &[u8]) -> bool {
    memchr::memchr_iter(b'%', bytes)
        .all(|at| bytes.get(at + 1..at + 3).is_some_and(|it| it.iter().all(u8::is_ascii_hexdigit)))
}

/// A sufficient test.
#[inline]
fn is_plain(bytes: &[u8]) -> bool {
    let Some(scheme) = web_scheme_length(bytes).or_else(|| scheme_length(bytes)) else {
        return false;
    };
    let from_colon = &bytes[scheme - 1..];
    let findings = Findings::of(from_colon).or_else(|| {
        let mut padded = [b'a'; 17];
        padded[..from_colon.len()].copy_from_slice(from_colon);
        Findings::of(&padded)
    });
    let Some(findings) = findings.filter(|f| f.doubtful.to_bitmask() == 0 && f.hashes <= 1) else {
        return false;
    };
    if findings.percents.to_bitmask() != 0 && !has_whole_escapes(bytes) {
        return false;
    }
    match &bytes[scheme..] {
        [b'/', b'/', rest @ ..] if findings.colons.to_bitmask() != 0 => {
            rest.iter().find(|byte| b":/?#".contains(byte)) != Some(&b':')
        }
        rest => !rest.starts_with(b"."),
    }
}
