//! Splitting a document in a text syntax changes nothing.

#![no_main]

use rdfbulk_fuzz::Case;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Some(case) = Case::in_text_syntax(data) {
        assert_eq!(case.split(), case.whole());
    }
});
