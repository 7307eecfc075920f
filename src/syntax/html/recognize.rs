//! Tells an HTML page from other XML, by its start and its name.

use memchr::{memchr, memmem};

use super::tag::{self, Tag, split_name, starts_in_any_case};
use crate::syntax::terms::vocabulary::XHTML;

/// How much of a text is looked at.
const HEAD: usize = 64 << 10;

/// Whether the text that starts with `bytes`, and ends with them if `last`, is an HTML page. `None`
/// asks for more bytes.
pub(crate) fn is_page(bytes: &[u8], last: bool, name: &str) -> Option<bool> {
    let file = name.rsplit(['/', '\\']).next().unwrap_or(name);
    let is_html =
        |part: &str| part.eq_ignore_ascii_case("html") || part.eq_ignore_ascii_case("htm");
    let is_named = file.rsplit('.').take(2).any(is_html) && file.contains('.');
    let has_all = last || bytes.len() >= HEAD;
    by_start(&bytes[..bytes.len().min(HEAD)], is_named).or(has_all.then_some(is_named))
}

fn by_start(bytes: &[u8], is_named: bool) -> Option<bool> {
    let mut rest = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes);
    loop {
        rest = rest.trim_ascii_start();
        // No case below can be told before the first `>`.
        let markup = &rest[..=memchr(b'>', rest)?];
        if markup.starts_with(b"<!--") {
            rest = &rest[memmem::find(rest, b"-->")? + 3..];
        } else if markup.starts_with(b"<?") {
            rest = &rest[markup.len()..];
        } else if starts_in_any_case(markup, "<!doctype") {
            let root = markup["<!doctype".len()..].trim_ascii_start();
            // Only the XML reader knows the entities of an internal subset.
            return Some((is_named || tag_name_is(root, "html")) && !markup.contains(&b'['));
        } else if tag::begins(markup) {
            let tag = Tag::parse(rest)?;
            let is_foreign = !split_name(tag.name).0.is_empty()
                || tag.attribute("xmlns").is_some_and(|namespace| namespace != XHTML.as_bytes());
            let is_outermost = ["html", "head", "body"].iter().any(|name| tag.is(name));
            return Some(tag.is("html") || (!is_foreign && (is_named || is_outermost)));
        } else {
            return Some(is_named);
        }
    }
}

fn tag_name_is(text: &[u8], name: &str) -> bool {
    starts_in_any_case(text, name) && text.get(name.len()).is_some_and(tag::ends_name)
}
