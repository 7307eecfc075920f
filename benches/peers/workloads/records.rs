//! The records of each workload, shaped as real producers write them.

use super::prose::{ENGLISH, LANGUAGES, Prose};

const XSD: &str = "http://www.w3.org/2001/XMLSchema#";

pub fn protein(prose: &mut Prose, number: u32) -> String {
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

pub fn class(prose: &mut Prose, number: u32) -> String {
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

pub fn concept(prose: &mut Prose, number: u32) -> String {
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

pub fn book(prose: &mut Prose, number: u32) -> String {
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

/// As a triple store exports: one description for each triple, and a namespace declared on each
/// property.
pub fn statement(prose: &mut Prose, number: u32) -> String {
    let (name, content) = match prose.0.u8(..4) {
        0 => ("abstract", format!(r#" xml:lang="en">{}"#, prose.text(ENGLISH, 2..30))),
        1 => {
            ("population", format!(r#" rdf:datatype="{XSD}integer">{}"#, prose.popular(9_000_000)))
        }
        _ => {
            let object = prose.popular(2_000_000);
            ("link", format!(r#" rdf:resource="http://kb.example.org/resource/R{object}" /"#))
        }
    };
    let (vocabulary, variant) = (prose.popular(6), prose.popular(30));
    let tag = format!("ns{vocabulary}:{name}{variant}");
    let end = if content.ends_with(" /") { ">".to_owned() } else { format!("</{tag}>") };
    format!(
        "<rdf:Description rdf:about=\"http://kb.example.org/resource/R{}\">\
         <{tag} xmlns:ns{vocabulary}=\"http://kb.example.org/vocabulary/{vocabulary}/\"{content}{end}\
         </rdf:Description>\n",
        number / 12
    )
}

/// As a model of a power grid: an `rdf:ID` on each object, short values and links by fragment.
pub fn equipment(prose: &mut Prose, number: u32) -> String {
    let id = |number: u32| {
        let bits = fastrand::Rng::with_seed(number.into()).u128(..);
        format!("_{number:08x}-{:04x}-{:04x}-{:016x}", bits as u16, (bits >> 16) as u16, bits >> 64)
    };
    let class = ["Terminal", "Breaker", "ACLineSegment", "ConnectivityNode"][prose.0.usize(..4)];
    let mut record = format!(
        "  <{class} rdf:ID=\"{}\">\n    <IdentifiedObject.name>{}</IdentifiedObject.name>\n",
        id(number),
        prose.text(ENGLISH, 1..3)
    );
    for field in ["r", "x", "ratedCurrent"].into_iter().take(prose.0.usize(..4)) {
        record += &format!("    <{class}.{field}>{:.4}</{class}.{field}>\n", 400.0 * prose.0.f64());
    }
    for role in ["Container", "BaseVoltage"].into_iter().take(prose.0.usize(1..3)) {
        let other = id(prose.0.u32(..=number));
        record += &format!("    <{class}.{role} rdf:resource=\"#{other}\"/>\n");
    }
    record + &format!("  </{class}>\n")
}

/// A book as a property of the catalogue around it.
pub fn entry(prose: &mut Prose, number: u32) -> String {
    let book = book(prose, number);
    format!("<dc:hasPart>\n{}</dc:hasPart>\n", &book[book.find("<Book").unwrap_or(0)..])
}

/// A top-level element of up to a few megabytes.
pub fn volume(prose: &mut Prose, number: u32) -> String {
    let entries: String =
        (0..prose.0.u32(20..800)).map(|n| entry(prose, 1000 * number + n)).collect();
    format!("<Volume rdf:about=\"/volumes/{number}\">\n{entries}</Volume>\n")
}
