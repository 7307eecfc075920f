//! Each limit lets its last value pass, and names its option at the next one.

use rdfbulk::{Code, Limits, Options, Strictness};

use crate::harness::{buffer, options, properties, rdf, read_with, records};
use crate::loaded::Loaded;

fn limited(change: impl FnOnce(&mut Limits)) -> Options {
    options(|options| change(&mut options.limits))
}

/// `document(n)` needs a limit of `n`.
#[track_caller]
fn bounds(limit: usize, options: &Options, option: &str, document: impl Fn(usize) -> String) {
    read_with(document(limit), options).warns(&[]);
    read_with(document(limit + 1), options).fails(Code::Limit, option);
}

fn nested(open: &str, inside: &str, close: &str, times: usize) -> String {
    [open.repeat(times), inside.to_owned(), close.repeat(times)].concat()
}

fn of_depth(depth: usize) -> String {
    properties(&nested("<e:p rdf:parseType='Resource'>", "<e:p>x</e:p>", "</e:p>", depth - 3))
}

#[test]
fn depth() {
    bounds(9, &limited(|limits| limits.depth = 9), "--max-depth", of_depth);
}

#[test]
fn depth_counts_the_host_of_a_split_document() {
    let options = options(|options| (options.embedded, options.limits.depth) = (true, 9));
    bounds(9, &options, "--max-depth", |depth| {
        let content = [&records(40), "<e:A><e:p/></e:A>", &records(40)].concat();
        nested("<host>", &rdf(&content), "</host>", depth - 3)
    });
}

#[test]
fn the_default_depth_needs_no_stack() {
    let load = |depth| Loaded::from([buffer(of_depth(depth))], &options(|_| {}));
    load(100_000).counts(99_998);
    load(100_001).fails(Code::Limit, "100000");
}

#[test]
fn attributes() {
    let element = |count| {
        rdf(&format!("<e:A {}/>", (0..count).map(|n| format!("e:p{n}='' ")).collect::<String>()))
    };
    bounds(5, &limited(|limits| limits.attributes = 5), "--max-attributes", element);
    let load = |count| Loaded::from([buffer(element(count))], &options(|_| {}));
    load(10_000).counts(10_001);
    load(10_001).fails(Code::Limit, "10000");
}

#[test]
fn triple_depth() {
    let (open, close) =
        ("<e:p rdf:parseType='Triple'><rdf:Description>", "</rdf:Description></e:p>");
    let quoted = |depth| properties(&nested(open, "<e:p/>", close, depth));
    bounds(2, &limited(|limits| limits.triple_depth = 2), "--max-triple-depth", quoted);
    bounds(64, &options(|_| {}), "--max-triple-depth", quoted);
}

#[test]
fn term_size() {
    let options = limited(|limits| limits.term_size = 100);
    // Each form with the bytes that its term has beside the filling.
    for (form, fixed) in [
        ("<e:p>|</e:p>", 0),
        ("<e:p>&amp;<![CDATA[|]]></e:p>", 1),
        ("<e:p e:q='|'/>", 0),
        ("<e:p rdf:nodeID='|'/>", 0),
        ("<e:p rdf:resource='u:|'/>", 2),
        ("<e:p rdf:resource='|'/>", 13),
        ("<e:p rdf:datatype='./|'/>", 13),
        ("<e:p rdf:ID='|'/>", 17),
        ("<e:|/>", 13),
        ("<e:p rdf:parseType='Literal'><a>|</a></e:p>", 7),
    ] {
        bounds(100, &options, "--max-term-size", |size| {
            properties(&form.replace('|', &"x".repeat(size - fixed)))
        });
    }
}

#[test]
fn white_space_counts_as_a_term_only_if_it_is_one() {
    let options = limited(|limits| limits.term_size = 100);
    bounds(100, &options, "--max-term-size", |size| {
        properties(&format!("<e:p>{:size$}</e:p>", ""))
    });
    let space = " ".repeat(200);
    read_with(properties(&format!("<e:p>{space}<!---->{space}<e:A/></e:p>")), &options).counts(2);
    read_with(properties(&format!("<e:p>{space}<!---->x<e:A/></e:p>")), &options)
        .fails(Code::Limit, "--max-term-size");
}

#[test]
fn a_token_that_never_ends_is_refused_before_the_input_does() {
    let start = std::io::Cursor::new(rdf("<!--"));
    let endless = rdfbulk::Input::reader(std::io::Read::chain(start, std::io::repeat(b'x')));
    let loaded = Loaded::from([endless], &limited(|limits| limits.term_size = 100));
    loaded.fails_at((2, 1), Code::Limit, "--max-term-size");
}

