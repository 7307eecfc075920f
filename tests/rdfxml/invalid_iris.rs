//! Encoding and dropping the IRIs that mending leaves invalid.

use rdfbulk::{Code, InvalidIris, Options, Strictness};

use crate::harness::{options, properties, rdf, read_with};
use crate::loaded::Loaded;

fn treated(treatment: InvalidIris) -> Options {
    options(|options| options.invalid_iris = treatment)
}

fn is_read_by_a_strict_parser(loaded: &Loaded) -> bool {
    let text: String = loaded.lines().map(|line| line + " .\n").collect();
    oxttl::NTriplesParser::new().for_slice(&text).all(|triple| triple.is_ok())
}

#[test]
fn encoding_changes_only_what_is_invalid_where_it_stands() {
    for (written, encoded) in [
        ("u:x[1]?q=%s", "u:x%5B1%5D?q=%25s"),
        ("u:é%41%4#a#b?", "u:é%41%254#a%23b?"),
        ("u:&#xE000;?&#xE000;", "u:%EE%80%80?\u{E000}"),
        ("u://[::1]:80/[", "u://[::1]:80/%5B"),
        ("u://a@b@[c]:d/", "u://a%40b@%5Bc%5D%3Ad/"),
    ] {
        read_with(
            properties(&format!("<e:p rdf:resource='{written}'/>")),
            &treated(InvalidIris::Encode),
        )
        .holds(&format!("e:s e:p <{encoded}>"))
        .warns(&["3:1 invalid-iri"]);
    }
}

#[test]
fn an_invalid_iri_is_encoded_or_dropped_in_every_position() {
    // Each with the triples that hold an invalid IRI.
    for (content, spoilt) in [
        ("<e:A rdf:about='['><e:p>x</e:p><e:p rdf:resource='o'/></e:A>", 3),
        ("<e:A rdf:type='['/>", 1),
        ("<e:A><e:p rdf:resource='['/><e:p><e:A rdf:about='%'/></e:p></e:A>", 3),
        ("<e:A><e:p rdf:datatype='['>x</e:p></e:A>", 1),
        ("<A xmlns='u:[' xmlns:u='u:[' u:p=''><p/></A>", 3),
        ("<e:A xml:base='[/' rdf:ID='a'><e:p rdf:resource='o'/></e:A>", 2),
        ("<e:A xml:base='u:/a' rdf:about='..//a:b'/>", 1),
        ("<e:A><e:p rdf:annotation='['/><e:p rdf:annotation='r' rdf:resource='['/></e:A>", 3),
        ("<e:A><e:p rdf:ID='r' rdf:resource='['/></e:A>", 2),
        ("<e:A><e:p rdf:parseType='Collection'><e:A rdf:about='['/></e:p></e:A>", 2),
        ("<e:A rdf:version='1.2'><e:p rdf:parseType='Triple'><e:A rdf:about='['/></e:p></e:A>", 1),
    ] {
        let text = rdf(&format!("{content}<e:B rdf:about='a b'/>"));
        let [kept, encoded, dropped] = [InvalidIris::Keep, InvalidIris::Encode, InvalidIris::Drop]
            .map(|treatment| read_with(&text, &treated(treatment)));
        assert!(!is_read_by_a_strict_parser(&kept), "{content}");
        for (loaded, lost) in [(encoded, 0), (dropped, spoilt)] {
            assert!(loaded.error.is_none() && is_read_by_a_strict_parser(&loaded), "{content}");
            assert_eq!(loaded.lines().count() + lost, kept.lines().count(), "{content}");
            assert!(loaded.warnings.len() > 1, "{content}");
        }
    }
}

#[test]
fn an_invalid_subject_is_dropped_in_later_batches_too() {
    let content =
        format!("<e:A rdf:about='['>{}</e:A><e:B/>", "<e:p>0123456789</e:p>".repeat(60_000));
    let loaded = Loaded::from([crate::harness::buffer(rdf(&content))], &treated(InvalidIris::Drop));
    assert!(loaded.holds("_:1 rdf:type e:B").warnings[0].message().ends_with("left out"));
}

#[test]
fn a_strict_load_refuses_whatever_the_treatment() {
    let options =
        options(|o| (o.invalid_iris, o.strictness) = (InvalidIris::Drop, Strictness::Strict));
    read_with(rdf("<e:A rdf:about='['/>"), &options).fails_at((2, 1), Code::InvalidIri, "'['");
}
