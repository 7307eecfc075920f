//! RDF 1999's `aboutEach` and `aboutEachPrefix`.

use rdfbulk::Code;

use crate::rdf1999::document;
use crate::support::graph::reification;
use crate::support::harness::Case;

const BAG: &str = "<rdf:Bag ID='b'><rdf:li resource='x'/><rdf:li resource='y'/></rdf:Bag>";
const BAG_TRIPLES: &str = "e:doc#b rdf:type rdf:Bag\ne:doc#b rdf:_1 e:x\ne:doc#b rdf:_2 e:y\n";

/// What depends on the whole document is reported at the root's end tag.
fn marked_at_the_end(body: &str) -> Case {
    let case = document(body);
    Case::new(case.options.format, case.text().replace("</rdf:RDF>", "‸</rdf:RDF>"))
}

#[test]
fn about_each_ranges_over_a_container_before_or_after_it() {
    let each = "<e:C aboutEach='#b' e:p='v'><e:q resource='o'/></e:C>";
    let about = |s| format!("{s} rdf:type e:C\n{s} e:p \"v\"\n{s} e:q e:o\n");
    for body in [[BAG, each], [each, BAG]] {
        document(&body.concat()).gives(&(about("e:x") + &about("e:y") + BAG_TRIPLES));
    }
}

#[test]
fn members_may_be_blank_and_given_in_several_places() {
    document(
        "<rdf:Description aboutEach='c' e:p='v'/>
         <rdf:Description about='c'><rdf:_7 parseType='Resource'/><e:no resource='n'/></rdf:Description>
         <e:C><e:has><rdf:Description about='c'><rdf:li resource='x'/></rdf:Description></e:has></e:C>",
    )
    .gives(
        r#"e:c rdf:_7 _:m
        e:c e:no e:n
        _:c rdf:type e:C
        _:c e:has e:c
        e:c rdf:_1 e:x
        _:m e:p "v"
        e:x e:p "v""#,
    );
}

#[test]
fn a_nested_description_is_stated_once_and_shared() {
    document(&format!("{BAG}<rdf:Description aboutEach='#b'><e:p><e:C/></e:p></rdf:Description>"))
        .gives(&format!("{BAG_TRIPLES}e:x e:p _:o\ne:y e:p _:o\n_:o rdf:type e:C"));
}

#[test]
fn an_empty_container_has_nothing_to_describe() {
    document("<rdf:Seq ID='b'/><e:C aboutEach='#b'/>").gives("e:doc#b rdf:type rdf:Seq");
}

#[test]
fn about_each_ranges_over_the_statements_of_a_bag_id() {
    let triples = r#"e:s e:p "v"
        e:doc#b rdf:type rdf:Bag
        e:doc#b rdf:_1 _:r
        _:r e:by "me""#;
    document(
        "<rdf:Description aboutEach='#b' e:by='me'/><rdf:Description about='s' bagID='b' e:p='v'/>",
    )
    .gives(&(reification("_:r", "e:s e:p \"v\"") + triples));
}

#[test]
fn one_distribution_ranges_over_the_bag_of_a_later_one() {
    let mut triples = format!("{BAG_TRIPLES}e:doc#said rdf:type rdf:Bag");
    for (number, subject) in [(1, "e:x"), (2, "e:y")] {
        let (id, triple) = (format!("_:{number}"), format!("{subject} e:p \"v\""));
        triples += &reification(&id, &triple);
        triples += &format!("{triple}\ne:doc#said rdf:_{number} {id}\n{id} e:by \"me\"");
    }
    document(&format!(
        "<rdf:Description aboutEach='#said' e:by='me'/>
         <rdf:Description aboutEach='#b' bagID='said' e:p='v'/>{BAG}"
    ))
    .gives(&triples);
}

