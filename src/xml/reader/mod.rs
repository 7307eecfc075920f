//! The state of a document between tokens, and the loop that chooses a lane for each.
//!
//! There are two lanes. `vector` takes plain tags and text. It leaves everything else, all that is
//! ill-formed included, to quick-xml in `markup`.

mod markup;
mod tag;
#[cfg(test)]
mod tests;
mod vector;

use std::sync::Arc;

pub(crate) use markup::token_length;
use vector::{Pending, TagCache};

use super::chars::Version;
use super::declaration::Declaration;
use super::dtd::Dtd;
use super::names::{Meaning, NameId, Names, Usage};
use super::repair::Repairs;
use super::window::End;
use super::{Handler, Window};
use crate::fault::{Code, Fault, Quoted, Result};
use crate::options::{Limits, Options};

/// Bytes of names beyond which those not in use are forgotten.
const NAMES_KEPT: usize = 1 << 20;

pub(crate) struct Reader<M> {
    pub(super) names: Names<M>,
    pub(super) open: Vec<Open>,
    pub(super) phase: Phase,
    /// Open elements outside a [`Context`](super::Context), which count towards the depth.
    pub(super) outer_depth: usize,
    tag_cache: TagCache,
    dtd: Option<Arc<Dtd>>,
    version: Version,
    is_standalone: bool,
    limits: Limits,
    /// Counts tags, to find repeated attributes.
    tag_serial: u64,
    /// The last XML declaration that was found to be right. The next document often has the same.
    known_declaration: Declaration,
    /// The repairs in the last run of text that needed any, and the offset at which that ends.
    text_repairs: (Repairs, u64),
    pending: Vec<Pending>,
    text_scratch: String,
    value_scratch: String,
    /// The memory of `names` at which those not in use are next forgotten.
    names_kept: usize,
    tally: Tally,
}

/// Who took a token, from the fastest to the slowest.
#[derive(Clone, Copy)]
enum Taker {
    FastLoop,
    /// The rest of the vector lane.
    Vector,
    QuickXml,
}

