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
fn deflate(data: &[u8]) -> Vec<u8> {
    let member = gzip(data);
    member[10..member.len() - 8].to_vec()
}

#[cfg(feature = "bzip2")]
pub fn bzip2(data: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(data).unwrap();
    encoder.finish().unwrap()
}

#[cfg(feature = "xz")]
pub fn xz(data: &[u8]) -> Vec<u8> {
    liblzma::encode_all(data, 0).unwrap()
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
