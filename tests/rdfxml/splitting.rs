//! Documents that lead a worker's guess astray.

use rdfbulk::{Code, Options, Strictness};

use crate::harness::{NAMESPACES, assert_same, brief, buffer, mode, options, rdf, read, records};
use crate::loaded::Loaded;

/// Loads the text with chunks of many sizes, so that one begins at nearly every place.
#[track_caller]
fn split_with(text: &str, options: &Options) -> Loaded {
    let whole = Loaded::from([buffer(text)], options);
    for chunk_size in (20..400).step_by(13) {
        let mut options = options.clone();
        (options.threads, options.chunk_size) = (3, chunk_size);
        let split = Loaded::from([buffer(text)], &options);
        assert_same(&split, &whole, &format!("chunks of {chunk_size}"));
    }
    whole
}

#[track_caller]
fn split(text: &str) -> Loaded {
    split_with(text, &options(|_| {}))
}

#[test]
fn look_alike_tags_make_no_triples() {
    let fakes = "<e:Fake rdf:about=\"f\"/>".repeat(8);
    for (trap, triples) in [
        (format!("<!--{fakes}-->"), 0),
        (format!("<?p {fakes}?>"), 0),
        (format!("<e:A><e:p><![CDATA[</e:p></e:A>{fakes}]]></e:p></e:A>"), 2),
        (format!("<e:A><e:p rdf:parseType='Literal'>{fakes}</e:p></e:A>"), 2),
        (format!("<e:A e:p='{}'/>", fakes.replace('<', "&lt;")), 2),
    ] {
        let loaded = split(&rdf(&format!("{trap}<e:A/>").repeat(6)));
        loaded.counts(6 * (triples + 1));
        assert!(loaded.lines().all(|line| !line.ends_with("/Fake>")));
    }
}

#[test]
fn nested_elements_are_not_taken_for_top_level_ones() {
    let (nodes, properties) = ("<e:B/>".repeat(20), "<e:q/>".repeat(20));
    let record = format!("<e:A>{properties}<e:p rdf:parseType='Collection'>{nodes}</e:p></e:A>");
    split(&rdf(&record.repeat(5))).counts(5 * (1 + 20 + 1 + 3 * 20));
}

#[test]
fn a_chunk_has_the_context_of_the_root_and_none_of_the_record_before_it() {
    let own = "<e:A xmlns:e='f:' xml:base='f:/' xml:lang='fr' rdf:about='s'><e:p>&a;</e:p></e:A>";
    let inherited = "<e:A rdf:about='s'><e:p>&a;</e:p></e:A>";
    let text = format!(
        "<!DOCTYPE a [<!ENTITY a 'x'><!ATTLIST e:p its:dir CDATA 'rtl'>]><rdf:RDF {NAMESPACES} \
        xml:base='b/' xml:lang='en' rdf:version='1.2'>{}</rdf:RDF>",
        [own, inherited].concat().repeat(12)
    );
    let triples = r#"<f:/s> rdf:type <f:A>
        <f:/s> <f:p> "x"@fr--rtl
        e:b/s rdf:type e:A
        e:b/s e:p "x"@en--rtl
        "#;
    split(&text).gives(&triples.repeat(12));
}

#[test]
fn a_repeated_id_is_found_across_chunks_and_within_one() {
    let ids: String = (0..60).map(|n| format!("<e:A rdf:ID='i{n}'/>\n")).collect();
    split(&rdf(&ids)).counts(60);
    for repeated in [0, 30, 59] {
        let loaded = split(&rdf(&format!("{ids}<e:A rdf:ID='i{repeated}'/>{}", records(20))));
        loaded.fails_at((62, 1), Code::RepeatedId, &format!("'i{repeated}'"));
        assert_eq!(loaded.lines().count(), 60);
    }
}

#[test]
fn an_id_in_a_wrong_guess_is_not_declared() {
    let record = |n| format!("<!-- <e:A rdf:ID='i{n}'/><e:A/> --><e:A rdf:ID='i{n}'/>");
    split(&rdf(&(0..30).map(record).collect::<String>())).counts(30);
}

#[test]
fn a_node_id_joins_across_chunks_and_unnamed_nodes_stay_apart() {
    let loaded =
        split(&rdf(&"<rdf:Description><e:p rdf:nodeID='n'/></rdf:Description>".repeat(30)));
    let later: String = (3..=31).map(|subject| format!("_:{subject} e:p _:2\n")).collect();
    loaded.gives(&format!("_:1 e:p _:2\n{later}"));
}

#[test]
fn the_first_of_several_errors_is_reported() {
    let records = records(30);
    let loaded = split(&rdf(&format!("{records}<e:A></e:B>{records}text{records}\0")));
    loaded.fails_at((32, 6), Code::Xml, "does not match");
    assert_eq!(loaded.lines().count(), 31);
}

