//! Four seeded workloads, shaped like the dumps of a protein database, an ontology editor, a
//! thesaurus and a library catalogue.

use std::fs::{self, File};
use std::io::{BufWriter, Result, Write};
use std::path::{Path, PathBuf};

use crate::prose::{ENGLISH, LANGUAGES, Prose};

const XSD: &str = "http://www.w3.org/2001/XMLSchema#";
const START: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE rdf:RDF [ <!ENTITY term "http://purl.example.org/ontology/TERM_"> ]>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
    xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#" xmlns:owl="http://www.w3.org/2002/07/owl#"
    xmlns:skos="http://www.w3.org/2004/02/skos/core#" xmlns:dc="http://purl.org/dc/terms/"
    xmlns="http://purl.example.org/core/" xml:base="http://purl.example.org/protein/">
"#;
const END: &str = "</rdf:RDF>\n";

/// Writes the workloads into a directory, each of about `size` bytes, and returns their paths.
pub fn write_all(directory: &Path, size: u64, seed: u64) -> Result<Vec<PathBuf>> {
    let mut prose = Prose(fastrand::Rng::with_seed(seed));
    let mut paths = Vec::new();
    let records: [fn(&mut Prose, u32) -> String; 3] = [protein, class, concept];
    for (name, record) in ["proteins", "classes", "thesaurus"].into_iter().zip(records) {
        let path = directory.join(name).with_extension("rdf");
        let mut file = BufWriter::new(File::create(&path)?);
        file.write_all(START.as_bytes())?;
        fill(size, |number| {
            let record = record(&mut prose, number);
            file.write_all(record.as_bytes()).map(|()| record.len())
        })?;
        file.write_all(END.as_bytes())?;
        file.flush()?;
        paths.push(path);
    }
    let catalogue = directory.join("catalogue");
    fill(size, |number| {
        let shelf = catalogue.join((number / 1000).to_string());
        fs::create_dir_all(&shelf)?;
        let document = [START, &book(&mut prose, number), END].concat();
        fs::write(shelf.join(format!("{number}.rdf")), &document).map(|()| document.len())
    })?;
    paths.push(catalogue);
    Ok(paths)
}

fn fill(size: u64, mut write: impl FnMut(u32) -> Result<usize>) -> Result<()> {
    let (mut written, mut number) = (0, 0);
    while written < size {
        written += write(number)? as u64;
        number += 1;
    }
    Ok(())
}

fn protein(prose: &mut Prose, number: u32) -> String {
    let (created, name) = (prose.date(), prose.text(ENGLISH, 2..7));
    let organism = prose.popular(200_000);
    let mut properties = format!(
        r#"<rdf:type rdf:resource="http://purl.example.org/core/Protein"/>
<created rdf:datatype="{XSD}date">{created}</created>
<fullName>{name}</fullName>
<organism rdf:resource="http://purl.example.org/taxonomy/{organism}"/>
"#
    );
    let mut links = String::new();
    for index in 0..prose.0.u32(1..8) {
        let database = prose.popular(40);
        let link = format!("http://purl.example.org/db{database}/X{:08}", prose.0.u32(..1 << 26));
        let id = if index == 0 { format!(r#" rdf:ID="_P{number}.1""#) } else { String::new() };
        properties += &format!("<rdfs:seeAlso{id} rdf:resource=\"{link}\"/>\n");
        links += &format!(
            r#"<rdf:Description rdf:about="{link}">
<database rdf:resource="http://purl.example.org/database/db{database}"/>
<length rdf:datatype="{XSD}int">{}</length>
</rdf:Description>
"#,
            prose.popular(5000)
        );
    }
    format!("<rdf:Description rdf:about=\"P{number:07}\">\n{properties}</rdf:Description>\n{links}")
}

fn class(prose: &mut Prose, number: u32) -> String {
    let (label, definition) = (prose.text(ENGLISH, 1..6), prose.text(ENGLISH, 8..35));
    let [parent, genus, filler] = [(); 3].map(|()| prose.0.u32(..=number));
    let (relation, source) = (prose.popular(60), prose.0.u32(..40_000_000));
    format!(
        r#"
    <!-- http://purl.example.org/ontology/TERM_{number:07} -->

    <owl:Class rdf:about="&term;{number:07}">
        <owl:equivalentClass>
            <owl:Class>
                <owl:intersectionOf rdf:parseType="Collection">
                    <rdf:Description rdf:about="&term;{genus:07}"/>
                    <owl:Restriction>
                        <owl:onProperty rdf:resource="&term;R{relation:03}"/>
                        <owl:someValuesFrom rdf:resource="&term;{filler:07}"/>
                    </owl:Restriction>
                </owl:intersectionOf>
            </owl:Class>
        </owl:equivalentClass>
        <rdfs:subClassOf rdf:resource="&term;{parent:07}"/>
        <definition rdf:datatype="{XSD}string">{definition}</definition>
        <rdfs:label xml:lang="en">{label}</rdfs:label>
    </owl:Class>
    <owl:Axiom>
        <owl:annotatedSource rdf:resource="&term;{number:07}"/>
        <owl:annotatedProperty rdf:resource="http://purl.example.org/core/definition"/>
        <owl:annotatedTarget rdf:datatype="{XSD}string">{definition}</owl:annotatedTarget>
        <citation>article:{source}</citation>
    </owl:Axiom>
"#
    )
}

fn concept(prose: &mut Prose, number: u32) -> String {
    let iri = |number| format!("http://vocabulary.example.org/concept/c_{number:x}");
    let mut record = format!("  <skos:Concept rdf:about=\"{}\">\r\n", iri(number));
    for language @ (tag, _) in LANGUAGES {
        for (property, words) in [("prefLabel", 1..4), ("scopeNote", 10..90)] {
            let text = prose.text(language, words);
            record +=
                &format!("    <skos:{property} xml:lang=\"{tag}\">{text}</skos:{property}>\r\n");
        }
    }
    let broader = iri(prose.popular(number + 1));
    record + &format!("    <skos:broader rdf:resource=\"{broader}\"/>\r\n  </skos:Concept>\r\n")
}

fn book(prose: &mut Prose, number: u32) -> String {
    let language @ (tag, _) = LANGUAGES[prose.popular(LANGUAGES.len() as u32 + 1) as usize - 1];
    let (title, name) = (prose.text(language, 2..12), prose.text(language, 2..4));
    let mut record = format!(
        r#"<Person rdf:nodeID="author"><rdfs:label>{name}</rdfs:label></Person>
<Book rdf:about="/books/{number}">
  <dc:title xml:lang="{tag}">{title}</dc:title>
  <dc:creator rdf:nodeID="author"/>
"#
    );
    for edition in 0..prose.0.u32(2..20) {
        let (pages, issued, publisher) = (prose.0.u32(20..900), prose.date(), prose.popular(9000));
        record += &format!(
            r#"  <dc:hasVersion>
    <Edition rdf:about="/books/{number}/{edition}" dc:extent="{pages}">
      <dc:issued rdf:datatype="{XSD}date">{issued}</dc:issued>
      <dc:publisher rdf:resource="http://authority.example.org/bodies/{publisher}"/>
    </Edition>
  </dc:hasVersion>
"#
        );
    }
    record + "</Book>\n"
}