#[test]
fn skip_size() {
    let options = options(|o| (o.strictness, o.limits.skip_size) = (Strictness::Lenient, 50));
    let breach_after = |bytes: usize, form: &str| {
        let start = format!("<e:p rdf:parseType='{form}'>");
        read_with(properties(&format!("{start:bytes$}<bad/><e:A/></e:p>")), &options)
    };
    for form in ["Collection", "Triple"] {
        breach_after(50, form).warns(&["3:51 grammar"]);
        breach_after(51, form).fails(Code::Limit, "--max-skip-size");
    }
    // Nothing waits here, so nothing is bounded.
    breach_after(500, "Resource").warns(&["3:501 grammar"]);
}

#[test]
fn expansion_is_bounded_wherever_text_is_not_spelled_out() {
    let long = "x".repeat(10_000);
    let doubling = |sign: &str, kind: &str, seed: &str| {
        let level = |n| format!("<!ENTITY {kind} a{} '{sign}a{n};{sign}a{n};'>", n + 1);
        format!("<!ENTITY {kind} a0 '{seed}'>{}", (0..40).map(level).collect::<String>())
    };
    let many = |element: &str| element.repeat(2_000);
    for (subset, content) in [
        (doubling("&", "", &long), "<e:A><e:p>&a40;</e:p></e:A>".to_owned()),
        (doubling("&", "", &long), "<e:A e:p='&a40;'/>".to_owned()),
        (doubling("&#37;", "%", &format!("<!--{long}-->")) + "%a40;", String::new()),
        (format!("<!ENTITY a '{long}'>"), many("<rdf:Bag><e:p>&a;</e:p></rdf:Bag>")),
        (format!("<!ATTLIST e:A e:p CDATA '{long}'>"), many("<e:A/>")),
        (format!("<!ATTLIST e:A xml{long} CDATA ''>"), many("<e:A/>")),
        (String::new(), format!("<e:A xml:base='{long}/'>{}</e:A>", many("<e:p resource=''/>"))),
        (String::new(), format!("<e:A about='{}'>{}</e:A>", long.repeat(9), many("<e:p/>"))),
        (String::new(), format!("<e:A xmlns='u:{long}'>{}</e:A>", many("<p/>"))),
    ] {
        let text = format!("<!DOCTYPE a [{subset}]>{}", rdf(&content));
        read_with(text, &limited(|limits| limits.expansion = 10))
            .fails(Code::Limit, "--max-expansion");
    }
}

#[test]
fn tags_and_warnings_inside_an_entity_are_charged_for_their_memory() {
    let options = options(|o| (o.strictness, o.limits.expansion) = (Strictness::Lenient, 0));
    for (text, times, content) in [
        ("<e:A/>", 300, "&b;"),
        ("&#38;#1;", 150, "<e:A e:p='&b;'/>"),
        ("&#38;#1;", 150, "<e:A><e:p>&b;</e:p></e:A>"),
    ] {
        let (a, b) = (text.repeat(times), "&a;".repeat(times));
        let text = format!("<!DOCTYPE a [<!ENTITY a '{a}'><!ENTITY b '{b}'>]>{}", rdf(content));
        Loaded::from([buffer(text)], &options).fails(Code::Limit, "--max-expansion");
    }
}

#[test]
fn honest_references_load_far_beyond_the_first_allowance() {
    let content = "<e:A><e:p>&a;</e:p></e:A>".repeat(3_000);
    let text = format!("<!DOCTYPE a [<!ENTITY a '{}'>]>{}", "x".repeat(2_000), rdf(&content));
    for chunk_size in [0, 5_000] {
        let options = options(|options| (options.threads, options.chunk_size) = (2, chunk_size));
        Loaded::from([buffer(&text)], &options).counts(6_000);
    }
}

#[cfg(feature = "xz")]
mod containers {
    use super::*;

    fn xz(data: &[u8]) -> Vec<u8> {
        liblzma::encode_all(data, 1).unwrap()
    }

    #[test]
    fn nesting() {
        let twice = xz(&xz(rdf("<e:A/>").as_bytes()));
        let options = limited(|limits| limits.nesting = 2);
        read_with(&twice, &options).counts(1);
        read_with(xz(&twice), &options).fails(Code::Limit, "--max-nesting");
    }

    #[test]
    fn decoder_memory() {
        let packed = xz(rdf("<e:A/>").as_bytes());
        read_with(&packed, &limited(|limits| limits.decoder_memory = 2 << 20)).counts(1);
        read_with(&packed, &limited(|limits| limits.decoder_memory = 1 << 20))
            .fails(Code::Limit, "--max-decoder-memory");
    }
}
