//! Lets a reader begin in the middle of a document, inside an element that another has opened.

use std::sync::Arc;

use super::names::{Meaning, Usage};
use super::reader::{Open, Phase, Prolog, Reader};
use crate::fault::Result;

const MOST_SHARED_BINDINGS: usize = 1 << 14;

/// All that another reader needs to read the content of an open element.
pub(crate) struct Context {
    element: Box<str>,
    outer_depth: usize,
    bindings: Vec<(Arc<str>, Arc<str>)>,
    prolog: Prolog,
}

impl Context {
    /// Roughly the bytes that [`Reader::enter`] works through.
    pub fn size(&self) -> usize {
        let bindings = self.bindings.iter().map(|(prefix, space)| prefix.len() + space.len() + 16);
        self.element.len() + bindings.sum::<usize>()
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
    pub fn enter(&mut self, context: &Context) -> Result<()> {
        self.reset();
        self.set_prolog(&context.prolog);
        for (prefix, namespace) in &context.bindings {
            self.names.bind(prefix, namespace);
        }
        let name = self.names.intern(&context.element, Usage::Element)?;
        self.open.push(Open { name, bindings: 0 });
        self.outer_depth = context.outer_depth;
        self.phase = Phase::Body;
        Ok(())
    }
}
