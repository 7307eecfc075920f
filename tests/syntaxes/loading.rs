//! What every syntax shares with RDF/XML.

use std::io::Cursor;

use rdfbulk::{Code, Format, Input, InvalidIris, Repair};

use crate::support::graph::{self, E, RDF};
use crate::support::harness::{Case, load};
use crate::{pack, rdf1999, rxml, sub_rdfxml, treetriples, zml};

struct Syntax {
    document: fn(&str) -> Case,
    /// States `_:NAME e:p "TEXT"`, and has room for MORE.
    record: &'static str,
    /// Breaks the grammar in place of MORE.
    breach: &'static str,
    /// States `e:s e:p` of an XML literal that holds TEXT.
    markup: &'static str,
}

const SYNTAXES: [Syntax; 5] = [
    Syntax {
        document: rdf1999::document,
        record: "<rdf:Description rdf:nodeID='NAME'><e:p>TEXT</e:p>MORE</rdf:Description>\n",
        breach: "‸<p/>",
        markup: "<rdf:Description about='s'><e:p parseType='Literal'>TEXT</e:p></rdf:Description>",
    },
    Syntax {
        document: sub_rdfxml::document,
        record: "<rdf:Description rdf:nodeId='NAME'><e:p>TEXT</e:p>MORE</rdf:Description>\n",
        breach: "‸<p/>",
        markup: "<rdf:Description rdf:about='s'><e:p rdf:parseType='XMLLiteral'>TEXT</e:p></rdf:Description>",
    },
    Syntax {
        document: rxml::document,
        record: "<bnode:NAME><e:p>TEXT</e:p>MORE</bnode:NAME>\n",
        breach: "‸<rx:l/>",
        markup: "<e:s><e:p><rx:xml>TEXT</rx:xml></e:p></e:s>",
    },
    Syntax {
        document: zml::document,
        record: " bnode:NAME\n  e:p: 'TEXT'\n  MORE\n",
        breach: "‸l",
        markup: " e:s: e:p: xml: r'TEXT'",
    },
    Syntax {
        document: treetriples::document,
        record: "<s id='_:NAME'><p id='e:p'><o>TEXT</o></p>MORE</s>\n",
        breach: "‸<o/>",
        markup: "<s id='e:s'><p id='e:p'><o parse='xml'>TEXT</o></p></s>",
    },
];

impl Syntax {
    fn record(&self, name: &str, text: &str) -> String {
        self.record.replace("NAME", name).replace("TEXT", text).replace("MORE", "")
    }

    fn broken_record(&self) -> String {
        self.record.replace("NAME", "broken").replace("TEXT", "kept").replace("MORE", self.breach)
    }

    fn one(&self, text: &str) -> Case {
        (self.document)(&self.record("n", text))
    }

    fn markup(&self, text: &str) -> Case {
        (self.document)(&self.markup.replace("TEXT", text))
    }
}

fn concatenated(cases: &[Case]) -> Case {
    let text: String = cases.iter().map(|case| case.marked().to_owned() + "\n").collect();
    Case::new(cases[0].options.format, text).with(|options| options.concatenated = true)
}

#[test]
fn auto_knows_rxml_zml_and_treetriples() {
    for syntax in &SYNTAXES[2..] {
        syntax.one("v").with(|options| options.format = Format::Auto).gives("_:n e:p \"v\"");
    }
    let auto = Case::new(Format::Auto, "<rx/>");
    auto.gives("");
    let unmarked = Input::bytes(format!("rx: {{{E}s}}: a: {{{E}C}}")).with_name("a.zml");
    assert_eq!(load([unmarked], &auto.options).triples, graph::parse("e:s rdf:type e:C"));
}

#[test]
fn blank_nodes_join_within_a_document_and_never_across() {
    for syntax in &SYNTAXES {
        let case = syntax.one("v");
        let twice = || [(); 2].map(|()| Input::bytes(case.text()));
        let outcome = load(twice(), &case.options);
        assert_eq!((outcome.triples.len(), graph::blanks(&outcome.triples).len()), (2, 2));
        assert_eq!(load(twice(), &case.options), outcome);
        let salted = case.with(|options| options.blank_salt = "salt".into());
        assert_ne!(salted.load_once().triples, case.load_once().triples);
        concatenated(&[case.clone(), case]).gives("_:1 e:p \"v\"\n_:2 e:p \"v\"");
    }
}

#[test]
fn a_broken_document_of_a_stream_costs_only_itself() {
    for syntax in &SYNTAXES {
        let broken = (syntax.document)(&syntax.broken_record());
        let format = broken.options.format;
        let start = match format {
            Format::Rxml | Format::TreeTriples => "<?xml version='1.0'?>",
            _ => "",
        };
        let cases = [syntax.one("a"), broken.clone(), syntax.one("b"), broken]
            .map(|case| Case::new(format, [start, case.marked()].concat()));
        concatenated(&cases).with(|options| options.keep_going = true).reports(
            &[(Code::Grammar, ""); 2],
            2,
            "_:1 e:p \"a\"\n_:2 e:p \"kept\"\n_:3 e:p \"b\"\n_:4 e:p \"kept\"",
        );
    }
}

