//! Writes HDT files of any shape, also wrong ones, by the format's description.
//!
//! The fuzz target uses this file too.

use std::collections::BTreeSet;

use crc::{CRC_8_SMBUS, CRC_16_ARC, CRC_32_ISCSI, Crc};

/// By their codes, from 1 on.
pub const ORDERS: [&str; 6] = ["SPO", "SOP", "PSO", "POS", "OSP", "OPS"];

#[derive(Clone)]
pub struct Section {
    pub code: u8,
    pub count: u64,
    pub block_size: u64,
    pub offsets: Numbers,
    pub strings: Vec<u8>,
}

#[derive(Clone)]
pub struct Numbers {
    pub code: u8,
    pub width: u8,
    /// The length that the file states.
    pub len: u64,
    pub values: Vec<u64>,
}

#[derive(Clone)]
pub struct File {
    /// The format and the properties of the file, the header, the dictionary and the triples.
    pub controls: [[String; 2]; 4],
    /// Shared terms, subjects, predicates and objects.
    pub sections: [Section; 4],
    pub bitmaps: [Numbers; 2],
    pub sequences: [Numbers; 2],
}

const HEADER: &str = "_:h <e:p> _:h .\n";

fn vbyte(mut number: u64, out: &mut Vec<u8>) {
    while number > 127 {
        out.push(number as u8 & 127);
        number >>= 7;
    }
    out.push(number as u8 | 128);
}

impl Numbers {
    pub fn of(values: Vec<u64>) -> Self {
        let width = values.iter().map(|value| 64 - value.leading_zeros() as u8).max().unwrap_or(0);
        Self { code: 1, width, len: values.len() as u64, values }
    }

    fn write(&self, is_bitmap: bool, out: &mut Vec<u8>) {
        let width = if is_bitmap { 1 } else { usize::from(self.width) };
        out.push(self.code);
        out.extend((!is_bitmap).then_some(self.width));
        vbyte(self.len, out);
        out.push(0);
        let start = out.len();
        out.resize(start + (self.values.len() * width).div_ceil(8) + 4, 0);
        for (index, value) in self.values.iter().enumerate() {
            for bit in (0..width.min(64)).filter(|bit| value >> bit & 1 == 1) {
                let at = index * width + bit;
                out[start + at / 8] |= 1 << (at % 8);
            }
        }
    }
}

impl Section {
    fn of(terms: &[&[u8]], block_size: usize) -> Self {
        let (mut offsets, mut strings) = (vec![0], Vec::new());
        for block in terms.chunks(block_size) {
            strings.extend([block[0], b"\0"].concat());
            for pair in block.windows(2) {
                let shared = pair[0].iter().zip(pair[1]).take_while(|(a, b)| a == b).count();
                vbyte(shared as u64, &mut strings);
                strings.extend([&pair[1][shared..], b"\0"].concat());
            }
            offsets.push(strings.len() as u64);
        }
        let (count, block_size) = (terms.len() as u64, block_size as u64);
        Self { code: 2, count, block_size, offsets: Numbers::of(offsets), strings }
    }
}

impl File {
    pub fn of(triples: &[[impl AsRef<[u8]>; 3]]) -> Self {
        Self::shaped(triples, "SPO", 16)
    }

    /// The terms are spelt as in the dictionary.
    pub fn shaped(triples: &[[impl AsRef<[u8]>; 3]], order: &str, block_size: usize) -> Self {
        let [s, p, o] =
            [0, 1, 2].map(|at| BTreeSet::from_iter(triples.iter().map(|it| it[at].as_ref())));
        let terms = [&s & &o, &s - &o, p, &o - &s].map(Vec::from_iter);
        let id = |term: &[u8], role: u8| {
            let find = |section: usize| terms[section].binary_search(&term).ok();
            let own = |section| find(0).or_else(|| Some(terms[0].len() + find(section)?));
            let index = if role == b'P' { find(2) } else { own(if role == b'S' { 1 } else { 3 }) };
            index.unwrap() as u64 + 1
        };
        let ids = BTreeSet::from_iter(triples.iter().map(|triple| {
            let term = |role| triple[b"SPO".iter().position(|&it| it == role).unwrap()].as_ref();
            Vec::from_iter(order.bytes().map(|role| id(term(role), role)))
        }));
        let ids = Vec::from_iter(ids);
        let mut pairs = Vec::from_iter(ids.iter().map(|it| &it[..2]));
        pairs.dedup();
        let ends = |keys: Vec<&[u64]>| {
            let is_last = |index: usize| u64::from(keys.get(index + 1) != Some(&keys[index]));
            Numbers::of((0..keys.len()).map(is_last).collect())
        };
        let code = ORDERS.iter().position(|&it| it == order).unwrap() + 1;
        let hdt = |name| format!("<http://purl.org/HDT/hdt#{name}>");
        Self {
            controls: [
                [hdt("HDTv1"), String::new()],
                ["ntriples".to_owned(), format!("length={};", HEADER.len())],
                [hdt("dictionaryFour"), "mapping=1;".to_owned()],
                [hdt("triplesBitmap"), format!("order={code};")],
            ],
            sections: terms.each_ref().map(|terms| Section::of(terms, block_size)),
            bitmaps: [
                ends(pairs.iter().map(|it| &it[..1]).collect()),
                ends(ids.iter().map(|it| &it[..2]).collect()),
            ],
            sequences: [
                Numbers::of(pairs.iter().map(|it| it[1]).collect()),
                Numbers::of(ids.iter().map(|it| it[2]).collect()),
            ],
        }
    }

