//! One file, read in parts by separate loads.

use std::io::Cursor;

use rdfbulk::{Code, Input, Options, Part};

use crate::harness::{buffer, located, options, rdf, records};
use crate::loaded::Loaded;

fn load_part(file: &str, part: Part) -> Loaded {
    let own = &file.as_bytes()[part.range.start as usize..part.range.end as usize];
    let content = Cursor::new([&file.as_bytes()[..part.head as usize], own].concat());
    let options = options(|options| (options.threads, options.chunk_size) = (2, 1000));
    Loaded::from([located(Input::reader(content)).with_part(part)], &options)
}

fn split(file: impl AsRef<[u8]>, size: u64) -> Vec<Part> {
    rdfbulk::split(Cursor::new(file), size, &Options::default()).unwrap()
}

#[test]
fn the_parts_give_the_triples_and_labels_of_the_whole() {
    let decoys = records(6);
    let record = format!(
        "<e:A e:p='&é;'><e:q><e:A/></e:q></e:A><!-- {decoys} -->\
         <e:A><e:c><![CDATA[{decoys}]]></e:c><e:x rdf:parseType='Literal'>{decoys}</e:x></e:A>\n"
    );
    let file = format!("<!DOCTYPE r [<!ENTITY é 'a>b'>]>{}", rdf(&record.repeat(60)));
    let expected: Vec<_> = Loaded::from([buffer(&file)], &options(|_| {})).lines().collect();
    for size in [1013, 1777, 5003] {
        let parts = split(&file, size);
        assert!(parts.len() >= 4, "{parts:?}");
        let mut lines = Vec::new();
        for part in parts {
            let loaded = load_part(&file, part);
            loaded.warns(&[]);
            lines.extend(loaded.lines());
        }
        assert!(lines == expected, "parts of {size}");
    }
}

#[test]
fn a_part_fails_unless_it_ends_between_top_level_elements() {
    let file = rdf("<e:A><e:p><e:B/></e:p></e:A><!-- <e:C/> --><e:D/>");
    let ending_at = |tag| load_part(&file, Part::new(0, 0..file.find(tag).unwrap() as u64, false));
    ending_at("<e:D").counts(3);
    for wrong in ["<e:p", "<e:B", "<e:C", "e:D"] {
        ending_at(wrong).fails(Code::Truncated, "load the file whole");
    }
    let cut = file.find("<e:D").unwrap() as u64;
    load_part(&file, Part::new(10, cut..file.len() as u64, true)).fails(Code::Truncated, "whole");
    // As after a connection that closes early, between two elements.
    let short = buffer(&file[..cut as usize]).with_part(Part::new(0, 0..cut + 6, false));
    Loaded::from([short], &options(|_| {})).fails(Code::Truncated, "bytes");
}

#[test]
fn what_cannot_be_cut_is_one_part() {
    let flat = rdf(&records(1000));
    for file in [
        rdf(&format!("<e:A>{}</e:A>", "<e:p>text</e:p>".repeat(1000))),
        format!("<svg>{flat}</svg>"),
        format!("<?xml version='1.0' encoding='ISO-8859-1'?>{flat}"),
        "<a:a> <a:b> <a:c> .\n".repeat(1000),
    ] {
        assert_eq!(split(&file, 2000), [Part::new(0, 0..file.len() as u64, true)]);
    }
}
