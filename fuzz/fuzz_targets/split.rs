//! Splitting a document changes nothing.

#![no_main]

use rdfbulk_fuzz::Case;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Some(case) = Case::new(data) {
        assert_eq!(case.split(), case.whole());
    }
});
