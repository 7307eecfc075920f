//! TreeTriples, David Powell's tree of subjects, predicates and objects (2006).

use crate::batch::Resource;
use crate::fault::{Code, Fault, Quoted, Result};
use crate::syntax::grammar::members::Members;
use crate::syntax::grammar::owned::{Object, Output, Statement, rdf, text_of};
use crate::syntax::grammar::tags::{Spellings, XML_LANG, attributes, bare_root};
use crate::syntax::grammar::walker::{Content, Productions};
use crate::syntax::terms::ids::Ids;
use crate::syntax::terms::iri::claims_scheme;
use crate::syntax::{Element, Scope, breach, misplaced};
use crate::xml::is_ncname;

const NAMESPACE: &str = "http://djpowell.net/schemas/treetriples/1/";
pub(super) const ROOT: (&str, &str) = (NAMESPACE, "rdf");

const ID: Spellings = &[("", "id")];
const PARSE: Spellings = &[("", "parse")];
const DATATYPE: Spellings = &[("", "datatype")];
const STMT_ID: Spellings = &[("", "stmtId")];
const LIST_ID: Spellings = &[("", "listId")];

pub(super) struct TreeTriples {
    scope: Scope,
    subjects: Ids,
    /// Of the open `s`.
    predicates: Ids,
    has_unasserted: bool,
}

pub(super) enum Frame {
    Root,
    /// `d parse="statement"`, whose subjects are apart from the asserted ones.
    Unasserted {
        subjects: Ids,
        is_empty: bool,
    },
    Members(Members),
    Subject {
        subject: Resource,
        is_asserted: bool,
        is_empty: bool,
    },
    Predicate {
        subject: Resource,
        predicate: Resource,
        is_asserted: bool,
        is_empty: bool,
    },
    /// `name` is its `stmtId` or `listId`.
    Object {
        name: Option<Resource>,
        value: Value,
    },
}

pub(super) enum Value {
    Resource(Resource),
    Literal { datatype: Option<Resource>, scope: Scope },
}

impl TreeTriples {
    pub fn new(scope: Scope) -> Self {
        Self { scope, subjects: Ids::default(), predicates: Ids::default(), has_unasserted: false }
    }

    fn uri(&self, text: &str, out: &mut Output<'_>) -> Result<Resource> {
        let complaint = if text.starts_with("_:") {
            "is a blank node, where an IRI belongs"
        } else if text.trim_ascii() != text {
            "has white space around it"
        } else if !claims_scheme(text) {
            "is not an absolute IRI"
        } else {
            return out.resolve(text, &self.scope);
        };
        Err(breach(format!("{} {complaint}", Quoted(text))))
    }

    fn id(&self, text: &str, out: &mut Output<'_>) -> Result<Resource> {
        match text.strip_prefix("_:") {
            None => self.uri(text, out),
            Some(label) if (label.is_ascii() && is_ncname(label)) || out.emitter.is_lenient() => {
                out.labelled_blank(label)
            }
            Some(_) => {
                let message = format!("{} is not '_:' and an XML name in ASCII", Quoted(text));
                Err(Fault::new(Code::InvalidId, message).and("--lenient accepts it"))
            }
        }
    }

    /// `unasserted` holds the subjects so far, inside `d parse="statement"`.
    fn s(
        &mut self,
        element: &Element<'_>,
        unasserted: Option<&mut Ids>,
        out: &mut Output<'_>,
    ) -> Result<Frame> {
        let id = only_id(element)?;
        let (subject, is_asserted) = (self.id(id, out)?, unasserted.is_none());
        if !unasserted.unwrap_or(&mut self.subjects).declare(text_of(&subject)) {
            return Err(breach(format!("the subject {} has a second s element", Quoted(id))));
        }
        self.predicates.clear();
        Ok(Frame::Subject { subject, is_asserted, is_empty: true })
    }

    fn p(&mut self, element: &Element<'_>, out: &mut Output<'_>) -> Result<Resource> {
        let id = only_id(element)?;
        let predicate = self.uri(id, out)?;
        if !self.predicates.declare(text_of(&predicate)) {
            let id = Quoted(id);
            return Err(breach(format!("the predicate {id} has a second p element in one s")));
        }
        Ok(predicate)
    }

    /// `naming` is the attribute that may name the statement or the list cell here.
    fn o(
        &self,
        element: &Element<'_>,
        naming: Spellings,
        out: &mut Output<'_>,
    ) -> Result<(Frame, Content)> {
        let [name, forms @ ..] = attributes(element, [naming, ID, DATATYPE, PARSE, XML_LANG])?;
        let name = name.map(|name| self.id(name, out)).transpose()?;
        let literal = |datatype| Value::Literal { datatype, scope: self.scope.clone() };
        let (value, content) = match forms {
            [Some(id), None, None, None] => (Value::Resource(self.id(id, out)?), Content::Empty),
            [None, Some(datatype), None, None] => match self.uri(datatype, out)? {
                datatype if datatype == rdf("XMLLiteral") => {
                    return Err(breach("an XML literal has parse=\"xml\", not a datatype"));
                }
                datatype => (literal(Some(datatype)), Content::Text),
            },
            [None, None, Some("xml"), None] => (literal(Some(rdf("XMLLiteral"))), Content::Xml),
            [None, None, Some(other), None] => {
                return Err(breach(format!("parse on o must be xml, not {}", Quoted(other))));
            }
            [None, None, None, language] => {
                let scope = out.in_language(language, &self.scope)?;
                (Value::Literal { datatype: None, scope }, Content::Text)
            }
            _ => {
                return Err(misplaced(
                    element,
                    "has more than one of id, datatype, parse, xml:lang",
                ));
            }
        };
        Ok((Frame::Object { name, value }, content))
    }

