//! An internal subset and the content that uses it read the same on both lanes, whole and split.
//!
//! The input is the subset, `~`, and the content of `rdf:RDF`.

#![no_main]

use rdfbulk_fuzz::Case;

const ROOT: &[u8] = br#"]><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:e="http://e.org/">"#;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Some(mut case) = Case::new(data) {
        let mut parts = case.text.splitn(2, |&byte| byte == b'~');
        let [subset, content] = [(); 2].map(|()| parts.next().unwrap_or_default());
        case.text = [b"<!DOCTYPE rdf:RDF [", subset, ROOT, content, b"</rdf:RDF>"].concat();
        assert_eq!(case.split(), case.without_vectors());
    }
});
