//! Turtle and N-Triples read the same whole and in pieces.

#![no_main]

use rdfbulk::Format;
use rdfbulk_fuzz::Case;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Some(mut case) = Case::new(data) {
        case.options.format = if case.choice & 1 == 0 { Format::Turtle } else { Format::NTriples };
        assert_eq!(case.split(), case.whole());
    }
});
