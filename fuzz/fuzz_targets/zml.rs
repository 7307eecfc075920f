//! ZML reads the same whole and in pieces.

#![no_main]

use rdfbulk::Format;
use rdfbulk_fuzz::Case;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Some(mut case) = Case::new(data) {
        case.options.format = Format::Zml;
        assert_eq!(case.split(), case.whole());
    }
});
