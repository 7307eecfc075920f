//! Checks, lower-cases and mends language tags.

use std::sync::Arc;

use foldhash::HashMap;
use oxilangtag::LanguageTag;

/// RFC 5646 lets a processor limit tags. Each literal holds a copy of its tag.
const LONGEST: usize = 255;
const MOST_KEPT: usize = 1 << 10;

/// The well-formed tags seen so far, by spelling.
#[derive(Default)]
pub(crate) struct Languages(HashMap<Box<str>, Arc<str>>);

impl Languages {
    /// The tag in lower case, if it is well-formed.
    pub fn get(&mut self, written: &str) -> Option<Arc<str>> {
        self.0.get(written).cloned().or_else(|| self.learn(written))
    }

    /// The same, if the tag has been seen before.
    #[inline]
    pub fn known(&self, written: &str) -> Option<&str> {
        self.0.get(written).map(|tag| &**tag)
    }

    #[cold]
    fn learn(&mut self, written: &str) -> Option<Arc<str>> {
        LanguageTag::parse(written).ok().filter(|_| written.len() <= LONGEST)?;
        if self.0.len() >= MOST_KEPT {
            self.0.clear();
        }
        let tag = Arc::<str>::from(written.to_ascii_lowercase());
        self.0.insert(written.into(), tag.clone());
        Some(tag)
    }

    /// The tag that was plainly meant by one such as `en_US`.
    pub fn mend(&mut self, written: &str) -> Option<Arc<str>> {
        self.get(&written.trim().replace('_', "-"))
    }
}

/// Whether the text is a bare language in lower case, which needs no further look.
#[inline]
pub(crate) fn is_plain(written: &str) -> bool {
    matches!(
        written.as_bytes(),
        [b'a'..=b'z', b'a'..=b'z'] | [b'a'..=b'z', b'a'..=b'z', b'a'..=b'z']
    )
}
