//! XML 1.0 and 1.1 with namespaces, apart from the DOCTYPE.

use rdfbulk::Strictness::Lenient;
use rdfbulk::{Code, Repair};

use crate::harness::{NAMESPACES, mode, properties, rdf, read, read_with};
use crate::loaded::Loaded;

/// Asserts that the default mode refuses the text and names `--lenient`, and that a lenient load
/// gives `count` warnings, all of them repairs.
#[track_caller]
pub fn repaired(text: &str, count: usize) -> Loaded {
    let refusal = read(text).error.expect("the default mode refuses it");
    assert!(refusal.message().contains("--lenient"), "{refusal}");
    let loaded = read_with(text, &mode(Lenient));
    assert_eq!(loaded.error, None);
    let repairs: Vec<_> = loaded.warnings.iter().map(|warning| warning.repair()).collect();
    assert_eq!(repairs, vec![Some(Repair::Reinterpreted); count], "{text}");
    assert_eq!(loaded.warnings[0].position(), refusal.position());
    loaded
}

fn version_1_1(text: &str) -> String {
    format!("<?xml version='1.1'?>{text}")
}

#[test]
fn character_data_is_decoded() {
    for (written, literal) in [
        ("a\r\nb\rc\n\rd", r"a\nb\nc\n\nd"),
        ("&#13;&#10;&#x9;", r"\r\n\t"),
        ("&lt;&gt;&amp;&apos;&quot;&amp;amp;", r#"<>&'\"&amp;"#),
        ("&#x1F600;&#0000233;", "😀é"),
        ("<![CDATA[<a>&amp;\r\n]]]]><![CDATA[>]]>", r"<a>&amp;\n]]>"),
        ("a\r<![CDATA[\n\r]]>\n]]<![CDATA[]]>>", r"a\n\n\n\n]]>"),
        ("\r\n<!---->\r\n\ra\r<!---->", r"\n\n\na\n"),
        ("a<!-- b -->c<?d e?>f", "acf"),
        ("]] > ]>]]&gt;", "]] > ]>]]>"),
        ("\u{FEFF}a&amp;\u{FEFF}<!---->\u{FEFF}", "\u{FEFF}a&\u{FEFF}\u{FEFF}"),
        ("\u{FFFD}\u{10FFFF}", "\u{FFFD}\u{10FFFF}"),
    ] {
        read(properties(&format!("<e:p>{written}</e:p>"))).gives(&format!("e:s e:p \"{literal}\""));
    }
}

#[test]
fn attribute_values_are_normalised() {
    for (written, literal) in [
        ("' a\tb\r\nc\rd\n'", " a b c d "),
        ("'&#9;&#13;&#10;'", r"\t\r\n"),
        ("'\">/>&lt;'", r#"\">/><"#),
        ("\"']]>\"", "']]>"),
    ] {
        read(rdf(&format!("<rdf:Description e:p={written}/>")))
            .gives(&format!("_:1 e:p \"{literal}\""));
    }
}

#[test]
fn tags_may_hold_white_space() {
    read(properties("<e:p\r\n\txml:lang\n=\n'en'\n>x</e:p\n><e:p\n/>"))
        .gives("e:s e:p \"x\"@en\ne:s e:p \"\"");
}

#[test]
fn a_namespace_holds_within_its_element() {
    read(properties(
        "<e:p/><e:p xmlns:e='a:'/><e:p/><p xmlns='b:' e:q='' xmlns:e='c:'/><é·名 xmlns='d&#58;'/>",
    ))
    .gives(
        r#"e:s e:p ""
        e:s <a:p> ""
        e:s e:p ""
        e:s <b:p> _:1
        _:1 <c:q> ""
        e:s <d:é·名> """#,
    );
}

#[test]
fn names_that_never_repeat_leave_the_open_ones_intact() {
    let members: String = (1..=8_000).map(|n| format!("<rdf:_{n}/>")).collect();
    let loaded = read(properties(&format!("<f:p xmlns:f='f:'><f:A>{members}<f:q/></f:A></f:p>")));
    loaded.counts(8_003);
    assert_eq!(loaded.short_lines()[8_002], "_:1 <f:q> \"\"");
}

#[test]
fn the_prolog_and_the_epilog_hold_no_triples() {
    let prolog = "\u{FEFF}<?xml version='1.0' encoding='utf-8' standalone='no' ?>\n<!-- a --><?b?>";
    read(format!("{prolog}{}\n<!-- <e:B/> --><?c d?>\n", rdf("<e:A/>"))).gives("_:1 rdf:type e:A");
}

#[test]
fn ill_formed_content_is_refused_where_it_stands() {
    for (content, column, words) in [
        ("<e:p></e:q>", 6, "does not match"),
        ("<e:p>é]]></e:p>", 7, "]]&gt;"),
        ("<e:p>a & b</e:p>", 8, "&amp;"),
        ("<e:p>&nbsp;</e:p>", 6, "not declared"),
        ("<e:p>&#xZ;</e:p>", 6, "number"),
        ("<e:p>&#X41;</e:p>", 6, "number"),
        ("<e:p e:q='<'/>", 1, "&lt;"),
        ("<e:p e:q='&'/>", 1, "&amp;"),
        ("<e:p e:q=a/>", 1, "in quotes"),
        ("<e:p e:q/>", 1, "in quotes"),
        ("<e:p e:q='a'e:r='b'/>", 1, "no white space"),
        ("<e:p e:q='a' e:q='b'/>", 1, "repeated"),
        ("<e:p xmlns:f='http://e.org/' e:q='a' f:q='b'/>", 1, "repeated"),
        ("<e:p xmlns:f='a:' xmlns:f='a:'/>", 1, "repeated"),
        ("<e:p xmlns:f='a:'/><f:p/>", 20, "not declared"),
        ("<f:p xmlns:f='a:'/><f:p xmlns:f=''/>", 20, "empty namespace"),
        ("<e:p e:q='' e:r=''/><e:p e:r='' e:r=''/><e:p e:r=''/>", 21, "repeated"),
        ("<e:p e:q='' e:r=''/><e:p e:r=''/><e:p e:r='' e:r=''/>", 34, "repeated"),
        ("<p xmlns='a:' xmlns:f='a:'/><p xmlns='a:' xmlns:f='a:' xmlns:f='a:'/>", 29, "repeated"),
        ("<f:p/>", 1, "not declared"),
        ("<e:p f:q=''/>", 1, "not declared"),
        ("<e:1/>", 1, "not a valid XML name"),
        ("<e:a:b/>", 1, "not a valid XML name"),
        ("< e:p/>", 1, "not a valid XML name"),
        ("<e:p xmlns:f=''/>", 1, "empty namespace"),
        ("<e:p xmlns:xml='a:'/>", 1, "only to each other"),
        ("<e:p xmlns:xmlns='a:'/>", 1, "cannot be declared"),
        ("<!-- a -- b -->", 1, "'--'"),
        ("<!-- a --->", 1, "'--'"),
        ("<![cdata[a]]>", 1, "CDATA"),
        ("<?XML a?>", 1, "processing instruction"),
        ("<!DOCTYPE a>", 1, "before the root"),
    ] {
        read(properties(content)).fails_at((3, column), Code::Xml, words);
    }
}

#[test]
fn only_one_root_and_no_text_may_stand_outside() {
    let root = format!("<rdf:RDF {NAMESPACES}/>");
    for (text, words) in [
        (format!("{root}\n{root}"), "--concatenated"),
        (format!("{root}\ntext"), "after the root"),
        (format!("{root}\n&amp;"), "after the root"),
        (format!("{root}\n</rdf:RDF>"), "no start tag"),
        (format!("<!---->\n<![CDATA[]]>{root}"), "before the root"),
        (format!("<!DOCTYPE a>\n<?xml version='1.0'?>{root}"), "must come first"),
    ] {
        read(text).fails_at((2, 1), Code::Xml, words);
    }
    read(format!("<?xml encoding='UTF-8'?>{root}")).fails_at((1, 1), Code::Xml, "declaration");
}

#[test]
fn positions_count_lines_of_any_ending_and_characters_of_any_width() {
    let text = properties("<e:p>\r\n\r\r\n\né€😀&bad;</e:p>");
    let loaded = read(&text);
    let error = loaded.fails(Code::Xml, "'bad'");
    let offset = text.find("&bad;").unwrap();
    let expected = format!("doc:7:4 (byte {offset}): the entity 'bad' is not declared");
    assert_eq!(error.to_string(), expected + " [ill-formed-xml]");
}

#[test]
fn a_token_may_be_longer_than_any_window() {
    let long = "é]-?".repeat(30_000);
    let loaded = read(properties(&format!(
        "<!--{long}--><?p {long}?><e:p>{long}<![CDATA[{long}]]></e:p><e:p e:q='{long}'/>"
    )));
    loaded.gives(&format!("e:s e:p \"{long}{long}\"\ne:s e:p _:1\n_:1 e:q \"{long}\""));
}

#[test]
fn a_prefix_may_name_another_namespace_on_each_element() {
    let numbers = || (0..60).map(|n| n * n % 23);
    let content = numbers().map(|n| format!("<n:p xmlns:n='urn:{n}:' xml:lang='en'>a</n:p>"));
    let triples = numbers().map(|n| format!("e:s <urn:{n}:p> \"a\"@en\n"));
    read(properties(&content.collect::<String>())).gives(&triples.collect::<String>());
}

#[test]
fn known_attributes_become_twins_when_their_prefixes_come_to_agree() {
    let element = |namespace| format!("<e:p xmlns:f='{namespace}' e:q='a' f:q='b'/>\n");
    read(properties(&(element("a:") + &element("http://e.org/")))).fails_at(
        (4, 1),
        Code::Xml,
        "repeated",
    );
}

#[test]
fn faulty_references_are_read_as_meant_when_lenient() {
    for (written, literal, count) in [
        ("fish & frogs; flies", "fish & frogs; flies", 1),
        ("?x=1&y=2&copy=3&amp;z", "?x=1&y=2&copy=3&z", 2),
        ("&&;&#;&#12 &#xZ;&1a;&a:b;&", "&&;&#;&#12 &#xZ;&1a;&a:b;&", 8),
        ("caf&eacute;&nbsp;&NotEqualTilde;&LT;", "café\u{A0}\u{2242}\u{338}<", 4),
        ("&#X41;&#1;", "A\u{FFFD}", 2),
    ] {
        let triple = format!("e:s e:p \"{literal}\"");
        repaired(&properties(&format!("<e:p>{written}</e:p>")), count).holds(&triple);
        let text = rdf(&format!("<rdf:Description rdf:about='s' e:p='{written}'/>"));
        repaired(&text, count).holds(&triple);
    }
    repaired(&properties("<e:p rdf:resource='a'/><e:p rdf:resource='a?b&c'/>"), 1)
        .holds("e:s e:p e:a\ne:s e:p e:a?b&c");
}

#[test]
fn an_entity_that_html_lacks_has_no_clear_meaning() {
    for options in [mode(Default::default()), mode(Lenient)] {
        let loaded = read_with(properties("<e:p rdf:datatype='&xsd;int'/>"), &options);
        let message = loaded.fails(Code::Xml, "'xsd'").message();
        assert!(message.contains("not declared") && !message.contains("--lenient"), "{message}");
    }
}

#[test]
fn hyphens_in_a_comment_are_accepted_when_lenient() {
    let text = format!("<!-- a -- b -->{}", properties("<!------><e:p>a<!-- b --->c</e:p>"));
    repaired(&text, 3).holds("e:s e:p \"ac\"");
    repaired(&properties("<e:p rdf:parseType='Literal'><!--a---b---></e:p>"), 1)
        .holds("e:s e:p \"<!--a- - -b- -->\"^^rdf:XMLLiteral");
}

#[test]
fn a_text_that_is_all_faults_loses_nothing_and_has_few_warnings() {
    let faults = "&a&".repeat(12_000);
    let text = properties(&format!("<e:p>{faults}</e:p><e:p>&</e:p><e:p e:q='{faults}'/>"));
    let loaded = repaired(&text, 32 + 1 + 32);
    loaded
        .holds(&format!("e:s e:p \"{faults}\"\ne:s e:p \"&\"\ne:s e:p _:1\n_:1 e:q \"{faults}\""));
    assert!(loaded.warnings[31].message().ends_with("not listed"));
}

#[test]
fn illegal_characters_and_a_late_declaration_are_repairs() {
    repaired(&properties("<e:p>\x01</e:p>"), 1);
    repaired(&format!("\n<?xml version='1.0'?>{}", rdf("")), 1);
}

#[test]
fn xml_1_1_has_more_line_ends_and_references_to_control_characters() {
    let written = "a\u{85}b\r\u{85}c\u{2028}d\r\u{2028}e&#x85;&#x7;";
    let element = format!("<e:p\u{85}>{written}</e:p\u{2028}>\u{85}<e:p e:q='{written}'/>");
    // Enough top-level elements for other threads to take some.
    let description = format!("<rdf:Description rdf:about='s'>{element}</rdf:Description>\n");
    let loaded = read(version_1_1(&format!("\u{85}{}\u{2028}", rdf(&description.repeat(40)))));
    loaded.counts(120);
    let lines = loaded.short_lines();
    assert_eq!(lines[117], "e:s e:p \"a\\nb\\nc\\nd\\n\\ne\\u0085\\u0007\"");
    assert_eq!(lines[119], "_:40 e:q \"a b c d  e\\u0085\\u0007\"");
    read(properties("<e:p>\u{85}\u{2028}\u{90}</e:p>")).gives("e:s e:p \"\\u0085\u{2028}\\u0090\"");
}

#[test]
fn xml_1_1_refuses_what_it_allows_only_as_a_reference() {
    repaired(&version_1_1(&properties("<e:p>a\u{90}</e:p>")), 1).holds("e:s e:p \"a\\u0090\"");
    for content in ["<e:p>\x07</e:p>", "<e:p>&#0;</e:p>"] {
        read(version_1_1(&properties(content))).fails_at((3, 6), Code::IllegalCharacter, "U+000");
    }
}

#[test]
fn xml_1_1_can_undeclare_a_prefix() {
    read(version_1_1(&properties("<rdf:value xmlns:e=''/><e:p/>")))
        .gives("e:s rdf:value \"\"\ne:s e:p \"\"");
    read(version_1_1(&properties("<e:p xmlns:e=''/>"))).fails_at((3, 1), Code::Xml, "not declared");
}

#[test]
fn a_declaration_on_a_property_applies_to_its_attribute_and_to_nothing_after_it() {
    let rebound = "<rdf:p xmlns:rdf='urn:a:' rdf:resource='b'/>";
    let content = format!("<e:p rdf:resource='c'/>{rebound}").repeat(4);
    let triples = (1..=4)
        .map(|n| format!("e:s e:p e:c\ne:s <urn:a:p> _:{n}\n_:{n} <urn:a:resource> \"b\"\n"));
    read(properties(&content)).gives(&triples.collect::<String>());
    let content = "<f:p xmlns:f='a:'>b</f:p>".repeat(4) + "\n<f:p>b</f:p>";
    read(properties(&content)).fails_at((4, 1), Code::Xml, "not declared");
}