/// Counts tokens by [`Taker`] in unit tests, so that they notice a fast path that is never taken.
/// In other builds it is empty.
#[derive(Default)]
struct Tally(#[cfg(test)] [usize; 3]);

impl Tally {
    #[inline(always)]
    fn count(&mut self, _taker: Taker) {
        #[cfg(test)]
        {
            self.0[_taker as usize] += 1;
        }
    }
}

pub(super) struct Open {
    pub name: NameId,
    /// The number of namespace bindings outside the element.
    pub bindings: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Phase {
    Start,
    /// After nothing but white space.
    Blank,
    /// After nothing but comments, processing instructions and white space.
    Remarks,
    Prolog,
    /// Inside the root element, or after it if no element is open.
    Body,
}

/// Why [`Reader::read`] returned.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Stop {
    /// The window holds no further whole token.
    Starved,
    /// The handler asked for it.
    Paused,
    /// The root element has just ended.
    RootClosed,
    /// The input has ended, and the document is whole.
    Finished,
}

/// What the prolog of a document says about how to read its content.
#[derive(Clone, Default)]
pub(super) struct Prolog {
    dtd: Option<Arc<Dtd>>,
    version: Version,
}

impl<M: Meaning> Reader<M> {
    pub fn new(options: &Options) -> Self {
        Self {
            names: Names::new(),
            tag_cache: TagCache::default(),
            open: Vec::new(),
            phase: Phase::Start,
            dtd: None,
            version: Version::V1_0,
            limits: options.limits,
            tag_serial: 0,
            known_declaration: Declaration::default(),
            is_standalone: false,
            text_repairs: Default::default(),
            pending: Vec::new(),
            text_scratch: String::new(),
            value_scratch: String::new(),
            outer_depth: 0,
            names_kept: NAMES_KEPT,
            tally: Tally::default(),
        }
    }

    /// Gets ready for another document, also after an error. The caches are kept.
    pub fn reset(&mut self) {
        self.open.clear();
        self.names.unbind(0);
        self.phase = Phase::Start;
        self.outer_depth = 0;
        self.is_standalone = false;
        self.text_repairs = Default::default();
        self.set_prolog(&Prolog::default());
    }

    pub(super) fn prolog(&self) -> Prolog {
        Prolog { dtd: self.dtd.clone(), version: self.version }
    }

    pub(super) fn set_prolog(&mut self, prolog: &Prolog) {
        (self.dtd, self.version) = (prolog.dtd.clone(), prolog.version);
    }

    /// The number of open elements.
    pub fn depth(&self) -> usize {
        self.open.len()
    }

    pub fn has_seen_root(&self) -> bool {
        self.phase == Phase::Body
    }

    /// Reads whole tokens from `cursor` on. After a fault, `cursor` is at the token that has it.
    pub fn read<H: Handler<Meaning = M>>(
        &mut self,
        window: &Window<'_>,
        cursor: &mut usize,
        handler: &mut H,
    ) -> Result<Stop> {
        self.forget_unused_names()?;
        self.read_tokens(window, cursor, handler)
            .map_err(|fault| fault.at(window.offset + *cursor as u64))
    }

    fn read_tokens<H: Handler<Meaning = M>>(
        &mut self,
        window: &Window<'_>,
        cursor: &mut usize,
        handler: &mut H,
    ) -> Result<Stop> {
        loop {
            let was_outside = self.phase == Phase::Body && self.open.is_empty();
            let mut length = None;
            if H::USES_VECTOR_LANE
                && let Some(masks) = window.masks.filter(|_| self.version == Version::V1_0)
            {
                if self.open.is_empty() {
                    length = self.vector_outside_root(window, masks, *cursor, handler)?;
                } else if let Some(stop) = self.vector_lane(window, masks, cursor, handler)? {
                    return Ok(stop);
                }
            }
            if length.is_none() {
                length = self.markup_lane(window, *cursor, handler)?;
            }
            let Some(length) = length else {
                return self.at_window_end(window, *cursor);
            };
            *cursor += length;
            if !was_outside && self.phase == Phase::Body && self.open.is_empty() {
                return Ok(Stop::RootClosed);
            }
            if handler.wants_pause(window.offset + *cursor as u64) {
                return Ok(Stop::Paused);
            }
        }
    }

    fn at_window_end(&self, window: &Window<'_>, cursor: usize) -> Result<Stop> {
        let message = match (window.end, self.open.last()) {
            (End::MoreToCome, _) => return Ok(Stop::Starved),
            (End::Illegal, _) => return Err(window.illegal()),
            _ if cursor < window.text.len() => {
                let start = Quoted(window.text[cursor..].lines().next().unwrap_or_default());
                format!("the document ends inside the markup that begins {start}")
            }
            (_, Some(open)) => {
                let name = Quoted(self.names[open.name].qualified());
                format!("the document ends before the end tag of {name}")
            }
            _ if self.phase == Phase::Body => return Ok(Stop::Finished),
            _ => "the document ends before its root element".to_owned(),
        };
        Err(Fault::new(Code::Truncated, message))
    }

    /// The limit on depth, less the elements outside the context.
    #[inline(always)]
    fn most_open(&self) -> u64 {
        self.limits.depth.saturating_sub(self.outer_depth as u64)
    }

    #[inline(always)]
    fn check_depth(&self) -> Result<()> {
        if self.open.len() as u64 >= self.most_open() {
            return Err(Fault::limit("the depth of elements", self.limits.depth, "--max-depth"));
        }
        Ok(())
    }

    #[inline(always)]
    fn close_element(&mut self, offset: u64, handler: &mut impl Handler) -> Result<()> {
        if let Some(open) = self.open.pop() {
            self.names.unbind(open.bindings);
        }
        handler.end(offset)
    }

    /// Keeps memory flat when names never repeat, as in `rdf:_1`, `rdf:_2` and so on.
    fn forget_unused_names(&mut self) -> Result<()> {
        if self.names.memory() <= self.names_kept {
            return Ok(());
        }
        self.intern_open_names_afresh()
    }

    #[cold]
    fn intern_open_names_afresh(&mut self) -> Result<()> {
        let mut fresh = Names::new();
        for (prefix, namespace) in self.names.bindings() {
            fresh.bind(prefix, namespace);
        }
        for open in &mut self.open {
            open.name = fresh.intern(self.names[open.name].qualified(), Usage::Element)?;
        }
        self.names_kept = NAMES_KEPT + 2 * fresh.memory() + 16 * self.open.len();
        self.names = fresh;
        self.tag_cache = TagCache::default();
        Ok(())
    }
}
