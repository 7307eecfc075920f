//! Prepares a window of bytes for the reader: valid UTF-8 that holds only legal characters.
//!
//! A window ends before the first illegal character, so that faults before it are found first. A
//! lenient validator instead copies the window and overwrites the character with placeholders of
//! the same length, so that offsets stay right. The quick-xml lane turns those into U+FFFD.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod masks;

use memchr::memmem;

pub(super) use masks::Masks;

use crate::fault::{Code, Fault};
use crate::options::Lane;
use crate::scan::{valid_prefix, without_cut_character};

/// Stands for the first byte of something illegal. Being illegal itself, it cannot be mistaken.
pub(super) const PLACEHOLDER: u8 = 0x1A;
/// Stands for the other bytes.
pub(super) const FILLER: u8 = 0x00;

pub(crate) struct Validator {
    lane: Lane,
    lenient: bool,
    masks: Masks,
    repaired: Vec<u8>,
}

pub(crate) struct Window<'a> {
    pub text: &'a str,
    /// Of the text within the stream.
    pub offset: u64,
    pub(super) masks: Option<&'a Masks>,
    /// The bytes as given, which may go on beyond the text.
    pub(super) original: &'a [u8],
    pub(super) has_placeholders: bool,
    pub(super) end: End,
}

/// Why a window's text goes no further.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    MoreToCome,
    Input,
    Illegal,
}

impl Validator {
    pub fn new(lane: Lane, lenient: bool) -> Self {
        Self { lane, lenient, masks: Masks::default(), repaired: Vec::new() }
    }

    /// `last` says that the input ends with `bytes`.
    pub fn window<'a>(&'a mut self, bytes: &'a [u8], offset: u64, last: bool) -> Window<'a> {
        let whole = if last { bytes } else { without_cut_character(bytes) };
        let text = match self.lane {
            Lane::Off => legal_prefix(whole),
            lane => classify_legal_prefix(whole, &mut self.masks, lane),
        };
        let is_clean = text.len() == whole.len();
        let mut window = Window {
            text,
            offset,
            masks: (self.lane != Lane::Off).then_some(&self.masks),
            original: bytes,
            has_placeholders: false,
            end: if last { End::Input } else { End::MoreToCome },
        };
        if !is_clean && self.lenient {
            window.text = repair(whole, &mut self.repaired);
            window.masks = None;
            window.has_placeholders = true;
        } else if !is_clean {
            window.end = End::Illegal;
        }
        window
    }
}

impl Window<'_> {
    /// Names the illegal character or byte at `at`.
    pub(super) fn describe_illegal(&self, at: usize) -> String {
        let rest = &self.original[at..self.original.len().min(at + 4)];
        match valid_prefix(rest).chars().next() {
            Some(c) => format!("U+{:04X} is not a legal XML character", u32::from(c)),
            None => format!("the byte 0x{:02X} is not valid in the document's encoding", rest[0]),
        }
    }

    /// The fault that ends a window at [`End::Illegal`].
    pub(super) fn illegal(&self) -> Fault {
        let at = self.text.len();
        let rest = &self.original[at..];
        let fault = if without_cut_character(rest).is_empty() {
            Fault::new(Code::Truncated, "the document ends inside a character")
        } else {
            let mut fault = Fault::new(Code::IllegalCharacter, self.describe_illegal(at));
            if valid_prefix(&rest[..rest.len().min(4)]).is_empty() {
                fault = fault.and("if that is not UTF-8, the XML declaration must name it, as in encoding=\"windows-1252\"");
            }
            fault.and("--lenient replaces it with U+FFFD")
        };
        fault.at(self.offset + at as u64)
    }
}

/// The text before the first illegal character or byte.
fn legal_prefix(bytes: &[u8]) -> &str {
    let text = valid_prefix(bytes);
    let control = text.bytes().position(|byte| byte < b' ' && !super::is_space(byte));
    before_noncharacter(&text[..control.unwrap_or(text.len())])
}

/// Like [`legal_prefix`], and fills the masks for that text. What is found while filling them
/// spares most of the other passes.
fn classify_legal_prefix<'a>(bytes: &'a [u8], masks: &mut Masks, lane: Lane) -> &'a str {
    let found = masks.classify(bytes, lane);
    let text = match found.highest_byte {
        _ if found.has_control => legal_prefix(bytes),
        // SAFETY: no byte is above 0x7F, and ASCII is UTF-8.
        ..0x80 => unsafe { str::from_utf8_unchecked(bytes) },
        0x80..0xEF => valid_prefix(bytes),
        0xEF.. => before_noncharacter(valid_prefix(bytes)),
    };
    if text.len() < bytes.len() {
        masks.classify(text.as_bytes(), lane);
    }
    text
}

/// The text before the first U+FFFE or U+FFFF.
fn before_noncharacter(text: &str) -> &str {
    let mut candidates = memmem::find_iter(text.as_bytes(), b"\xEF\xBF");
    let found = candidates.find(|&at| text.as_bytes()[at + 2] >= 0xBE);
    &text[..found.unwrap_or(text.len())]
}

fn repair<'a>(bytes: &[u8], copy: &'a mut Vec<u8>) -> &'a str {
    let overwrite = |copy: &mut Vec<u8>, length: usize| {
        copy.extend([PLACEHOLDER, FILLER, FILLER].iter().take(length));
    };
    copy.clear();
    for chunk in bytes.utf8_chunks() {
        let mut copied = 0;
        for (at, illegal) in chunk.valid().match_indices(|c| !super::chars::is_char(c)) {
            copy.extend_from_slice(&chunk.valid().as_bytes()[copied..at]);
            overwrite(copy, illegal.len());
            copied = at + illegal.len();
        }
        copy.extend_from_slice(&chunk.valid().as_bytes()[copied..]);
        overwrite(copy, chunk.invalid().len());
    }
    valid_prefix(copy)
}
