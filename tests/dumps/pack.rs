//! Writes compressed streams and archives for tests.

use std::io::Write;

pub type Compress = fn(&[u8]) -> Vec<u8>;

/// The codecs of this build, by extension.
pub const CODECS: &[(&str, Compress)] = &[
    #[cfg(feature = "gzip")]
    ("gz", gzip),
    #[cfg(feature = "bzip2")]
    ("bz2", bzip2),
    #[cfg(feature = "xz")]
    ("xz", xz),
    #[cfg(feature = "zstd")]
    ("zst", zstd),
];

/// The zip methods of this build, by number.
pub const METHODS: &[(u16, Compress)] = &[
    (0, <[u8]>::to_vec),
    #[cfg(feature = "gzip")]
    (8, deflate),
    #[cfg(feature = "bzip2")]
    (12, bzip2),
    #[cfg(feature = "zstd")]
    (93, zstd),
    #[cfg(feature = "xz")]
    (95, xz),
];

#[cfg(feature = "gzip")]
pub fn gzip(data: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(data).unwrap();
    encoder.finish().unwrap()
}

#[cfg(feature = "gzip")]
pub fn deflate(data: &[u8]) -> Vec<u8> {
    let member = gzip(data);
    member[10..member.len() - 8].to_vec()
}

/// A member as bgzip writes it, with its size in its header.
#[cfg(feature = "gzip")]
#[allow(dead_code, reason = "not every test crate uses it")]
pub fn bgzip(data: &[u8]) -> Vec<u8> {
    let member = gzip(data);
    let size = u16::try_from(member.len() + 8 - 1).unwrap().to_le_bytes();
    [b"\x1F\x8B\x08\x04", &member[4..10], b"\x06\0BC\x02\0", &size, &member[10..]].concat()
}

#[cfg(feature = "bzip2")]
pub fn bzip2(data: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(data).unwrap();
    encoder.finish().unwrap()
}

/// One stream with a block for each of some short pieces.
#[cfg(feature = "bzip2")]
#[allow(dead_code, reason = "not every test crate uses it")]
pub fn bzip2_blocks<'a>(pieces: impl IntoIterator<Item = &'a [u8]>) -> Vec<u8> {
    let spell = |bytes: &[u8]| String::from_iter(bytes.iter().map(|byte| format!("{byte:08b}")));
    let end_marker = spell(b"\x17\x72\x45\x38\x50\x90");
    let (mut bits, mut crc) = (spell(b"BZh1"), 0_u32);
    for piece in pieces {
        let alone = spell(&bzip2(piece));
        bits += &alone[32..alone.rfind(&end_marker).unwrap()];
        crc = crc.rotate_left(1) ^ u32::from_str_radix(&alone[80..112], 2).unwrap();
    }
    bits += &format!("{end_marker}{crc:032b}0000000");
    (0..bits.len() / 8).map(|at| u8::from_str_radix(&bits[8 * at..][..8], 2).unwrap()).collect()
}

#[cfg(feature = "xz")]
pub fn xz(data: &[u8]) -> Vec<u8> {
    liblzma::encode_all(data, 0).unwrap()
}

/// One stream with a block for each piece, whose header states its size, as `xz -T2` writes them.
#[cfg(feature = "xz")]
#[allow(dead_code, reason = "not every test crate uses it")]
pub fn xz_blocks<'a>(pieces: impl IntoIterator<Item = &'a [u8]>) -> Vec<u8> {
    let number = |number: usize| {
        let digits = (number.max(1).ilog2() / 7) as usize;
        (0..=digits).map(move |at| (number >> (7 * at)) as u8 & 0x7F | u8::from(at < digits) << 7)
    };
    let with_crc = |mut bytes: Vec<u8>| {
        bytes.resize(bytes.len().next_multiple_of(4), 0);
        [&bytes[..], &crc32fast::hash(&bytes).to_le_bytes()].concat()
    };
    // The stream header of the encoder's output asks for CRC-64, and a 12-byte block header follows.
    let mut stream = xz(b"")[..12].to_vec();
    let (mut records, mut count) = (Vec::new(), 0);
    for piece in pieces {
        let alone = xz(piece);
        let index_size = 4 * (usize::from(alone[alone.len() - 8]) + 1);
        let (blocks, index) = alone.split_at(alone.len() - 12 - index_size);
        let digits = index[2..].iter().position(|&byte| byte < 0x80).unwrap() + 1;
        let unpadded =
            index[2..][..digits].iter().rfold(0, |n, &byte| n << 7 | usize::from(byte & 0x7F));
        let data_size = unpadded - 12 - 8;
        let mut header = vec![3, 0x40];
        header.extend(number(data_size).chain(alone[14..17].iter().copied()));
        header.resize(12, 0);
        stream.extend([&with_crc(header), &blocks[24..]].concat());
        records.extend(number(unpadded + 4).chain(number(piece.len())));
        count += 1;
    }
    let index = with_crc([0].into_iter().chain(number(count)).chain(records).collect());
    let fields = [&(index.len() as u32 / 4 - 1).to_le_bytes(), &stream[6..8]].concat();
    [&stream[..], &index, &crc32fast::hash(&fields).to_le_bytes(), &fields, b"YZ"].concat()
}

#[cfg(feature = "zstd")]
pub fn zstd(data: &[u8]) -> Vec<u8> {
    let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
    encoder.include_checksum(true).unwrap();
    encoder.write_all(data).unwrap();
    encoder.finish().unwrap()
}

pub fn tar(members: &[(impl AsRef<str>, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for (path, data) in members {
        let mut header = tar::Header::new_gnu();
        header.set_mode(0o644);
        header.set_size(data.as_ref().len() as u64);
        let appended = archive.append_data(&mut header, path.as_ref(), data.as_ref());
        appended.unwrap();
    }
    archive.into_inner().unwrap()
}

/// A zip as streaming writers make it, with each member's size after its data.
pub fn zip(method: u16, members: &[(impl AsRef<str>, impl AsRef<[u8]>)]) -> Vec<u8> {
    let (_, compress) = METHODS.iter().find(|known| known.0 == method).unwrap();
    let mut archive = rawzip::ZipArchiveWriter::new(Vec::new());
    for (path, data) in members {
        let file = archive.new_file(path.as_ref());
        let (mut entry, config) = file.compression_method(method.into()).start().unwrap();
        let mut summary = config.wrap(std::io::sink());
        summary.write_all(data.as_ref()).unwrap();
        entry.write_all(&compress(data.as_ref())).unwrap();
        entry.finish(summary.finish().unwrap().1).unwrap();
    }
    archive.finish().unwrap()
}
