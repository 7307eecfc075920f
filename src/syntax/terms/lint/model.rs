//! The rules of the formal model of RDF 1999 (section 5), on types, reification and containers.
//!
//! The triples about one resource may stand anywhere in a document. So the [`Model`] keeps hashes
//! of what has been said about containers and reified statements, and tells at the end what is
//! still missing.

use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::quality::FixedState;
use xxhash_rust::xxh3::xxh3_128;

use crate::batch::{Builder, Term, TermId, Triple};
use crate::fault::{Code, Fault, Quoted};
use crate::syntax::terms::bookmark::Bookmark;
use crate::syntax::terms::vocabulary::{RDF, XSD, ordinal};

const PARTS: [&str; 3] = ["subject", "predicate", "object"];

/// What a triple says that matters to the rules about its subject.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Fact {
    IsStatement,
    IsAlt,
    /// An index into [`PARTS`].
    HasPart(usize),
    HasMember(u64),
}

#[derive(Default)]
pub(super) struct Model {
    /// A hash of the first object for each subject and fact.
    objects: HashMap<(u128, Fact), u64>,
    subjects: HashMap<u128, Subject>,
    /// Subjects that lacked something when they were noted, in the order of the document.
    suspects: Vec<Suspect>,
    /// How many of the suspects have their lines and columns.
    located: usize,
    next_serial: u64,
}

#[derive(Default)]
struct Subject {
    is_statement: bool,
    is_alt: bool,
    parts: [bool; 3],
    members: u64,
    highest_member: u64,
    /// The serial number of its entry among the suspects, while it lacks something.
    suspect: Option<u64>,
}

struct Suspect {
    subject: u128,
    serial: u64,
    name: String,
    /// The triple since which the subject has lacked something.
    place: Bookmark,
}

fn rdf_local(batch: &Builder, term: TermId) -> Option<&str> {
    match batch.term(term) {
        Term::Iri(iri) => iri.strip_prefix(RDF),
        _ => None,
    }
}

fn suspicious(message: String) -> Fault {
    Fault::new(Code::Suspicious, message)
}

/// The rules that one triple can break by itself.
pub(super) fn misused_term(batch: &Builder, triple: Triple) -> Option<Fault> {
    let predicate = rdf_local(batch, triple.predicate)?;
    let is_class = |local| matches!(local, "Statement" | "Seq" | "Bag" | "Alt");
    let message = match (predicate, batch.term(triple.object)) {
        (class, _) if is_class(class) => {
            format!("rdf:{class} is a class, but is used as a property")
        }
        ("type" | "subject" | "predicate", Term::Literal(literal)) => {
            let text = Quoted(literal.text);
            format!("the value of rdf:{predicate} is the literal {text}, not a resource")
        }
        _ => return None,
    };
    Some(suspicious(message))
}

impl Fact {
    pub fn of(batch: &Builder, triple: Triple) -> Option<Self> {
        match rdf_local(batch, triple.predicate)? {
            "type" => match rdf_local(batch, triple.object)? {
                "Statement" => Some(Self::IsStatement),
                "Alt" => Some(Self::IsAlt),
                _ => None,
            },
            local => {
                let part = PARTS.iter().position(|&part| part == local);
                part.map(Self::HasPart).or_else(|| ordinal(local).map(Self::HasMember))
            }
        }
    }
}

impl Model {
    /// Notes the fact of a triple, and warns if its subject had another value for it.
    pub fn add(
        &mut self,
        fact: Fact,
        batch: &Builder,
        triple: Triple,
        place: impl FnOnce() -> Bookmark,
    ) -> Option<Fault> {
        let key = xxh3_128(batch.text_of(triple.subject).as_bytes());
        let name = || match batch.term(triple.subject) {
            Term::Iri(iri) => Quoted(iri).to_string(),
            _ => "this blank node".to_owned(),
        };
        let object = hash(batch, triple.object);
        if let Some(&first) = self.objects.get(&(key, fact)) {
            let property = rdf_local(batch, triple.predicate).filter(|_| first != object)?;
            return Some(suspicious(format!("{} has more than one rdf:{property}", name())));
        }
        self.objects.insert((key, fact), object);
        let subject = self.subjects.entry(key).or_default();
        subject.add(fact);
        if subject.is_whole() {
            subject.suspect = None;
        } else if subject.suspect.is_none() {
            let serial = self.next_serial;
            (subject.suspect, self.next_serial) = (Some(serial), serial + 1);
            self.suspects.push(Suspect { subject: key, serial, name: name(), place: place() });
        }
        None
    }

