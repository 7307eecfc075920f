//! Turns the inputs into entries, each with its name, IRI and identity.

use std::collections::HashMap;
use std::path::{Path, is_separator};
use std::sync::Arc;

use super::input::{Content, Input};
use super::walk::{Found, Walk};
use crate::fault::Fault;
use crate::input::entry::{Entries, Entry, Kind};
use crate::input::origin::{Provenance, input_identity};
use crate::input::selection::Scope;
use crate::input::{Context, Part, iri};

/// Walks the inputs lazily and in order.
pub(crate) fn entries(inputs: Vec<Input>, context: Arc<Context>) -> Entries {
    Box::new(Lister {
        inputs: inputs.into_iter().enumerate(),
        base: context.options.base.as_deref().map(Arc::from),
        earlier: HashMap::default(),
        current: None,
        context,
    })
}

struct Lister {
    inputs: std::iter::Enumerate<std::vec::IntoIter<Input>>,
    context: Arc<Context>,
    base: Option<Arc<str>>,
    /// How often each location has been an input.
    earlier: HashMap<String, u64, foldhash::fast::RandomState>,
    current: Option<(Root, Walk)>,
}

/// What the entries of one input have in common.
struct Root {
    position: u64,
    name: String,
    label_name: Option<String>,
    iri: Option<String>,
    base: Option<Arc<str>>,
    scope: Scope,
    part: Option<Part>,
    /// The caller gave the location, so it identifies the content even if that is a pipe.
    is_located: bool,
}

impl Lister {
    /// Starts the walk of a path, or gives the one entry of any other input.
    fn begin(&mut self, position: usize, input: Input) -> Option<Entry> {
        let mut root = Root {
            position: position as u64,
            name: input.shown_name(),
            scope: input.scope(self.context.options.format),
            is_located: input.location.is_some(),
            label_name: input.label_name,
            iri: input.location,
            part: input.part,
            base: input.base.map(Arc::from).or_else(|| self.base.clone()),
        };
        let kind = match input.content {
            Content::Bytes(bytes) => Kind::Buffer(bytes),
            Content::Reader(reader) => Kind::Reader(reader),
            Content::Path(path) => match root.iri.take().map_or_else(|| iri::of_file(&path), Ok) {
                Ok(iri) => {
                    root.iri = Some(iri);
                    let mut walk =
                        Walk::estimating(path, self.context.selection.clone(), root.scope);
                    walk.outputs = input.outputs;
                    self.current = Some((root, walk));
                    return None;
                }
                Err(error) => Kind::Failed(Fault::io("cannot open it", error)),
            },
        };
        let provenance = self.provenance(&root, b"");
        self.end(root);
        Some(Entry { provenance, kind })
    }

    fn end(&mut self, root: Root) {
        if let Some(mut iri) = root.iri {
            iri.truncate(iri.trim_end_matches('/').len());
            *self.earlier.entry(iri).or_default() += 1;
        }
    }

    /// The number of earlier inputs that are this location or a directory above it.
    fn occurrence(&self, iri: &str) -> u64 {
        if self.earlier.is_empty() {
            return 0;
        }
        let ends = memchr::memchr_iter(b'/', iri.as_bytes()).chain([iri.len()]);
        let count: u64 = ends.filter_map(|end| self.earlier.get(&iri[..end])).sum();
        // The files of a directory have its query or fragment after their own paths.
        let (path, suffix) = iri::split_suffix(iri);
        let ends = memchr::memchr_iter(b'/', path.as_bytes()).filter(|_| !suffix.is_empty());
        let directories = ends.flat_map(|end| [&path[..end], &path[..=end]]);
        let directories = directories.filter(|directory| directory.len() < path.len());
        count + directories.filter_map(|it| self.earlier.get(&[it, suffix].concat())).sum::<u64>()
    }

    /// That of the file at a `relative` path below the root; the root's own if the path is empty.
    fn provenance(&self, root: &Root, relative: &[u8]) -> Provenance {
        let has_separator = relative.is_empty() || root.name.ends_with(is_separator);
        let separator = if has_separator { "" } else { "/" };
        let name: Arc<str> =
            [&root.name, separator, &String::from_utf8_lossy(relative)].concat().into();
        let iri = root.iri.as_ref().map(|root| Arc::<str>::from(iri::join(root, relative)));
        let (label, number) = match iri.as_deref() {
            // The parts of a file are not repeats of it, and share its blank nodes.
            Some(iri) if root.part.is_some() => (iri, 0),
            Some(iri) => (iri, self.occurrence(iri)),
            None => (root.label_name.as_deref().unwrap_or(&name), root.position),
        };
        Provenance {
            identity: input_identity(&self.context.options.blank_salt, label, number),
            is_anonymous: iri.is_none(),
            name,
            iri,
            base: root.base.clone(),
            scope: root.scope,
            depth: 0,
            part: root.part.clone(),
            is_single_graph: false,
        }
    }

    fn next_in(&self, root: &Root, walk: &mut Walk) -> Option<Entry> {
        loop {
            let (path, found) = walk.next()?;
            let relative = walk.relative(&path);
            let provenance = || self.provenance(root, relative);
            return Some(match found {
                Found::File(size, scope) => {
                    let is_anonymous =
                        !root.is_located && relative.is_empty() && names_a_descriptor(&path);
                    let provenance = Provenance { scope, is_anonymous, ..provenance() };
                    Entry { provenance, kind: Kind::File(path, size) }
                }
                Found::Pipe => {
                    let provenance = Provenance { is_anonymous: !root.is_located, ..provenance() };
                    Entry { provenance, kind: Kind::Pipe(path) }
                }
                Found::Failed(fault) => {
                    Entry { provenance: provenance(), kind: Kind::Failed(fault) }
                }
                Found::PassedOverWith(warning) => {
                    self.context.pass_over(None);
                    Entry { provenance: provenance(), kind: Kind::Warning(warning) }
                }
                Found::Warning(warning) => {
                    Entry { provenance: provenance(), kind: Kind::Warning(warning) }
                }
                Found::PassedOver(remedy) => {
                    self.context.pass_over(remedy);
                    continue;
                }
            });
        }
    }
}

/// Such a path leads to a different file in each run.
fn names_a_descriptor(path: &Path) -> bool {
    ["/dev/stdin", "/dev/fd", "/proc"].iter().any(|start| path.starts_with(start))
}

impl Iterator for Lister {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        loop {
            if let Some((root, mut walk)) = self.current.take() {
                if let Some(entry) = self.next_in(&root, &mut walk) {
                    self.current = Some((root, walk));
                    return Some(entry);
                }
                self.end(root);
            }
            let (position, input) = self.inputs.next()?;
            if let Some(entry) = self.begin(position, input) {
                return Some(entry);
            }
        }
    }
}
