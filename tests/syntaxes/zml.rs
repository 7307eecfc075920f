//! RxML, written as ZML.

use rdfbulk::{Code, Format};

use crate::support::graph::{E, RX, reification};
use crate::support::harness::Case;

fn zml(text: &str) -> Case {
    Case::new(Format::Zml, text)
}

/// Subjects are indented by one column.
pub fn document(body: &str) -> Case {
    zml(&format!("#?zml0.7 markup\nrx:\n prefixes:\n  e: `{E}\n{body}"))
}

/// Properties are indented by two columns.
fn properties(body: &str) -> Case {
    document(&format!(" e:s:\n  {body}"))
}

#[track_caller]
fn assert_text(written: &str, text: &str) {
    properties(&format!("e:p: {written}")).gives(&format!("e:s e:p {text:?}"));
}

#[test]
fn indentation_makes_the_tree_with_any_line_ends() {
    let text =
        document(" e:s\n     e:p\n      e:o\n\n  \n     e:q:\n\t`v\n e:t:\n <e:p `w\n").text();
    for end in ["\n", "\r\n", "\r"] {
        for start in ["", "\u{FEFF}"] {
            zml(&[start, &text.replace('\n', end)].concat())
                .gives("e:s e:p e:o\ne:s e:q \"v\"\ne:t e:p \"w\"");
        }
    }
}

#[test]
fn a_tab_goes_to_the_next_multiple_of_eight() {
    document(" e:s\n   \te:p: `a\n        e:p: `b").gives("e:s e:p \"a\"\ne:s e:p \"b\"");
}

#[test]
fn indentation_must_line_up_and_text_has_no_children() {
    document(" e:s\n    e:p\n  ‸e:q").is_refused("lines up with no line");
    properties("e:p\n   `text\n    ‸e:o").is_refused("can have no children");
    properties("# note\n   ‸e:p").is_refused("can have no children");
}

#[test]
fn indented_lines_belong_to_the_last_inline_child() {
    document(" e:s: e:p: l xml:lang=en: # note\n   `v\n e:t: a: e:C")
        .gives("e:s e:p \"v\"@en\ne:t rdf:type e:C");
}

#[test]
fn a_semicolon_begins_a_line_of_the_same_indentation() {
    properties("e:p: e:o; e:q: 'v';; e:r `w; x")
        .gives("e:s e:p e:o\ne:s e:q \"v\"\ne:s e:r \"w; x\"");
}

#[test]
fn a_backslash_joins_lines() {
    properties("e:p \\\nlist='l': \\\n      e:o")
        .gives("e:s e:p e:l\ne:l rdf:first e:o\ne:l rdf:rest rdf:nil");
    properties("e:p \\‸ x").is_refused("joined with");
}

#[test]
fn attributes_have_several_spellings() {
    let triples = reification("e:7", "e:s e:p e:l") + "e:s e:p e:l\ne:l rdf:type rdf:Bag";
    for attributes in [
        " list='l' stmtID=\"7\" listType='''rdf:Bag'''",
        " list = l, stmtID=7,listType=rdf:Bag:",
        "(list=l, # note\n\n stmtID=7\n        listType=rdf:Bag):",
    ] {
        properties(&format!("e:p{attributes}")).gives(&triples);
    }
}

#[test]
fn an_attribute_without_a_value_has_its_name() {
    properties("e:p: xml: input checked, a='<\"&'").gives(
        r#"e:s e:p "<input a=\"&lt;&quot;&amp;\" checked=\"checked\"></input>"^^rdf:XMLLiteral"#,
    );
    properties("e:p list: e:o").gives("e:s e:p _:l\n_:l rdf:first e:o\n_:l rdf:rest rdf:nil");
}

#[test]
fn braces_hold_the_iri_of_an_element_or_attribute() {
    document(&format!(" {{urn:a&b#1x}}: {{{E}p}} {{{RX}stmtID}}=r: {{{E}_}}"))
        .gives(&(reification("e:r", "<urn:a&b#1x> e:p e:_") + "<urn:a&b#1x> e:p e:_"));
    document(" {bnode:n}: e:p: bnode:n").gives("_:n e:p _:n");
}

#[test]
fn braces_hold_any_iri() {
    for iri in ["urn:isbn:0451", "http://a.example/", "urn:a#", "http://www.w3.org/2000/xmlns/a"] {
        document(&format!(" {{{iri}}}: {{{iri}}}: {{{iri}}}"))
            .gives(&format!("<{iri}> <{iri}> <{iri}>"));
    }
    properties(&format!("e:p: {{{E}a/../o}}")).gives("e:s e:p e:a/../o");
    properties("e:p: {urn:a‸\n").is_refused("'}'");
}

