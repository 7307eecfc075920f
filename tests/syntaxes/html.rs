//! RDF in HTML that need not be XML.

use rdfbulk::{Code, Format, Input};

use crate::support::graph::{E, RDF};
use crate::support::harness::{Case, load};

fn page(text: &str) -> Case {
    Case::new(Format::Auto, text).with(|options| options.embedded = true)
}

fn block(body: &str) -> String {
    format!("<rdf:RDF xmlns:rdf='{RDF}' xmlns:e='{E}'>{body}</rdf:RDF>")
}

/// States `e:s e:p "text"`.
fn stating(text: &str) -> String {
    block(&format!("<rdf:Description rdf:about='s' e:p='{text}'/>"))
}

#[test]
fn blocks_are_read_in_any_html() {
    let (a, b) = (stating("a"), stating("b"));
    for start in ["<!doctype html>", "<HTML lang=en>", "\u{FEFF} <!-- x --><?php ?><head>"] {
        page(&format!(
            "{start}<meta charset=utf-8><title>a < b</title>{a}
             <BODY bgcolor=white onload='a>b'><P>x&nbsp;& y < z\u{1}<br></div>{b}</Html>"
        ))
        .gives("e:s e:p \"a\"\ne:s e:p \"b\"");
    }
}

#[test]
fn so_are_those_in_comments_and_in_scripts_of_their_type() {
    let (a, b, c) = (stating("a -- b"), stating("b"), stating("c"));
    page(&format!(
        "<html xmlns='http://www.w3.org/1999/xhtml'><!-- <rdf:RDF> is next -- <b> {a}\n{b} -->
         <script type='application/rdf+xml'>{c}</script></html>"
    ))
    .gives("e:s e:p \"a -- b\"\ne:s e:p \"b\"\ne:s e:p \"c\"");
}

#[test]
fn examples_are_not_data() {
    let (example, data) = (stating("example"), stating("data"));
    for hidden in [
        format!("<script>document.write(\"{example}</scripts>\")</SCRIPT >"),
        format!("<style>/* {example} */</style>"),
        format!("<textarea rows=3><!-- {example} --></textarea>"),
        format!("<xmp>{example}</xmp>"),
        format!("<input value=\"{example}\">"),
        format!("<![CDATA[ > {example}]]>"),
        format!("<pre>{}</pre>", example.replace('<', "&lt;")),
        "<p>The <rdf:RDF> element <x:RDF xmlns:x='urn:other'><script src=a />".to_owned(),
    ] {
        page(&format!("<!DOCTYPE html>{hidden}{data}")).gives("e:s e:p \"data\"");
    }
}

#[test]
fn a_block_ends_at_its_own_end_tag() {
    let body = "<!-- </rdf:RDF> --><rdf:Description rdf:about='s' e:p='>'>
        <e:p><![CDATA[</rdf:RDF>]]></e:p><e:q rdf:parseType='Literal'><rdf:RDF></rdf:RDF></e:q>
        </rdf:Description>";
    let outcome = page(&format!("<!DOCTYPE html>{}<br>", block(body))).load();
    assert_eq!((outcome.triples.len(), outcome.errors), (3, Vec::new()));
}

#[test]
fn a_well_formed_page_gives_what_it_gives_as_xml() {
    let text = format!(
        "<ROOT xmlns:rdf='{RDF}' xml:lang='en'><div xmlns:e='{E}?a&amp;b#' xml:base='dir/'><div/>
           <div xml:lang='de'><div></div></div>
           <rdf:RDF><e:C e:p='v'><e:q rdf:nodeID='n'/><e:q rdf:resource='o'/></e:C></rdf:RDF>
           <e:C rdf:about='bare'><e:q rdf:parseType='Resource'/></e:C>
         </div><p xmlns='{RDF}'><RDF><Description rdf:ID='i' rdf:value='w'/></RDF></p></ROOT>"
    );
    let [html, xml] = ["html", "page"].map(|root| page(&text.replace("ROOT", root)).load());
    assert_eq!((html.triples.len(), &html.errors), (7, &Vec::new()));
    assert_eq!(html.without_identity(), xml.without_identity());
}

#[test]
fn declarations_that_xml_would_refuse_do_no_harm() {
    let root = "<html xmlns:o='' xmlns:v=urn:a&b<c xmlns:v='twice' xmlns:xml=x xmlns:1=y>";
    page(&format!("{root}<p xml:lang='not a tag'></p>{}</html>", stating("a")))
        .gives("e:s e:p \"a\"");
}

#[test]
fn elements_that_are_never_closed_do_not_pile_up() {
    let case = page(&format!(
        "<html xmlns:rdf='{RDF}'>{}<rdf:RDF><rdf:Description rdf:about='s' rdf:value='v'/></rdf:RDF></html>",
        "<p>".repeat(2000)
    ));
    case.with(|options| options.limits.depth = 10).gives("e:s rdf:value \"v\"");
}

#[test]
fn rdf_1999_has_its_own_rules_there() {
    let text = format!("<html><P>{}</html>", block("<e:C about='s' size='3'/>"));
    page(&text).with(|it| it.format = Format::Rdf1999).gives("e:s rdf:type e:C\ne:s e:size \"3\"");
}

#[test]
fn faults_have_their_place_in_the_page() {
    let around = |body| page(&format!("<html>\n<p>é<br>\n é <!-- {} --></html>", block(body)));
    around("‸<e:C rdf:about='a b'/>").mends(Code::InvalidIri, "'a b'", "e:a%20b rdf:type e:C");
    around("<e:C>‸").fails(Code::Xml, "e:C");
    page("<html><p></html>\n‸").warns(Code::NoRdf, "no rdf:RDF", "");
}

#[test]
fn a_page_that_is_cut_off_says_so() {
    let (a, triple) = (stating("a"), "e:s e:p \"a\"");
    for end in ["‸<a href='x>", "<!-- a‸", "<script>a‸", &format!("<rdf:RDF xmlns:rdf='{RDF}'>‸")]
    {
        page(&format!("<!DOCTYPE html>{a}{end}")).fails(Code::Truncated, "ends");
    }
    page(&format!("<html xmlns='http://www.w3.org/1999/xhtml'>{a}‸"))
        .fails(Code::Truncated, "</html>");
    page(&format!("<html>{a}‸")).mends(Code::Truncated, "</html>", triple);
}

#[test]
fn a_fragment_is_known_by_its_name() {
    let text = format!("Licence: <a rel=license><img src=x></a><!-- {} -->", stating("a"));
    let outcome = |name| load([Input::bytes(text.clone()).with_name(name)], &page("").options);
    assert_eq!((outcome("a.htm").triples.len(), outcome("a.htm").errors), (1, Vec::new()));
    assert_eq!(outcome("a.xml").errors.len(), 1);
}

#[test]
fn a_page_may_fill_many_batches() {
    let blocks = format!("<p>text<!--{}-->", stating(&"x".repeat(300))).repeat(4000);
    let case = page(&format!("<!DOCTYPE html>{blocks}"));
    let outcome = case.load_once();
    assert_eq!((outcome.triples.len(), outcome.errors.len()), (4000, 0));
    assert!(case.with(|it| (it.threads, it.chunk_size) = (3, 4099)).load_once() == outcome);
}