#[test]
fn a_prefix_ranges_once_over_each_subject_and_object_of_the_document() {
    document(
        "<rdf:Description about='in/a'><e:p resource='in/b'/><e:p resource='out'/></rdf:Description>
         <rdf:Description aboutEachPrefix='http://example.org/in' e:q='v'/>
         <rdf:Description about='inner'><e:inPredicate resource='in/a'/></rdf:Description>",
    )
    .gives(
        r#"e:in/a e:p e:in/b
        e:in/a e:p e:out
        e:inner e:inPredicate e:in/a
        e:in/a e:q "v"
        e:in/b e:q "v"
        e:inner e:q "v""#,
    );
}

#[test]
fn a_prefix_is_not_resolved_and_warns_if_nothing_matches() {
    marked_at_the_end("<e:C about='in/a'/><e:D aboutEachPrefix='in/'/>").warns(
        Code::Ignored,
        "matches no resource",
        "e:in/a rdf:type e:C",
    );
}

#[test]
fn literal_members_are_passed_over() {
    let body = "<rdf:Description ID='b' rdf:_1='t'><rdf:_2 resource='x'/></rdf:Description>";
    let triples = "e:doc#b rdf:_1 \"t\"\ne:doc#b rdf:_2 e:x\ne:x rdf:type e:C";
    let case = marked_at_the_end(&format!("{body}<e:C aboutEach='#b'/>"));
    case.mends(Code::Grammar, "ranges over literals", triples);
}

#[test]
fn about_each_needs_a_container_of_the_same_document() {
    let case = marked_at_the_end("<e:C ID='b'/><e:D aboutEach='#b'/>");
    let start = case.text().find("<e:D").unwrap();
    case.is_refused(&format!("at byte {start} names no container"));
    case.lenient().warns(Code::Grammar, "names no container", "e:doc#b rdf:type e:C");
}

#[test]
fn a_bag_cannot_depend_on_itself() {
    marked_at_the_end("<e:C aboutEach='#a' bagID='a'/>").is_refused("depends on itself");
    marked_at_the_end("<e:C aboutEach='#a' bagID='b'/><e:C aboutEach='#b' bagID='a'/>")
        .is_refused("depends on itself");
}

#[test]
fn a_distribution_is_no_value_and_has_no_single_statement() {
    document("<e:C><e:p>‸<e:D aboutEach='#b'/></e:p></e:C>").is_refused("cannot be a value");
    document("<e:C aboutEach='#b'><e:p ID='r'>v‸</e:p></e:C>").is_refused("one ID cannot name");
}

#[test]
fn a_skipped_element_leaves_no_members_behind() {
    let broken = "<rdf:Description about='#b'><rdf:_3 resource='z'/>‸<p/></rdf:Description>";
    let triples = format!(
        "{BAG_TRIPLES}e:doc#b rdf:_3 e:z\ne:x rdf:type e:C\ne:y rdf:type e:C\ne:z rdf:type e:C"
    );
    let case = document(&format!("{BAG}{broken}<e:C aboutEach='#b'/>"));
    case.lenient().warns(Code::Grammar, "has no namespace", &triples);
}

#[test]
fn a_distribution_may_fill_many_batches() {
    let members: String = (0..300).map(|n| format!("<rdf:li resource='m{n}'/>")).collect();
    let properties: String = (0..100).map(|n| format!("<e:p>{n}</e:p>")).collect();
    let body = format!(
        "<rdf:Bag ID='b'>{members}</rdf:Bag>
         <rdf:Description aboutEach='#b'>{properties}</rdf:Description>"
    );
    let mut triples = document(&body).load().triples;
    triples.sort();
    triples.dedup();
    assert_eq!(triples.len(), 1 + 300 + 300 * 100);
}

#[test]
fn bags_that_multiply_each_other_reach_the_expansion_limit() {
    let level = |n| format!("<e:C aboutEach='#b{n}' bagID='b{}' e:p='' e:q='' e:r=''/>", n + 1);
    let levels: String = (0..40).map(level).collect();
    marked_at_the_end(&format!("<e:C bagID='b0'/>{levels}")).fails(Code::Limit, "--max-expansion");
}