#[test]
fn a_bare_number_is_text() {
    for number in ["4", "-1.50", "+.5", "6.02e23", "007"] {
        assert_text(number, number);
    }
    properties("e:p: l rdf:datatype=T: 4; e:q: 5 # note")
        .gives("e:s e:p \"4\"^^e:T\ne:s e:q \"5\"");
}

#[test]
fn a_backtick_takes_the_rest_of_the_line_as_it_is() {
    assert_text("` a <b> &amp; \\n ]]> # 'é' ", " a <b> &amp; \\n ]]> # 'é' ");
    assert_text("`", "");
}

#[test]
fn strings_are_those_of_python() {
    assert_text(r#"'a"<&;#' "b'""#, "a\"<&;#b'");
    assert_text(r#"'\\\'\"\t\n\r\x41\101\u00e9\U0001F600\ud83d\ude00\q'"#, "\\'\"\t\n\rAAé😀😀\\q");
    assert_text("'''a\n'b'\r\n''' \"\"\"c\"\"\"", "a\n'b'\nc");
    assert_text("'a\\\nb'", "ab");
    assert_text("p' a  b '", " a  b ");
    assert_text("'a'\n    `b", "ab");
}

#[test]
fn raw_strings_and_escaped_brackets_are_markup() {
    for written in [r"r'<b>\n&#65;</b>'", r"Pr'<b>\n\u0041</b>'", r"'\<b>\\n\&#65;\</b>'"] {
        properties(&format!("e:p: xml: {written}"))
            .gives(r#"e:s e:p "<b>\\nA</b>"^^rdf:XMLLiteral"#);
    }
    properties("e:p: xml: r'<b>‸</i>'").fails(Code::Xml, "");
}

#[test]
fn a_raw_string_can_declare_entities() {
    let doctype = "r'''\n<!DOCTYPE rx [<!ENTITY me 'Ada'>]>\n'''";
    zml(&format!("#?zml markup\n#?xml version='1.0'\n{doctype}\nrx: {{{E}s}}: {{{E}p}}: '\\&me;'"))
        .gives("e:s e:p \"Ada\"");
    properties("e:p: 'a‸\\&unknown;'").fails(Code::Xml, "unknown");
}

#[test]
fn broken_strings_are_refused() {
    for (written, code, words) in [
        ("‸'a\n'", Code::Grammar, "ends inside a string"),
        ("'a‸\\u12'", Code::Grammar, "4 hexadecimal digits"),
        ("'‸\\xg0'", Code::Grammar, "2 hexadecimal digits"),
        ("'‸\\N{DASH}'", Code::Grammar, "by name"),
        ("'‸\\0'", Code::IllegalCharacter, ""),
        ("'‸\\ud800'", Code::IllegalCharacter, ""),
        ("`a‸\u{1}", Code::IllegalCharacter, ""),
        ("u‸'a'", Code::Grammar, "where an attribute"),
    ] {
        properties(&format!("e:p: {written}")).fails(code, words);
    }
}

#[test]
fn comments_reach_only_an_xml_literal() {
    properties("# one\n#! two -- three\n  e:p: xml: # four -\n#?five six\n#! seven\n   `x")
        .gives(r#"e:s e:p "<!-- four - --><?five six?>x"^^rdf:XMLLiteral"#);
    properties("# a ‸-- b").is_refused("'--'");
    properties("e:p\n#?a ‸?> b").is_refused("'?>'");
}

#[test]
fn prefixes_stand_for_namespace_declarations() {
    zml("#?zml markup\n# note\nrx:\n prefixes:\n  # note\n  a: `urn:a&\"  \n  default-ns: `urn:d:\n s: p: o")
        .gives("<urn:d:s> <urn:d:p> <urn:d:o>");
    zml(&format!("rx:rx xmlns:e='{E}':\n e:s: rdfs:label: `v"))
        .gives("e:s <http://www.w3.org/2000/01/rdf-schema#label> \"v\"");
    properties("‸x:p").fails(Code::Xml, "'x'");
}

#[test]
fn the_root_is_implied_if_prefixes_come_first() {
    zml(&format!("prefixes:\n e: `{E}\ne:s: e:p: e:o\ne:t: e:p: e:o"))
        .gives("e:s e:p e:o\ne:t e:p e:o");
}

#[test]
fn the_root_is_implied_if_a_subject_comes_first() {
    for prolog in ["", "#?zml0.7 markup\n"] {
        zml(&format!("{prolog}{{{E}s}}:\n a: {{{E}C}}\nresource id='t': rdf:value: 1"))
            .gives("e:s rdf:type e:C\ne:t rdf:value \"1\"");
    }
    zml("‸note:\n rdf:value: `v").mends(Code::Grammar, "no such name", "rx:note rdf:value \"v\"");
}

#[test]
fn there_is_one_root_and_it_is_rx() {
    zml("#?zml markup\n‸html: body").fails(Code::WrongFormat, "the root of RxML");
    zml("rx:\n‸rx:").fails(Code::Xml, "--concatenated");
    assert_eq!(zml("#?zml markup\n").load().errors[0].code(), Code::Truncated);
}

#[test]
fn in_mixed_mode_markup_begins_with_a_bracket() {
    let markup = format!("<rx\n<<{{{E}s}}\n<<<\n<  {{{E}p}}: `v\n");
    for prolog in ["", "#?zml\n", "#!/bin/zml\n#?zml0.7 http://rx4rdf.sf.net/zml/mm/default\n"] {
        zml(&format!("{prolog}{markup}")).gives("e:s e:p \"v\"");
    }
    zml(&format!("#?zml\n{markup}#?zml markup\n   a: {{{E}C}}"))
        .gives("e:s e:p \"v\"\ne:s rdf:type e:C");
}

#[test]
fn formatted_text_is_an_error_that_says_so() {
    for text in ["#?zml0.7\n<rx:\n‸* an item", "<rx:\n‸Some text", "‸Some text\n", "#?zml\n‸rx:"]
    {
        zml(text).fails(Code::WrongFormat, "wiki-formatted text");
    }
    zml("‸!Heading").is_refused("wiki-formatted text");
}

#[test]
fn breaches_of_the_markup_are_refused() {
    for (body, words) in [
        ("‸1st", "not a valid name"),
        ("‸e:p:e:o", "not a valid name"),
        ("e:p ‸'text'", "the ':' before a child"),
        ("e:p list=‸\n", "a string, a name or a number"),
        ("e:p (list) ‸x", "':' or the end of the line"),
        ("‸= x", "an element, a string or a comment"),
    ] {
        properties(body).is_refused(words);
    }
    zml("‸#?zml0.9 markup\nrx:").is_refused("the prolog");
    properties("‸e:p list=a list=b").fails(Code::Xml, "list");
}

#[test]
fn a_cut_inside_a_token_is_an_error() {
    for body in ["e:p: ‸'a", "e:p: ‸'''a\n", "e:p ‸(list\n", "e:p ‸\\\n"] {
        properties(body).fails(Code::Truncated, "the document ends inside");
    }
}

#[test]
fn faults_of_rxml_have_their_place_in_the_zml() {
    properties("e:p: 'é<&'; e:p: e:o: ‸e:q").is_refused("must be empty");
    document(" ‸res-query select='/*'").is_refused("needs a store");
    properties("e:p: ‸l xml:lang=en_GB: `v").mends(
        Code::InvalidLanguage,
        "en_GB",
        "e:s e:p \"v\"@en-gb",
    );
}

#[test]
fn an_earlier_fault_of_rxml_comes_before_one_of_zml() {
    properties("‸l\n  e:p: 'open\n").is_refused("where a property belongs");
}

#[test]
fn a_lenient_load_accepts_hyphens_in_a_comment() {
    for comment in ["‸ a -- b", "‸ a --> b"] {
        let case = properties(&format!("e:p: `v\n  #{comment}")).lenient();
        case.warns(Code::Xml, "--", "e:s e:p \"v\"");
    }
}

#[test]
#[cfg(feature = "lint")]
fn a_lint_that_shows_at_the_end_has_its_place_in_the_zml() {
    let filler = " e:s: e:p: `v\n".repeat(9);
    let case = document(&format!(" e:t: a: rdf:Alt\n{filler}")).with(|options| options.lint = true);
    let outcome = case.load_once();
    let lines: Vec<_> = outcome.warnings.iter().map(|it| it.position().unwrap().line).collect();
    assert_eq!(lines, [5]);
    assert_eq!(case.with(|options| options.chunk_size = 1).load_once(), outcome);
}
