//! The warnings that only `Options::lint` gives.

use crate::harness::{RDF, options, properties, rdf, read, read_with, records};
use crate::loaded::Loaded;

const XSD: &str = "http://www.w3.org/2001/XMLSchema#";

/// Also asserts that lints change no triple, and that there are none without the option.
#[track_caller]
fn linted(text: &str) -> Loaded {
    let (loaded, plain) = (read_with(text, &options(|options| options.lint = true)), read(text));
    plain.warns(&[]);
    assert!(loaded.lines().eq(plain.lines()));
    assert!(loaded.warnings.iter().all(|warning| !warning.fails_strict_load()));
    loaded
}

#[test]
fn a_literal_must_be_in_the_lexical_space_of_its_datatype() {
    let huge = "9".repeat(60);
    let (long_decimal, long_year) = (format!("-{huge}.{huge}"), format!("{huge}6-02-29"));
    let (long_time, long_span) = (format!("23:59:59.{huge}Z"), format!("P{huge}DT1.{huge}S"));
    let cases: &[(&str, &[&str], &[&str])] = &[
        ("integer", &["0", "+007", &huge], &["", " 1", "1.0", "1e3", "-", "٣"]),
        ("positiveInteger", &["1", &huge], &["0", "-1"]),
        ("nonPositiveInteger", &["-0", "+0"], &["1", &huge]),
        ("byte", &["-128", "127"], &["128", &huge]),
        ("unsignedLong", &["18446744073709551615"], &["18446744073709551616", "-1"]),
        ("decimal", &["1.", ".5", &long_decimal], &[".", "1,5", "1e3", "1.2.3"]),
        ("double", &["1e999", "-.5E-3", "+INF", "NaN"], &["inf", "nan", "Infinity", "1e", "e1"]),
        ("boolean", &["true", "0"], &["True", "yes"]),
        ("date", &["2024-02-29", "-0044-03-15+01:00", &long_year], &["2023-02-29", "2024-1-1"]),
        ("dateTime", &["2024-01-01T24:00:00"], &["2024-01-01", "2024-01-01 12:00:00"]),
        ("dateTimeStamp", &["2024-01-01T12:00:00Z"], &["2024-01-01T12:00:00"]),
        ("time", &[&long_time], &["25:00:00", "12:00"]),
        ("gYear", &["0999"], &["999", "1999-01"]),
        ("duration", &["-P1Y2M", &long_span], &["P", "1D", "P1H"]),
        ("yearMonthDuration", &["P1Y"], &["P1D"]),
        ("hexBinary", &["", "0aFF"], &["0", "0g"]),
        ("base64Binary", &["", "YQ==", "YW I="], &["YQ=", "YR==", "Y!=="]),
        ("language", &["de-1996"], &["de_DE", "1a", ""]),
        ("token", &["a b"], &["a  b", " a"]),
        ("NCName", &["a"], &["a:b"]),
        ("string", &[" anything "], &[]),
    ];
    let mut content = String::new();
    let mut expected = Vec::new();
    for (datatype, valid, invalid) in cases {
        for text in valid.iter().chain(*invalid) {
            if invalid.contains(text) {
                expected.push(format!("{}:1 invalid-literal", 3 + content.lines().count()));
            }
            content += &format!("<e:p rdf:datatype='{XSD}{datatype}'>{text}</e:p>\n");
        }
    }
    linted(&properties(&content)).warns(&expected.iter().map(String::as_str).collect::<Vec<_>>());
}

#[test]
fn a_literal_is_reported_once_at_its_start_tag() {
    let literal =
        |attributes| format!("<e:p {attributes} rdf:datatype='{XSD}int'>\n&#120;\n</e:p>");
    linted(&properties(&literal("rdf:ID='a' rdf:annotation='b'"))).warns(&["3:1 invalid-literal"]);
    let node = format!("<rdf:Description>\n{}</rdf:Description>", literal(""));
    linted(&properties(&format!("<e:p rdf:parseType='Triple'>{node}</e:p>")))
        .warns(&["4:1 invalid-literal"]);
}

#[test]
fn iris_and_literals_should_be_normalized() {
    for content in [
        "<e:p>|</e:p>",
        "<e:p e:q='|'/>",
        "<e:p rdf:parseType='Literal'>\n<a>|</a></e:p>",
        "<e:p rdf:resource='|'/>",
        "<e:p rdf:datatype='u:|'/>",
        "<e:p rdf:ID='|'/>",
        "<e:|/>",
    ] {
        let twice = [content, "\n\n", &content.replace("ID='", "ID='x")].concat();
        let second = format!("{}:1 not-normalized", 4 + content.lines().count());
        linted(&properties(&twice.replace('|', "e\u{301}")))
            .warns(&["3:1 not-normalized", &second]);
        linted(&properties(&twice.replace('|', "\u{E9}"))).warns(&[]);
    }
    linted(&rdf("<e:A rdf:about='e\u{301}'><e:p/><e:p/></e:A>")).warns(&["2:1 not-normalized"]);
}

#[test]
fn names_that_join_in_a_surprising_way_are_suspicious() {
    linted(&properties(&format!("<x:ue xmlns:x='{RDF}val'/>"))).warns(&["3:1 suspicious"]);
    let twins = "xmlns:x='http://e.org/a' e:ab='1' x:b='2'";
    linted(&rdf(&format!("<e:A {twins}>\n<e:p {twins}/></e:A>")))
        .warns(&["2:1 suspicious", "3:1 suspicious"]);
}

#[test]
fn the_formal_model_rules_out_some_triples() {
    let content =
        "<rdf:type>T</rdf:type>\n<rdf:Bag rdf:resource='o'/>\n<rdf:subject>x</rdf:subject>
<rdf:object>fine</rdf:object>";
    linted(&properties(content)).warns(&["3:1 suspicious", "4:1 suspicious", "5:1 suspicious"]);
}

#[test]
fn containers_and_statements_are_judged_by_the_whole_document() {
    let about = |content| format!("<rdf:Description rdf:about='c'>{content}</rdf:Description>");
    let (alt, statement) = ("<rdf:Alt rdf:about='c'/>", "<rdf:Statement rdf:about='c'/>");
    let parts = about("<rdf:subject resource='s'/><rdf:predicate resource='p'/><rdf:object/>");
    let (one, two) = (about("<rdf:li>a</rdf:li>"), about("<rdf:_2>b</rdf:_2>"));
    let cases: [(&str, &str, _); 9] = [
        (alt, &one, None),
        (&two, &one, None),
        (&one, &one, None),
        (statement, &parts, None),
        (alt, "", Some((2, "an rdf:Alt without a member"))),
        (&two, "", Some((2, "has rdf:_2, but not all the members before it"))),
        (&one, &about("<rdf:li>b</rdf:li>"), Some((103, "has more than one rdf:_1"))),
        (statement, &about("<rdf:object/>"), Some((2, "without rdf:subject and rdf:predicate"))),
        (&parts, &about("<rdf:object>x</rdf:object>"), Some((103, "has more than one rdf:object"))),
    ];
    for (first, last, expected) in cases {
        let loaded = linted(&rdf(&format!("{first}\n{0}{last}{0}", records(100))));
        assert_eq!(loaded.warnings.len(), usize::from(expected.is_some()), "{first} {last}");
        for (warning, (line, ending)) in loaded.warnings.iter().zip(expected) {
            assert_eq!(warning.position().unwrap().line, line, "{warning}");
            assert!(warning.message().ends_with(ending), "{warning}");
        }
    }
}
