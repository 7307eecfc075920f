//! The lists and containers of TreeTriples.

use rdfbulk::Syntax;

use crate::harness::Job;

/// The `d` elements, on one line and with short names.
#[track_caller]
fn declarations(triples: &str) -> String {
    let job = Job::turtle(triples).to(Syntax::TreeTriples);
    let text = job.round_trip();
    let back = crate::harness::read(Syntax::TreeTriples, [&text]).run().1.unwrap();
    assert_eq!(back.triples, job.run().1.unwrap().triples, "a triple is written twice in {text}");
    let lines = text.lines().map(str::trim).skip_while(|line| !line.starts_with("<d "));
    let text = lines.collect::<String>().replace("</rdf>", "").replace("http://example.org/", "");
    let without_labels =
        text.split('"').map(|part| if part.starts_with("_:") { "_" } else { part });
    without_labels.collect::<Vec<_>>().join("'")
}

#[test]
fn a_cell_has_an_id_only_if_something_else_mentions_it() {
    assert_eq!(
        declarations("e:s e:p (e:a 'b' e:c) ."),
        "<d parse='list'><o listId='_' id='a'/><o>b</o><o id='c'/></d>"
    );
    for mention in ["e:t e:p _:b", "_:b e:p 1"] {
        let list = "_:a rdf:first 'a' ; rdf:rest _:b . _:b rdf:first 'b' ; rdf:rest rdf:nil .";
        assert_eq!(
            declarations(&format!("{list} {mention} .")),
            "<d parse='list'><o>a</o><o listId='_'>b</o></d>"
        );
    }
    assert_eq!(
        declarations("e:l rdf:first 'a' ; rdf:rest () ."),
        "<d parse='list'><o listId='l'>a</o></d>"
    );
    assert_eq!(declarations("e:s e:p (('a') 'b') .").matches("listId").count(), 2);
}

#[test]
fn a_shared_tail_is_written_once() {
    let triples = "e:a rdf:first 'a' ; rdf:rest _:t . e:b rdf:first 'b' ; rdf:rest _:t .
                   _:t rdf:first 't' ; rdf:rest () .";
    assert_eq!(declarations(triples), "<d parse='list'><o listId='a'>a</o><o listId='_'>t</o></d>");
}

#[test]
fn malformed_lists_and_containers_stay_plain_triples() {
    for triples in [
        "_:a rdf:first 1 ; rdf:rest _:a .",
        "_:a rdf:first 1 ; rdf:rest e:elsewhere .",
        "_:a rdf:first 1, 2 ; rdf:rest () .",
        "_:a rdf:first 1 ; rdf:rest (), _:a .",
        "_:a rdf:first 1 ; rdf:rest 'http://www.w3.org/1999/02/22-rdf-syntax-ns#nil' .",
        "_:a rdf:rest () .",
        "_:a a rdf:Bag .",
        "_:a a rdf:Bag ; rdf:_1 1 ; rdf:_3 3 .",
        "_:a a rdf:Bag ; rdf:_1 1, 2 .",
        "_:a rdf:_0 1 ; rdf:_01 1 .",
    ] {
        assert_eq!(declarations(triples), "", "{triples}");
    }
    assert_eq!(declarations("rdf:nil rdf:first 'a' ; rdf:rest () .").matches("<o").count(), 1);
}

#[test]
fn members_are_in_the_order_of_their_numbers() {
    let members: String = (1..=11).map(|number| format!("rdf:_{number} '{number}' ;")).collect();
    let elements: String = (1..=11).map(|number| format!("<o>{number}</o>")).collect();
    for (classes, parse) in
        [("a rdf:Seq", "seq"), ("a rdf:Bag, rdf:Alt", "alt"), ("e:p 1", "container")]
    {
        assert_eq!(
            declarations(&format!("e:c {members} {classes} .")),
            format!("<d parse='{parse}' id='c'>{elements}</d>")
        );
    }
}

#[test]
fn a_member_that_cannot_be_written_costs_only_its_own_triple() {
    let job = Job::turtle("e:s e:p ('a' 'b'@en--ltr 'c') . e:c rdf:_1 'a' ; rdf:_2 '\\u0000' .");
    let (files, written) = job.to(Syntax::TreeTriples).lenient().run();
    assert_eq!(written.map(|written| (written.triples, written.left_out)), Ok((7, 2)));
    assert_eq!(crate::harness::read(Syntax::TreeTriples, files.texts).graph().len(), 7);
}
