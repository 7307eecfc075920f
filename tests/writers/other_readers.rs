//! What is right by the specifications, but what widely used readers refuse or change.

use std::io::Write;
use std::process::{Command, Stdio};

use rdfbulk::Syntax::{NTriples, RdfXml, Rxml, SubRdfXml, TreeTriples, Turtle};
use rdfbulk::{Code, Fault, Format, Syntax};

use crate::harness::Job;

const XML: [Syntax; 4] = [RdfXml, SubRdfXml, TreeTriples, Rxml];

fn python(program: &str, input: &str) -> String {
    let mut command = Command::new("python3");
    command.args(["-c", program]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().expect("python3 is installed");
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success());
    String::from_utf8(output.stdout).unwrap()
}

/// Whether expat, which has the names of XML's fourth edition, takes each document.
fn expat_takes(documents: &[String]) -> Vec<bool> {
    let program = "
import sys, pyexpat
for document in sys.stdin.buffer.read().split(b'\\0'):
    try:
        pyexpat.ParserCreate(namespace_separator=' ').Parse(document, True)
        print(1)
    except pyexpat.ExpatError:
        print(0)";
    python(program, &documents.join("\0")).lines().map(|line| line == "1").collect()
}

/// Also holds the output to be the graph, with every triple written.
#[track_caller]
fn warnings(job: &Job) -> Vec<Fault> {
    job.round_trip();
    let (mut files, written) = job.run();
    // The reader's warning about a name in the RDF namespace.
    files.warnings.retain(|it| it.code() != Code::UnknownName);
    assert_eq!(written.unwrap().left_out, 0);
    assert!(files.warnings.iter().all(|it| it.code() == Code::Suspicious && it.repair().is_none()));
    files.warnings
}

#[test]
#[ignore = "needs Python's expat; .ci/writers runs it"]
fn a_predicate_is_split_after_a_letter_of_the_fifth_edition() {
    let triples =
        "@prefix ț: <urn:t:> . _:ț e:județul e:ț ; e:名前・読み _:ሀ ; e:ሀa1 1 ; ț:p ț:o .";
    // The second copy comes too late for the header.
    let late = format!("e:s e:p '{}' . {triples}", "x".repeat(1 << 20));
    let mut documents = Vec::new();
    for job in [triples, &late].map(Job::turtle) {
        let given = job.with(|job| job.output.prefixes.push(("ș".into(), "urn:t:".into())));
        for job in XML.into_iter().flat_map(|syntax| [job.to(syntax), given.to(syntax)]) {
            assert_eq!(warnings(&job), []);
            documents.push(job.text());
        }
    }
    assert_eq!(expat_takes(&documents), [true; 16]);
    assert!(
        documents[0].contains("=\"http://example.org/județ\"") && documents[0].contains(":ul ")
    );
    assert!(Job::turtle(triples).to(Turtle).text().contains(" e:județul e:ț ;"));
}

