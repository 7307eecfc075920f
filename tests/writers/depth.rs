//! Triple terms inside each other, with the limit on their depth lifted.

use std::collections::HashSet;

use rdfbulk::{Code, Format, Parser, Syntax};

use crate::harness::{Job, rdfxml};

/// Deep enough to overflow a thread's stack by any recursion.
const DEEP: usize = 40_000;

fn unlimited(format: Format, document: String) -> Job {
    Job::new(format, [document]).with(|job| job.options.limits.triple_depth = u64::MAX)
}

fn line(depth: usize) -> String {
    format!("<e:s> <e:p> {}<e:o>{}", "<<( <e:s> <e:p> ".repeat(depth), " )>>".repeat(depth))
}

fn in_rdfxml(depth: usize) -> Job {
    let node = "<rdf:Description rdf:about='e:s' xmlns='e:' rdf:version='1.2'>";
    let open = "<p rdf:parseType='Triple'><rdf:Description rdf:about='e:s'>".repeat(depth);
    let close = "</rdf:Description></p>".repeat(depth);
    let content = format!("{node}{open}<p rdf:resource='e:o'/>{close}</rdf:Description>");
    unlimited(Format::RdfXml, rdfxml(&content))
}

#[test]
fn turtle_and_ntriples_have_a_limit_that_no_option_raises() {
    // An annotation makes the parser copy the triple.
    for (format, end) in [(Format::NTriples, " ."), (Format::Turtle, " {| <e:q> 1 |} .")] {
        let job = |depth| unlimited(format, line(depth) + end);
        assert!(job(1023).text().starts_with(&line(1023)));
        for depth in [1025, DEEP] {
            let error = job(depth).lenient().error();
            let expected = "the depth of triple terms exceeds 1024, \
                the most that is read in Turtle and N-Triples";
            assert_eq!((error.code(), error.message()), (Code::Limit, expected));
        }
    }
    assert_eq!(unlimited(Format::Turtle, line(1024) + ".").text(), line(1024) + " .\n");
}

#[test]
fn rdfxml_is_read_checked_sorted_and_written_at_any_depth() {
    let job = in_rdfxml(DEEP).with(|job| job.options.lint = cfg!(feature = "lint"));
    assert!(job.sorted().text() == line(DEEP) + " .\n");
    assert_eq!(job.to(Syntax::Turtle).text().matches("<<(").count(), DEEP);
    assert_eq!(job.to(Syntax::RdfXml).text().matches("\"Triple\"").count(), DEEP);
    assert_eq!(job.to(Syntax::Hdt).error().code(), Code::Inexpressible);
}

#[test]
fn a_term_of_any_depth_is_shown_compared_and_converted() {
    let job = in_rdfxml(DEEP);
    let mut parser = Parser::new(&job.options).unwrap();
    let batch = parser.for_slice(job.documents[0].as_bytes()).next().unwrap().unwrap();
    let triple = batch.resolved().next().unwrap();
    assert!(format!("{triple:?}") == line(DEEP));
    assert!(HashSet::from([triple, triple]).len() == 1 && triple.cmp(&triple).is_eq());
    #[cfg(feature = "oxrdf")]
    {
        // Taken apart level by level, since oxrdf drops a term by recursion.
        let (mut outer, mut depth) = (oxrdf::Triple::from(triple), 0);
        while let oxrdf::Term::Triple(inner) = outer.object {
            (outer, depth) = (*inner, depth + 1);
        }
        assert_eq!(depth, DEEP);
    }
}
