//! Inputs become entries: things that have a place and are not yet opened.

use std::collections::HashMap;
use std::io::Read;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf, is_separator};
use std::sync::Arc;

use super::given::{Content, Input};
use super::open::{Opener, Scratch};
use super::place::{Place, mix};
use super::stored::{Bytes, Meter, Stored};
use super::stream::io_fault;
use super::walk::{Found, Walk};
use super::{Context, Visitor, names, zip};
use crate::fault::Fault;
use crate::options::Format;

pub(crate) type Entries = Box<dyn Iterator<Item = Entry> + Send>;

/// A file, buffer, stream or archive member, or a failure to find one. It holds no descriptor of
/// its own.
pub(crate) struct Entry {
    pub(super) place: Place,
    pub(super) kind: Kind,
}

pub(super) enum Kind {
    File(PathBuf, u64),
    /// A file whose size is only an estimate.
    Unmeasured(PathBuf, u64),
    Pipe(PathBuf),
    Reader(Box<dyn Read + Send>),
    Buffer(Bytes),
    /// A member of a tar archive.
    Held(Bytes),
    Zipped(zip::Member),
    Failed(Fault),
}

impl Entry {
    /// About the stored size; `u64::MAX` for a stream.
    pub fn size(&self) -> u64 {
        match &self.kind {
            Kind::File(_, size) | Kind::Unmeasured(_, size) => *size,
            Kind::Pipe(_) | Kind::Reader(_) => u64::MAX,
            Kind::Zipped(member) => member.size(),
            Kind::Buffer(bytes) | Kind::Held(bytes) => (**bytes).as_ref().len() as u64,
            Kind::Failed(_) => 0,
        }
    }

    /// Shows the visitor everything that the entry holds.
    pub fn open(
        self,
        context: &Arc<Context>,
        scratch: &mut Scratch,
        visitor: &mut dyn Visitor,
    ) -> ControlFlow<()> {
        let size = self.size();
        let Self { place, kind } = self;
        let mut opener = Opener { context, scratch, visitor };
        match kind {
            Kind::File(path, _) => opener.file(place, &path, Some(size)),
            Kind::Unmeasured(path, _) => opener.file(place, &path, None),
            Kind::Pipe(path) => opener.pipe(place, &path),
            Kind::Reader(mut reader) => opener.reader(place, &mut reader),
            Kind::Buffer(bytes) => {
                opener.stored(place, Stored::memory(bytes, Meter::new(context, size)))
            }
            Kind::Held(bytes) => {
                opener.stored(place, Stored::memory(bytes, Meter::new(context, 0)))
            }
            Kind::Zipped(member) => opener.zip_member(place, &member),
            Kind::Failed(fault) => opener.fail(place, fault),
        }
    }
}

/// Walks the inputs lazily and in order.
pub(crate) fn entries(inputs: Vec<Input>, context: Arc<Context>) -> Entries {
    Box::new(Lister {
        inputs: inputs.into_iter().enumerate(),
        salt: mix(0, context.options.blank_salt.as_bytes()),
        base: context.options.base.as_deref().map(Arc::from),
        earlier: HashMap::default(),
        current: None,
        spelling: String::new(),
        context,
    })
}

struct Lister {
    inputs: std::iter::Enumerate<std::vec::IntoIter<Input>>,
    context: Arc<Context>,
    salt: u128,
    base: Option<Arc<str>>,
    /// How often each location has been an input.
    earlier: HashMap<String, u64, foldhash::fast::RandomState>,
    current: Option<(Root, Walk)>,
    spelling: String,
}

/// What the entries of one input have in common.
struct Root {
    position: u64,
    name: String,
    iri: Option<String>,
    base: Option<Arc<str>>,
    format: Format,
    path_length: usize,
    /// The caller gave the location, so it stands for the content even if that is a pipe.
    is_located: bool,
}

