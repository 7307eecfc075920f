//! Random graphs with awkward text and IRIs read back the same, with our readers and with others.

use fastrand::Rng;
use oxrdfxml::RdfXmlParser;
use oxttl::TurtleParser;
use rdfbulk::{Code, Format, Syntax};

use crate::harness::{Job, RDF, READABLE, canonical, read};

const NAMESPACES: &[&str] = &[
    "http://example.org/",
    "http://example.org/a_",
    "http://example.org/é#",
    "http://example.org/?q=1&r='",
    "urn:x:",
    "http://rx4rdf.sf.net/ns/rxml#",
    RDF,
];
const NAME_PIECES: &[&str] =
    &["a", "Z", "l", "_", "_", "1", "-", ".", "é", "·", "×", "𐐀", "/x", ":", "%41", "~", "(", ";"];
const TEXT_PIECES: &[&str] = &[
    "a",
    "word",
    " ",
    "  ",
    r"\n",
    r"\r",
    r"\r\n",
    r"\t",
    "<",
    ">",
    "&",
    "&amp;",
    "]]>",
    "'",
    r#"\""#,
    r"\\",
    r"\\u0041",
    "#",
    ";",
    "`",
    ":",
    "{",
    "é",
    "😀",
    r"\u007F",
    r"\u0085",
    r"\u00A0",
    r"\u2028",
    r"\uFEFF",
    r"\uFFFD",
    " .",
    "sixteen bytes of",
];
const MARKUP_PIECES: &[&str] = &[
    "a",
    " ",
    "&amp;",
    "<a>",
    "</a>",
    "<a></a>",
    "<!--c-->",
    "<?p d?>",
    r#"<a xmlns=\"urn:a\"><b xmlns=\"\" c=\"&#xA;\"></b></a>"#,
    r#"<p0:a xmlns:p0=\"urn:p\" p0:b=\"\"></p0:a>"#,
];
const PREFIX_NAMES: &[&str] = &["", "p0", "p1", "rdf", "rx", "ns", "its", "a.b", "é", "xml", "a"];

fn pieces(rng: &mut Rng, pieces: &[&str], most: usize) -> String {
    (0..rng.usize(..=most)).map(|_| *rng.choice(pieces).unwrap()).collect()
}

fn iri(rng: &mut Rng) -> String {
    format!("<{}{}>", rng.choice(NAMESPACES).unwrap(), pieces(rng, NAME_PIECES, 3))
}

fn resource(rng: &mut Rng) -> String {
    match rng.u8(..8) {
        0..3 => format!("_:{}", rng.choice(["a", "1", "é", "a.b", "x-"]).unwrap()),
        3 => "<urn:x:common>".into(),
        _ => iri(rng),
    }
}

fn predicate(rng: &mut Rng) -> String {
    match rng.u8(..4) {
        0 => format!("<{RDF}{}>", rng.choice(["type", "first", "rest", "_1", "_2"]).unwrap()),
        1 => iri(rng),
        _ => format!("<{}p{}>", rng.choice(NAMESPACES).unwrap(), rng.u8(..2)),
    }
}

fn object(rng: &mut Rng) -> String {
    let text = format!("\"{}\"", pieces(rng, TEXT_PIECES, 6));
    match rng.u8(..24) {
        0..6 => resource(rng),
        6 => format!("<{RDF}{}>", rng.choice(["nil", "Seq", "Bag"]).unwrap()),
        7 => format!("<<( {} {} {} )>>", resource(rng), predicate(rng), object(rng)),
        8 => format!("{text}@ar--rtl"),
        9 => r#""\u0001""#.into(),
        10..13 => format!("{text}@{}", rng.choice(["en", "de-ch-1996"]).unwrap()),
        13..15 => format!("{text}^^{}", iri(rng)),
        15..18 => format!("\"{}\"^^<{RDF}XMLLiteral>", pieces(rng, MARKUP_PIECES, 4)),
        18 => rng.choice(["0", "-1", "01", "true", "1.0", "1e3"]).unwrap().into(),
        _ => text,
    }
}

/// The prefixes, and one statement for each triple or list.
fn document(rng: &mut Rng) -> (String, Vec<String>) {
    let declare = |rng: &mut Rng| {
        let name = rng.choice(PREFIX_NAMES).unwrap();
        format!("@prefix {name}: <{}> .\n", rng.choice(NAMESPACES).unwrap())
    };
    let prefixes = (0..rng.usize(..6)).map(|_| declare(rng)).collect();
    let (mut subject, mut verb) = (resource(rng), predicate(rng));
    let mut statement = |rng: &mut Rng| {
        match rng.u8(..3) {
            0 => subject = resource(rng),
            1 => verb = predicate(rng),
            _ => {}
        }
        let value = match rng.u8(..10) {
            0 => format!("( {} {} )", object(rng), object(rng)),
            _ => object(rng),
        };
        format!("{subject} {verb} {value} .\n")
    };
    (prefixes, (0..rng.usize(1..25)).map(|_| statement(rng)).collect())
}

/// With each blank node as an IRI, a graph that lacks some triples can be compared with the whole.
#[test]
fn each_triple_is_written_or_reported() {
    let (mut rng, mut written_in_all, mut left_out_in_all) = (Rng::with_seed(14), 0, 0);
    for _ in 0..60 {
        let (prefixes, statements) = document(&mut rng);
        let job = Job::new(Format::Turtle, [prefixes + &statements.concat()]).skolemized();
        let whole = read(Syntax::NTriples, job.texts()).graph();
        for (syntax, _) in READABLE {
            let job = job.to(syntax).sorted();
            let (files, written) = job.lenient().run();
            let (written, back) = (written.unwrap(), read(syntax, &files.texts).graph());
            assert!(back.iter().all(|triple| whole.contains(triple)), "{}", files.texts[0]);
            assert_eq!(back.len() as u64, written.triples, "{}", files.texts[0]);
            assert_eq!(whole.len() as u64, written.triples + written.left_out);
            let refusal = job.run().1.err().map(|error| error.code());
            assert_eq!(refusal, (written.left_out > 0).then_some(Code::Inexpressible));
            written_in_all += written.triples;
            left_out_in_all += written.left_out;
        }
    }
    assert!(left_out_in_all > 100 && written_in_all > 5 * left_out_in_all);
}

#[test]
fn what_a_syntax_takes_reads_back_the_same() {
    let mut rng = Rng::with_seed(41);
    for round in 0..40 {
        let (prefixes, statements) = document(&mut rng);
        for (syntax, _) in READABLE {
            let job = |text: &str| Job::new(Format::Turtle, [prefixes.clone() + text]).to(syntax);
            let taken = statements.iter().filter(|statement| job(statement).run().1.is_ok());
            let mut job = job(&taken.map(String::as_str).collect::<String>());
            job.output.sort = round % 2 == 1;
            let text = job.round_trip();
            let by_others = match syntax {
                Syntax::Turtle => {
                    TurtleParser::new().for_slice(&text).map(Result::unwrap).collect()
                }
                // Unless it is lenient, it refuses a namespace that ends inside `%41`.
                Syntax::RdfXml => {
                    RdfXmlParser::new().lenient().for_slice(&text).map(Result::unwrap).collect()
                }
                _ => continue,
            };
            assert!(canonical(by_others) == job.graph(), "{text}");
        }
    }
}
