//! The `d` elements of TreeTriples, which hold lists and containers.
//!
//! A first pass over the sorted graph gathers them in memory. The second pass writes all other
//! triples, and notes which cells of lists those mention. The `d` elements come last.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use foldhash::HashMap;

use crate::batch::{Batch, Term, Triple};
use crate::fault::Result;
use crate::output::prefixes::RDF;
use crate::output::syntaxes::{put, text_of};

/// Roughly the most bytes that are gathered. Later lists and containers are written as plain
/// triples. It is fixed so that the output does not depend on the memory for sorting.
const BUDGET: usize = 48 << 20;
/// What one triple costs beside its text.
const OVERHEAD: usize = 160;

/// What a triple says about its subject as a list or a container.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    First,
    Rest,
    /// With the value of `parse`.
    Class(&'static str),
    Member(usize),
}

impl Part {
    fn of(batch: &Batch, triple: Triple) -> Option<Self> {
        match text_of(batch, triple.predicate).strip_prefix(RDF)? {
            "first" => Some(Self::First),
            "rest" => Some(Self::Rest),
            "type" => match resource(batch, triple)?.strip_prefix(RDF)? {
                "Alt" => Some(Self::Class("alt")),
                "Bag" => Some(Self::Class("bag")),
                "Seq" => Some(Self::Class("seq")),
                _ => None,
            },
            other => {
                let digits = other.strip_prefix('_').filter(|it| !it.starts_with(['0', '+']))?;
                digits.parse().ok().map(Self::Member)
            }
        }
    }
}

/// The IRI or the label of the object. Only an IRI holds a colon, so the two never meet.
fn resource(batch: &Batch, triple: Triple) -> Option<&str> {
    match batch.term(triple.object) {
        Term::Iri(text) | Term::Blank(text) => Some(text),
        Term::Literal(_) | Term::Triple(_) => None,
    }
}

/// An object as it will be written.
struct Value {
    element: Box<[u8]>,
    /// Where in `element` a `listId` can stand.
    attribute_place: usize,
    resource: Option<Box<str>>,
}

/// The triples of one subject that may become part of a `d`.
struct Node {
    text: Box<str>,
    /// The subject as the value of an attribute.
    id: Vec<u8>,
    /// A value is missing if TreeTriples cannot express it.
    parts: Vec<(Part, Option<Value>)>,
}

struct Cell {
    id: Vec<u8>,
    first: Value,
    rest: Box<str>,
    /// Whether it is an IRI, or is mentioned anywhere but in its place in the list.
    needs_id: AtomicBool,
}

struct Container {
    id: Vec<u8>,
    class: Option<&'static str>,
    members: Vec<Value>,
}

/// The first pass.
#[derive(Default)]
pub(in crate::output) struct Gatherer {
    node: Option<Node>,
    cells: Vec<(Box<str>, Cell)>,
    containers: Vec<(Box<str>, Container)>,
    size: usize,
}

impl Gatherer {
    /// Takes the next batch of the sorted graph. Returns false if it wants no more.
    pub fn add(&mut self, batch: &Batch) -> bool {
        for &triple in batch.triples() {
            let Some(part) = Part::of(batch, triple) else { continue };
            let (subject, mut text) = (text_of(batch, triple.subject), Vec::new());
            if self.node.as_ref().is_none_or(|node| *node.text != *subject) {
                self.end_node();
                let mut id = Vec::new();
                let is_expressible = super::id(batch, triple.subject, &mut id).is_ok();
                self.node =
                    is_expressible.then(|| Node { text: subject.into(), id, parts: Vec::new() });
                self.size += 3 * subject.len();
            }
            let Some(node) = &mut self.node else { continue };
            let place = super::o(batch, triple.object, &mut text).ok();
            self.size += OVERHEAD + 2 * text.len();
            if self.size > BUDGET {
                self.node = None;
                return false;
            }
            let resource = resource(batch, triple).map(Box::from);
            let value = |attribute_place| Value { element: text.into(), attribute_place, resource };
            node.parts.push((part, place.map(value)));
        }
        true
    }

