//! Triples in a short notation, compared without regard to order and blank-node labels.
//!
//! A line is `e:s rdf:value "text"@en`, with `_:name`, `<iri>` and `"1"^^e:type` as in Turtle.
//! A predicate `e:p[e:g]` puts its triple into the graph `e:g`.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{DefaultHasher, Hash, Hasher};

use rdfbulk::{Batch, Term, TermId};

pub const E: &str = "http://example.org/";
pub const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
pub const RX: &str = "http://rx4rdf.sf.net/ns/rxml#";

pub type Line = [String; 3];

pub fn iri(iri: &str) -> String {
    let shorten = |(prefix, namespace)| Some(format!("{prefix}:{}", iri.strip_prefix(namespace)?));
    let short = [("e", E), ("rdf", RDF), ("rx", RX)].into_iter().find_map(shorten);
    short.unwrap_or_else(|| format!("<{iri}>"))
}

pub fn term(batch: &Batch, id: TermId) -> String {
    match batch.term(id) {
        Term::Iri(text) => iri(text),
        Term::Blank(label) => format!("_:{label}"),
        Term::Literal(literal) => match (literal.language, literal.datatype) {
            (Some(language), _) => match literal.direction {
                Some(direction) => format!("{:?}@{language}--{direction:?}", literal.text),
                None => format!("{:?}@{language}", literal.text),
            },
            (_, Some(datatype)) => format!("{:?}^^{}", literal.text, term(batch, datatype)),
            _ => format!("{:?}", literal.text),
        },
        Term::Triple(it) => {
            format!(
                "({})",
                [it.subject, it.predicate, it.object].map(|id| term(batch, id)).join(" ")
            )
        }
    }
}

pub fn parse(text: &str) -> Vec<Line> {
    let lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let split = |line: &str| line.splitn(3, ' ').map(str::to_owned).collect::<Vec<_>>();
    lines.map(|line| split(line).try_into().unwrap()).collect()
}

/// The four lines that describe `triple` as the resource `id`.
pub fn reification(id: &str, triple: &str) -> String {
    let [subject, predicate, object] = &parse(triple)[0];
    format!(
        "\n{id} rdf:type rdf:Statement\n{id} rdf:subject {subject}
         {id} rdf:predicate {predicate}\n{id} rdf:object {object}\n"
    )
}

pub fn blanks(lines: &[Line]) -> BTreeSet<&str> {
    lines.iter().flatten().map(String::as_str).filter(|term| term.starts_with("_:")).collect()
}

type Colours<'a> = BTreeMap<&'a str, u64>;

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// Colours each blank node by its neighbours, until that tells no more of them apart.
fn refine(lines: &[Line], colours: &mut Colours<'_>) {
    let distinct = |colours: &Colours<'_>| colours.values().collect::<BTreeSet<_>>().len();
    loop {
        let before = colours.clone();
        for line in lines {
            let seen = line.each_ref().map(|term| before.get(&**term).ok_or(term));
            for (place, term) in line.iter().enumerate() {
                if let Some(colour) = colours.get_mut(&**term) {
                    *colour = colour.wrapping_add(hash((place, seen)));
                }
            }
        }
        if distinct(colours) == distinct(&before) {
            return;
        }
    }
}

/// Sorted lines in which each blank node has a label of its own that follows from its place.
fn canonical(lines: &[Line]) -> Vec<String> {
    let mut colours: Colours<'_> = blanks(lines).into_iter().map(|label| (label, 0)).collect();
    loop {
        refine(lines, &mut colours);
        let mut sorted: Vec<_> = colours.iter().map(|(&label, &colour)| (colour, label)).collect();
        sorted.sort_unstable();
        match sorted.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            Some(twins) => colours.insert(twins[0].1, hash(twins[0].0)),
            None => break,
        };
    }
    let relabel = |term: &String| colours.get(&**term).map_or(term.clone(), |c| format!("_:{c:x}"));
    let mut lines: Vec<_> =
        lines.iter().map(|line| line.each_ref().map(relabel).join(" ")).collect();
    lines.sort();
    lines
}

/// A repeated triple counts each time.
#[track_caller]
pub fn assert_same(actual: &[Line], expected: &[Line], document: &str) {
    let show = |lines: &[Line]| lines.iter().map(|line| line.join(" ") + "\n").collect::<String>();
    assert!(
        canonical(actual) == canonical(expected),
        "{document}\ngave\n{}instead of\n{}",
        show(actual),
        show(expected)
    );
}

#[test]
fn graphs_are_equal_only_if_their_blank_nodes_match_up() {
    let ring = canonical(&parse("_:a e:p _:b\n_:b e:p _:a"));
    assert_eq!(ring, canonical(&parse("_:y e:p _:x\n_:x e:p _:y")));
    assert_ne!(ring, canonical(&parse("_:a e:p _:a\n_:b e:p _:b")));
    assert_ne!(ring, canonical(&parse("_:a e:p _:b\n_:b e:p _:c")));
}
