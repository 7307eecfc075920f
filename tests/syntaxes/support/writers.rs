//! Writes a graph in each syntax, with a random choice among its spellings.

use std::collections::BTreeMap;

use fastrand::Rng;
use rdfbulk::Format;

use super::graph::{E, RDF};
use super::harness::{BASE, Case};
use super::random::{Flat, Graph, Term, Value};
use super::tree::{self, Node, element, xml};
use crate::{rdf1999, rxml, sub_rdfxml, treetriples, zml};

pub const WRITERS: &[fn(&Graph, &mut Rng) -> Case] =
    &[to_rdfxml, to_rdf1999, to_sub_rdfxml, to_rxml, to_zml, to_treetriples, to_html, to_turtle];

/// The attributes with which one syntax gives a term.
struct Spelling {
    iri: &'static str,
    blank: (&'static str, &'static str),
    datatype: &'static str,
    markup: (&'static str, &'static str),
}

const RDF_XML: Spelling = Spelling {
    iri: "rdf:resource",
    blank: ("rdf:nodeID", ""),
    datatype: "rdf:datatype",
    markup: ("rdf:parseType", "Literal"),
};

impl Spelling {
    fn element(&self, name: &str, term: &Term) -> Node {
        let text = |text: &String| [Node::Text(text.clone())];
        match term {
            Term::Iri(local) => element(name, [(self.iri, [E, local].concat())], []),
            Term::Rdf(local) => element(name, [(self.iri, [RDF, local].concat())], []),
            Term::Blank(label) => {
                element(name, [(self.blank.0, [self.blank.1, label].concat())], [])
            }
            Term::Text(it) => element(name, [], text(it)),
            Term::Tagged(it, tag) => element(name, [("xml:lang", (*tag).into())], text(it)),
            Term::Typed(it, local) => {
                element(name, [(self.datatype, [E, local].concat())], text(it))
            }
            Term::Markup(it) => {
                element(name, [(self.markup.0, self.markup.1.into())], [Node::Markup(it)])
            }
        }
    }

    fn subject(&self, name: &str, term: &Term, children: Vec<Node>) -> Node {
        let Node::Element(name, attributes, _) = self.element(name, term) else { unreachable!() };
        Node::Element(name, attributes, children)
    }
}

/// One description for each subject, with nothing nested.
fn flat(graph: &Graph, spelling: &Spelling) -> String {
    let mut subjects = BTreeMap::new();
    for Flat(subject, predicate, object) in graph.flat() {
        let (_, properties) = subjects.entry(subject.short()).or_insert((subject, Vec::new()));
        properties.push(spelling.element(&predicate, &object));
    }
    let about = Spelling { iri: "rdf:about", ..*spelling };
    subjects
        .into_values()
        .map(|(it, all)| about.subject("rdf:Description", &it, all).xml())
        .collect()
}

fn to_rdfxml(graph: &Graph, _: &mut Rng) -> Case {
    rdf1999::document(&flat(graph, &RDF_XML)).with(|options| options.format = Format::RdfXml)
}

fn to_sub_rdfxml(graph: &Graph, rng: &mut Rng) -> Case {
    let blank = (rng.choice(["rdf:nodeId", "rdf:nodeID"]).unwrap(), "");
    let markup = ("rdf:parseType", "XMLLiteral");
    sub_rdfxml::document(&flat(
        graph,
        &Spelling { iri: "rdf:about", blank, datatype: "rdf:type", markup },
    ))
}

/// Each value of the graph as a property element, under its subject.
fn described(
    graph: &Graph,
    subject: impl Fn(&Term, Vec<Node>) -> Node,
    mut property: impl FnMut(&str, &Value) -> Node,
) -> Vec<Node> {
    let describe = |(term, properties): &(Term, Vec<(&str, Vec<Value>)>)| {
        let values = properties.iter().flat_map(|(name, all)| all.iter().map(move |it| (name, it)));
        subject(term, values.map(|(name, it)| property(&format!("e:{name}"), it)).collect())
    };
    graph.0.iter().map(describe).collect()
}

fn to_rdf1999(graph: &Graph, rng: &mut Rng) -> Case {
    let bare = Spelling { iri: "resource", markup: ("parseType", "Literal"), ..RDF_XML };
    let (spelling, iri) = if rng.bool() { (bare, "about") } else { (RDF_XML, "rdf:about") };
    let about = Spelling { iri, ..RDF_XML };
    let property = |name: &str, value: &Value| match value {
        Value::One(term) => spelling.element(name, term),
        // An ID may not stand beside `resource`.
        Value::Reified(term @ (Term::Iri(_) | Term::Blank(_)), id) => {
            element(name, [("ID", id.clone())], [about.element("rdf:Description", term)])
        }
        Value::Reified(term, id) => spelling.element(name, term).with("ID", id.clone()),
        Value::Container(class, members) => {
            let items = members.iter().map(|member| spelling.element("rdf:li", member));
            element(name, [], [element(&format!("rdf:{class}"), [], items)])
        }
        Value::List(members) => {
            let nil = spelling.element("rdf:rest", &Term::Rdf("nil"));
            members.iter().enumerate().rfold(nil, |rest, (number, member)| {
                let name = if number == 0 { name } else { "rdf:rest" };
                let cell = [spelling.element("rdf:first", member), rest];
                element(name, [("parseType", "Resource".into())], cell)
            })
        }
    };
    let subject = |term: &Term, children| about.subject("rdf:Description", term, children);
    rdf1999::document(&xml(&described(graph, subject, property)))
}

