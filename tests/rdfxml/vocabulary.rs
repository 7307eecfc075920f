//! Words that look like RDF's own, and are read as something else.

use rdfbulk::Strictness;

use crate::harness::{mode, properties, read, read_with};

/// The message of the one warning, which every mode gives at the start of line 3.
#[track_caller]
fn warning(content: &str) -> String {
    let loads = Strictness::ALL.iter().map(|&it| read_with(properties(content), &mode(it)));
    let loads: Vec<_> = loads.inspect(|loaded| loaded.warns(&["3:1 unknown-name"])).collect();
    assert!(!loads[0].warnings[0].fails_strict_load());
    loads[0].warnings[0].message().to_owned()
}

#[test]
fn an_unknown_name_in_the_rdf_namespace_suggests_the_likely_one() {
    for (content, ending) in [
        ("<e:p rdf:resorce='o'/>", "rdf:resource may be meant"),
        ("<e:p rdf:resource='o' rdf:id='a'/>", "rdf:ID may be meant"),
        ("<e:p rdf:parsetype='Resource'/>", "rdf:parseType may be meant"),
        ("<rdf:vaule>x</rdf:vaule>", "rdf:value may be meant"),
        ("<rdf:label>x</rdf:label>", "rdfs:label may be meant"),
        ("<e:p rdf:nodeId='n'/>", "--format sub-rdfxml reads it"),
        ("<rdf:_01/>", "an ordinary IRI"),
        ("<rdf:wingspan/>", "an ordinary IRI"),
    ] {
        assert!(warning(content).ends_with(ending), "{}", warning(content));
    }
}

#[test]
fn each_use_of_an_unknown_name_warns_and_gives_its_triple() {
    read(properties("<rdf:foo/>\n<rdf:foo>\n<rdf:Foo/></rdf:foo>"))
        .holds("e:s rdf:foo \"\"\ne:s rdf:foo _:1\n_:1 rdf:type rdf:Foo")
        .warns(&["3:1 unknown-name", "4:1 unknown-name", "5:1 unknown-name"]);
}

#[test]
fn the_names_that_rdf_defines_do_not_warn() {
    let content = "<rdf:_10/><rdf:value/><rdf:reifies/><rdf:direction/><e:p><rdf:List/></e:p>
        <e:p rdf:parseType='Literal'><rdf:anything/></e:p>";
    read(properties(content)).counts(7);
}

#[test]
fn an_unknown_parse_type_is_a_literal_with_a_warning() {
    for (written, ending) in [
        ("resource", "'Resource' may be meant"),
        ("Colection", "'Collection' may be meant"),
        ("owl:collection", "'Collection' may be meant"),
        ("Statements", "read as 'Literal'"),
    ] {
        let content = format!("<e:p rdf:parseType='{written}'><a/></e:p>");
        assert!(warning(&content).ends_with(ending), "{}", warning(&content));
        read(properties(&content)).holds("e:s e:p \"<a></a>\"^^rdf:XMLLiteral");
    }
}
