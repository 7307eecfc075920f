//! The lanes give equal results, so only counting can show that the fast ones are used at all.

use super::{Reader, Stop};
use crate::fault::{Fault, Result};
use crate::options::{Lane, Options};
use crate::xml::{Attribute, Budget, Element, Handler, Meaning, Name, Validator};

impl Meaning for () {
    fn of(_: &Name<Self>) -> Self {}
}

/// Takes leaves where RDF/XML has property elements: at every second level.
struct Striped {
    depth: usize,
    leaves: usize,
    budget: Budget,
}

impl Handler for Striped {
    type Meaning = ();

    fn start(&mut self, _: &Element<'_, ()>) -> Result<()> {
        self.depth += 1;
        Ok(())
    }

    fn end(&mut self, _: u64) -> Result<()> {
        self.depth -= 1;
        Ok(())
    }

    fn text(&mut self, _: &str, _: u64) -> Result<()> {
        Ok(())
    }

    fn comment(&mut self, _: &str) -> Result<()> {
        Ok(())
    }

    fn instruction(&mut self, _: &str, _: &str) -> Result<()> {
        Ok(())
    }

    fn encoding(&mut self, _: &str, _: u64) -> Result<()> {
        Ok(())
    }

    fn warn(&mut self, warning: Fault) {
        panic!("{warning}");
    }

    fn mend(&mut self, fault: Fault, _: &str, _: u64) -> Result<()> {
        Err(fault)
    }

    fn is_lenient(&self) -> bool {
        false
    }

    fn budget(&mut self) -> &mut Budget {
        &mut self.budget
    }

    fn check_size(&self, _: usize) -> Result<()> {
        Ok(())
    }

    fn keeps_space(&self) -> bool {
        self.depth > 1 && !self.takes_leaf()
    }

    fn takes_leaf(&self) -> bool {
        self.depth > 0 && self.depth.is_multiple_of(2)
    }

    fn leaf(&mut self, _: &Name<()>, _: Option<Attribute<'_, ()>>, _: &str) -> bool {
        self.leaves += 1;
        true
    }

    fn wants_pause(&mut self, _: u64) -> bool {
        false
    }
}

#[derive(Debug, PartialEq)]
struct Counts {
    fast_loop: usize,
    other_vector: usize,
    quick_xml: usize,
    leaves: usize,
}

/// Reads a document twice, and counts the second time, when the reader knows its tags.
fn count(prolog: &str, properties: &str, lane: Lane) -> Counts {
    let text = format!(
        "<?xml version=\"1.0\"?>\n{prolog}<rdf:RDF\n  xmlns:rdf=\"rdf:\"\n  xmlns:e=\"e:\">\n\
        <!-- a - b -->\n<e:A rdf:about=\"a\">\n  {properties}\n</e:A>\n</rdf:RDF>\n"
    );
    let mut validator = Validator::new(lane, false);
    let window = validator.window(text.as_bytes(), 0, true);
    let mut reader = Reader::new(&Options::default());
    let mut read = || {
        let mut handler = Striped { depth: 0, leaves: 0, budget: Budget::new(100, 0) };
        let mut cursor = 0;
        reader.reset();
        while reader.read(&window, &mut cursor, &mut handler).unwrap() != Stop::Finished {}
        let [fast_loop, other_vector, quick_xml] = std::mem::take(&mut reader.tally).0;
        Counts { fast_loop, other_vector, quick_xml, leaves: handler.leaves }
    };
    read();
    read()
}

#[test]
fn the_fast_loop_takes_every_token_of_the_usual_shapes() {
    let long = "a".repeat(70);
    for (properties, leaves) in [
        ("<e:p>é</e:p><e:p/><e:p xml:lang='en'>it's \"b\"</e:p>", 3),
        ("<e:p rdf:resource=\"a\"/>\r\n\t<e:p rdf:resource = \"a?b&amp;c\" />", 2),
        ("<e:p rdf:datatype=\"a\"\n    >b</e:p>", 1),
        ("<e:p>a &amp; b &#8211; c > d\r\n</e:p><e:p><![CDATA[<a>]]></e:p>", 2),
        ("<n:p xmlns:n=\"a:\" rdf:resource=\"a\"/><n:p xmlns:n=\"b:\" rdf:resource=\"a\"/>", 2),
        ("<p xmlns=\"a:\">a</p><p xml:lang=\"en\" xmlns=\"b:\">b</p>", 2),
        ("<e:p rdf:resource=\"a\" rdf:ID=\"b\"/>", 0),
        ("<e:p>\r\n  <e:B xmlns:n='a:'\n e:q='a' n:q='b'>\n<n:p>a</n:p></e:B>\r\n</e:p>", 1),
        (&format!("<e:{long} xml:lang='en'>{}</e:{long}>", long.repeat(9)), 1),
    ] {
        for lane in [Lane::Auto, Lane::Portable] {
            let counts = count("", properties, lane);
            let expected = Counts { other_vector: 0, quick_xml: 0, leaves, ..counts };
            assert_eq!(counts, expected, "{properties}");
            assert!(counts.fast_loop > 7, "{properties}");
        }
    }
}

#[test]
fn entities_that_abbreviate_iris_stay_in_the_fast_loop() {
    let doctype = "<!DOCTYPE rdf:RDF [<!ENTITY xsd 'xsd:'>]>\n";
    let counts = count(doctype, "<e:p rdf:datatype='&xsd;anyURI'>&xsd;int</e:p>", Lane::Auto);
    assert_eq!(counts, Counts { other_vector: 0, quick_xml: 1, leaves: 1, ..counts });
}

#[test]
fn declared_defaults_need_the_general_treatment_but_not_quick_xml() {
    let doctype = "<!DOCTYPE rdf:RDF [<!ATTLIST e:p xml:lang CDATA 'en'>]>\n";
    let counts = count(doctype, "<e:p>a</e:p>", Lane::Auto);
    assert_eq!(counts, Counts { other_vector: 3, quick_xml: 1, leaves: 0, ..counts });
}

#[test]
fn with_the_lane_off_quick_xml_takes_every_token() {
    let counts = count("", "<e:p>a</e:p>", Lane::Off);
    assert_eq!(counts, Counts { fast_loop: 0, other_vector: 0, quick_xml: 16, leaves: 0 });
}