#[test]
#[ignore = "needs Python's expat; .ci/writers runs it"]
fn a_name_that_needs_the_fifth_edition_is_a_warning() {
    let job = Job::turtle("e:s e:județ 1 ; e:p 2 ; <urn:ስም> 3 ; rdf:țx 4 .");
    for syntax in XML {
        let expected = if matches!(syntax, RdfXml | SubRdfXml) { 3 } else { 0 };
        assert_eq!(warnings(&job.to(syntax)).len(), expected);
        assert_eq!(expat_takes(&[job.to(syntax).text()]), [expected == 0]);
    }
    let expected = "doc0: rdfxml needs a name that only the fifth edition of XML allows, for which \
        Jena, RDF4J and expat refuse the file: <http://example.org/s> <http://example.org/județ> \
        \"x\"; --to turtle avoids that [suspicious]";
    assert_eq!(warnings(&Job::turtle("e:s e:județ 'x' .").to(RdfXml))[0].to_string(), expected);
    assert_eq!(warnings(&Job::turtle("e:s e:p <<( e:s e:ț 1 )>> .").to(RdfXml)).len(), 1);

    let markups = ["<ț></ț>", r#"<a ț=""></a>"#, r#"<ț:a xmlns:ț="urn:a"></ț:a>"#, "<?ț?>"];
    for (markup, is_new) in markups.map(|it| (it, true)).into_iter().chain([("<é>ț</é>", false)])
    {
        let literal = format!("'{markup}'^^rdf:XMLLiteral");
        let job = Job::turtle(&format!("e:s e:p {literal}, ({literal}) ."));
        for syntax in XML {
            let warns = is_new && matches!(syntax, SubRdfXml | TreeTriples);
            assert_eq!(warnings(&job.to(syntax)).len(), if warns { 2 } else { 0 }, "{markup}");
        }
    }
}

#[test]
#[ignore = "needs Python's expat; .ci/writers runs it"]
fn a_warning_comes_for_just_the_names_that_expat_refuses() {
    let is_name_char = |c: &char| {
        matches!(c, 'À'..='Ö' | 'Ø'..='ö' | 'ø'..='\u{37D}' | '\u{37F}'..='\u{1FFF}' | '·'
            | '\u{2070}'..='\u{218F}' | '\u{3001}'..='\u{3400}' | '\u{4DFF}' | '\u{4E00}'
            | '\u{9FA5}' | '\u{9FA6}' | '\u{ABFF}' | '\u{AC00}' | '\u{D7A3}' | '\u{D7A4}' | '𐐀')
    };
    let is_start = |c: &char| !matches!(c, '·' | '\u{300}'..='\u{36F}');
    let letters = || ('\0'..='𐐀').filter(is_name_char);
    let starts = letters().filter(is_start).map(String::from);
    let names = Vec::from_iter(starts.chain(letters().map(|c| format!("a{c}"))));
    let taken = expat_takes(&Vec::from_iter(names.iter().map(|name| format!("<{name}/>"))));

    let line = |name| format!("<e:s> <e:{name}> <e:o> .\n");
    let job = Job::new(Format::NTriples, [String::from_iter(names.iter().map(line))]);
    let warnings = job.to(RdfXml).run().0.warnings;
    let warned = warnings.iter().map(|it| it.message().split("<e:").nth(2).unwrap());
    let refused = names.iter().zip(taken).filter(|(_, is_taken)| !is_taken);
    assert!(warned.eq(refused.map(|(name, _)| format!("{name}> "))));
    assert!((5000..names.len() - 4000).contains(&warnings.len()));
}

#[test]
fn a_dot_segment_is_safe_only_in_ntriples() {
    let dotted = "<http://example.org/a/../b>";
    for triple in ["@ e:p 1", "e:s @ 1", "e:s e:p @", "e:s e:p ''^^@", "e:s e:p <<( e:s e:p @ )>>"]
    {
        let job = Job::turtle(&format!("e:s e:a 1 . {} .", triple.replace('@', dotted)));
        assert_eq!(warnings(&job.to(NTriples)), []);
        for job in [job.to(Turtle), job.to(Turtle).sorted()] {
            let [warning] = warnings(&job).try_into().unwrap();
            assert!(warning.message().contains("'.' or '..' segment"), "{warning}");
            assert!(warning.message().ends_with("; --to ntriples avoids that"), "{warning}");
        }
    }
    assert_eq!(warnings(&Job::turtle("e:s e:p <http://e.org/.a?../b#/./> .").to(Turtle)), []);
    for triple in [format!("e:s e:p {dotted} ."), format!("e:s e:1 {dotted} .")] {
        let error = Job::turtle(&triple).to(RdfXml).error();
        assert!(error.message().contains("; --to ntriples can;"), "{error}");
    }
}

#[test]
fn warnings_come_in_the_order_of_the_triples() {
    let job = Job::turtle("e:s e:ț 1 ; e:1 2 ; e:ț 3 ; e:ț '\\u0001' ; e:ț 4 .").to(RdfXml);
    let codes = |job: &Job| Vec::from_iter(job.run().0.warnings.iter().map(Fault::code));
    let (written, left_out) = (Code::Suspicious, Code::Inexpressible);
    assert_eq!(codes(&job.lenient()), [written, left_out, written, left_out, written]);
    assert_eq!(codes(&job), [written]);
}
