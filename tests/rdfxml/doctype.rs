//! The internal DTD subset.

use rdfbulk::Code;

use crate::harness::{properties, rdf, read};
use crate::markup::repaired;

/// A reference to an external parameter entity.
const UNREAD: &str = "<!ENTITY % x SYSTEM 'x'>%x;";

fn with_subset(subset: &str, content: &str) -> String {
    format!("<!DOCTYPE rdf:RDF [{subset}]>{}", properties(content))
}

#[test]
fn entities_nest_refer_forward_and_keep_their_first_declaration() {
    let subset = "<!ENTITY a '&b;a'><!ENTITY b 'http://e.org/'><!ENTITY b 'other'>";
    read(with_subset(
        subset,
        "<e:p rdf:resource='&a;'/><e:p rdf:resource='&b;b'/><e:p>&a;&b;</e:p>",
    ))
    .gives(
        r#"e:s e:p e:a
            e:s e:p e:b
            e:s e:p "http://e.org/ahttp://e.org/""#,
    );
}

#[test]
fn an_entity_can_name_a_namespace() {
    read(with_subset("<!ENTITY n 'urn:n:'>", "<n:p xmlns:n='&n;'/>")).gives("e:s <urn:n:p> \"\"");
}

#[test]
fn an_entity_can_hold_markup_whose_blank_nodes_are_new_at_each_use() {
    read(with_subset("<!ENTITY p \"<e:p e:q='1'/>\"><!ENTITY two '&p;&p;'>", "&two;&p;")).gives(
        r#"e:s e:p _:1
        _:1 e:q "1"
        e:s e:p _:2
        _:2 e:q "1"
        e:s e:p _:3
        _:3 e:q "1""#,
    );
}

#[test]
fn character_references_in_an_entity_expand_when_it_is_declared() {
    let subset = "<!ENTITY lines '&#13;&#10;'><!ENTITY less '&#38;#60;'><!ENTITY quote \"'\">";
    read(with_subset(subset, "<e:p>&lines;&less;</e:p><e:p e:q='&lines;&less;&quote;'/>")).gives(
        r#"e:s e:p "\r\n<"
        e:s e:p _:1
        _:1 e:q "  <'""#,
    );
}

#[test]
fn attributes_take_their_declared_defaults_and_types() {
    let subset = "<!ATTLIST e:p xml:lang CDATA 'de'><!ATTLIST e:p xml:lang CDATA 'fr'>
        <!ATTLIST f:q xmlns:f CDATA #FIXED 'f:' e:t NMTOKENS #IMPLIED>";
    read(with_subset(subset, "<e:p>a</e:p><e:p xml:lang='en'>b</e:p><f:q e:t=' c  d '/>")).gives(
        r#"e:s e:p "a"@de
        e:s e:p "b"@en
        e:s <f:q> _:1
        _:1 e:t "c d""#,
    );
}

#[test]
fn parameter_entities_declare_and_other_declarations_are_passed_over() {
    let subset = "<!-- ]> ' --><?p ]> \" ?><!ELEMENT e:p (#PCDATA|e:A)*><!NOTATION n SYSTEM ']>'>
        <!ENTITY % d \"<!ENTITY a ']>'>\"> %d;";
    read(with_subset(subset, "<e:p>&a;</e:p>")).gives("e:s e:p \"]>\"");
}

#[test]
fn what_is_external_may_be_named_but_not_used() {
    let external = "<!DOCTYPE rdf:RDF PUBLIC '-//E//DTD' 'absent.dtd' [<!ENTITY x SYSTEM 'x'>]>";
    read(format!("{external}{}", rdf("<e:A/>"))).gives("_:1 rdf:type e:A");
    for text in [
        format!("{external}{}", properties("<e:p>&x;</e:p>")),
        format!("{external}{}", properties("<e:p e:q='&x;'/>")),
        format!("{external}{}", properties("<e:p>&elsewhere;</e:p>")),
        with_subset(UNREAD, "<e:p>&elsewhere;</e:p>"),
    ] {
        read(text).holds("").fails(Code::ExternalEntity, "never fetched");
    }
}

