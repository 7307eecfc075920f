//! A strict load of a text syntax accepts what oxttl accepts, and gives its statements.

#![no_main]

#[path = "../../tests/text/oracle.rs"]
mod oracle;

use rdfbulk::{Code, Fault, Strictness};
use rdfbulk_fuzz::Case;

use oracle::{by_oxttl, by_rdfbulk, numbered};

/// Whether oxttl is known to refuse valid text with this message.
fn is_oxttl_too_strict(message: &str) -> bool {
    false
}

/// Whether we are known to refuse with this fault what oxttl accepts.
fn is_oxttl_too_lax(fault: &Fault) -> bool {
    fault.code() == Code::Limit
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some(Case { text, options, .. }) = Case::in_text_syntax(data) else { return };
    // We take a text with other bytes for UTF-16, and let a comment hold anything.
    if str::from_utf8(&text).is_err() || text.contains(&0) {
        return;
    }
    let (quads, fault) = by_rdfbulk(&text, options.format, Strictness::Strict);
    // oxttl takes no byte-order mark.
    let text = text.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&text);
    match (by_oxttl(text, options.format), fault) {
        (Ok(expected), None) => assert_eq!(numbered(&quads), numbered(&expected)),
        (Ok(_), Some(fault)) => assert!(is_oxttl_too_lax(&fault), "{fault}"),
        (Err(error), None) => assert!(is_oxttl_too_strict(error.message()), "{error}"),
        (Err(_), Some(fault)) => assert_ne!(fault.code(), Code::Internal),
    }
});
