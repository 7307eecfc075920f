//! The records of the workloads in the text syntaxes, shaped as real producers write them.

use super::prose::{ENGLISH, LANGUAGES, Language, Prose};

const XSD: &str = "http://www.w3.org/2001/XMLSchema#";

pub const PREFIXES: &str = "\
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> .
@prefix dc: <http://purl.org/dc/terms/> .
@prefix : <http://purl.example.org/core/> .
@prefix item: <http://data.example.org/item/> .
@prefix prop: <http://data.example.org/property/> .
@prefix fact: <http://data.example.org/fact/> .

";

/// A string in quotes, with escapes where the text for XML has references.
fn string(prose: &mut Prose, language: Language, words: std::ops::Range<usize>) -> String {
    let text = prose.text(language, words);
    format!("\"{}\"", text.replace("&quot;", "\\\"").replace("&lt;", "\\n").replace("&amp;", "&"))
}

/// A literal in some language, in ASCII as older writers of N-Triples give it.
fn ascii_literal(prose: &mut Prose, words: std::ops::Range<usize>) -> String {
    let language = LANGUAGES[prose.popular(LANGUAGES.len() as u32 + 1) as usize - 1];
    let escape = |c: char| if c.is_ascii() { c.into() } else { format!("\\u{:04X}", u32::from(c)) };
    format!(
        "{}@{}",
        string(prose, language, words).chars().map(escape).collect::<String>(),
        language.0
    )
}

pub fn item(prose: &mut Prose, number: u32) -> String {
    let (mut own, mut facts) = (format!("item:I{number} a :Item"), String::new());
    for language in &LANGUAGES[..prose.0.usize(1..=LANGUAGES.len())] {
        own += &format!(" ;\n\trdfs:label {}@{}", string(prose, *language, 1..4), language.0);
    }
    for _ in 0..prose.0.u32(1..8) {
        let (property, fact) =
            (prose.popular(5000), format!("fact:I{number}-{:x}", prose.0.u64(..)));
        let value = match prose.0.u8(..4) {
            0 => format!("\"{}\"^^xsd:date", prose.date()),
            1 => format!("{:.3}", prose.0.f64() * 1000.0),
            _ => format!("item:I{}", prose.popular(50_000_000)),
        };
        own += &format!(" ;\n\tprop:P{property} {value}, {fact}");
        facts += &format!("{fact} a :Fact ;\n\t:rank :Normal ;\n\t:value {value} .\n\n");
    }
    format!("{own} .\n\n{facts}")
}

pub fn term(prose: &mut Prose, number: u32) -> String {
    let module = number / 10_000;
    let mut text = String::new();
    if number.is_multiple_of(10_000) {
        text = format!("@prefix m{module}: <http://purl.example.org/module/{module}#> .\n\n");
    }
    let iri = |number| format!("<http://purl.example.org/ontology/TERM_{number:07}>");
    let [own, parent, genus, filler] =
        [number, prose.0.u32(..=number), prose.0.u32(..=number), prose.0.u32(..=number)].map(iri);
    let (label, relation) = (string(prose, ENGLISH, 1..6), prose.popular(60));
    let [first, second] = [(); 2].map(|()| prose.text(ENGLISH, 4..20));
    text + &format!(
        r#"### {own}
{own} a owl:Class ;
        owl:equivalentClass [ owl:intersectionOf ( {genus}
                                                   [ a owl:Restriction ;
                                                     owl:onProperty :relation{relation} ;
                                                     owl:someValuesFrom {filler}
                                                   ]
                                                 )
                            ] ;
        rdfs:subClassOf {parent} ;
        m{module}:definition """{first}.
{second}.""" ;
        rdfs:label {label}@en .


"#
    )
}

pub fn article(prose: &mut Prose, number: u32) -> String {
    let page = |number: u32| {
        let title = ["Grey_heron", "K%C3%B6ln_Hbf", "River_(Kent)", "Łódź"][number as usize % 4];
        format!("<http://pages.example.org/resource/{title}_{number}>")
    };
    let line = |_| {
        let object = match prose.0.u8(..5) {
            0 => format!("\"{}\"^^<{XSD}integer>", prose.popular(100_000)),
            1 | 2 => ascii_literal(prose, 1..15),
            _ => page(prose.popular(5_000_000)),
        };
        let predicate = prose.popular(900);
        format!(
            "{} <http://pages.example.org/property/field{predicate}> {object} .\n",
            page(number)
        )
    };
    (0..1 + number % 13).map(line).collect()
}

pub fn web_page(prose: &mut Prose, number: u32) -> String {
    let graph = format!("<https://site{}.example.com/offers/{number}.html>", prose.popular(90_000));
    let node = prose.0.u128(..);
    let line = |index: u32| {
        let object = match prose.0.u8(..4) {
            0 => format!("_:b{node:x}x{}", index / 4 + 1),
            1 => ascii_literal(prose, 5..50),
            _ => string(prose, ENGLISH, 1..5),
        };
        let predicate = format!("<http://schema.example.org/field{}>", prose.popular(300));
        format!("_:b{node:x}x{} {predicate} {object} {graph} .\n", index / 4)
    };
    (0..2 + number % 23).map(line).collect()
}

pub fn finding(prose: &mut Prose, _number: u32) -> String {
    let name = format!("fact:F{:x}", prose.0.u128(..));
    let [gene, disease, paper] = [(); 3].map(|()| prose.popular(1_000_000));
    let (note, date) = (string(prose, ENGLISH, 3..25), prose.date());
    format!(
        "{name} {{
    item:G{gene} prop:linkedTo item:D{disease} .
}}

GRAPH {name}-source {{
    {name} dc:source <https://journal.example.org/{paper}> ;
        rdfs:comment {note}@en ;
        dc:creator [ a :Agent ; dc:date \"{date}\"^^xsd:date ] .
}}

"
    )
}
