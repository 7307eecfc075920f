//! A stream of documents, some of them broken, reads the same whole and split.

#![no_main]

use rdfbulk_fuzz::Case;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Some(mut case) = Case::new(data) {
        case.options.concatenated = true;
        case.options.keep_going = case.choice & 1 == 0;
        assert_eq!(case.split(), case.whole());
    }
});
