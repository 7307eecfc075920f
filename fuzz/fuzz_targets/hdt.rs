//! An HDT file reads the same in any ranges of triples, whatever its lengths and ids claim.

#![no_main]

#[path = "../../tests/hdt/file.rs"]
mod file;

use file::{File, ORDERS, SAMPLE, seal};
use rdfbulk::{Format, InvalidIris};
use rdfbulk_fuzz::Case;
use rdfbulk_fuzz::packed::write_seeds;

const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";

fn seeds() -> Vec<Vec<u8>> {
    let [kind, alt] = ["type", "Alt"].map(|name| format!("{RDF}{name}"));
    let long = format!("\"{}\"", "long ".repeat(30));
    let unusual = [
        ["_:a b", &kind, &alt],
        ["relative", "e:p q", "\"x\"@ar--rtl"],
        ["e:s", "e:p", "\"x\"^^<http://www.w3.org/2001/XMLSchema#int>"],
        ["e:s", "e:p", &long],
        ["e:s", "e:p", &format!("{long}@en_US")],
    ];
    let shapes = ORDERS.into_iter().zip([16, 1, 2, 3, 4, 5]);
    let files = shapes.map(|(order, block_size)| File::shaped(&SAMPLE, order, block_size));
    let files = files.chain([File::of(&unusual), File::of(&SAMPLE[..0])]);
    // The other two bytes of settings.
    files.flat_map(|file| [0, 4].map(|choice| [vec![9, choice], file.bytes()].concat())).collect()
}

libfuzzer_sys::fuzz_target!(init: write_seeds("hdt", seeds()), |data: &[u8]| {
    if let Some(mut case) = Case::new(data) {
        let choice = usize::from(case.choice);
        case.options.format = Format::Hdt;
        case.options.invalid_iris = InvalidIris::ALL[(choice & 3) % InvalidIris::ALL.len()];
        case.options.lint = choice & 4 != 0;
        if choice < 0xF0 {
            seal(&mut case.text);
        }
        assert_eq!(case.split(), case.whole());
    }
});
