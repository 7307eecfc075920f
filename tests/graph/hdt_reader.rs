//! Takes an HDT file or its index apart by the format's description.

use crc::{CRC_8_SMBUS, CRC_16_ARC, CRC_32_ISCSI, Crc};

pub struct Reader<'a>(pub &'a [u8]);

#[derive(Debug, PartialEq)]
pub struct Contents {
    pub header: String,
    /// Shared terms, subjects, predicates and objects.
    pub sections: [Vec<String>; 4],
    /// The bitmaps Y and Z, and the sequences Y and Z.
    pub triples: [Vec<u64>; 4],
}

/// What is in a `.index.v1-1`.
#[derive(Debug, PartialEq)]
pub struct Index {
    pub triples: u64,
    /// A bitmap that marks the end of each object's list, and the lists of positions in sequence Y.
    pub by_object: [Vec<u64>; 2],
    /// The same for each predicate.
    pub by_predicate: [Vec<u64>; 2],
    pub triples_by_predicate: Vec<u64>,
}

impl<'a> Reader<'a> {
    fn take(&mut self, length: u64) -> &'a [u8] {
        self.0.split_off(..length as usize).unwrap()
    }

    /// What has been taken since `start` was left.
    fn since(&self, start: &'a [u8]) -> &'a [u8] {
        &start[..start.len() - self.0.len()]
    }

    fn end_preamble(&mut self, start: &'a [u8]) {
        let checksum = Crc::<u8>::new(&CRC_8_SMBUS).checksum(self.since(start));
        assert_eq!(self.take(1), [checksum]);
    }

    fn checked(&mut self, length: u64) -> &'a [u8] {
        let bytes = self.take(length);
        assert_eq!(self.take(4), Crc::<u32>::new(&CRC_32_ISCSI).checksum(bytes).to_le_bytes());
        bytes
    }

    fn string(&mut self) -> &'a [u8] {
        let length = self.0.iter().position(|&byte| byte == 0).unwrap();
        &self.take(length as u64 + 1)[..length]
    }

    fn vbyte(&mut self) -> u64 {
        let length = self.0.iter().position(|&byte| byte >= 0x80).unwrap() + 1;
        self.take(length as u64)
            .iter()
            .rfold(0, |number, byte| number << 7 | u64::from(byte & 0x7F))
    }

    /// The properties of some control information.
    fn control(&mut self, part: u8, format: &str) -> &'a str {
        let start = self.0;
        assert_eq!(self.string(), [b"$HDT", &[part][..], format.as_bytes()].concat());
        let properties = str::from_utf8(self.string()).unwrap();
        let checksum = Crc::<u16>::new(&CRC_16_ARC).checksum(self.since(start));
        assert_eq!(self.take(2), checksum.to_le_bytes());
        properties
    }

    fn array(&mut self, is_bitmap: bool) -> Vec<u64> {
        let start = self.0;
        assert_eq!(self.take(1), [1]);
        let width = if is_bitmap { 1 } else { u64::from(self.take(1)[0]) };
        let count = self.vbyte();
        self.end_preamble(start);
        let bytes = self.checked((count * width).div_ceil(8));
        let bit = |at: u64| u64::from(bytes[at as usize / 8] >> (at % 8) & 1);
        (0..count).map(|index| (0..width).map(|n| bit(index * width + n) << n).sum()).collect()
    }

    fn section(&mut self) -> Vec<String> {
        let start = self.0;
        assert_eq!(self.take(1), [2]);
        let (count, size, block_size) = (self.vbyte(), self.vbyte(), self.vbyte());
        self.end_preamble(start);
        let offsets = self.array(false);
        let (mut strings, mut starts, mut string) =
            (Reader(self.checked(size)), Vec::new(), Vec::new());
        let next = |index| {
            if index % block_size == 0 {
                starts.push(size - strings.0.len() as u64);
                string.clear();
            } else {
                string.truncate(strings.vbyte() as usize);
            }
            string.extend(strings.string());
            String::from_utf8(string.clone()).unwrap()
        };
        let section = (0..count).map(next).collect();
        starts.push(size);
        assert_eq!(offsets, starts);
        section
    }

    pub fn contents(mut self) -> Contents {
        self.control(1, "<http://purl.org/HDT/hdt#HDTv1>");
        let length = self.control(2, "ntriples").trim_matches(|c: char| !c.is_ascii_digit());
        let header = str::from_utf8(self.take(length.parse().unwrap())).unwrap().to_owned();
        assert!(self.control(3, "<http://purl.org/HDT/hdt#dictionaryFour>").contains("mapping=1;"));
        let sections = [(); 4].map(|()| self.section());
        assert!(self.control(4, "<http://purl.org/HDT/hdt#triplesBitmap>").contains("order=1;"));
        let triples = [true, true, false, false].map(|is_bitmap| self.array(is_bitmap));
        assert!(self.0.is_empty());
        Contents { header, sections, triples }
    }

    pub fn index(mut self) -> Index {
        let properties = self.control(5, "<http://purl.org/HDT/hdt#indexFoQ>");
        let triples = properties.strip_prefix("numTriples=").unwrap().strip_suffix(";order=1;");
        let index = Index {
            triples: triples.unwrap().parse().unwrap(),
            by_object: [self.array(true), self.array(false)],
            by_predicate: [self.array(true), self.array(false)],
            triples_by_predicate: self.array(false),
        };
        assert!(self.0.is_empty());
        index
    }
}

impl Contents {
    /// The triples in the order of the file, which must be that of their ids.
    pub fn ids(&self) -> Vec<[u64; 3]> {
        let [pair_ends, object_ends, pairs, object_ids] = &self.triples;
        let (mut subject, mut pair, mut ids) = (1, 0, Vec::new());
        for (&object, &is_last) in object_ids.iter().zip(object_ends) {
            ids.push([subject, pairs[pair], object]);
            subject += is_last & pair_ends[pair];
            pair += is_last as usize;
        }
        assert!(ids.is_sorted_by(|a, b| a < b) && self.sections.iter().all(|s| s.is_sorted()));
        ids
    }

    pub fn statements(&self) -> Vec<[String; 3]> {
        let [shared, subjects, predicates, objects] = &self.sections;
        let node = |own: &[String], id: u64| {
            shared.iter().chain(own).nth(id as usize - 1).unwrap().clone()
        };
        let spelled = |&[s, p, o]: &[u64; 3]| {
            [node(subjects, s), predicates[p as usize - 1].clone(), node(objects, o)]
        };
        self.ids().iter().map(spelled).collect()
    }
}
