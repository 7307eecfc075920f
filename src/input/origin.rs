//! Where a document comes from: its name, its IRI and the identity behind its blank-node labels.

use std::sync::Arc;

use xxhash_rust::xxh3::xxh3_128;

use super::iri;
use super::names::{self, FileKind};
use super::part::Part;
use super::selection::Scope;
use crate::format::Format;

/// How much of its content tells apart an input that has no lasting location.
pub(super) const IDENTIFYING_BYTES: usize = 64 << 10;

/// What messages call a buffer that has no name.
pub(super) const BUFFER_NAME: &str = "<buffer>";

/// A document, as the rest of the load knows it.
#[derive(Clone, Debug)]
pub(crate) struct Origin {
    /// For messages: `dump.tar.bz2!/a/b.rdf`.
    pub name: Arc<str>,
    /// The document's own IRI; streams and buffers without a location have none.
    pub iri: Option<Arc<str>>,
    pub base: Option<Arc<str>>,
    pub format: Format,
    /// As [`Document::has_graphs`](crate::Document::has_graphs).
    pub has_graphs: bool,
    /// Differs between any two documents, and is the same in a second pass.
    pub identity: u128,
    /// The text is only this part of the document, after its head.
    pub part: Option<Part>,
    /// A search has taken it for its extension `.xml`, so it may be any XML.
    pub is_searched_xml: bool,
}

/// What is known of a file or archive member before it is opened. That of a document becomes its
/// [`Origin`].
#[derive(Clone)]
pub(super) struct Provenance {
    pub name: Arc<str>,
    pub iri: Option<Arc<str>>,
    /// The base that the caller chose.
    pub base: Option<Arc<str>>,
    pub scope: Scope,
    pub identity: u128,
    /// The input has no lasting location, so its first bytes are still to be mixed into `identity`.
    pub is_anonymous: bool,
    /// The archives and compressed streams around it.
    pub depth: u64,
    pub part: Option<Part>,
    /// Its name and its start show a single graph. It is read in a syntax that has graph names only
    /// so that a late one is not refused.
    pub is_single_graph: bool,
}

/// Derives an identity from another and from what sets it apart.
fn mix(identity: u128, detail: &[u8]) -> u128 {
    let halves = [identity, xxh3_128(detail)].map(u128::to_le_bytes);
    xxh3_128(halves.as_flattened())
}

/// The identity of a file, buffer or stream. `label` is its IRI, or else its name, and `number` tells
/// it from other inputs with that label.
pub(super) fn input_identity(salt: &str, label: &str, number: u64) -> u128 {
    [salt.as_bytes(), label.as_bytes(), &number.to_le_bytes()].into_iter().fold(0, mix)
}

impl Provenance {
    /// Completes the identity of an anonymous input.
    pub fn identify(&mut self, head: &[u8]) {
        if std::mem::take(&mut self.is_anonymous) {
            self.identity = mix(self.identity, &head[..head.len().min(IDENTIFYING_BYTES)]);
        }
    }

    /// That of a member of this archive. Paths can repeat, so the identity rests on the index.
    pub fn member(&self, index: u64, path: &[u8], scope: Scope) -> Self {
        let shown = String::from_utf8_lossy(path);
        let shown = shown.trim_start_matches("./").trim_start_matches('/');
        Self {
            name: [&self.name, "!/", shown].concat().into(),
            iri: self.iri.as_deref().map(|archive| iri::join(archive, path).into()),
            base: self.base.clone(),
            scope,
            identity: mix(self.identity, &index.to_le_bytes()),
            part: None,
            ..*self
        }
    }

    /// The name, and then the IRI up to the end of its path.
    fn names(&self) -> impl Iterator<Item = &[u8]> {
        let path = self.iri.iter().map(|iri| iri::split_suffix(iri).0);
        [&*self.name].into_iter().chain(path).map(str::as_bytes)
    }

    /// What the extensions of the name and of the IRI promise, in that order.
    pub fn kinds(&self) -> impl Iterator<Item = FileKind> {
        self.names().filter_map(FileKind::of)
    }

    pub fn is_named_as_page(&self) -> bool {
        self.names().any(names::is_page)
    }

    pub fn is_named_as_hdt(&self) -> bool {
        self.names().any(names::is_hdt)
    }

    pub fn into_origin(self) -> Origin {
        let known_name = || self.names().find(|name| FileKind::of(name).is_some());
        Origin {
            is_searched_xml: self.scope.is_searched && known_name().is_some_and(names::is_any_xml),
            base: self.base.or_else(|| self.iri.clone()),
            name: self.name,
            iri: self.iri,
            format: self.scope.format,
            has_graphs: self.scope.format.has_graphs() && !self.is_single_graph,
            identity: self.identity,
            part: self.part,
        }
    }
}