#[test]
fn so_does_one_whose_zml_is_broken() {
    let (good, broken) = (SYNTAXES[3].one("a"), zml::document(" ‸= x\n e:s: e:p"));
    concatenated(&[broken.clone(), good, broken])
        .with(|options| options.keep_going = true)
        .reports(&[(Code::Grammar, "'= x'"); 2], 2, "_:1 e:p \"a\"");
}

#[test]
fn a_half_translated_token_after_a_failure_costs_no_more() {
    let broken = zml::document(" ‸l\n e:s: e:p: 'a<b\\u12'");
    concatenated(&[broken, SYNTAXES[3].one("a")])
        .with(|options| options.keep_going = true)
        .reports(&[(Code::Grammar, "a resource belongs")], 1, "_:1 e:p \"a\"");
}

#[test]
fn a_lenient_load_keeps_the_rest_of_a_broken_top_level_element() {
    for syntax in &SYNTAXES {
        let body = [syntax.record("a", "1"), syntax.broken_record(), syntax.record("b", "2")];
        let case = (syntax.document)(&body.concat()).with(|options| options.limits.skip_size = 5);
        let triples = "_:a e:p \"1\"\n_:broken e:p \"kept\"\n_:b e:p \"2\"";
        case.is_repaired("", Repair::SkippedElement, triples);
    }
}

#[test]
fn invalid_iris_are_mended_and_relative_ones_need_a_base() {
    for case in [
        rdf1999::document("‸<rdf:Description about='a b' e:p=''/>"),
        sub_rdfxml::document("‸<rdf:Description rdf:about='a b'><e:p/></rdf:Description>"),
        rxml::document("‸<rx:resource id='a b'><e:p/></rx:resource>"),
        zml::document(" ‸resource id='a b': e:p"),
    ] {
        case.mends(Code::InvalidIri, "'a b'", "e:a%20b e:p \"\"");
        case.with(|options| options.base = None).fails(Code::NoBase, "--base");
    }
    let case = treetriples::document("‸<s id='e:a b'><p id='e:p'><o/></p></s>");
    case.mends(Code::InvalidIri, "a b", "e:a%20b e:p \"\"");
}

#[test]
fn limits_refuse_what_would_load_without_them() {
    let attributes: String = (0..30).map(|n| format!(" a{n}=\"\"")).collect();
    for syntax in &SYNTAXES {
        let deep = syntax.markup(&("<b>".repeat(30) + &"</b>".repeat(30)));
        let wide = syntax.markup(&format!("<b{attributes}/>"));
        let long = [syntax.one(&"x".repeat(300)), syntax.markup(&"<b/>".repeat(50))];
        for (case, option) in [
            (&deep, "--max-depth"),
            (&wide, "--max-attributes"),
            (&long[0], "--max-term-size"),
            (&long[1], "--max-term-size"),
        ] {
            assert_eq!(case.load_once().triples.len(), 1);
            let limited = case.with(|it| match option {
                "--max-depth" => it.limits.depth = 20,
                "--max-attributes" => it.limits.attributes = 20,
                _ => it.limits.term_size = 200,
            });
            let error = &limited.load().errors[0];
            assert_eq!(error.code(), Code::Limit, "{error}");
            assert!(error.message().contains(option) && error.position().is_some(), "{error}");
        }
    }
}

#[test]
fn a_zml_token_is_held_only_up_to_the_limit() {
    let case = zml::document(&format!(" e:s: e:p: ‸'''{}", "x".repeat(2 << 20)));
    case.with(|options| options.limits.term_size = 200).fails(Code::Limit, "--max-term-size");
}

#[test]
fn depth_takes_no_stack() {
    let (open, close) = ("<e:C><e:p>".repeat(20_000), "</e:p></e:C>".repeat(20_000));
    assert_eq!(rdf1999::document(&(open + &close)).load_once().triples.len(), 40_000);
    let inline = zml::document(&format!(" e:s: e:p: xml: {}", "b: ".repeat(40_000)));
    assert_eq!(inline.load_once().triples.len(), 1);
}

#[test]
fn no_cut_off_xml_passes_for_a_whole_document() {
    for syntax in SYNTAXES.iter().filter(|it| it.one("").options.format != Format::Zml) {
        let (case, text) = (syntax.one("v"), syntax.one("v").text());
        for length in 0..text.len() {
            let cut = &text[..length];
            assert_eq!(Case::new(case.options.format, cut).load_once().errors.len(), 1, "{cut}");
        }
    }
}