#[test]
fn ill_formed_entities_are_refused_at_their_reference() {
    for (subset, content, words) in [
        ("<!ENTITY a '&b;'><!ENTITY b '&a;'>", "<e:p>&a;</e:p>", "refers to itself"),
        ("<!ENTITY a '&a;'>", "     <e:p e:q='&a;'/>", "refers to itself"),
        ("<!ENTITY a '<e:A>'>", "<e:p>&a;</e:A></e:p>", "unfinished"),
        ("<!ENTITY a '</e:p>'>", "<e:p>&a;", "no start tag"),
        ("<!ENTITY a '&#60;'>", "     <e:p e:q='&a;'/>", "holds '<'"),
        ("<!ENTITY a SYSTEM 'a' NDATA n>", "<e:p>&a;</e:p>", "unparsed"),
    ] {
        read(with_subset(subset, content)).fails_at((3, 6), Code::Xml, words);
    }
}

#[test]
fn ill_formed_declarations_are_refused() {
    for (subset, words) in [
        ("<!ENTITY a>", "white space"),
        ("<!ENTITY a:b ''>", "without a colon"),
        ("<!ENTITY a '%'>", "&#37;"),
        ("<!ELEMENT a (b|c,d)>", "'|'"),
        ("<!ATTLIST a b TEXT ''>", "attribute type"),
        ("%a;", "not declared"),
        ("<!ENTITY % a '&#37;a;'>%a;", "refers to itself"),
        ("text", "a declaration"),
    ] {
        read(with_subset(subset, "")).fails(Code::Xml, words);
    }
}

#[test]
fn long_chains_of_entities_and_groups_need_no_stack() {
    let chain: String = (0..10_000).map(|n| format!("<!ENTITY a{n} '&a{};'>", n + 1)).collect();
    let groups = format!("<!ELEMENT a {}b{}>", "(".repeat(50_000), ")".repeat(50_000));
    let subset = format!("{chain}<!ENTITY a10000 'end'>{groups}");
    read(with_subset(&subset, "<e:p>&a0;</e:p><e:p rdf:resource='&a0;'/>"))
        .gives("e:s e:p \"end\"\ne:s e:p e:end");
}

#[test]
fn an_external_parameter_entity_is_passed_over() {
    let subset = format!("<!ENTITY a 'b'>{UNREAD}%elsewhere;<!ENTITY a 'c'><!ENTITY unused 'd'>");
    read(with_subset(&subset, "<e:p>&a;</e:p>")).gives("e:s e:p \"b\"");
}

#[test]
fn declarations_after_an_unread_entity_count_only_in_a_standalone_document() {
    let entity = with_subset(&format!("{UNREAD}<!ENTITY a 'b'>"), "<e:p>&a;</e:p>");
    read(&entity).fails_at((3, 6), Code::ExternalEntity, "declared after");
    repaired(&entity, 1).holds("e:s e:p \"b\"");
    let default = with_subset(&format!("{UNREAD}<!ATTLIST e:p xml:lang CDATA 'de'>"), "<e:p/>");
    read(&default).holds("e:s e:p \"\"").warns(&["1:1 ignored"]);

    let standalone = |text| read(format!("<?xml version='1.0' standalone='yes'?>{text}"));
    standalone(&entity).gives("e:s e:p \"b\"");
    standalone(&default).gives("e:s e:p \"\"@de");
}

#[test]
fn faults_in_the_subset_are_read_as_meant_when_lenient() {
    let content = "<e:p>&a;</e:p><e:p e:q='&a;'/>";
    for (subset, literal, count) in [
        ("<!ENTITY a '?b&c=d'>", "?b&c=d", 1),
        ("<!ENTITY a 'b &#38; c'>", "b & c", 2),
        ("<!ENTITY a 'caf&eacute;'>", "café", 2),
        ("<!-- -- --><!ENTITY eacute 'e'><!ENTITY a 'caf&eacute;'>", "cafe", 1),
    ] {
        repaired(&with_subset(subset, content), count)
            .holds(&format!("e:s e:p \"{literal}\"\ne:s e:p _:1\n_:1 e:q \"{literal}\""));
    }
    let text = format!("<!DOCTYPE rdf:RDF SYSTEM 'html.dtd'>{}", properties("<e:p>&copy;</e:p>"));
    repaired(&text, 1).holds("e:s e:p \"©\"");
}

#[test]
fn entities_abbreviate_iris_whatever_the_length_of_their_names() {
    for name in ["a", "a23456789012345", "a234567890123456", "é"] {
        let subset =
            format!("<!ENTITY {name} 'urn:a:'><!ENTITY {name}b 'urn:b:'><!ENTITY amp 'c'>");
        let content = format!("<e:p rdf:resource='&{name};c;d'/><e:p rdf:resource='&amp;c'/>");
        read(with_subset(&subset, &content.repeat(2)))
            .gives(&"e:s e:p <urn:a:c;d>\ne:s e:p e:&c\n".repeat(2));
    }
}