#[test]
fn warnings_keep_their_order_and_lines() {
    let text = rdf(&"<e:A rdf:about='a b'/>\r\n<e:A>é</e:A>\r<e:A e:p='\x01'/>\n".repeat(15));
    let faults = [":1 invalid-iri", ":6 grammar", ":11 illegal-character"].iter().cycle();
    let expected: Vec<_> = (2..47).zip(faults).map(|(n, fault)| format!("{n}{fault}")).collect();
    let expected: Vec<_> = expected.iter().map(String::as_str).collect();
    split_with(&text, &mode(Strictness::Lenient)).warns(&expected);
}

#[test]
fn a_fault_keeps_its_position_when_it_lies_beyond_a_later_document() {
    let text = format!("{0}<e:A xmlns:e='e:'><![CDATA[{0}\n\x01", rdf("")).repeat(3);
    let mut options = options(|o| (o.concatenated, o.keep_going) = (true, true));
    let whole = Loaded::from([buffer(&text)], &options);
    let error = whole.documents[1].outcome.clone().unwrap().unwrap_err();
    assert_eq!(brief(&error), "4:1 illegal-character");
    (options.threads, options.chunk_size) = (2, text.len());
    assert_same(&Loaded::from([buffer(&text)], &options), &whole, "one guess");
}

/// Taking on the context anew for each of these guesses would last for minutes.
#[test]
fn wrong_guesses_under_a_large_context_are_given_up() {
    let (namespace, traps) = ("x".repeat(1 << 20), "<a></b></c>".repeat(100_000));
    let content = format!("{}<!--{traps}--><e:A/>", records(2_000));
    let text = format!("<rdf:RDF {NAMESPACES} xmlns:f='f:{namespace}'>{content}</rdf:RDF>");
    let options = options(|options| (options.threads, options.chunk_size) = (2, 1 << 19));
    Loaded::from([buffer(text)], &options).counts(2_001);
}

#[test]
fn records_after_the_root_are_an_error() {
    let loaded = split(&format!("{}\n{}", rdf(&records(30)), records(30)));
    loaded.fails_at((33, 1), Code::Xml, "--concatenated");
    assert_eq!(loaded.lines().count(), 30);
}

#[test]
fn open_subjects_counts_and_lists_carry_over_to_the_next_batch() {
    let (members, cells) = ("<rdf:li/>".repeat(12_000), "<e:B rdf:about='b'/>".repeat(5_000));
    let list = format!("<e:p rdf:parseType='Collection'>{cells}</e:p>");
    let loaded = read(rdf(&format!("<e:A><e:p><e:A>{members}{list}</e:A></e:p><e:q/></e:A>")));
    let lines: Vec<_> = loaded.documents[0].triples.iter().collect();
    assert_eq!(lines.len(), 3 + 12_000 + 1 + 3 * 5_000 + 1);
    assert!(lines[12_002][1].ends_with("#_12000>") && lines[12_002][0] == lines[2][0]);
    let links = lines.iter().filter(|terms| terms[1].ends_with("#rest>"));
    assert!(links.clone().zip(links.skip(1)).all(|(cell, next)| cell[2] == next[0]));
    assert_eq!(lines[lines.len() - 1][0], lines[0][0]);
}

/// Each of these goes on for many blocks, which `read` holds equal to an unsplit load.
#[test]
fn large_elements_are_split_with_the_same_result() {
    let many = |item: &dyn Fn(usize) -> String| (0..400).map(item).collect::<String>();
    let node = |n| format!("<e:A rdf:about='n{n}' e:p='{n}'/>\n");
    let entries = many(&|n| format!("<e:entry rdf:ID='i{n}'>{}</e:entry>", node(n)));
    let parts = [
        format!("<e:C rdf:about='n7'>{entries}</e:C>"),
        format!("<e:C xml:lang='fr' xmlns:e='urn:e:'>{}</e:C>", entries.replace("'i", "'j")),
        format!("<rdf:Seq>{}</rdf:Seq>", many(&|n| format!("<rdf:li>{}</rdf:li>", node(n)))),
        format!(
            "<e:C><e:list rdf:parseType='Collection'>{}</e:list><e:p>end</e:p></e:C>",
            many(&node)
        ),
        format!(
            "<e:C rdf:version='1.2'>{}</e:C>",
            many(&|n| format!("<e:p rdf:annotation='a{n}'>{n}</e:p>"))
        ),
        many(&|n| {
            format!("<e:C xml:base='/{n}/'>{}</e:C>", "<e:p rdf:resource='x'/>".repeat(n % 40))
        }),
    ];
    let count = 400 * (7 + 7 + 3 + 4 + 2 + 1) + 7800 + 7;
    read(rdf(&parts.concat())).counts(count);
}