#[test]
fn compression_archives_and_utf16_give_the_same_graph() {
    for syntax in &SYNTAXES {
        let case = syntax.one("é€");
        let text = case.text();
        let utf16 = format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        let mut forms = vec![utf16, pack::tar(&[("a.xml", &text)])];
        for (_, compress) in pack::CODECS {
            let mut packed = compress(text.as_bytes());
            forms.push(packed.clone());
            packed.pop();
            assert_eq!(
                load([Input::bytes(packed)], &case.options).errors[0].code(),
                Code::Container
            );
        }
        for form in forms {
            let outcome = load([Input::reader(Cursor::new(form))], &case.options);
            assert_eq!(outcome.errors, []);
            graph::assert_same(&outcome.triples, &graph::parse("_:n e:p \"é€\""), &text);
        }
    }
}

#[test]
fn a_document_of_many_batches_keeps_its_order_and_the_place_of_its_error() {
    const RECORDS: usize = 6000;
    let text = |number| format!("{number:0200}");
    for syntax in &SYNTAXES {
        let body: String =
            (0..RECORDS).map(|n| syntax.record(&format!("n{n}"), &text(n))).collect();
        let case = (syntax.document)(&(body + &syntax.broken_record()));
        let outcome = case.load_once();
        let objects = outcome.triples.iter().take(RECORDS).map(|[.., object]| object.clone());
        assert!(objects.eq((0..RECORDS).map(|number| format!("{:?}", text(number)))));
        let offset = outcome.errors[0].position().unwrap().offset;
        assert_eq!(case.marked().find('‸'), Some(offset as usize));
        assert!(case.with(|it| (it.threads, it.chunk_size) = (3, 4099)).load_once() == outcome);
    }
}

#[test]
fn the_datatype_of_language_strings_gives_way_to_the_language() {
    for local in ["langString", "dirLangString"] {
        for (language, object) in [(" xml:lang='en'", "\"v\"@en"), ("", "\"v\"")] {
            let value = format!("'{RDF}{local}'{language}");
            let description = |attribute| {
                format!(
                    "<rdf:Description rdf:about='s'>‸<e:p rdf:{attribute}={value}>v</e:p></rdf:Description>"
                )
            };
            for case in [
                rdf1999::document(&description("datatype")),
                sub_rdfxml::document(&description("type")),
                rxml::document(&format!(
                    "<e:s><e:p>‸<rx:l rdf:datatype={value}>v</rx:l></e:p></e:s>"
                )),
                treetriples::document(&format!(
                    "<s id='e:s'><p id='e:p'>‸<o datatype={value}>v</o></p></s>"
                )),
            ] {
                case.mends(Code::InvalidLiteral, local, &format!("e:s e:p {object}"));
            }
        }
    }
}

#[test]
fn an_unknown_name_of_rdf_draws_a_suggestion() {
    let description = "<rdf:Description rdf:about='s'>‸<rdf:valu/></rdf:Description>";
    for case in [
        rdf1999::document(description),
        sub_rdfxml::document(description),
        rxml::document("<e:s>‸<rdf:valu/></e:s>"),
        zml::document(" e:s: ‸rdf:valu"),
        treetriples::document(&format!("<s id='e:s'>‸<p id='{RDF}valu'><o/></p></s>")),
    ] {
        case.warns(Code::UnknownName, "rdf:value", "e:s rdf:valu \"\"");
    }
    let case = rdf1999::document("<e:C about='s'>‸<e:p parseType='resource'/></e:C>");
    let triples = "e:s rdf:type e:C\ne:s e:p \"\"^^rdf:XMLLiteral";
    case.warns(Code::UnknownName, "'Resource' may be meant", triples);
}

#[test]
fn invalid_iris_can_be_encoded_or_dropped() {
    let description = "<rdf:Description rdf:about='s'><e:q/>‸<e:p rdf:X='%zz'/></rdf:Description>";
    for case in [
        rdf1999::document(&description.replace('X', "resource")),
        sub_rdfxml::document(&description.replace('X', "about")),
        zml::document(" e:s: e:q\n e:s: e:p: ‸resource id='%zz'"),
        treetriples::document(
            "<s id='e:s'><p id='e:q'><o/></p><p id='e:p'>‸<o id='e:%zz'/></p></s>",
        ),
    ] {
        let with = |treatment| case.with(|options| options.invalid_iris = treatment);
        with(InvalidIris::Encode).warns(Code::InvalidIri, "%zz", "e:s e:q \"\"\ne:s e:p e:%25zz");
        with(InvalidIris::Drop).warns(Code::InvalidIri, "%zz", "e:s e:q \"\"");
    }
}

#[test]
fn a_lenient_load_that_loses_every_triple_fails() {
    for syntax in &SYNTAXES[..2] {
        let outcome = (syntax.document)("<C/>").lenient().load();
        assert_eq!((outcome.warnings.len(), outcome.errors.len()), (1, 1));
    }
}
