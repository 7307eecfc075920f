//! Where a document comes from: its name, its IRI and the identity behind its blank-node labels.

use std::sync::Arc;

use xxhash_rust::xxh3::xxh3_128;

use super::names;
use crate::options::Format;

/// How much of its content tells apart an input that has no lasting location.
pub(super) const IDENTIFYING_BYTES: usize = 64 << 10;

/// A document, as the rest of the load knows it.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    /// For messages: `dump.tar.bz2!/a/b.rdf`.
    pub name: Arc<str>,
    /// The document's own IRI; streams and buffers without a location have none.
    pub iri: Option<Arc<str>>,
    pub base: Option<Arc<str>>,
    pub format: Format,
    /// Differs between any two documents, and is the same in a second pass.
    pub identity: u128,
}

/// A file or archive member on its way to becoming an [`Origin`].
#[derive(Clone)]
pub(super) struct Place {
    pub name: Arc<str>,
    pub iri: Option<Arc<str>>,
    /// The base that the caller chose.
    pub base: Option<Arc<str>>,
    pub format: Format,
    pub identity: u128,
    /// The location says nothing about the content, so the identity still lacks its first bytes.
    pub is_anonymous: bool,
    /// The archives and compressed streams around it.
    pub depth: u64,
}

/// Derives an identity from another and from what sets it apart.
pub(super) fn mix(identity: u128, detail: &[u8]) -> u128 {
    let halves = [identity, xxh3_128(detail)].map(u128::to_le_bytes);
    xxh3_128(halves.as_flattened())
}

impl Place {
    /// Completes the identity of an anonymous input.
    pub fn identify(&mut self, head: &[u8]) {
        if std::mem::take(&mut self.is_anonymous) {
            self.identity = mix(self.identity, &head[..head.len().min(IDENTIFYING_BYTES)]);
        }
    }

    /// The place of an archive's member. Paths can repeat, so the identity rests on the index.
    pub fn member(&self, index: u64, path: &[u8]) -> Self {
        let shown = String::from_utf8_lossy(path);
        let shown = shown.trim_start_matches("./").trim_start_matches('/');
        let iri = self.iri.as_deref().map(|archive| {
            let mut iri = String::with_capacity(archive.len() + 1 + path.len());
            iri.push_str(archive);
            names::push_path(&mut iri, path);
            iri.into()
        });
        Self {
            name: [&self.name, "!/", shown].concat().into(),
            iri,
            base: self.base.clone(),
            identity: mix(self.identity, &index.to_le_bytes()),
            ..*self
        }
    }

    pub fn has_zml_name(&self) -> bool {
        names::is_zml(&self.name) || self.iri.as_deref().is_some_and(names::is_zml)
    }

    pub fn into_origin(self) -> Origin {
        Origin {
            base: self.base.or_else(|| self.iri.clone()),
            name: self.name,
            iri: self.iri,
            format: self.format,
            identity: self.identity,
        }
    }
}
