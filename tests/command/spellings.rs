//! The sample, saved in other ways, gives the same graph.

use crate::harness::*;

fn declaring(encoding: &str) -> String {
    SAMPLE.replace("UTF-8", encoding)
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

fn single_quoted() -> String {
    let mut in_tag = false;
    let requote = |c| {
        in_tag = c == '<' || in_tag && c != '>';
        if in_tag && c == '"' { '\'' } else { c }
    };
    SAMPLE.chars().map(requote).collect()
}

#[test]
fn every_spelling_gives_the_same_graph() {
    let marked_utf16 = format!("\u{FEFF}{}", declaring("UTF-16"));
    let legacy =
        |page: &'static encoding_rs::Encoding| page.encode(&declaring(page.name())).0.into_owned();
    let spellings: [(&str, Vec<u8>); _] = [
        ("a byte-order mark", format!("\u{FEFF}{SAMPLE}").into()),
        ("UTF-16LE", utf16(&marked_utf16, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked_utf16, u16::to_be_bytes)),
        ("UTF-16 without a mark", utf16(&declaring("UTF-16LE"), u16::to_le_bytes)),
        ("ISO-8859-1", declaring("ISO-8859-1").chars().map(|c| c.try_into().unwrap()).collect()),
        ("windows-1252", legacy(encoding_rs::WINDOWS_1252)),
        ("Mac Roman", legacy(encoding_rs::MACINTOSH)),
        ("CRLF", SAMPLE.replace('\n', "\r\n").into()),
        ("CR", SAMPLE.replace('\n', "\r").into()),
        ("single quotes", single_quoted().into()),
        ("references", SAMPLE.replace('é', "&#233;").replace('ü', "&#xFC;").into()),
        ("no declaration", SAMPLE.split_once('\n').unwrap().1.trim_end().into()),
    ];
    let sandbox = Sandbox::with("a.rdf", SAMPLE);
    let graph = relabelled(&sandbox.run("convert a.rdf").exits(0).out);
    assert!(graph.contains("\"Le Café des Lecteurs\"@fr"));
    for (spelling, bytes) in spellings {
        assert_ne!(bytes, SAMPLE.as_bytes(), "{spelling}");
        sandbox.write("a.rdf", &bytes);
        for words in ["convert --strict a.rdf", "convert -j 3 --chunk-size 1 -"] {
            let run = sandbox.run_with_input(words, &bytes).exits(0);
            assert_eq!(relabelled(&run.out), graph, "{spelling}");
        }
    }
}

#[test]
fn an_undeclared_code_page_is_refused_not_guessed() {
    let sandbox = Sandbox::with("a.rdf", encoding_rs::WINDOWS_1252.encode(SAMPLE).0);
    sandbox.run("count a.rdf").exits(1).says("a.rdf:9:38 ").says("[illegal-character]");
}