    fn d(&mut self, element: &Element<'_>, out: &mut Output<'_>) -> Result<Frame> {
        let (class, id) = match attributes(element, [PARSE, ID])? {
            [Some("list" | "statement"), Some(_)] => {
                return Err(misplaced(element, "can have an id only if it is a container"));
            }
            [Some("list"), None] => return Ok(Frame::Members(Members::list())),
            [Some("statement"), None] if std::mem::replace(&mut self.has_unasserted, true) => {
                return Err(breach("a document can have only one d with parse=\"statement\""));
            }
            [Some("statement"), None] => {
                return Ok(Frame::Unasserted { subjects: Ids::default(), is_empty: true });
            }
            [Some("seq"), id] => (Some("Seq"), id),
            [Some("bag"), id] => (Some("Bag"), id),
            [Some("alt"), id] => (Some("Alt"), id),
            [Some("container"), id] => (None, id),
            _ => {
                let complaint = "needs a parse of list, seq, bag, alt, container or statement";
                return Err(misplaced(element, complaint));
            }
        };
        let id = self.id(id.ok_or_else(|| misplaced(element, "needs an id"))?, out)?;
        Ok(Frame::Members(match class {
            Some(class) => Members::container(id, class, out)?,
            None => Members::of(id),
        }))
    }
}

fn only_id<'a>(element: &Element<'a>) -> Result<&'a str> {
    let [id] = attributes(element, [ID])?;
    id.ok_or_else(|| misplaced(element, "needs an id"))
}

fn state_object(
    parent: &mut Frame,
    name: Option<Resource>,
    object: Object,
    out: &mut Output<'_>,
) -> Result<()> {
    match parent {
        Frame::Predicate { subject, predicate, is_asserted, is_empty } => {
            *is_empty = false;
            let (subject, predicate) = (subject.clone(), predicate.clone());
            let statement = Statement { subject, predicate, object };
            if *is_asserted {
                return out.assert(statement, name.as_ref());
            }
            let id = name.unwrap_or_else(|| out.fresh_blank());
            out.reify(&id, statement)
        }
        Frame::Members(members) => members.push(object, name, out),
        _ => Ok(()),
    }
}

impl Productions for TreeTriples {
    type Frame = Frame;

    fn start(
        &mut self,
        parent: Option<&mut Frame>,
        element: &Element<'_>,
        out: &mut Output<'_>,
    ) -> Result<Option<(Frame, Content)>> {
        let Some(parent) = parent else {
            return bare_root(element, out).map(|()| Some((Frame::Root, Content::TopLevel)));
        };
        if element.name.namespace() != NAMESPACE {
            return Err(misplaced(element, "is not in the TreeTriples namespace"));
        }
        let frame = match (parent, element.name.local()) {
            (Frame::Root, "s") => self.s(element, None, out)?,
            (Frame::Root, "d") => self.d(element, out)?,
            (Frame::Unasserted { subjects, is_empty }, "s") => {
                *is_empty = false;
                self.s(element, Some(subjects), out)?
            }
            (Frame::Subject { subject, is_asserted, is_empty }, "p") => {
                *is_empty = false;
                let (subject, predicate) = (subject.clone(), self.p(element, out)?);
                Frame::Predicate { subject, predicate, is_asserted: *is_asserted, is_empty: true }
            }
            (Frame::Predicate { .. }, "o") => return self.o(element, STMT_ID, out).map(Some),
            (Frame::Members(Members::List { .. }), "o") => {
                return self.o(element, LIST_ID, out).map(Some);
            }
            (Frame::Members(_), "o") => return self.o(element, &[], out).map(Some),
            (parent, _) => {
                let expected = match parent {
                    Frame::Root => "s or d",
                    Frame::Unasserted { .. } => "s",
                    Frame::Subject { .. } => "p",
                    _ => "o",
                };
                return Err(misplaced(element, &format!("stands where {expected} belongs")));
            }
        };
        Ok(Some((frame, Content::Elements)))
    }

    fn end(
        &mut self,
        frame: Frame,
        parent: Option<&mut Frame>,
        text: Option<&str>,
        out: &mut Output<'_>,
    ) -> Result<()> {
        match frame {
            Frame::Object { name, value } => {
                let object = match value {
                    Value::Resource(resource) => resource.into(),
                    Value::Literal { datatype, scope } => {
                        Object::literal(text.unwrap_or_default(), datatype, &scope)
                    }
                };
                parent.map_or(Ok(()), |parent| state_object(parent, name, object, out))
            }
            Frame::Members(Members::Container { count: 0, .. }) => {
                Err(breach("a container in d needs at least one o"))
            }
            Frame::Members(members) => members.close(out),
            Frame::Unasserted { is_empty: true, .. } => {
                Err(breach("a d with parse=\"statement\" needs at least one s"))
            }
            Frame::Subject { is_empty: true, .. } => Err(breach("an s needs at least one p")),
            Frame::Predicate { is_empty: true, .. } => Err(breach("a p needs at least one o")),
            _ => Ok(()),
        }
    }
}
