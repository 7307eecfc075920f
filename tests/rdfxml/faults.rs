//! What each strictness makes of each kind of fault.

use rdfbulk::Strictness::{Default, Lenient, Strict};
use rdfbulk::{Code, Strictness};

use crate::harness::{RDF, buffer, mode, options, properties, rdf, read, read_with};
use crate::loaded::Loaded;

/// The fault at the start of line 3 is an error in a strict load alone.
#[track_caller]
fn is_mended(content: &str, code: Code, triples: &str) {
    let text = properties(content);
    read_with(&text, &mode(Strict)).fails_at((3, 1), code, "without --strict");
    for strictness in [Default, Lenient] {
        let warning = format!("3:1 {}", code.name());
        let loaded = read_with(&text, &mode(strictness));
        loaded.holds(triples).warns(&[&warning]);
        assert!(loaded.warnings[0].fails_strict_load() && loaded.warnings[0].repair().is_none());
    }
}

/// The fault is an error except in a lenient load, which is returned.
#[track_caller]
fn only_lenient(text: impl AsRef<[u8]>, at: (u64, u64), code: Code) -> Loaded {
    for strictness in [Strict, Default] {
        read_with(&text, &mode(strictness)).fails_at(at, code, "--lenient");
    }
    let loaded = read_with(&text, &mode(Lenient));
    assert!(loaded.warnings.iter().all(|warning| warning.repair().is_some()));
    loaded
}

#[test]
fn invalid_iris_are_trimmed_and_encoded_only_where_ntriples_needs_it() {
    for (written, mended) in [
        (" http://e.org/a&#10;", "e:a"),
        ("a b", "e:a%20b"),
        ("a&lt;&gt;\"{}|^`\\", "e:a%3C%3E%22%7B%7D%7C%5E%60%5C"),
        ("100%", "e:100%"),
        ("a[é]#b#c", "e:a[é]#b#c"),
        ("1:a", "e:1:a"),
    ] {
        let triple = format!("e:s e:p {mended}");
        is_mended(&format!("<e:p rdf:resource='{written}'/>"), Code::InvalidIri, &triple);
    }
    is_mended("<e:p rdf:datatype='a b'/>", Code::InvalidIri, "e:s e:p \"\"^^e:a%20b");
    is_mended("<p xmlns='urn:a b:'/>", Code::InvalidIri, "e:s <urn:a%20b:p> \"\"");
    is_mended("<p xmlns='relative/'/>", Code::InvalidIri, "e:s e:relative/p \"\"");
}

#[test]
fn each_use_of_an_invalid_iri_is_a_warning() {
    read_with(properties(&"<e:p rdf:resource='u:%'/>\n".repeat(2)), &mode(Default))
        .warns(&["3:1 invalid-iri", "4:1 invalid-iri"]);
}

#[test]
fn invalid_language_tags_are_mended_or_dropped() {
    for (written, tag) in [("en_US", "@en-us"), (" de ", "@de"), ("no tag", ""), ("e", "")] {
        let content = format!("<e:p xml:lang='{written}'>x</e:p>");
        is_mended(&content, Code::InvalidLanguage, &format!("e:s e:p \"x\"{tag}"));
    }
}

#[test]
fn a_datatype_that_only_a_tag_can_give_is_replaced_by_the_language_in_scope() {
    for (attributes, tag) in [
        (format!("rdf:datatype='{RDF}langString'"), ""),
        (format!("rdf:datatype='{RDF}langString' xml:lang='DE'"), "@de"),
        (format!("rdf:datatype='#langString' xml:base='{RDF}' xml:lang='de'"), "@de"),
        (format!("rdf:datatype='{RDF}dirLangString' xml:lang='ar' its:dir='rtl'"), "@ar--rtl"),
        (format!("rdf:datatype='{RDF}dirLangString' its:dir='rtl'"), ""),
    ] {
        let content = format!("<e:p {attributes}>x&amp;y</e:p>");
        is_mended(&content, Code::InvalidLiteral, &format!("e:s e:p \"x&y\"{tag}"));
    }
    read_with(properties("<e:p rdf:datatype='langString'>x</e:p>"), &mode(Strict))
        .gives("e:s e:p \"x\"^^e:langString");
}

#[test]
fn white_space_in_an_element_that_must_be_empty_is_one_warning() {
    let text = properties("<e:p rdf:resource='o'> <!---->&#32;\n</e:p>");
    read_with(&text, &mode(Default)).holds("e:s e:p e:o").warns(&["3:23 grammar"]);
    read_with(&text, &mode(Strict)).fails_at((3, 23), Code::Grammar, "white space");
    is_mended("<e:p e:q='1'>\n</e:p>", Code::Grammar, "e:s e:p _:1\n_:1 e:q \"1\"");
}

#[test]
fn a_repeated_id_is_accepted_only_when_lenient() {
    only_lenient(rdf("<e:A rdf:ID='a'/>\n<e:B rdf:ID='a'/>"), (3, 1), Code::RepeatedId)
        .holds("e:doc#a rdf:type e:A\ne:doc#a rdf:type e:B")
        .warns(&["3:1 repeated-id"]);
    only_lenient(rdf("<e:A rdf:ID='a'>\n<e:p rdf:ID='a'/></e:A>"), (3, 1), Code::RepeatedId)
        .warns(&["3:1 repeated-id"]);
    read_with(rdf("<e:A rdf:ID='a'/><e:A rdf:ID='a' xml:base='other'/>"), &mode(Strict)).counts(2);
}

