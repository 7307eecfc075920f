//! What the vector lane remembers of one statement never gives the next a wrong term.

use rdfbulk::{Format, Strictness};

use crate::oracle::{by_oxttl, by_rdfbulk, numbered};
use crate::{assert_same, load_in_every_way, options, seeds};

fn assert_reads_as_in_oxttl(text: &str, format: Format, seed: u64) {
    let expected = by_oxttl(text.as_bytes(), format).expect(text);
    let (quads, error) = by_rdfbulk(text.as_bytes(), format, Strictness::Strict);
    assert_eq!(error, None, "{text}");
    assert_same(&numbered(&quads), &numbered(&expected), text);
    load_in_every_way(text.as_bytes(), &options(format, Strictness::Strict), seed);
}

#[test]
fn a_name_has_the_namespace_of_the_last_declaration() {
    for seed in seeds(60) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut pick = |choices: &[&'static str]| choices[rng.usize(..choices.len())];
        let mut text = "PREFIX : <u:> PREFIX a.b: <u:> PREFIX prefix: <u:>\n".to_owned();
        for _ in 0..40 {
            let (keyword, name) =
                (pick(&["@prefix", "PREFIX", "pRefix"]), pick(&["", "a.b", "prefix"]));
            let iri = pick(&["u:", "http://e.org/a#", "http://e.org/é/", "relative/"]);
            let (gap, dot) =
                (pick(&["", " ", " # c\n"]), if keyword == "@prefix" { "." } else { "" });
            let statement = pick(&[":s a.b:p prefix:o .", "prefix:g { :s a.b:p 'x'^^:t }", ""]);
            text += &format!("{keyword} {name}:{gap}<{iri}>{gap}{dot}\n{statement}\n");
        }
        assert_reads_as_in_oxttl(&text, Format::TriG, seed);
    }
}

#[test]
fn lanes_agree_on_broken_declarations() {
    let directives = [
        "@prefix e.: <v:> .",
        "@prefix 1e: <v:> .",
        "@prefix _: <v:> .",
        "@prefix e:: <v:> .",
        "@prefix e:x <v:> .",
        "@prefix e <v:> .",
        "@prefixe: <v:> .",
        "@PREFIX e: <v:> .",
        "@prefix e: <v: w> .",
        "@prefix e: <v:>",
        "@prefix e: <v:> .5",
        "PREFIX e: <v:> .",
        "e:g { @prefix e: <v:> . }",
        "<< PREFIX e: <v:>",
    ];
    for directive in directives {
        let text = format!("@prefix e: <u:> .\ne:s e:p e:o .\n{directive}\ne:s e:p e:o .\n\n");
        let lenient = options(Format::TriG, Strictness::Lenient);
        assert_ne!(load_in_every_way(text.as_bytes(), &lenient, 7).warnings, [], "{directive}");
    }
}

#[test]
fn a_label_that_starts_like_the_last_one_is_another() {
    let labels = ["_:a", "_:ab", "_:a.b", "_:a..b", "_:aé", "_:a-"];
    for (first, second) in labels.iter().flat_map(|first| labels.map(|second| (first, second))) {
        for end in [".", " ."] {
            let line = |label| format!("{label} <u:p> <u:o> {label}{end}\n");
            assert_reads_as_in_oxttl(&(line(*first) + &line(second)).repeat(2), Format::NQuads, 9);
        }
    }
}
