//! XML 1.0 with namespaces, apart from the DOCTYPE.

use rdfbulk::Code;

use crate::harness::{NAMESPACES, properties, rdf, read};

#[test]
fn character_data_is_decoded() {
    for (written, literal) in [
        ("a\r\nb\rc\n\rd", r"a\nb\nc\n\nd"),
        ("&#13;&#10;&#x9;", r"\r\n\t"),
        ("&lt;&gt;&amp;&apos;&quot;&amp;amp;", r#"<>&'\"&amp;"#),
        ("&#x1F600;&#0000233;", "😀é"),
        ("<![CDATA[<a>&amp;\r\n]]]]><![CDATA[>]]>", r"<a>&amp;\n]]>"),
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
        (format!("<!---->\n<?xml version='1.0'?>{root}"), "must come first"),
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