fn rxml_term(term: &Term, children: Vec<Node>, is_named: bool) -> Node {
    let spelling = Spelling { iri: "id", blank: ("id", "bnode:"), ..RDF_XML };
    match term {
        Term::Iri(name) if is_named => element(&format!("e:{name}"), [], children),
        Term::Blank(name) if is_named => element(&format!("bnode:{name}"), [], children),
        Term::Iri(_) | Term::Blank(_) => spelling.subject("rx:resource", term, children),
        Term::Markup(text) => element("rx:xml", [], [Node::Markup(text)]),
        _ => spelling.element("rx:l", term),
    }
}

fn rxml_nodes(graph: &Graph, rng: &mut Rng) -> Vec<Node> {
    let is_named = rng.bool();
    let property = |name: &str, value: &Value| {
        let is_short = rng.bool();
        let mut holding = |terms: &[Term]| {
            element(name, [], terms.iter().map(|term| rxml_term(term, Vec::new(), rng.bool())))
        };
        match value {
            Value::One(Term::Text(text)) if is_short => {
                element(name, [], [Node::Text(text.clone())])
            }
            Value::One(term) => holding(std::slice::from_ref(term)),
            Value::Reified(term, id) => {
                holding(std::slice::from_ref(term)).with("stmtID", format!("#{id}"))
            }
            Value::List(members) if is_short && members.len() > 1 => holding(members),
            Value::List(members) => holding(members).with("list", String::new()),
            Value::Container(class, members) => {
                holding(members).with("listType", format!("rdf:{class}"))
            }
        }
    };
    described(graph, |term, children| rxml_term(term, children, is_named), property)
}

fn to_rxml(graph: &Graph, rng: &mut Rng) -> Case {
    rxml::document(&xml(&rxml_nodes(graph, rng)))
}

pub fn to_zml(graph: &Graph, rng: &mut Rng) -> Case {
    zml::document(&tree::zml(&rxml_nodes(graph, rng), 1, rng))
}

fn to_treetriples(graph: &Graph, _: &mut Rng) -> Case {
    let spelling =
        Spelling { iri: "id", blank: ("id", "_:"), datatype: "datatype", markup: ("parse", "xml") };
    let (o, mut top) = (|term: &Term| spelling.element("o", term), Vec::new());
    for (subject, properties) in &graph.0 {
        let mut object = |value: &Value| {
            let id = format!("_:made{}", top.len());
            top.push(match value {
                Value::One(term) => return o(term),
                Value::Reified(term, id) => return o(term).with("stmtId", format!("{BASE}#{id}")),
                Value::List(members) => {
                    let head = o(&members[0]).with("listId", id.clone());
                    let cells = [head].into_iter().chain(members[1..].iter().map(o));
                    element("d", [("parse", "list".into())], cells)
                }
                Value::Container(class, members) => {
                    let attributes = [("parse", class.to_lowercase()), ("id", id.clone())];
                    element("d", attributes, members.iter().map(o))
                }
            });
            element("o", [("id", id)], [])
        };
        let p = |(name, values): &(&str, Vec<Value>)| {
            element("p", [("id", [E, name].concat())], values.iter().map(&mut object))
        };
        let predicates = properties.iter().map(p).collect();
        top.push(spelling.subject("s", subject, predicates));
    }
    treetriples::document(&xml(&top))
}

fn to_html(graph: &Graph, rng: &mut Rng) -> Case {
    let (open, close) = rng.choice([("", ""), ("<!--", "-->")]).unwrap();
    let rdf = to_rdfxml(graph, rng).text();
    let page = format!("<html xmlns:x=y><script>a<b</script><p id=a>{open}{rdf}{close}<br></html>");
    Case::new(Format::RdfXml, page).with(|options| options.embedded = true)
}

/// Turtle, or N-Triples if it uses no prefix.
fn to_turtle(graph: &Graph, rng: &mut Rng) -> Case {
    let format = rng.choice([Format::Turtle, Format::NTriples]).unwrap();
    let name = |name: &str| match (format, name.split_once(':').unwrap()) {
        (Format::Turtle, _) => name.replace('#', "\\#"),
        (_, ("e", local)) => format!("<{E}{local}>"),
        (_, (_, local)) => format!("<{RDF}{local}>"),
    };
    let term = |term: &Term| match term {
        Term::Iri(_) | Term::Rdf(_) => name(&term.short()),
        Term::Typed(text, local) => format!("{text:?}^^{}", name(&format!("e:{local}"))),
        Term::Markup(text) => format!("{text:?}^^{}", name("rdf:XMLLiteral")),
        Term::Blank(_) | Term::Text(_) | Term::Tagged(..) => term.short(),
    };
    let mut text = match format {
        Format::Turtle => format!("@prefix e: <{E}>.\nprefix rdf: <{RDF}>\n"),
        _ => String::new(),
    };
    for Flat(subject, predicate, object) in graph.flat() {
        text += &format!("{} {} {} .\n", term(&subject), name(&predicate), term(&object));
    }
    Case::new(format, text)
}
