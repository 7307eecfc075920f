//! Finds the RDF in a document and hands its events to the right grammar.

use super::checkpoints::Checkpoints;
use super::host::Host;
use super::{choose, root};
use crate::batch::FULL_WEIGHT;
use crate::fault::{Code, Fault, Quoted, Repair, Result};
use crate::format::Format;
use crate::input::encoding_named;
use crate::options::Options;
use crate::syntax::grammar::Grammar;
use crate::syntax::rdfxml::RdfXml;
use crate::syntax::terms::prefixes::Prefixes;
use crate::syntax::terms::vocabulary::{ElementRole, Meaning, is_marked_as_node};
use crate::syntax::{Attribute, Element, Emitter, Name, Scope};
use crate::xml::{Budget, Handler};

pub(super) struct Dispatch {
    pub out: Emitter,
    pub rdfxml: RdfXml,
    pub host: Host,
    pub format: Format,
    /// What the stream was decoded from.
    pub encoding: &'static str,
    /// The offset of the last root of some RDF.
    pub root: Option<u64>,
    /// Set while the parser speculates.
    pub checkpoints: Option<Checkpoints>,
    /// Another syntax's grammar, and how many of its elements are open.
    other: Option<(Box<dyn Grammar>, usize)>,
    embedded: bool,
    prefixes: Prefixes,
}

impl Dispatch {
    pub fn new(options: &Options, out: Emitter) -> Self {
        let mut rdfxml = RdfXml::default();
        rdfxml.expects_other_documents = options.concatenated;
        Self {
            out,
            rdfxml,
            host: Host::default(),
            format: options.format,
            encoding: "UTF-8",
            root: None,
            checkpoints: None,
            other: None,
            embedded: options.embedded,
            prefixes: Prefixes::default(),
        }
    }

    pub fn reset(&mut self) {
        self.rdfxml.reset(Scope::default());
        self.host.reset();
        self.root = None;
        self.other = None;
    }

