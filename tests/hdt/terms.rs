//! How the strings of the dictionary become terms.

use rdfbulk::{Code, Input, InvalidIris, Options, Strictness};

use crate::file::{File, SAMPLE};
use crate::loaded::Loaded;
use crate::{buffer, load, load_once, options};

const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";

/// Two triples with this object, which is looked up once and must draw a warning each time.
fn twice(object: impl AsRef<[u8]>, options: &Options) -> Loaded {
    let object = object.as_ref();
    load(&File::of(&[[b"e:a", b"e:p", object], [b"e:b", b"e:p", object]]).bytes(), options)
}

fn lenient() -> Options {
    options(|it| it.strictness = Strictness::Lenient)
}

impl Loaded {
    fn objects(&self) -> Vec<String> {
        self.lines().iter().map(|line| line.splitn(3, ' ').last().unwrap().to_owned()).collect()
    }

    /// The code of each warning, and the number of its triple.
    fn warned(&self) -> Vec<(Code, u64)> {
        self.warnings.iter().map(|it| (it.code(), it.position().unwrap().line)).collect()
    }
}

#[test]
fn nothing_in_a_string_is_escaped() {
    for (stored, expected) in [
        ("\"\"", r#""""#),
        ("\"a\"b\\n\\u0041\n\"", r#""a\"b\\n\\u0041\n""#),
        ("\"a\"@en\"^^<e:t>", r#""a\"@en"^^<e:t>"#),
        ("\"a\"^^<e:t>\"@EN-gb", r#""a\"^^<e:t>"@en-gb"#),
        ("\"a\"@ar--rtl", r#""a"@ar--rtl"#),
        ("\"1\"^^e:t", r#""1"^^<e:t>"#),
        ("\"a\"^^<http://www.w3.org/2001/XMLSchema#string>", r#""a""#),
        ("http://e.org/a/../é", "<http://e.org/a/../é>"),
        ("_:a:b", "_:613a62"),
    ] {
        let loaded = twice(stored, &options(|it| it.strictness = Strictness::Strict));
        assert_eq!((loaded.objects(), loaded.warned()), (vec![expected.to_owned(); 2], vec![]));
    }
}

#[test]
fn terms_are_mended_as_in_n_triples() {
    for (stored, written) in [
        ("e:a b".to_owned(), "<e:a\\u0020b>".to_owned()),
        ("e:%zz".to_owned(), "<e:%zz>".to_owned()),
        ("relative".to_owned(), "<relative>".to_owned()),
        (String::new(), "<>".to_owned()),
        ("\"a\"@en-abcdefghi".to_owned(), "\"a\"@en-abcdefghi".to_owned()),
        ("\"a\"^^<e:%zz>".to_owned(), "\"a\"^^<e:%zz>".to_owned()),
        (format!("\"a\"^^<{RDF}langString>"), format!("\"a\"^^<{RDF}langString>")),
        (format!("{RDF}tpye"), format!("<{RDF}tpye>")),
    ] {
        for &invalid_iris in InvalidIris::ALL {
            let options = options(|it| it.invalid_iris = invalid_iris);
            let text = format!("<e:a> <e:p> {written} .\n<e:b> <e:p> {written} .\n");
            let input = buffer(text.as_bytes()).with_format(rdfbulk::Format::NTriples);
            let (expected, found) = (Loaded::from([input], &options), twice(&stored, &options));
            assert_eq!((found.lines(), found.warned()), (expected.lines(), expected.warned()));
            assert_eq!((found.warnings.len(), found.error), (2, None), "{stored}");
        }
    }
    let strict = options(|it| it.strictness = Strictness::Strict);
    twice("\"a\"@en_US", &strict).fails(Code::InvalidLanguage, "without --strict");
    let anonymous = Input::bytes(File::of(&[["e:s", "e:p", "o"]]).bytes());
    Loaded::from([anonymous], &options(|_| {})).fails(Code::NoBase, "--base gives one");
}

#[test]
fn a_broken_term_is_an_error_or_costs_its_triples() {
    let cases: [([&[u8]; 3], Code, &str); 8] = [
        ([b"\"s\"", b"e:p", b"\"s\""], Code::Grammar, "the literal '\"s\"' cannot be a subject"),
        ([b"e:a", b"\"p\"", b"e:o"], Code::Grammar, "cannot be a predicate"),
        ([b"e:a", b"_:p", b"e:o"], Code::Grammar, "the blank node '_:p' cannot be a predicate"),
        ([b"e:a", b"e:p", b"\"a"], Code::Grammar, "lacks its closing quote"),
        ([b"e:a", b"e:p", b"\"a\"b"], Code::Grammar, "no language tag or datatype"),
        ([b"e:a", b"e:p", b"\"a\"@"], Code::Grammar, "no language tag or datatype"),
        ([b"e:a", b"e:p", b"\"a\"@en--up"], Code::Grammar, "no language tag or datatype"),
        ([b"e:a", b"e:p", b"\"\xE9\""], Code::IllegalCharacter, "the byte 0xE9"),
    ];
    for (triple, code, cause) in cases {
        let bytes = File::of(&[triple, [b"e:z", b"e:p", b"e:o"]]).bytes();
        load(&bytes, &options(|_| {})).fails(code, cause);
        let repaired = load(&bytes, &lenient());
        assert_eq!(repaired.lines(), ["<e:z> <e:p> <e:o>"]);
        assert_eq!((repaired.warned(), repaired.error), (vec![(code, 1)], None));
    }
    twice("\"a", &lenient()).fails(Code::Grammar, "no triple is left");
}

#[test]
fn a_character_that_two_strings_share_is_valid_in_neither() {
    let bytes = File::of(&[[b"e:s\xC3".as_slice(), b"\xA9:p", b"e:o"]]).bytes();
    assert_eq!(load(&bytes, &lenient()).warned(), [(Code::IllegalCharacter, 1); 2]);
}

#[test]
fn the_limit_on_terms_holds_for_each_kind_and_spares_the_neighbours() {
    let limited = options(|it| it.limits.term_size = 10);
    assert_eq!(twice("\"0123456789\"@en", &limited).graph().len(), 2);
    for stored in ["\"01234567890\"", "e:012345678", "_:01234567890", "\"\"^^<e:012345678>"] {
        twice(stored, &limited).fails(Code::Limit, "--max-term-size");
    }
    // The second literal is decoded by way of the first, which is never held whole.
    let huge = format!("\"a{}\"", "a".repeat(4 << 20));
    let bytes = File::of(&[["e:a", "e:p", "\"ab\""], ["e:b", "e:p", &huge]]).bytes();
    let loaded = load(&bytes, &limited);
    assert_eq!(loaded.fails(Code::Limit, "--max-term-size").position().unwrap().line, 2);
    assert_eq!(loaded.objects(), ["\"ab\""]);
    assert_eq!(load_once(&bytes, &options(|_| {})).objects(), ["\"ab\"", &huge]);
}

#[test]
fn blank_nodes_are_scoped_to_their_file() {
    let bytes = File::of(&SAMPLE).bytes();
    let other = buffer(&bytes).with_location("http://e.org/other.hdt");
    let loaded = Loaded::from([buffer(&bytes), other], &options(|_| {}));
    let [first, second] = [0, 1].map(|index| &loaded.documents[index].triples);
    assert_eq!((&first[0][0], &second[0][0]), (&first[4][2], &second[4][2]));
    assert_ne!(first[0][0], second[0][0]);
}

#[test]
#[cfg(feature = "lint")]
fn lints_look_at_each_triple_and_at_the_whole_file() {
    let lint = options(|it| it.lint = true);
    let loaded = twice("\"x\"^^<http://www.w3.org/2001/XMLSchema#int>", &lint);
    assert_eq!(loaded.warned(), [(Code::InvalidLiteral, 1), (Code::InvalidLiteral, 2)]);
    let [kind, alt] = ["type", "Alt"].map(|name| format!("{RDF}{name}"));
    let triples = [["e:a", "e:p", "e:o"], ["e:b", &kind, &alt], ["e:c", "e:p", "e:o"]];
    assert_eq!(load(&File::of(&triples).bytes(), &lint).warned(), [(Code::Suspicious, 2)]);
}
