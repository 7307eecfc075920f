//! Writes the seeded workloads.

mod prose;
mod records;
mod statements;

use std::fs::{self, File};
use std::io::{BufWriter, Result, Write};
use std::path::{Path, PathBuf};

use prose::Prose;

const START: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE rdf:RDF [ <!ENTITY term "http://purl.example.org/ontology/TERM_"> ]>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#" xmlns:owl="http://www.w3.org/2002/07/owl#"
    xmlns:skos="http://www.w3.org/2004/02/skos/core#" xmlns:dc="http://purl.org/dc/terms/"
    xmlns="http://purl.example.org/core/" xml:base="http://purl.example.org/protein/">
"#;
const END: &str = "</rdf:RDF>\n";

type Record = fn(&mut Prose, u32) -> String;

/// The name of each single file, its records, and the element around them.
const FILES: [(&str, Record, Option<&str>); 7] = [
    ("proteins", records::protein, None),
    ("classes", records::class, None),
    ("thesaurus", records::concept, None),
    ("export", records::statement, None),
    ("grid", records::equipment, None),
    ("catalogue", records::entry, Some("Catalogue")),
    ("volumes", records::volume, None),
];

/// The name of each file in a text syntax, its start, and its records.
const TEXT_FILES: [(&str, &str, Record); 5] = [
    ("items.ttl", statements::PREFIXES, statements::item),
    ("terms.ttl", statements::PREFIXES, statements::term),
    ("articles.nt", "", statements::article),
    ("pages.nq", "", statements::web_page),
    ("findings.trig", statements::PREFIXES, statements::finding),
];

/// Writes the workloads that are not in the directory yet, each of about `size` bytes, and returns
/// the paths of all.
pub fn write_all(directory: &Path, size: u64, seed: u64) -> Result<Vec<PathBuf>> {
    let directory = directory.join(format!("{size}-{seed}"));
    fs::create_dir_all(&directory)?;
    let mut paths = Vec::new();
    let write_file = |path: &Path, frame: [&str; 2], record| {
        write(File::create(path)?, frame, record, size, seed)
    };
    for (name, record, wrapper) in FILES {
        let [start, end] = wrapper.map_or([START, END].map(str::to_owned), |name| {
            [format!("{START}<{name} rdf:about=\"/\">\n"), format!("</{name}>\n{END}")]
        });
        let path = directory.join(name).with_extension("rdf");
        paths.push(make(path, |path| write_file(path, [&start, &end], record))?);
    }
    for (name, start, record) in TEXT_FILES {
        paths.push(make(directory.join(name), |path| write_file(path, [start, ""], record))?);
    }
    paths.push(make(directory.join("books"), |path| {
        let mut prose = Prose(fastrand::Rng::with_seed(seed));
        fill(size, |number| {
            let shelf = path.join((number / 1000).to_string());
            fs::create_dir_all(&shelf)?;
            let document = [START, &records::book(&mut prose, number), END].concat();
            fs::write(shelf.join(format!("{number}.rdf")), &document).map(|()| document.len())
        })
    })?);
    Ok(paths)
}

/// Writes about `size` bytes of `proteins`.
pub fn write_proteins(out: impl Write, size: u64, seed: u64) -> Result<()> {
    write(out, [START, END], records::protein, size, seed)
}

fn write(
    out: impl Write,
    [start, end]: [&str; 2],
    record: Record,
    size: u64,
    seed: u64,
) -> Result<()> {
    let (mut prose, mut out) =
        (Prose(fastrand::Rng::with_seed(seed)), BufWriter::with_capacity(1 << 16, out));
    out.write_all(start.as_bytes())?;
    fill(size, |number| {
        let record = record(&mut prose, number);
        out.write_all(record.as_bytes()).map(|()| record.len())
    })?;
    out.write_all(end.as_bytes())?;
    out.flush()
}

/// Documents of 1.5 to 2.5 kB, such as the bodies of requests.
pub fn requests(count: usize, seed: u64) -> Vec<String> {
    let mut prose = Prose(fastrand::Rng::with_seed(seed));
    // A request has no DTD.
    let start: String = START.split_inclusive('\n').filter(|it| !it.starts_with("<!")).collect();
    let documents = (0..).map(|number| [&start, &records::book(&mut prose, number), END].concat());
    documents.filter(|document| (1500..2500).contains(&document.len())).take(count).collect()
}

/// Lets `write` make `path`, unless an earlier run has completed it.
pub fn make(path: PathBuf, write: impl FnOnce(&Path) -> Result<()>) -> Result<PathBuf> {
    if !path.exists() {
        let draft = path.with_added_extension("part");
        write(&draft)?;
        fs::rename(draft, &path)?;
    }
    Ok(path)
}

fn fill(size: u64, mut write: impl FnMut(u32) -> Result<usize>) -> Result<()> {
    let (mut written, mut number) = (0, 0);
    while written < size {
        written += write(number)? as u64;
        number += 1;
    }
    Ok(())
}
