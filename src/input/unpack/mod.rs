//! Decodes compressed streams and archives, which are recognised by their first bytes.

pub(super) mod codec;
mod member_data;
pub(super) mod tar;
mod trailing;
pub(super) mod zip;

use codec::Codec;

/// One level of packing around a document.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Layer {
    Compressed(Codec),
    Tar,
    /// The archive's first record comes after `prefix` other bytes.
    Zip {
        prefix: usize,
    },
}

impl Layer {
    /// The layer whose signature is at the very start.
    pub fn of(head: &[u8]) -> Option<Self> {
        // A tar starts with a file name, which can look like anything.
        if tar::is_header(head) {
            Some(Self::Tar)
        } else if zip::is_start(head) {
            Some(Self::Zip { prefix: 0 })
        } else {
            Codec::of(head).map(Self::Compressed)
        }
    }
}