#[test]
fn an_id_that_is_no_name_is_accepted_only_when_lenient() {
    only_lenient(rdf("<e:A rdf:ID='1'/>"), (2, 1), Code::InvalidId)
        .holds("e:doc#1 rdf:type e:A")
        .warns(&["2:1 invalid-id"]);
    let text = properties("<e:p rdf:nodeID='a b'/><e:p rdf:nodeID=''/><e:p rdf:nodeID='a b'/>");
    only_lenient(text, (3, 1), Code::InvalidId)
        .holds("e:s e:p _:1\ne:s e:p _:2\ne:s e:p _:1")
        .warns(&["3:1 invalid-id", "3:24 invalid-id", "3:44 invalid-id"]);
}

#[test]
fn illegal_characters_become_replacement_characters_when_lenient() {
    let illegal: [&[u8]; 8] = [
        b"\0",
        b"\x1A",
        b"\xE9",
        b"\xE2\x82",
        b"\xEF\xBF\xBE",
        b"&#1;",
        b"&#xD800;",
        b"&#x110000;",
    ];
    let text = properties("<e:p>a|b</e:p>");
    let (before, after) = text.split_once('|').unwrap();
    for bytes in illegal {
        let text = [before.as_bytes(), bytes, after.as_bytes()].concat();
        only_lenient(text, (3, 7), Code::IllegalCharacter)
            .holds("e:s e:p \"a\u{FFFD}b\"")
            .warns(&["3:7 illegal-character"]);
    }
    only_lenient(rdf("<rdf:Description e:p='\x01'/>"), (2, 23), Code::IllegalCharacter)
        .holds("_:1 e:p \"\u{FFFD}\"")
        .warns(&["2:23 illegal-character"]);
}

#[test]
fn a_fault_after_a_replaced_character_keeps_its_position() {
    let text = properties("<e:p>\x01\x01\x01]]></e:p>");
    read_with(text, &mode(Lenient)).fails_at((3, 9), Code::Xml, "]]&gt;");
}

#[test]
fn blank_lines_before_the_declaration_are_passed_over_when_lenient() {
    let text = format!("\r\n\n<?xml version='1.0'?>{}", rdf("<e:A/>"));
    only_lenient(text, (3, 1), Code::LateDeclaration)
        .holds("_:1 rdf:type e:A")
        .warns(&["3:1 late-declaration"]);
}

#[test]
fn comments_before_the_declaration_are_passed_over_when_lenient_and_its_encoding_holds() {
    for before in ["<!-- A licence -->", " <!--<?xml ?>--> <!---->", "<?xml-stylesheet a='b'?>"] {
        let text = format!("{before}\n<?xml version='1.0' encoding='latin1'?>");
        let text = text + &properties("<e:p>é</e:p>");
        let latin1 = Vec::from_iter(text.chars().map(|c| c as u8));
        read(&latin1).fails_at((2, 1), Code::LateDeclaration, "--lenient passes over it");
        read_with(latin1, &mode(Lenient)).holds("e:s e:p \"é\"").warns(&["2:1 late-declaration"]);
    }
    for before in ["<?xml version='1.0'?><!---->", "<!DOCTYPE a><!---->"] {
        let text = format!("{before}<?xml version='1.0'?>{}", rdf(""));
        read_with(text, &mode(Lenient)).fails(Code::Xml, "must come first");
    }
}

#[test]
fn ill_formed_xml_is_an_error_in_every_mode_and_keeps_the_triples_before_it() {
    for &strictness in Strictness::ALL {
        read_with(rdf("<e:A/>\n<e:A></e:B><e:C/>"), &mode(strictness))
            .holds("_:1 rdf:type e:A\n_:2 rdf:type e:A")
            .fails_at((3, 6), Code::Xml, "does not match");
    }
}

#[test]
fn no_part_of_a_document_passes_for_the_whole() {
    let content = "<!--c--><?p d?><e:p e:q='é'/><e:p>😀&a;&#65;<![CDATA[x]]></e:p>";
    let text =
        format!("<?xml version='1.0'?><!DOCTYPE a [<!ENTITY a 'b'>]>{}", properties(content));
    for &strictness in Strictness::ALL {
        for length in 1..text.len() {
            let loaded = Loaded::from([buffer(&text.as_bytes()[..length])], &mode(strictness));
            loaded.fails(Code::Truncated, "the document ends");
        }
    }
}

#[test]
fn the_first_failure_in_input_order_ends_the_load_unless_it_keeps_going() {
    let long_and_broken = rdf(&("<e:A/>".repeat(20_000) + "text"));
    let texts = [rdf("<e:A/>"), long_and_broken, "<broken".into(), rdf("<e:B/>")];
    let inputs =
        || texts.iter().zip(["a", "b", "c", "d"]).map(|(text, name)| buffer(text).with_name(name));
    for ordered in [true, false] {
        let options = options(|options| (options.threads, options.ordered) = (4, ordered));
        assert_eq!(Loaded::from(inputs(), &options).error.unwrap().document(), Some("b"));
    }
    let loaded = Loaded::from(inputs(), &options(|o| (o.threads, o.keep_going) = (4, true)));
    let outcomes =
        loaded.documents.iter().map(|d| d.outcome.clone().unwrap().map_err(|e| e.code()));
    assert!(outcomes.eq([Ok(()), Err(Code::Grammar), Err(Code::Truncated), Ok(())]));
    assert_eq!(loaded.error, None);
}