    /// Lets a grammar whose root has ended add what it held back. Returns false if the batch must
    /// be handed on before it can go on.
    pub fn finish_grammar(&mut self) -> Result<bool> {
        while let Some((grammar, 0)) = &mut self.other {
            if grammar.finish(&mut self.out)? {
                self.other = None;
            } else if self.out.batch.is_full() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Takes a start tag that is not inside RDF/XML.
    #[cold]
    fn start_outside(&mut self, element: &Element<'_>) -> Result<()> {
        if let Some((grammar, depth @ 1..)) = &mut self.other {
            *depth += 1;
            if self.format == Format::Rdf1999 {
                self.out.lint_attributes(element);
            }
            return grammar.start(element, &mut self.out);
        }
        // Inside an entity there is no pause between two roots.
        while !self.finish_grammar()? {}
        let is_bare_node = self.embedded
            && matches!(self.format, Format::Auto | Format::RdfXml | Format::Rdf1999)
            && is_marked_as_node(element);
        let is_rdf = is_bare_node || element.name.meaning.element == ElementRole::Rdf;
        if !is_rdf && self.host.depth > 0 {
            self.host.start(element, &self.out);
            return Ok(());
        }
        let is_host = !is_rdf && (self.embedded || root::is_host(element));
        self.host.pass_down(element.offset, &mut self.out)?;
        let format = match self.format {
            Format::RdfXml | Format::Rdf1999 | Format::SubRdfXml if is_host => Format::RdfXml,
            format => format,
        };
        let concatenated = self.rdfxml.expects_other_documents;
        if let Some(grammar) = choose::grammar_for(format, element, concatenated, &self.out)? {
            self.begin_root(element, is_bare_node);
            return self.other.insert((grammar, 1)).0.start(element, &mut self.out);
        }
        if is_host {
            self.host.start(element, &self.out);
            return Ok(());
        }
        root::check(element)?;
        self.begin_root(element, is_bare_node);
        self.rdfxml.reset(self.out.document_scope());
        self.rdfxml.start(element, &mut self.out)
    }

    fn begin_root(&mut self, root: &Element<'_>, is_bare_node: bool) {
        let is_first = self.root.replace(root.offset).is_none();
        if self.host.begins_block(is_bare_node) && !is_first {
            self.out.begin_next_block();
        }
        self.prefixes.add(root, is_first, &mut self.out.batch);
    }

    #[cold]
    fn end_outside(&mut self, offset: u64) -> Result<()> {
        if let Some((grammar, depth @ 1..)) = &mut self.other {
            *depth -= 1;
            self.out.attention = 0;
            return grammar.end(offset, &mut self.out);
        }
        self.host.end();
        if self.host.depth == 0 && self.root.is_none() {
            self.out
                .warn(Fault::new(Code::NoRdf, "the document holds no rdf:RDF element").at(offset));
        }
        Ok(())
    }

    fn open_grammar(&mut self) -> Option<(&mut dyn Grammar, &mut Emitter)> {
        match &mut self.other {
            Some((grammar, 1..)) => Some((grammar.as_mut(), &mut self.out)),
            _ => None,
        }
    }

    /// Whether an element is open whose children can each be read without the others.
    pub fn has_top_level(&self) -> bool {
        match &self.other {
            Some((grammar, 1..)) => grammar.has_top_level(),
            _ => self.rdfxml.has_top_level(),
        }
    }

    /// Forgets the elements that are open inside the root, and says whether there were any.
    pub fn unwind_to_root(&mut self) -> bool {
        let Some((grammar, depth @ 1..)) = &mut self.other else {
            return self.rdfxml.unwind_to_root();
        };
        grammar.unwind_to_root();
        std::mem::replace(depth, 1) > 1
    }

    /// Whether the batch is full and may be handed on before the next token.
    pub fn is_ready(&self) -> bool {
        self.out.batch.is_full() && self.rdfxml.can_pause()
    }

    /// Whether a pause of the reader is one for the caller too.
    pub fn wants_batch_taken(&self) -> bool {
        self.checkpoints.as_ref().map_or_else(|| self.is_ready(), |it| it.is_overloaded(&self.out))
    }

    /// Whether to pause, once the emitter has asked for attention.
    #[inline(never)]
    fn check_for_pause(&mut self) -> bool {
        // Batches are normally handed on between windows, so this is only for sudden growth.
        if !self.out.batch.is_full() || self.checkpoints.is_some() {
            self.out.attention = self.out.batch.text_size() + FULL_WEIGHT;
        }
        if matches!(self.other, Some((_, 0))) {
            return true;
        }
        self.wants_batch_taken()
    }
}

impl Handler for Dispatch {
    type Meaning = Meaning;

    #[inline]
    fn start(&mut self, element: &Element<'_>) -> Result<()> {
        if self.rdfxml.is_open() {
            self.rdfxml.start(element, &mut self.out)
        } else {
            self.start_outside(element)
        }
    }

    #[inline(always)]
    fn end(&mut self, offset: u64) -> Result<()> {
        if !self.rdfxml.is_open() {
            return self.end_outside(offset);
        }
        self.rdfxml.end(offset, &mut self.out)
    }

    #[inline]
    fn text(&mut self, text: &str, offset: u64) -> Result<()> {
        if self.rdfxml.is_open() {
            return self.rdfxml.text(text, offset, &mut self.out);
        }
        self.open_grammar().map_or(Ok(()), |(grammar, out)| grammar.text(text, offset, out))
    }

    fn comment(&mut self, text: &str) -> Result<()> {
        if let Some((grammar, _)) = self.open_grammar() {
            grammar.comment(text);
        }
        self.rdfxml.comment(text, &self.out)
    }

    fn instruction(&mut self, target: &str, data: &str) -> Result<()> {
        if let Some((grammar, _)) = self.open_grammar() {
            grammar.instruction(target, data);
        }
        self.rdfxml.instruction(target, data, &self.out)
    }

    fn encoding(&mut self, label: &str, offset: u64) -> Result<()> {
        if encoding_named(label) == Some(self.encoding) {
            return Ok(());
        }
        let message = format!(
            "the document declares {}, but its stream is in {}",
            Quoted(label),
            self.encoding
        );
        let fault = Fault::new(Code::Encoding, message);
        self.out.repair(fault, Repair::Reinterpreted, "reads it as that", offset)
    }

    fn warn(&mut self, warning: Fault) {
        self.out.warn(warning);
    }

    fn mend(&mut self, fault: Fault, remedy: &str, offset: u64) -> Result<()> {
        self.out.mend(fault, remedy, offset)
    }

    fn is_lenient(&self) -> bool {
        self.out.is_lenient()
    }

    #[inline]
    fn budget(&mut self) -> &mut Budget {
        &mut self.out.budget
    }

    #[inline]
    fn check_size(&self, bytes: usize) -> Result<()> {
        self.out.check_size(bytes)
    }

    #[inline(always)]
    fn keeps_space(&self) -> bool {
        self.rdfxml.keeps_space()
    }

    #[inline(always)]
    fn keeps_space_before_tag(&self) -> bool {
        self.rdfxml.keeps_space_before_tag(&self.out)
    }

    #[inline(always)]
    fn takes_leaf(&self) -> bool {
        self.rdfxml.takes_leaf()
    }

    #[inline(always)]
    fn leaf(&mut self, name: &Name, attribute: Option<Attribute<'_>>, text: &str) -> bool {
        self.rdfxml.leaf(name, attribute, text, &mut self.out).is_some()
    }

    #[inline(always)]
    fn wants_pause(&mut self, _offset: u64) -> bool {
        self.out.batch.text_size() >= self.out.attention && self.check_for_pause()
    }
}
