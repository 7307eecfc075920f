//! Lets a reader begin in the middle of a document, inside an element that another has opened.

use std::ops::Range;
use std::sync::Arc;

use super::names::{Meaning, Usage};
use super::reader::{Open, Phase, Prolog, Reader};

const MOST_SHARED_BINDINGS: usize = 1 << 14;

/// All that another reader needs to read the content of an open element.
pub(crate) struct Context {
    element: Box<str>,
    outer_depth: usize,
    bindings: Declarations,
    prolog: Prolog,
}

impl Context {
    /// Roughly the bytes that [`Reader::enter`] works through.
    pub fn size(&self) -> usize {
        self.element.len() + size_of_all(&self.bindings)
    }
}

impl<M: Meaning> Reader<M> {
    /// The context inside the open element that has `outer` elements around it, unless it is
    /// too large to copy for each block.
    pub fn context(&self, outer: usize) -> Option<Context> {
        let inner = self.open.get(outer + 1);
        let count = inner.map_or(self.names.binding_count(), |open| open.bindings);
        (count <= MOST_SHARED_BINDINGS).then(|| Context {
            element: self.names[self.open[outer].name].qualified().into(),
            outer_depth: outer,
            bindings: self
                .names
                .bindings()
                .take(count)
                .map(|(p, n)| (p.clone(), n.clone()))
                .collect(),
            prolog: self.prolog(),
        })
    }

    /// Goes on as if the document had been read up to the content of the context's element.
    pub fn enter(&mut self, context: &Context) {
        self.reset();
        self.set_prolog(&context.prolog);
        self.open_element_silently(&context.element, &context.bindings);
        self.outer_depth = context.outer_depth;
        self.phase = Phase::Body;
    }
}

/// Open elements, outermost first, with the namespaces that each one declares.
#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Ancestors(Vec<(Box<str>, Declarations)>);

type Declarations = Vec<(Arc<str>, Arc<str>)>;

impl Ancestors {
    /// Roughly the bytes that [`Reader::descend`] works through.
    pub fn size(&self) -> usize {
        self.0.iter().map(|(name, declarations)| name.len() + size_of_all(declarations)).sum()
    }
}

fn size_of_all(declarations: &Declarations) -> usize {
    declarations.iter().map(|(prefix, namespace)| prefix.len() + namespace.len() + 16).sum()
}

impl<M: Meaning> Reader<M> {
    /// The qualified names of the open elements from `depth` on.
    pub fn open_names(&self, depth: usize) -> impl Iterator<Item = &str> {
        self.open.iter().skip(depth).map(|open| self.names[open.name].qualified())
    }

    /// The open elements at these depths, unless they are too large to copy for each block.
    pub fn ancestors(&self, depths: Range<usize>) -> Option<Ancestors> {
        let outside = |depth| {
            self.open.get(depth).map_or(self.names.binding_count(), |it: &Open| it.bindings)
        };
        if depths.end > self.open.len() || outside(depths.end) > MOST_SHARED_BINDINGS {
            return None;
        }
        let mut bindings = self.names.bindings().skip(outside(depths.start));
        let elements = self.open_names(depths.start).zip(depths).map(|(name, depth)| {
            let own = bindings.by_ref().take(outside(depth + 1) - outside(depth));
            (name.into(), own.map(|(prefix, space)| (prefix.clone(), space.clone())).collect())
        });
        Some(Ancestors(elements.collect()))
    }

    /// Forgets all but the outermost `depth` open elements, without any event.
    pub fn unwind(&mut self, depth: usize) {
        if let Some(first) = self.open.get(depth) {
            self.names.unbind(first.bindings);
        }
        self.open.truncate(depth);
    }

    /// Goes on as if the start tags of these elements had been read.
    pub fn descend(&mut self, ancestors: &Ancestors) {
        for (name, declarations) in &ancestors.0 {
            self.open_element_silently(name, declarations);
        }
    }

    fn open_element_silently(&mut self, name: &str, declarations: &Declarations) {
        let bindings = self.names.binding_count();
        declarations.iter().for_each(|(prefix, namespace)| self.names.bind(prefix, namespace));
        let name = self.names.intern(name, Usage::Element).expect("another reader accepted it");
        self.open.push(Open { name, bindings });
    }
}
