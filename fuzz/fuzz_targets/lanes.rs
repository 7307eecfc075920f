//! The vector lane reports what quick-xml does.

#![no_main]

use rdfbulk_fuzz::Case;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Some(case) = Case::new(data) {
        assert_eq!(case.whole(), case.without_vectors());
    }
});
