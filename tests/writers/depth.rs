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
fn the_text_syntaxes_are_read_and_written_at_any_depth() {
    let statement = line(DEEP) + " .\n";
    for format in [Format::NTriples, Format::NQuads, Format::Turtle, Format::TriG] {
        let job = unlimited(format, statement.clone());
        assert!(job.text() == statement, "{format}");
        assert_eq!(job.to(Syntax::TriG).text().matches("<<(").count(), DEEP);
    }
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
