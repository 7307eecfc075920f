//! N-Triples. Each line is read by itself, so any worker can start at any line.

use memchr::{memchr2, memmem};
use oxttl::NTriplesParser;

use super::tokens::{self, Kind};
use super::triples::{self, Terms};
use super::{
    BYTE_ORDER_MARK, cut_off, mend_surrogates, syntax_fault, too_deep, triple_depth_limit,
};
use crate::batch::TermId;
use crate::fault::{Code, Fault, Quoted, Repair, Result};
use crate::syntax::Emitter;
use crate::syntax::grammar::TextReader;
use crate::syntax::terms::iri::{claims_scheme, is_regular};

pub(in crate::syntax) struct NTriples;

struct Line<'a> {
    bytes: &'a [u8],
    offset: u64,
}

impl TextReader for NTriples {
    fn step(
        &mut self,
        bytes: &[u8],
        offset: u64,
        last: bool,
        out: &mut Emitter,
    ) -> Result<Option<usize>> {
        if offset == 0 && bytes.starts_with(BYTE_ORDER_MARK) {
            return Ok(Some(BYTE_ORDER_MARK.len()));
        }
        let end = memchr2(b'\n', b'\r', bytes);
        let Some(length) = end.or(last.then_some(bytes.len())) else {
            return Ok(None);
        };
        if length > 0 {
            Line { bytes: &bytes[..length], offset }.read(end.is_none(), out)?;
        }
        Ok(Some(length + usize::from(end.is_some())))
    }
}

impl Line<'_> {
    /// `is_unended` says that the text ends without a line end.
    fn read(&mut self, is_unended: bool, out: &mut Emitter) -> Result<()> {
        self.check_depth(out)?;
        let mut results = NTriplesParser::new().lenient().for_slice(self.bytes);
        // A triple is returned before the rest of its line is checked.
        let error = match results.next() {
            None => return Ok(()),
            Some(Ok(triple)) => match results.find_map(std::result::Result::err) {
                None => {
                    mend_surrogates(self.bytes, self.offset, out)?;
                    return triples::add(triple.as_ref(), self, out);
                }
                Some(error) => error,
            },
            Some(Err(error)) => error,
        };
        if is_unended && tokens::kinds(self.bytes).last() != Some(Kind::Dot) {
            return Err(cut_off().at(self.offset + self.bytes.len() as u64));
        }
        let fault = syntax_fault(&error, self.bytes, error.location().start.offset, self.offset);
        out.repair(fault, Repair::SkippedElement, "passes over the line", self.offset)
    }

    /// oxttl frees nested triple terms by recursion, so it must not get too many.
    fn check_depth(&self, out: &Emitter) -> Result<()> {
        let limit = triple_depth_limit(out);
        let is_too_deep = self.bytes.len() as u64 / 3 > limit
            && memmem::find(self.bytes, b"<<(").is_some()
            && tokens::kinds(self.bytes).filter(|&it| it == Kind::OpenTriple).count() as u64
                > limit;
        if is_too_deep { Err(too_deep(out)) } else { Ok(()) }
    }

    /// Where an IRI is written, unless it has escapes.
    #[cold]
    fn offset_of(&self, iri: &str) -> u64 {
        self.offset + memmem::find(self.bytes, format!("<{iri}>").as_bytes()).unwrap_or(0) as u64
    }

    #[cold]
    fn unusual_iri(&self, iri: &str, out: &mut Emitter) -> Result<TermId> {
        let offset = self.offset_of(iri);
        let text = if claims_scheme(iri) {
            out.verbatim_iri(iri, offset)
        } else {
            let message =
                format!("{} is a relative IRI, which N-Triples does not have", Quoted(iri));
            let base = out.outer_scope.base.clone();
            out.mend(Fault::new(Code::InvalidIri, message), "resolved against the base", offset)
                .and_then(|()| out.resolve_text(iri, base.as_ref(), offset))
        };
        Ok(out.batch.iri(&text.map_err(|fault| fault.at(offset))?, is_regular))
    }
}

impl Terms for Line<'_> {
    fn iri(&mut self, iri: &str, out: &mut Emitter) -> Result<TermId> {
        out.check_size(iri.len())?;
        let Some(term) = out.batch.regular_iri(iri, is_regular) else {
            return self.unusual_iri(iri, out);
        };
        out.lint_iri(iri, self.offset);
        out.check_rdf_name(iri, self.offset);
        Ok(term)
    }

    fn blank(&mut self, label: &str, out: &mut Emitter) -> Result<TermId> {
        out.check_size(label.len())?;
        Ok(out.batch.blank(out.labels.named(label)))
    }

    fn offset(&self) -> u64 {
        self.offset
    }
}
