//! The productions of RDF 1.2 XML.

use rdfbulk::{Code, Input};

use crate::harness::{NAMESPACES, RDF, options, properties, rdf, read};
use crate::loaded::Loaded;

#[test]
fn node_elements_name_their_subject_in_four_ways() {
    read(rdf("<e:A rdf:about='a'/><e:A rdf:ID='b'/><e:A rdf:nodeID='c'/><e:A/>
        <rdf:Description rdf:about='untyped'/><e:B rdf:nodeID='c'/>"))
    .gives(
        "e:a rdf:type e:A
        e:doc#b rdf:type e:A
        _:1 rdf:type e:A
        _:2 rdf:type e:A
        _:1 rdf:type e:B",
    );
}

#[test]
fn node_ids_that_differ_stay_apart_and_make_valid_labels() {
    let ids = ["a", "A", "a.", "a2e", "é", "g", "g1", "x612e"];
    let loaded = read(rdf(&ids.map(|id| format!("<e:A rdf:nodeID='{id}'/><e:A/>")).concat()));
    assert_eq!(loaded.short_lines().last().unwrap(), "_:16 rdf:type e:A");
}

#[test]
fn the_root_can_be_a_node_element() {
    read(format!("<e:A {NAMESPACES} rdf:about='a'><e:p>x</e:p></e:A>"))
        .gives("e:a rdf:type e:A\ne:a e:p \"x\"");
    read(format!("<rdf:RDF {NAMESPACES}/>")).gives("");
}

#[test]
fn property_attributes_are_literals_except_for_the_type() {
    read(rdf("<rdf:Description rdf:about='a' e:p='x' rdf:type='T' xml:lang='de' xml:space='z'/>"))
        .gives("e:a e:p \"x\"@de\ne:a rdf:type e:T");
}

#[test]
fn five_attributes_may_go_without_a_prefix() {
    read(rdf("<rdf:Description about='a' type='T'><e:p resource='b'/>
        <e:p parseType='Resource'/></rdf:Description><e:A ID='c'/>"))
    .gives(
        "e:a rdf:type e:T
        e:a e:p e:b
        e:a e:p _:1
        e:doc#c rdf:type e:A",
    );
}

#[test]
fn literals_keep_their_space_and_take_a_language_or_a_datatype() {
    read(properties(
        "<e:p> a\tb </e:p><e:p/><e:p> </e:p><e:p xml:lang='EN-gb'>c</e:p>
        <e:p rdf:datatype='t' xml:lang='en'>1</e:p><e:p rdf:datatype='t'/>",
    ))
    .gives(
        r#"e:s e:p " a\tb "
        e:s e:p ""
        e:s e:p " "
        e:s e:p "c"@en-gb
        e:s e:p "1"^^e:t
        e:s e:p ""^^e:t"#,
    );
}

#[test]
fn language_and_direction_are_inherited_until_they_are_reset() {
    read(properties(
        "<e:p rdf:parseType='Resource' xml:lang='ar' its:dir='rtl'>
            <e:q>a</e:q><e:q xml:lang='he'>b</e:q><e:q its:dir='ltr'>c</e:q><e:q xml:lang=''>d</e:q>
        </e:p><e:q>e</e:q>",
    ))
    .gives(
        r#"e:s e:p _:1
        _:1 e:q "a"@ar--rtl
        _:1 e:q "b"@he--rtl
        _:1 e:q "c"@ar--ltr
        _:1 e:q "d"
        e:s e:q "e""#,
    );
}

#[test]
fn direction_and_triple_terms_need_the_version() {
    read(rdf("<e:A rdf:about='a'>\n<e:p xml:lang='ar' its:dir='rtl'>x</e:p>
<e:p rdf:parseType='Triple'><e:B rdf:about='b'/></e:p></e:A>"))
    .holds("e:a rdf:type e:A\ne:a e:p \"x\"@ar")
    .warns(&["3:1 ignored", "4:1 ignored"]);
}

#[test]
fn a_direction_is_said_to_have_no_effect_only_where_a_literal_loses_it() {
    read(rdf("<rdf:Description rdf:about='a' its:dir='rtl' xml:lang='ar'>
<e:p rdf:version='1.2'>x</e:p><e:p rdf:resource='o'/><e:p xml:lang=''>x</e:p>
<e:p>y</e:p>
<e:p e:q='z'/></rdf:Description>"))
    .holds(
        r#"e:a e:p "x"@ar--rtl
        e:a e:p e:o
        e:a e:p "x"
        e:a e:p "y"@ar
        e:a e:p _:1
        _:1 e:q "z"@ar"#,
    )
    .warns(&["4:1 ignored", "5:1 ignored"]);
}

#[test]
fn a_triple_term_may_state_its_triple_twice() {
    let inner = "<e:q rdf:parseType='Triple'><e:T rdf:about='b'/></e:q>";
    let string = "<e:q rdf:datatype='http://www.w3.org/2001/XMLSchema#string'>x</e:q>";
    let quoted = |content: &str| {
        let node = format!("<rdf:Description rdf:about='a'>{content}</rdf:Description>");
        read(properties(&format!("<e:p rdf:parseType='Triple'>{node}</e:p>")))
    };
    quoted(&format!("<e:q>x</e:q><e:q>x</e:q>{string}")).gives("e:s e:p <<( e:a e:q \"x\" )>>");
    quoted(&inner.repeat(2)).gives("e:s e:p <<( e:a e:q <<( e:b rdf:type e:T )>> )>>");
    quoted("<e:q>x</e:q><e:q xml:lang='en'>x</e:q>").fails(Code::Grammar, "more than one");
}

#[test]
fn empty_property_elements_describe_their_object() {
    read(properties(
        "<e:p rdf:resource='o' e:q='1'/><e:p rdf:nodeID='n'></e:p><e:p e:q='2' rdf:type='T'/>",
    ))
    .gives(
        r#"e:s e:p e:o
        e:o e:q "1"
        e:s e:p _:1
        e:s e:p _:2
        _:2 e:q "2"
        _:2 rdf:type e:T"#,
    );
}

#[test]
fn each_node_counts_its_own_members() {
    read(properties(
        "<rdf:li>a</rdf:li><rdf:_7>b</rdf:_7>
        <rdf:li> <rdf:Bag><rdf:li rdf:resource='c'/></rdf:Bag> </rdf:li><rdf:li>d</rdf:li>",
    ))
    .gives(
        r#"e:s rdf:_1 "a"
        e:s rdf:_7 "b"
        e:s rdf:_2 _:1
        _:1 rdf:type rdf:Bag
        _:1 rdf:_1 e:c
        e:s rdf:_3 "d""#,
    );
}

#[test]
fn collections_are_lists() {
    read(properties(
        "<e:p rdf:parseType='Collection'> <rdf:Description rdf:about='a'/> <e:A/> </e:p>
        <e:p rdf:parseType='Collection'/>",
    ))
    .gives(
        "e:s e:p _:1
        _:1 rdf:first e:a
        _:1 rdf:rest _:2
        _:2 rdf:first _:3
        _:3 rdf:type e:A
        _:2 rdf:rest rdf:nil
        e:s e:p rdf:nil",
    );
}

#[test]
fn an_id_on_a_property_element_reifies_its_triple() {
    read(properties("<e:p rdf:ID='r'>x</e:p>")).gives(
        r#"e:s e:p "x"
        e:doc#r rdf:type rdf:Statement
        e:doc#r rdf:subject e:s
        e:doc#r rdf:predicate e:p
        e:doc#r rdf:object "x""#,
    );
}

#[test]
fn annotations_reify_a_triple_term() {
    read(properties(
        "<e:p rdf:annotation='r'>x</e:p><e:p rdf:annotationNodeID='n' rdf:nodeID='o'/>",
    ))
    .gives(
        r#"e:s e:p "x"
        e:r rdf:reifies <<( e:s e:p "x" )>>
        e:s e:p _:1
        _:2 rdf:reifies <<( e:s e:p _:1 )>>"#,
    );
}

#[test]
fn triple_terms_nest_and_are_not_asserted() {
    read(properties(
        "<e:p rdf:parseType='Triple'><rdf:Description rdf:about='a'>
            <e:q rdf:parseType='Triple'><e:T/></e:q>
        </rdf:Description></e:p>",
    ))
    .gives("e:s e:p <<( e:a e:q <<( _:1 rdf:type e:T )>> )>>");
}

#[test]
fn xml_literals_are_exclusive_canonical_xml_with_comments() {
    for (written, canonical) in [
        ("", ""),
        ("<a  z='1' b='\"&#9;'/>", r#"<a b=\"&quot;&#x9;\" z=\"1\"></a>"#),
        ("<![CDATA[<&>]]>&#13;&quot;", r#"&lt;&amp;&gt;&#xD;\""#),
        ("<!-- c --><?p   d ?><?q?>", "<!-- c --><?p d ?><?q?>"),
        ("<e:a xmlns:u='u:'><e:b/></e:a>", r#"<e:a xmlns:e=\"http://e.org/\"><e:b></e:b></e:a>"#),
        ("<a xmlns='u:'><b xmlns=''/></a>", r#"<a xmlns=\"u:\"><b xmlns=\"\"></b></a>"#),
        (
            "<a xmlns:y='a:' xmlns:x='b:' x:k='1' y:k='2' xml:lang='en'/>",
            r#"<a xmlns:x=\"b:\" xmlns:y=\"a:\" y:k=\"2\" x:k=\"1\" xml:lang=\"en\"></a>"#,
        ),
    ] {
        let element = format!("<e:p xml:lang='de' rdf:parseType='Literal'>{written}</e:p>");
        read(properties(&element)).gives(&format!("e:s e:p \"{canonical}\"^^rdf:XMLLiteral"));
    }
}

#[test]
fn references_resolve_by_rfc_3986() {
    for (base, reference, resolved) in [
        ("x://a/b/c?q#f", "", "x://a/b/c?q"),
        ("x://a/b/c?q#f", "#g", "x://a/b/c?q#g"),
        ("x://a/b/c?q/r", "g", "x://a/b/g"),
        ("x://a/b/c?q", "?y", "x://a/b/c?y"),
        ("x://a/b/c", "../../g/./h", "x://a/g/h"),
        ("x://a/b/c", "/g", "x://a/g"),
        ("x://a/b/c", "//g", "x://g"),
        ("x://a/b/c", "y://g/h/../é", "y://g/é"),
        ("x://a/b/../c/", "g", "x://a/c/g"),
        ("x://a", "g", "x://a/g"),
        ("urn:a", "#g", "urn:a#g"),
    ] {
        read(properties(&format!("<e:p xml:base='{base}' rdf:resource='{reference}'/>")))
            .gives(&format!("e:s e:p <{resolved}>"));
    }
}

#[test]
fn bases_build_on_each_other_and_end_with_their_element() {
    read(rdf("<e:A xml:base='a/' rdf:about='x'><e:p xml:base='b/' rdf:resource='x'/>
        <e:p rdf:resource='x'/></e:A><e:A rdf:about='x'/>"))
    .gives(
        "e:a/x rdf:type e:A
        e:a/x e:p e:a/b/x
        e:a/x e:p e:a/x
        e:x rdf:type e:A",
    );
}

#[test]
fn what_is_remembered_of_one_base_or_datatype_does_not_leak_into_the_next() {
    let content = "<e:p rdf:resource='#f'/><e:p rdf:resource='g'/><e:p rdf:datatype='t'/>";
    let node =
        |base| format!("<rdf:Description xml:base='{base}' rdf:ID='i'>{content}</rdf:Description>");
    let expected = |base: &str, directory: &str| {
        let objects =
            [format!("<{base}#f>"), format!("<{directory}g>"), format!("\"\"^^<{directory}t>")];
        objects.map(|object| format!("<{base}#i> e:p {object}\n")).concat()
    };
    read(rdf(&["x:/a/b", "x:/c/d#e", "x:/f/../g"].map(node).concat())).gives(
        &[expected("x:/a/b", "x:/a/"), expected("x:/c/d", "x:/c/"), expected("x:/g", "x:/")]
            .concat(),
    );
}

#[test]
fn the_base_of_an_input_comes_before_that_of_the_load() {
    let input = || Input::bytes(rdf("<e:A rdf:about='x'/>"));
    let based = options(|options| options.base = Some("http://e.org/load/".into()));
    Loaded::from([input(), input().with_base("http://e.org/own/")], &based)
        .gives("e:load/x rdf:type e:A\ne:own/x rdf:type e:A");
    Loaded::from([input()], &options(|_| {})).fails_at((2, 1), Code::NoBase, "--base");
}

#[test]
fn breaches_in_node_elements_are_refused() {
    for (content, words) in [
        ("<e:A rdf:about='a' rdf:nodeID='b'/>", "only one of"),
        ("<e:A rdf:about='a' about='b'/>", "with and without a prefix"),
        ("<e:A rdf:resource='a'/>", "not allowed on a node element"),
        ("<e:A rdf:li='a'/>", "only an element can have"),
        ("<e:A name='a'/>", "has no namespace"),
        ("<e:A rdf:aboutEach='a'/>", "--format rdf1999"),
        ("<e:A its:dir='up'/>", "ltr or rtl"),
        ("<A/>", "has no namespace"),
        ("<rdf:li/>", "cannot be a node element"),
        ("<rdf:about/>", "cannot be a node element"),
        ("<rdf:RDF/>", "cannot be a node element"),
        ("text", "where a node element belongs"),
    ] {
        read(rdf(content)).fails_at((2, 1), Code::Grammar, words);
    }
}

#[test]
fn breaches_in_property_elements_are_refused() {
    for (content, words) in [
        ("text", "where a property element belongs"),
        ("<rdf:Description/>", "cannot be a property element"),
        ("<e:p rdf:about='a'/>", "not allowed on a property element"),
        ("<e:p rdf:resource='a' rdf:nodeID='b'/>", "exclude each other"),
        ("<e:p rdf:annotation='a' rdf:annotationNodeID='b'/>", "exclude each other"),
        ("<e:p rdf:resource='a' rdf:datatype='t'/>", "whose object is a resource"),
        ("<e:p rdf:parseType='Resource' e:q='a'/>", "beside rdf:parseType"),
        ("<e:p rdf:resource='a'>text</e:p>", "'text' stands beside rdf:resource"),
        ("<e:p rdf:resource='a'><e:A/></e:p>", "attributes give its object"),
        ("<e:p><e:A/><e:A/></e:p>", "only one"),
        ("<e:p><e:A/>text</e:p>", "the end of the property element"),
        ("<e:p>text<e:A/></e:p>", "rdf:parseType=\"Literal\""),
        ("<e:p rdf:datatype='t'><e:A/></e:p>", "rdf:datatype"),
        ("<e:p rdf:parseType='Collection'>text</e:p>", "a node element"),
        ("<e:p rdf:parseType='Triple'/>", "no triple"),
        ("<e:p rdf:parseType='Triple'><e:A e:q='a'/></e:p>", "more than one triple"),
        ("<e:p rdf:parseType='Triple'><e:A/><rdf:Description/></e:p>", "second node element"),
    ] {
        let loaded = read(properties(content));
        assert_eq!(loaded.fails(Code::Grammar, words).position().unwrap().line, 3, "{content}");
    }
}

#[test]
fn other_xml_gives_no_made_up_triples() {
    for (text, words) in [
        ("<Ontology xmlns='http://www.w3.org/2002/07/owl#'><Prefix/></Ontology>", "OWL/XML"),
        ("<project xmlns='http://e.org/pom'><name>x</name></project>", "--embedded"),
        ("<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns'/>", RDF),
    ] {
        read(text).holds("").fails(Code::WrongFormat, words);
    }
}