    /// Most suspects are cleared by the next few triples, and are forgotten here.
    pub fn unlocated(&mut self) -> impl Iterator<Item = &mut Fault> {
        let mut recent = self.suspects.split_off(self.located);
        recent.retain(|suspect| self.subject_of(suspect).is_some());
        self.suspects.append(&mut recent);
        let first = std::mem::replace(&mut self.located, self.suspects.len());
        self.suspects[first..].iter_mut().filter_map(|suspect| suspect.place.unlocated())
    }

    /// The subject, unless it has been whole since the suspect was noted.
    fn subject_of(&self, suspect: &Suspect) -> Option<&Subject> {
        self.subjects.get(&suspect.subject).filter(|it| it.suspect == Some(suspect.serial))
    }

    pub fn finish(self) -> Vec<Fault> {
        let mut findings = Vec::new();
        for suspect @ Suspect { name, place, .. } in &self.suspects {
            let lacks = self.subject_of(suspect).into_iter().flat_map(Subject::lacks);
            findings.extend(lacks.map(|lack| place.place(suspicious(format!("{name} {lack}")))));
        }
        findings
    }
}

impl Subject {
    fn add(&mut self, fact: Fact) {
        match fact {
            Fact::IsStatement => self.is_statement = true,
            Fact::IsAlt => self.is_alt = true,
            Fact::HasPart(part) => self.parts[part] = true,
            Fact::HasMember(number) => {
                self.members += 1;
                self.highest_member = self.highest_member.max(number);
            }
        }
    }

    fn lacks_part(&self) -> bool {
        self.is_statement && self.parts.contains(&false)
    }

    fn lacks_default(&self) -> bool {
        self.is_alt && self.members == 0
    }

    fn lacks_member(&self) -> bool {
        self.members < self.highest_member
    }

    fn is_whole(&self) -> bool {
        !(self.lacks_part() || self.lacks_default() || self.lacks_member())
    }

    /// Each as the rest of a sentence about the subject.
    fn lacks(&self) -> impl Iterator<Item = String> {
        let part = self.lacks_part().then(|| {
            let missing = PARTS.iter().zip(self.parts).filter(|&(_, is_given)| !is_given);
            let missing: Vec<_> = missing.map(|(part, _)| format!("rdf:{part}")).collect();
            format!("is an rdf:Statement without {}", missing.join(" and "))
        });
        let default = self.lacks_default().then(|| "is an rdf:Alt without a member".to_owned());
        let member = self.lacks_member().then(|| {
            format!("has rdf:_{}, but not all the members before it", self.highest_member)
        });
        [part, default, member].into_iter().flatten()
    }
}

/// The same for equal terms, in any batch.
fn hash(batch: &Builder, mut term: TermId) -> u64 {
    let state = FixedState::default();
    let mut outer = 0;
    loop {
        match batch.term(term) {
            Term::Iri(text) | Term::Blank(text) => return state.hash_one((outer, text)),
            Term::Literal(literal) => {
                let datatype = literal.datatype.map(|datatype| batch.text_of(datatype));
                let datatype = datatype.filter(|iri| iri.strip_prefix(XSD) != Some("string"));
                let tag = (datatype, literal.language, literal.direction);
                return state.hash_one((outer, literal.text, tag));
            }
            Term::Triple(Triple { subject, predicate, object }) => {
                outer = state.hash_one((outer, batch.text_of(subject), batch.text_of(predicate)));
                term = object;
            }
        }
    }
}
