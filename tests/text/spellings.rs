//! Valid documents in any spelling read as oxttl reads them.

use rdfbulk::Strictness;

use crate::documents::Generator;
use crate::oracle::{by_oxttl, by_rdfbulk, numbered};
use crate::{FORMATS, assert_same, load_in_every_way, options, seeds};

#[test]
fn random_documents_give_the_statements_of_oxttl() {
    for (format, seed) in seeds(150).flat_map(|seed| FORMATS.map(|format| (format, seed))) {
        let mut generator = Generator::new(format, seed);
        let pieces = generator.pieces(12);
        let text = generator.spell_freely(&pieces);
        let context = format!("seed {seed}, {format}:\n{text}");
        let expected = by_oxttl(text.as_bytes(), format).expect(&context);
        let (quads, error) = by_rdfbulk(text.as_bytes(), format, Strictness::Strict);
        assert_eq!(error, None, "{context}");
        assert_same(&numbered(&quads), &numbered(&expected), &context);
        let loaded =
            load_in_every_way(text.as_bytes(), &options(format, Strictness::Lenient), seed);
        assert_eq!(loaded.warnings, [], "{context}");
    }
}

#[test]
fn lanes_and_chunks_agree_on_damaged_documents() {
    const BYTES: &[u8] = b" \n.,;:'\"<>()[]{}|~^@#\\_%a1-\xFF\xC3";
    for (format, seed) in seeds(150).flat_map(|seed| FORMATS.map(|format| (format, seed))) {
        let mut generator = Generator::new(format, seed);
        let pieces = generator.pieces(12);
        let mut text = generator.spell_freely(&pieces).into_bytes();
        let (rng, start) = (&mut generator.rng.clone(), generator.header().len());
        for _ in 0..rng.usize(1..12) {
            let at = rng.usize(start..text.len());
            let new = rng.choice(BYTES).copied().filter(|_| rng.bool());
            text.splice(at..at + rng.usize(..2), new);
        }
        text.truncate(text.len() - rng.usize(..40) * rng.usize(..2));
        let strictness = if seed % 4 == 0 { Strictness::Default } else { Strictness::Lenient };
        let mut options = options(format, strictness);
        options.lint = cfg!(feature = "lint") && seed % 3 == 0;
        load_in_every_way(&text, &options, seed);
    }
}
