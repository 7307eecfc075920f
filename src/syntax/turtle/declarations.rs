//! The prefixes and the base that a document has declared so far.

use std::sync::{Arc, Mutex};

use foldhash::HashMap;

use super::source::Halt;
use crate::batch::Prefix;
use crate::sync::lock;
use crate::syntax::Emitter;
use crate::syntax::terms::emitter::LONG;
use crate::syntax::terms::iri::{Base, is_regular};

#[derive(Clone)]
pub(super) struct Namespace {
    pub iri: Arc<str>,
    /// It makes a regular IRI with any local name of ASCII that has no escape.
    pub takes_plain_names: bool,
}

#[derive(Clone)]
pub(super) enum Directive {
    /// Without an IRI it was broken. Then the prefix has no meaning, rather than an outdated one.
    Prefix(Arc<str>, Option<Arc<str>>),
    /// The same for the base.
    Base(Option<Base>),
}

#[derive(Clone, Default, PartialEq)]
pub(super) enum BaseState {
    #[default]
    Unknown,
    Known(Base),
    /// The last directive for it was broken.
    Lost,
}

/// The prefixes of the parser that reads in order, as guesses see them.
pub(super) type SharedPrefixes = Arc<Mutex<HashMap<Arc<str>, SharedPrefix>>>;

#[derive(Clone)]
pub(super) struct SharedPrefix {
    pub iri: Option<Arc<str>>,
    /// It has had another meaning, and so is likely to get more.
    pub has_changed: bool,
}

#[derive(Default)]
pub(super) struct Declarations {
    namespaces: HashMap<Arc<str>, Option<Namespace>>,
    pub base: BaseState,
    /// Counts the directives that have given a spelling another meaning.
    pub changes: u64,
    /// The first declaration of each name.
    declared: Vec<Prefix>,
    /// How many of them the batch knows.
    reported: usize,
    shared: Option<SharedPrefixes>,
    /// Set in a guess: its own directives, each with the number of triples before it.
    pub log: Option<Vec<(Directive, u64)>>,
}

impl BaseState {
    #[inline]
    pub fn known(&self) -> Option<&Base> {
        match self {
            Self::Known(base) => Some(base),
            Self::Unknown | Self::Lost => None,
        }
    }
}

impl Namespace {
    fn new(iri: Arc<str>) -> Self {
        // Inside an authority, not every name is valid.
        let after_scheme = iri.split_once(':').map_or("", |(_, rest)| rest);
        let is_in_authority =
            after_scheme.strip_prefix("//").is_some_and(|it| !it.contains(['/', '?', '#']));
        let takes_plain_names = iri.len() <= LONG && !is_in_authority && is_regular(&iri);
        Self { iri, takes_plain_names }
    }
}

impl Declarations {
    /// The namespace of a prefix, if it is declared and known.
    #[inline]
    pub fn known(&self, name: &str) -> Option<&Namespace> {
        self.namespaces.get(name)?.as_ref()
    }

    /// The namespace of a prefix, if it is declared.
    pub fn namespace(&self, name: &str) -> Result<Option<&Namespace>, Halt> {
        match self.namespaces.get(name) {
            None if self.log.is_some() => Err(Halt::UnknownPrefix(name.into())),
            found => Ok(found.and_then(Option::as_ref)),
        }
    }

    /// Tells a guess what a prefix means before its text.
    pub fn inherit(&mut self, name: Arc<str>, iri: Option<Arc<str>>) {
        self.namespaces.insert(name, iri.map(Namespace::new));
    }

    /// Applies a directive that follows this many triples of its document.
    pub fn apply(&mut self, directive: Directive, triples: u64) {
        if let Some(log) = &mut self.log {
            log.push((directive.clone(), triples));
        }
        match directive {
            Directive::Prefix(name, iri) => self.declare(name, iri, triples),
            Directive::Base(base) => {
                self.base = base.map_or(BaseState::Lost, BaseState::Known);
                self.changes += 1;
            }
        }
    }

    fn declare(&mut self, name: Arc<str>, iri: Option<Arc<str>>, triples_before: u64) {
        if self.known(&name).map(|it| &it.iri) == iri.as_ref() && self.log.is_none() {
            return;
        }
        let earlier = self.namespaces.insert(name.clone(), iri.clone().map(Namespace::new));
        self.changes += u64::from(earlier.is_some());
        if let Some(shared) = &self.shared {
            let prefix = SharedPrefix { iri: iri.clone(), has_changed: earlier.is_some() };
            lock(shared).insert(name.clone(), prefix);
        }
        if let (None, Some(iri)) = (earlier, iri) {
            self.declared.push(Prefix::new(name, iri, triples_before));
        }
    }

    /// A table that follows this one from now on.
    pub fn share(&mut self) -> SharedPrefixes {
        let entry = |(name, namespace): (&Arc<str>, &Option<Namespace>)| {
            let iri = namespace.as_ref().map(|namespace| namespace.iri.clone());
            (name.clone(), SharedPrefix { iri, has_changed: false })
        };
        let table = || Arc::new(Mutex::new(self.namespaces.iter().map(entry).collect()));
        self.shared.get_or_insert_with(table).clone()
    }

    /// Tells the batch of new prefixes.
    pub fn report(&mut self, out: &mut Emitter) {
        if std::mem::replace(&mut self.reported, self.declared.len()) < self.declared.len() {
            out.batch.set_prefixes(Some(self.declared.as_slice().into()));
        }
    }
}
