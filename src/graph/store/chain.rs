//! Compressed blocks, one after the other, in linked pages of the temporary file.

use std::iter;
use std::sync::Arc;

use super::file::{LINK_SIZE, PageFile, Pages};
use super::{Block, word_at};
use crate::fault::Result;

/// Before each block stand its stored length, its plain length and a checksum.
const HEADER_SIZE: usize = 20;
/// Each stretch of free pages has an entry in memory, so a reader gives back many at once.
const LEAST_RELEASE: u64 = 16;

/// Its pages are free again when it is dropped.
pub(super) struct Chain {
    file: Arc<PageFile>,
    pages: Pages,
    /// The bytes in the pages, without their links.
    length: u64,
}

impl Drop for Chain {
    fn drop(&mut self) {
        self.file.release(self.pages);
    }
}

fn checksum(lengths: &[u8], stored: &[u8]) -> [u8; 4] {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(lengths);
    hasher.update(stored);
    hasher.finalize().to_le_bytes()
}

pub(super) struct ChainWriter {
    /// It has only the pages that have been written, whose links can be followed.
    chain: Chain,
    page: u64,
    buffer: Vec<u8>,
}

impl ChainWriter {
    pub fn new(file: Arc<PageFile>) -> Result<Self> {
        let page = file.allocate()?;
        let mut buffer = Vec::with_capacity(file.page_size);
        buffer.resize(LINK_SIZE, 0);
        let chain = Chain { file, pages: Pages { first: page, count: 0 }, length: 0 };
        Ok(Self { chain, page, buffer })
    }

    pub fn length(&self) -> u64 {
        self.chain.length
    }

    /// Returns the bytes that the block takes in the file.
    pub fn push(&mut self, block: &[u8]) -> Result<u64> {
        let compressed = lz4_flex::block::compress(block);
        // The lengths are equal if the block is stored as it is.
        let stored = if compressed.len() < block.len() { &compressed } else { block };
        let lengths = [stored, block].map(|bytes| (bytes.len() as u64).to_le_bytes());
        let lengths = lengths.as_flattened();
        [lengths, &checksum(lengths, stored), stored].iter().try_for_each(|it| self.write(it))?;
        Ok((HEADER_SIZE + stored.len()) as u64)
    }

    fn write(&mut self, mut bytes: &[u8]) -> Result<()> {
        self.chain.length += bytes.len() as u64;
        loop {
            let room = self.chain.file.page_size - self.buffer.len();
            let (part, rest) = bytes.split_at(room.min(bytes.len()));
            self.buffer.extend_from_slice(part);
            if rest.is_empty() {
                return Ok(());
            }
            let next = self.chain.file.allocate()?;
            self.buffer[..LINK_SIZE].copy_from_slice(&next.to_le_bytes());
            self.write_page()?;
            (self.page, bytes) = (next, rest);
        }
    }

    fn write_page(&mut self) -> Result<()> {
        self.chain.file.write(self.page, &self.buffer)?;
        self.chain.pages.count += 1;
        self.buffer.truncate(LINK_SIZE);
        Ok(())
    }

    pub fn finish(mut self) -> Result<Chain> {
        self.write_page()?;
        Ok(self.chain)
    }
}

/// A block as it was in the file.
pub(in crate::graph) struct Frame {
    file: Arc<PageFile>,
    header: [u8; HEADER_SIZE],
    stored: Block,
}

impl Frame {
    /// The length of the block.
    pub(super) fn size(&self) -> usize {
        word_at(&self.header, 8) as usize
    }

    pub(super) fn open(self) -> Result<Block> {
        let (lengths, expected) = self.header.split_at(16);
        if checksum(lengths, &self.stored) != expected {
            return Err(self.file.damaged());
        }
        if self.stored.len() == self.size() {
            return Ok(self.stored);
        }
        filled(self.size(), |plain| {
            let outcome = lz4_flex::block::decompress_into(&self.stored, plain);
            outcome.map(drop).map_err(|_| self.file.damaged())
        })
    }
}