    pub fn bytes(&self) -> Vec<u8> {
        let control = |part: u8| {
            let [format, properties] = &self.controls[usize::from(part) - 1];
            format!("$HDT{}{format}\0{properties}\0\0\0", char::from(part)).into_bytes()
        };
        let mut out = [control(1), control(2), HEADER.into(), control(3)].concat();
        for Section { code, count, block_size, offsets, strings } in &self.sections {
            out.push(*code);
            [*count, strings.len() as u64, *block_size]
                .into_iter()
                .for_each(|it| vbyte(it, &mut out));
            out.push(0);
            offsets.write(false, &mut out);
            out.extend([strings, &[0; 4][..]].concat());
        }
        out.extend(control(4));
        self.bitmaps.iter().for_each(|bitmap| bitmap.write(true, &mut out));
        self.sequences.iter().for_each(|sequence| sequence.write(false, &mut out));
        seal(&mut out);
        out
    }
}

/// Puts each checksum right, as far as the file can be followed.
pub fn seal(bytes: &mut [u8]) {
    Sealer { bytes, at: 0 }.file();
}

struct Sealer<'a> {
    bytes: &'a mut [u8],
    at: usize,
}

impl Sealer<'_> {
    fn take(&mut self, count: usize) -> Option<&mut [u8]> {
        let taken = self.bytes.get_mut(self.at..)?.get_mut(..count)?;
        self.at += count;
        Some(taken)
    }

    fn through(&mut self, is_last: impl Fn(&u8) -> bool) -> Option<Vec<u8>> {
        let count = self.bytes[self.at..].iter().position(is_last)? + 1;
        Some(self.take(count)?.to_vec())
    }

    /// Returns the properties.
    fn control(&mut self) -> Option<String> {
        static CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_ARC);
        let start = self.at;
        self.take(5)?;
        self.through(|&byte| byte == 0)?;
        let properties = self.through(|&byte| byte == 0)?;
        let checksum = CRC.checksum(&self.bytes[start..self.at]);
        self.take(2)?.copy_from_slice(&checksum.to_le_bytes());
        Some(String::from_utf8_lossy(&properties).into())
    }

    /// Returns the last of so many single bytes, and the numbers that follow them.
    fn preamble<const N: usize>(&mut self, singles: usize) -> Option<(usize, [usize; N])> {
        static CRC: Crc<u8> = Crc::<u8>::new(&CRC_8_SMBUS);
        let start = self.at;
        let (single, mut numbers) = (self.take(singles)?[singles - 1], [0; N]);
        for number in &mut numbers {
            let bytes = self.through(|&byte| byte > 127)?;
            *number = bytes.iter().rfold(0, |number, &byte| number << 7 | usize::from(byte & 127));
        }
        self.take(1)?[0] = CRC.checksum(&self.bytes[start..self.at]);
        Some((single.into(), numbers))
    }

    fn array(&mut self, size: usize) -> Option<()> {
        static CRC: Crc<u32> = Crc::<u32>::new(&CRC_32_ISCSI);
        let checksum = CRC.checksum(self.take(size)?);
        self.take(4)?.copy_from_slice(&checksum.to_le_bytes());
        Some(())
    }

    fn sequence(&mut self) -> Option<()> {
        let (width, [len]) = self.preamble(2)?;
        self.array(width.checked_mul(len)?.div_ceil(8))
    }

    fn file(&mut self) -> Option<()> {
        self.control()?;
        let length = self.control()?.split_once("length=")?.1.split_once(';')?.0.parse().ok()?;
        self.take(length)?;
        self.control()?;
        for _ in 0..4 {
            let (_, [_, size, _]) = self.preamble(1)?;
            self.sequence()?;
            self.array(size)?;
        }
        self.control()?;
        for _ in 0..2 {
            let (_, [len]) = self.preamble(1)?;
            self.array(len.div_ceil(8))?;
        }
        self.sequence()?;
        self.sequence()
    }
}

/// A term of every kind, and one in every section.
pub const SAMPLE: [[&str; 3]; 8] = [
    ["_:b", "e:p", "e:a"],
    ["e:a", "e:p", "\"x\""],
    ["e:a", "e:p", "\"x\"@en"],
    ["e:a", "e:p", "\"x\"^^<e:t>"],
    ["e:a", "e:q", "_:b"],
    ["e:b", "e:p", "e:o"],
    ["e:c", "e:q", "e:a"],
    ["e:c", "e:q", "\"é\""],
];