impl Lister {
    fn begin(&mut self, position: usize, input: Input) -> Option<Entry> {
        let mut root = Root {
            position: position as u64,
            name: input.shown_name(),
            is_located: input.location.is_some(),
            iri: input.location,
            base: input.base.map(Arc::from).or_else(|| self.base.clone()),
            format: input.format.unwrap_or(self.context.options.format),
            path_length: 0,
        };
        let kind = match input.content {
            Content::Bytes(bytes) => Kind::Buffer(bytes),
            Content::Reader(reader) => Kind::Reader(reader),
            Content::Path(path) => {
                match root.iri.take().map_or_else(|| names::file_iri(&path), Ok) {
                    Ok(iri) => {
                        root.iri = Some(iri);
                        root.path_length = path.as_os_str().len();
                        self.current = Some((root, Walk::quick(path)));
                        return None;
                    }
                    Err(error) => Kind::Failed(io_fault("cannot open it", &error)),
                }
            }
        };
        let place = self.place(&root, b"", root.iri.is_none());
        self.end(root);
        Some(Entry { place, kind })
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
        ends.filter_map(|end| self.earlier.get(&iri[..end])).sum()
    }

    fn place(&mut self, root: &Root, below: &[u8], is_anonymous: bool) -> Place {
        self.spelling.clone_from(&root.name);
        let shown = String::from_utf8_lossy(below);
        if !shown.is_empty()
            && !shown.starts_with(is_separator)
            && !root.name.ends_with(is_separator)
        {
            self.spelling.push('/');
        }
        self.spelling.push_str(&shown);
        let name = Arc::<str>::from(self.spelling.as_str());
        let iri = root.iri.as_ref().map(|iri| {
            self.spelling.clone_from(iri);
            names::push_path(&mut self.spelling, below);
            Arc::<str>::from(self.spelling.as_str())
        });
        let (label, number) = match &iri {
            Some(iri) => (iri, self.occurrence(iri)),
            None => (&name, root.position),
        };
        let identity = mix(mix(self.salt, label.as_bytes()), &number.to_le_bytes());
        Place {
            name,
            iri,
            base: root.base.clone(),
            format: root.format,
            identity,
            is_anonymous,
            depth: 0,
        }
    }

    fn entry(&mut self, root: &Root, path: PathBuf, found: Found) -> Option<Entry> {
        let passed_over = match found {
            Found::Listed { size, role } if !role.is_wanted(&self.context.options) => Some(size),
            Found::Failed(_, Some(role)) if !role.is_wanted(&self.context.options) => Some(0),
            Found::Other => Some(0),
            _ => None,
        };
        if let Some(size) = passed_over {
            // The total is measured without the options, so it includes this file.
            self.context.advance(size);
            self.context.pass_over(path.as_os_str().as_encoded_bytes());
            return None;
        }
        let is_anonymous = match found {
            Found::Pipe => !root.is_located,
            Found::Named { .. } => !root.is_located && names_a_descriptor(&path),
            _ => false,
        };
        let below = &path.as_os_str().as_encoded_bytes()[root.path_length..];
        let place = self.place(root, below, is_anonymous);
        let kind = match found {
            Found::Named { size } | Found::Listed { size, .. } => Kind::File(path, size),
            Found::Presumed { size } => Kind::Unmeasured(path, size),
            Found::Pipe => Kind::Pipe(path),
            Found::Failed(error, _) => Kind::Failed(io_fault("cannot open it", &error)),
            Found::Other => return None,
        };
        Some(Entry { place, kind })
    }
}

/// Such a path leads to a different file in each run.
fn names_a_descriptor(path: &Path) -> bool {
    let places = ["/dev/stdin", "/dev/fd", "/proc"];
    places.iter().any(|place| path.starts_with(place))
}

impl Iterator for Lister {
    type Item = Entry;

    fn next(&mut self) -> Option<Entry> {
        loop {
            if let Some((root, mut walk)) = self.current.take() {
                let entry = walk.find_map(|(path, found)| self.entry(&root, path, found));
                if entry.is_some() {
                    self.current = Some((root, walk));
                    return entry;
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
