//! Finds the parts and arrays of a file. Each length is checked against the size of the file.

use super::array::{Array, Sequence};
use super::damaged;
use super::dictionary::{Dictionary, Section};
use super::triples::{Order, Triples};
use crate::fault::{Code, Fault, Quoted, Result};
use crate::hdt::{self, COOKIE, Part};
use crate::input::Binary;

/// Real control information has about a hundred bytes.
const LONGEST_CONTROL: usize = 64 << 10;
/// A lookup decodes a block from its start. Writers put 8 or 16 strings into one.
const LARGEST_BLOCK: u64 = 1 << 16;
const BUFFER_SIZE: u64 = 512;

pub(super) fn read(file: &Binary) -> Result<(Dictionary, Triples)> {
    let mut scanner =
        Scanner { file, at: 0, buffer: Vec::new(), buffer_start: 0, seen: Vec::new() };
    scanner.global()?;
    scanner.header()?;
    let layout = (scanner.dictionary()?, scanner.triples()?);
    if scanner.left() == 0 {
        return Ok(layout);
    }
    let fault = damaged(format!("it ends at byte {}, and more bytes follow", scanner.at));
    Err(match scanner.global() {
        Ok(()) => fault.and("HDT files cannot be joined, so name them as separate inputs"),
        Err(_) => fault,
    })
}

#[cold]
fn unsupported(what: String) -> Fault {
    Fault::new(Code::Container, format!("the HDT file has {what}, which cannot be read"))
}

#[cold]
fn cut_off(what: &str) -> Fault {
    Fault::new(Code::Truncated, format!("the HDT file is cut off in {what}"))
}

/// The fault of a file whose `start` ends with a byte that HDT does not have there.
#[cold]
fn not_hdt(start: &[u8]) -> Fault {
    let message = match start.strip_prefix(COOKIE.as_bytes()) {
        Some(&[part]) if part == Part::Index as u8 => {
            "this is the index of an HDT file; the triples are in the .hdt file beside it"
        }
        Some(_) => "this starts like HDT, but is damaged or is another file of an HDT tool",
        None => "this is not HDT, or its first bytes are damaged",
    };
    Fault::new(Code::WrongFormat, message)
}

/// `known` names the codes from `first` on, as hdt-cpp and hdt-java use them.
#[cold]
fn unsupported_type(what: &str, code: u8, first: u8, known: &[&str]) -> Fault {
    let name = code.checked_sub(first).and_then(|index| known.get(usize::from(index)));
    unsupported(format!("{what} in the encoding {code} ({})", name.unwrap_or(&"unknown")))
}

/// What a block of control information says.
struct Control {
    format: String,
    /// `key=value;` for each.
    properties: String,
}

impl Control {
    fn number(&self, key: &str) -> Option<u64> {
        let mut pairs = self.properties.split(';').filter_map(|pair| pair.split_once('='));
        pairs.find(|&(name, _)| name == key)?.1.parse().ok()
    }

    fn require(&self, format: &str, what: &str) -> Result<()> {
        if self.format == format {
            return Ok(());
        }
        let name = self.format.trim_matches(['<', '>']);
        Err(unsupported(format!("{what} of the type {}", Quoted(name))))
    }
}

/// Reads from front to back. In each method, `what` names the place for messages.
struct Scanner<'a> {
    file: &'a Binary,
    at: u64,
    buffer: Vec<u8>,
    buffer_start: u64,
    /// The bytes that the next checksum covers.
    seen: Vec<u8>,
}

