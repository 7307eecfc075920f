//! A strict load of a text syntax accepts what oxttl accepts, and gives its statements.

#![no_main]

#[path = "../../tests/text/oracle.rs"]
mod oracle;

use rdfbulk::{Code, Fault, Strictness};
use rdfbulk_fuzz::Case;

use oracle::{by_oxttl, by_rdfbulk, numbered};

fn after_first<'a>(text: &'a str, mark: &str) -> &'a str {
    text.split_once(mark).map_or("", |(_, rest)| rest)
}

/// Whether this may be one of the valid forms that oxttl refuses.
fn is_oxttl_too_strict(text: &str, message: &str) -> bool {
    let is_long_string = message.starts_with("\"\"\"") || message.starts_with("'''");
    let has_anonymous_reifier = after_first(text, "~").contains('[');
    let has_version_in_lines = message.contains("subject of a triple") && text.contains("VERSION");
    let is_reified_triple_before_brace = message.starts_with('}') && text.contains(">>");
    // The grammar reads `(1e:n)` as a number and a name.
    let is_name_after_number = message.contains("exponent cannot be empty") && text.contains('(');
    (is_long_string && text.contains("<<"))
        || has_anonymous_reifier
        || has_version_in_lines
        || is_reified_triple_before_brace
        || is_name_after_number
}

/// Whether we refuse with this fault what oxttl may accept. To the grammar, `("a"@en1)` has two items.
fn is_our_choice(text: &str, fault: &Fault) -> bool {
    fault.code() == Code::Limit || (fault.code() == Code::InvalidLanguage && text.contains('('))
}

/// oxttl gives a second annotation block the reifier of the first.
fn may_reuse_reifier(text: &str) -> bool {
    after_first(after_first(text, "~"), "|}").contains("{|")
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some(Case { text, options, .. }) = Case::in_text_syntax(data) else { return };
    // We take a text with other bytes for UTF-16, and let a comment hold anything.
    let Some(text) = str::from_utf8(&text).ok().filter(|text| !text.contains('\0')) else { return };
    let (quads, fault) = by_rdfbulk(text.as_bytes(), options.format, Strictness::Strict);
    // oxttl takes no byte-order mark.
    let text = text.strip_prefix('\u{FEFF}').unwrap_or(text);
    match (by_oxttl(text.as_bytes(), options.format), fault) {
        (Ok(_), None) if may_reuse_reifier(text) => {}
        (Ok(expected), None) => assert_eq!(numbered(&quads), numbered(&expected)),
        (Ok(_), Some(fault)) => assert!(is_our_choice(text, &fault), "{fault}"),
        (Err(error), None) => assert!(is_oxttl_too_strict(text, error.message()), "{error}"),
        (Err(_), Some(fault)) => assert_ne!(fault.code(), Code::Internal),
    }
});
