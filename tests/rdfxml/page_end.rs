//! No lane reads beyond its input, which a mapped file would not allow.

use memmap2::MmapMut;
use rdfbulk::{Input, Lane};
use rustix::mm::{MprotectFlags, mprotect};

use crate::harness::{buffer, located, options, properties};
use crate::loaded::Loaded;

/// A text whose last byte is followed by a page that cannot be read.
struct Fenced {
    map: MmapMut,
    text: std::ops::Range<usize>,
}

impl Fenced {
    fn new(text: &[u8]) -> Self {
        let page = rustix::param::page_size();
        let end = text.len().next_multiple_of(page);
        let mut map = MmapMut::map_anon(end + page).unwrap();
        map[end - text.len()..end].copy_from_slice(text);
        // SAFETY: the page is the last of this map, and `as_ref` leaves it out.
        unsafe { mprotect(map[end..].as_mut_ptr().cast(), page, MprotectFlags::empty()) }.unwrap();
        Self { map, text: end - text.len()..end }
    }
}

impl AsRef<[u8]> for Fenced {
    fn as_ref(&self) -> &[u8] {
        &self.map[self.text.clone()]
    }
}

#[test]
fn a_text_may_end_at_an_unreadable_page_inside_any_token() {
    let tokens = "<e:p rdf:resource='http://e.org/0123456789abcdef'/><e:p xml:lang='en'>é&amp;\r\n\
        </e:p><!-- c --><e:p><![CDATA[d]]></e:p>";
    // The second time, the tags are in the cache and the fast loop takes them.
    let text = properties(&tokens.repeat(2));
    for lane in [Lane::Auto, Lane::Portable] {
        let options = options(|options| options.lane = lane);
        for length in 1..=text.len() {
            let part = &text.as_bytes()[..length];
            let fenced = Loaded::from([located(Input::bytes(Fenced::new(part)))], &options);
            assert_eq!(fenced, Loaded::from([buffer(part)], &options));
            assert_eq!(fenced.error.is_none(), length == text.len());
        }
    }
}