impl Scanner<'_> {
    fn left(&self) -> u64 {
        self.file.size().saturating_sub(self.at)
    }

    fn byte(&mut self, what: &str) -> Result<u8> {
        if self.at >= self.buffer_start + self.buffer.len() as u64 {
            self.buffer.resize(self.left().min(BUFFER_SIZE) as usize, 0);
            self.buffer_start = self.at;
            self.file.read(&mut self.buffer, self.at)?;
        }
        let byte = self.buffer.get((self.at - self.buffer_start) as usize);
        let &byte = byte.ok_or_else(|| cut_off(what))?;
        self.at += 1;
        self.seen.push(byte);
        Ok(byte)
    }

    fn bytes<const N: usize>(&mut self, what: &str) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        for byte in &mut bytes {
            *byte = self.byte(what)?;
        }
        Ok(bytes)
    }

    fn vbyte(&mut self, what: &str) -> Result<u64> {
        let number = hdt::read_vbyte(|| self.byte(what))?;
        number.ok_or_else(|| damaged(format!("a length of {what} has more than 64 bits")))
    }

    fn skip(&mut self, count: u64, what: &str) -> Result<()> {
        if count > self.left() {
            return Err(cut_off(what));
        }
        self.at += count;
        Ok(())
    }

    /// A string of control information, which ends with NUL.
    fn string(&mut self, what: &str) -> Result<String> {
        let start = self.seen.len();
        while self.byte(what)? != 0 {
            if self.seen.len() > LONGEST_CONTROL {
                return Err(damaged(format!("the control information of {what} has no end")));
            }
        }
        Ok(String::from_utf8_lossy(&self.seen[start..self.seen.len() - 1]).into_owned())
    }

    fn control(&mut self, part: Part, what: &str) -> Result<Control> {
        self.seen.clear();
        let start = self.at;
        for expected in COOKIE.bytes().chain([part as u8]) {
            if self.byte(what)? != expected {
                return Err(match part {
                    Part::Global => not_hdt(&self.seen),
                    _ => damaged(format!("the start of {what} is not at byte {start}")),
                });
            }
        }
        let control = Control { format: self.string(what)?, properties: self.string(what)? };
        if hdt::control_checksum(&self.seen) != u16::from_le_bytes(self.bytes(what)?) {
            return Err(damaged(format!("the control information of {what} has a wrong checksum")));
        }
        Ok(control)
    }

    fn global(&mut self) -> Result<()> {
        self.control(Part::Global, "the file's opening block")?
            .require(hdt::CONTAINER, "a container")
    }

    /// The header describes the dataset, and is no part of it. Its text has no checksum.
    fn header(&mut self) -> Result<()> {
        const WHAT: &str = "the header";
        let length = self.control(Part::Header, WHAT)?.number("length");
        self.skip(length.ok_or_else(|| damaged("the header has no length"))?, WHAT)
    }

    fn dictionary(&mut self) -> Result<Dictionary> {
        let control = self.control(Part::Dictionary, "the dictionary")?;
        control.require(hdt::FOUR_SECTIONS, "a dictionary")?;
        let sections = [
            self.section("shared terms")?,
            self.section("subjects")?,
            self.section("predicates")?,
            self.section("objects")?,
        ];
        // Only hdt-cpp has this mapping, on request. Any other value, or none, means the usual one.
        let objects_follow_subjects = control.number("mapping") == Some(0);
        Ok(Dictionary::new(sections, objects_follow_subjects))
    }

    fn section(&mut self, name: &str) -> Result<Section> {
        let what = &format!("the dictionary's {name}");
        let code = self.begin_preamble(what)?;
        if code != hdt::FRONT_CODED {
            let known = ["Hu-Tucker front coding", "FM-index", "Re-Pair", "Huffman hashing"];
            return Err(unsupported_type(what, code, 3, &known));
        }
        let (count, size, block_size) = (self.vbyte(what)?, self.vbyte(what)?, self.vbyte(what)?);
        self.end_preamble(what)?;
        let offsets = self.sequence(&format!("the offsets of {what}"))?;
        let strings = self.array(size, what)?;
        // Each string has at least its NUL, and the last offset is the end of the last block.
        let fits = || count <= size && offsets.len == count.div_ceil(block_size) + 1;
        if count > 0 && (block_size == 0 || !fits()) {
            return Err(damaged(format!("the lengths of {what} contradict each other")));
        }
        if block_size.min(count) > LARGEST_BLOCK {
            return Err(unsupported(format!("blocks of more than {LARGEST_BLOCK} strings")));
        }
        Ok(Section { count, block_size, offsets, strings })
    }

    fn triples(&mut self) -> Result<Triples> {
        let control = self.control(Part::Triples, "the triples")?;
        control.require(hdt::BITMAP_TRIPLES, "triples")?;
        let order = control.number("order").and_then(Order::of_code);
        let triples = Triples {
            order: order.ok_or_else(|| unsupported("triples in an unknown order".to_owned()))?,
            second_ends: self.bitmap("the first bitmap of the triples")?,
            third_ends: self.bitmap("the second bitmap of the triples")?,
            seconds: self.sequence("the first sequence of the triples")?,
            thirds: self.sequence("the second sequence of the triples")?,
        };
        // A bitmap may be longer: in an empty file, hdt-cpp gives each one bit.
        let Triples { second_ends, third_ends, seconds, thirds, .. } = &triples;
        if second_ends.len < seconds.len || third_ends.len < thirds.len {
            return Err(damaged("a bitmap of the triples is shorter than its sequence"));
        }
        Ok(triples)
    }

    /// Reads the type code of an array.
    fn begin_preamble(&mut self, what: &str) -> Result<u8> {
        self.seen.clear();
        self.byte(what)
    }

    fn end_preamble(&mut self, what: &str) -> Result<()> {
        if hdt::preamble_checksum(&self.seen) != self.byte(what)? {
            return Err(damaged(format!("the lengths of {what} have a wrong checksum")));
        }
        Ok(())
    }

    fn sequence(&mut self, what: &str) -> Result<Sequence> {
        let code = self.begin_preamble(what)?;
        if code != hdt::LOG_SEQUENCE {
            let known = ["32-bit integers", "64-bit integers", "Huffman", "wavelet tree"];
            return Err(unsupported_type(what, code, 2, &known));
        }
        let (width, len) = (u32::from(self.byte(what)?), self.vbyte(what)?);
        self.end_preamble(what)?;
        if width > u64::BITS {
            return Err(damaged(format!("the numbers in {what} have {width} bits")));
        }
        let bits = len.checked_mul(width.into()).ok_or_else(|| cut_off(what))?;
        Ok(Sequence { array: self.array(bits.div_ceil(8), what)?, width, len })
    }

    fn bitmap(&mut self, what: &str) -> Result<Sequence> {
        let code = self.begin_preamble(what)?;
        if code != hdt::PLAIN_BITMAP {
            return Err(unsupported_type(what, code, 0, &[]));
        }
        let len = self.vbyte(what)?;
        self.end_preamble(what)?;
        let mut size = len.div_ceil(8);
        if len == 0 && self.left() >= 4 {
            // hdt-cpp gives no bits one byte. Other writers give them none, whose checksum is zero.
            let mut next = [0; 4];
            self.file.read(&mut next, self.at)?;
            size = u64::from(next != [0; 4]);
        }
        Ok(Sequence { array: self.array(size, what)?, width: 1, len })
    }

    fn array(&mut self, len: u64, what: &str) -> Result<Array> {
        let start = self.at;
        self.skip(len, what)?;
        let checksum = u32::from_le_bytes(self.bytes(what)?);
        Ok(Array { name: what.to_owned(), start, len, checksum, held: None })
    }
}
