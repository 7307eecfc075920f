//! In the text syntaxes, the vector lane reports what the plain lane does.

#![no_main]

use rdfbulk_fuzz::Case;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Some(case) = Case::in_text_syntax(data) {
        assert_eq!(case.whole(), case.without_vectors());
    }
});