fn filled(length: usize, fill: impl FnOnce(&mut [u8]) -> Result<()>) -> Result<Block> {
    let mut block: Block = iter::repeat_n(0, length).collect();
    fill(Arc::get_mut(&mut block).expect("the block is new")).map(|()| block)
}

/// A position in a chain.
pub(super) struct ChainReader {
    /// The pages that have not been read, and the bytes in them.
    unread: Pages,
    unread_length: u64,
    page: Vec<u8>,
    /// The first byte of `page` that has not been taken.
    offset: usize,
}

impl ChainReader {
    pub fn new(chain: &Chain) -> Self {
        Self { unread: chain.pages, unread_length: chain.length, page: Vec::new(), offset: 0 }
    }

    fn left(&self) -> u64 {
        self.unread_length + (self.page.len() - self.offset) as u64
    }

    pub fn is_at_end(&self) -> bool {
        self.left() == 0
    }

    /// The next block, which must not be longer than `largest`.
    pub fn next(&mut self, Chain { file, .. }: &Chain, largest: usize) -> Result<Frame> {
        let mut header = [0; HEADER_SIZE];
        self.read(file, &mut header)?;
        let (stored_length, length) = (word_at(&header, 0), word_at(&header, 8));
        if stored_length > length || length > largest as u64 {
            return Err(file.damaged());
        }
        let stored = filled(stored_length as usize, |bytes| self.read(file, bytes))?;
        Ok(Frame { file: file.clone(), header, stored })
    }

    fn read(&mut self, file: &PageFile, mut bytes: &mut [u8]) -> Result<()> {
        if bytes.len() as u64 > self.left() {
            return Err(file.damaged());
        }
        while !bytes.is_empty() {
            if self.offset == self.page.len() {
                self.read_page(file)?;
            }
            let count = bytes.len().min(self.page.len() - self.offset);
            let (part, rest) = bytes.split_at_mut(count);
            part.copy_from_slice(&self.page[self.offset..][..count]);
            (bytes, self.offset) = (rest, self.offset + count);
        }
        Ok(())
    }

    fn read_page(&mut self, file: &PageFile) -> Result<()> {
        let length = self.unread_length.min((file.page_size - LINK_SIZE) as u64);
        self.page.resize(LINK_SIZE + length as usize, 0);
        file.read(self.unread.first, &mut self.page)?;
        self.unread = Pages { first: word_at(&self.page, 0), count: self.unread.count - 1 };
        (self.unread_length, self.offset) = (self.unread_length - length, LINK_SIZE);
        Ok(())
    }

    /// Frees the pages that have been read, if they are enough. Nobody else can read the chain then.
    pub fn release_behind(&self, chain: &mut Chain) {
        let count = chain.pages.count - self.unread.count;
        if count >= LEAST_RELEASE.max(self.unread.count / 16) {
            chain.file.release(Pages { count, ..chain.pages });
            chain.pages = self.unread;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn damage_at_any_byte_is_an_error() {
        let blocks: [&[u8]; 2] = [b"too short to be compressed", &[7; 300]];
        let file = Arc::new(PageFile::create(&std::env::temp_dir(), 1000).unwrap());
        let mut writer = ChainWriter::new(file.clone()).unwrap();
        let length: u64 = blocks.iter().map(|block| writer.push(block).unwrap()).sum();
        let chain = writer.finish().unwrap();
        let read = || {
            let mut reader = ChainReader::new(&chain);
            Ok([reader.next(&chain, 300)?.open()?, reader.next(&chain, 300)?.open()?])
        };
        assert_eq!(read(), Ok::<_, crate::Fault>(blocks.map(Block::from)));

        let mut page = vec![0; LINK_SIZE + length as usize];
        file.read(0, &mut page).unwrap();
        for offset in LINK_SIZE..page.len() {
            page[offset] ^= 4;
            file.write(0, &page).unwrap();
            assert!(read().unwrap_err().message().ends_with("it is damaged"), "{offset}");
            page[offset] ^= 4;
        }
    }
}