    /// Keeps the node as a cell if it has one first and one rest, and as a container if its members
    /// are numbered from 1 without a gap or a repetition.
    fn end_node(&mut self) {
        let Some(Node { text, id, mut parts }) = self.node.take() else { return };
        parts.sort_by_key(|(part, _)| *part);
        let members = parts.split_off(parts.partition_point(|(part, _)| *part < Part::Member(0)));
        let classes = parts.split_off(parts.partition_point(|(part, _)| *part <= Part::Rest));

        if let Ok([(Part::First, Some(first)), (Part::Rest, Some(rest))]) =
            <[_; 2]>::try_from(parts)
            && let Some(rest) = rest.resource
        {
            let needs_id = text.contains(':').into();
            self.cells.push((text.clone(), Cell { id: id.clone(), first, rest, needs_id }));
        }
        let numbered = members.into_iter().zip(1..);
        let members: Option<Vec<_>> = numbered
            .map(|((part, value), number)| value.filter(|_| part == Part::Member(number)))
            .collect();
        if let Some(members) = members.filter(|members| !members.is_empty()) {
            let class = match classes.first() {
                Some(&(Part::Class(class), _)) => Some(class),
                _ => None,
            };
            self.containers.push((text, Container { id, class, members }));
        }
    }

    /// Follows each list backwards from `rdf:nil`. Where lists share a tail, the first gets it.
    pub fn finish(mut self) -> ShortForms {
        self.end_node();
        let mut before: HashMap<&str, usize> = HashMap::default();
        for (index, (_, cell)) in self.cells.iter().enumerate() {
            before.entry(&cell.rest).or_insert(index);
        }
        let is_nil = |text: &str| text.strip_prefix(RDF) == Some("nil");
        let earlier = |&index: &usize| {
            let text = &*self.cells[index].0;
            before.get(text).copied().filter(|_| !is_nil(text))
        };
        let ends = (0..self.cells.len()).filter(|&index| is_nil(&self.cells[index].1.rest));
        let chains: Vec<Vec<usize>> =
            ends.map(|end| std::iter::successors(Some(end), earlier).collect()).collect();

        let mut forms = ShortForms::default();
        let mut cells: Vec<_> = self.cells.into_iter().map(Some).collect();
        for chain in chains {
            for (text, cell) in chain.into_iter().rev().filter_map(|index| cells[index].take()) {
                forms.cell_places.insert(text, forms.cells.len());
                forms.cells.push(cell);
            }
            forms.list_ends.push(forms.cells.len());
        }
        for (text, container) in self.containers {
            forms.container_places.insert(text, forms.containers.len());
            forms.containers.push(container);
        }
        forms
    }
}

#[derive(Default)]
pub(in crate::output) struct ShortForms {
    /// The cells of all lists, one list after another.
    cells: Vec<Cell>,
    list_ends: Vec<usize>,
    cell_places: HashMap<Box<str>, usize>,
    containers: Vec<Container>,
    container_places: HashMap<Box<str>, usize>,
}

impl ShortForms {
    /// Whether the triple is part of a `d`. Every triple has to pass here before [`Self::write`].
    pub(super) fn takes(&self, batch: &Batch, triple: Triple) -> bool {
        let (subject, part) = (text_of(batch, triple.subject), Part::of(batch, triple));
        let container = || self.container_places.get(subject).map(|&it| &self.containers[it]);
        let is_in_list = matches!(part, Some(Part::First | Part::Rest))
            && self.cell_places.contains_key(subject);
        let mentions = [
            Some(subject).filter(|_| !is_in_list),
            resource(batch, triple).filter(|_| !is_in_list || part == Some(Part::First)),
        ];
        for label in mentions.into_iter().flatten() {
            if let Some(&place) = self.cell_places.get(label) {
                self.cells[place].needs_id.store(true, Relaxed);
            }
        }
        match part {
            Some(Part::Member(_)) => container().is_some(),
            Some(Part::Class(class)) => container().is_some_and(|it| it.class == Some(class)),
            _ => is_in_list,
        }
    }

    /// Hands over one `d` at a time.
    pub fn write(&self, write: &mut dyn FnMut(&[u8]) -> Result<()>) -> Result<()> {
        let (mut out, mut start) = (Vec::new(), 0);
        let mut end_element = |out: &mut Vec<u8>| {
            put!(out, "  </d>\n");
            write(out).map(|()| out.clear())
        };
        for &end in &self.list_ends {
            put!(out, "  <d parse=\"list\">\n");
            for Cell { id, first, needs_id, .. } in &self.cells[start..end] {
                let (name, rest) = first.element.split_at(first.attribute_place);
                put!(out, "    ", name);
                if needs_id.load(Relaxed) {
                    put!(out, " listId=\"", id, "\"");
                }
                put!(out, rest);
            }
            end_element(&mut out)?;
            start = end;
        }
        for Container { id, class, members } in &self.containers {
            put!(out, "  <d parse=\"", class.unwrap_or("container"), "\" id=\"", id, "\">\n");
            members.iter().for_each(|member| put!(out, "    ", &member.element));
            end_element(&mut out)?;
        }
        Ok(())
    }
}
