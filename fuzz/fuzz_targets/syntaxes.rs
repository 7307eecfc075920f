//! The other XML syntaxes read the same on both lanes, whole and in pieces.

#![no_main]

use rdfbulk::Format::{Rdf1999, Rxml, SubRdfXml, TreeTriples};
use rdfbulk_fuzz::Case;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Some(mut case) = Case::new(data) {
        let formats = [Rdf1999, SubRdfXml, Rxml, TreeTriples];
        case.options.format = formats[usize::from(case.choice) % formats.len()];
        assert_eq!(case.split(), case.without_vectors());
    }
});
