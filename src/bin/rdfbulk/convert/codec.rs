//! Output compression. Each batch is a whole gzip member or zstd frame, so workers share nothing,
//! and decoders read the members in a row as one text.

use std::io;
use std::path::Path;

use crate::failure::Failure;

/// Compresses a text into an empty buffer.
type Compress = fn(&[u8], &mut Vec<u8>) -> io::Result<()>;

const WRITTEN: &[(&[&str], Compress)] = &[
    #[cfg(feature = "gzip")]
    (&["gz", "gzip"], gzip),
    #[cfg(feature = "zstd")]
    (&["zst", "zstd"], zstd),
];

/// Plain text under one of these extensions would mislead its next reader.
const COMPRESSED: &[&str] = &[
    "7z", "br", "bz", "bz2", "bzip2", "gz", "gzip", "lz", "lz4", "lzma", "lzo", "rar", "sz", "tar",
    "tbz", "tbz2", "tgz", "txz", "tzst", "xz", "z", "zip", "zst", "zstd",
];

#[derive(Clone, Copy)]
pub struct Codec(Compress);

impl Codec {
    /// The codec that a file's extension asks for, if any.
    pub fn for_file(path: &Path) -> Result<Option<Self>, Failure> {
        let extension = extensions(path).next().unwrap_or_default();
        if let Some((_, compress)) = WRITTEN.iter().find(|(names, _)| names.contains(&&*extension))
        {
            return Ok(Some(Self(*compress)));
        }
        if !COMPRESSED.contains(&&*extension) {
            return Ok(None);
        }
        let others: String =
            WRITTEN.iter().map(|(names, _)| format!("use .{}, ", names[0])).collect();
        Err(Failure::usage(format!(
            "{}: .{extension} files cannot be written; {others}leave the output plain, or pipe it \
             into a compressor",
            path.display()
        )))
    }

    pub fn compress(self, text: &[u8], out: &mut Vec<u8>) -> io::Result<()> {
        self.0(text, out)
    }
}

/// The extensions of a file's name in lower case, from the last to the first.
pub fn extensions(path: &Path) -> impl Iterator<Item = String> {
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    name.split('.').skip(1).map(str::to_owned).collect::<Vec<_>>().into_iter().rev()
}

#[cfg(feature = "gzip")]
fn gzip(text: &[u8], out: &mut Vec<u8>) -> io::Result<()> {
    use std::io::Write;

    let mut encoder = flate2::write::GzEncoder::new(out, flate2::Compression::default());
    encoder.write_all(text)?;
    encoder.try_finish()
}

#[cfg(feature = "zstd")]
fn zstd(text: &[u8], out: &mut Vec<u8>) -> io::Result<()> {
    use std::cell::RefCell;
    use zstd::bulk::Compressor;

    thread_local! {
        static COMPRESSOR: RefCell<Compressor<'static>> = RefCell::default();
    }
    out.reserve(zstd::zstd_safe::compress_bound(text.len()));
    COMPRESSOR.with_borrow_mut(|compressor| {
        compressor.include_checksum(true)?;
        compressor.compress_to_buffer(text, out).map(drop)
    })
}
