//! TreeTriples, David Powell's tree of subjects, predicates and objects (2006).

mod terms;

use terms::Value;

use crate::batch::Resource;
use crate::fault::{Quoted, Repair, Result};
use crate::syntax::grammar::members::Members;
use crate::syntax::grammar::owned::{Object, Output, Statement, text_of};
use crate::syntax::grammar::productions::{
    Content, Literal, Parsed, Productions, Refusal, is_html,
};
use crate::syntax::grammar::tags::{Spellings, XML_LANG, attributes, no_attributes};
use crate::syntax::terms::ids::Ids;
use crate::syntax::{Element, Name, Scope, breach, misplaced};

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
    /// A list may be without members, so it never counts as empty.
    Members {
        members: Members,
        is_empty: bool,
    },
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

impl TreeTriples {
    pub fn new(scope: Scope, ids: &Ids) -> Self {
        Self { scope, subjects: ids.another(), predicates: ids.another(), has_unasserted: false }
    }

    /// `unasserted` holds the subjects so far, inside `d parse="statement"`.
    fn s(
        &mut self,
        element: &Element<'_>,
        unasserted: Option<&mut Ids>,
        out: &mut Output<'_>,
    ) -> Parsed<Frame> {
        let id = only_id(element, out)?;
        let (subject, is_asserted) = (terms::id(id, &self.scope, out)?, unasserted.is_none());
        if !unasserted.unwrap_or(&mut self.subjects).declare(text_of(&subject))? {
            read_both(&format!("the subject {} has a second s element", Quoted(id)), out)?;
        }
        self.predicates.clear();
        Ok(Frame::Subject { subject, is_asserted, is_empty: true })
    }

    fn p(&mut self, element: &Element<'_>, out: &mut Output<'_>) -> Parsed<Resource> {
        let id = only_id(element, out)?;
        if let Some(fault) = terms::misplaced_blank(id) {
            return Err(Refusal::Element(fault));
        }
        let predicate = terms::id(id, &self.scope, out)?;
        if !self.predicates.declare(text_of(&predicate))? {
            let id = Quoted(id);
            read_both(&format!("the predicate {id} has a second p element in one s"), out)?;
        }
        Ok(predicate)
    }

    /// `naming` is the attribute that may name the statement or the list cell here.
    fn o(
        &self,
        element: &Element<'_>,
        naming: Spellings,
        out: &mut Output<'_>,
    ) -> Parsed<Option<(Frame, Content)>> {
        let [name, forms @ ..] = attributes(element, [naming, ID, PARSE, DATATYPE, XML_LANG], out)?;
        let name = name.map(|name| terms::id(name, &self.scope, out)).transpose()?;
        let (value, content) = terms::value(element, forms, &self.scope, out)?;
        Ok(Some((Frame::Object { name, value }, content)))
    }

    fn d(&mut self, element: &Element<'_>, out: &mut Output<'_>) -> Parsed<Frame> {
        let [parse, id] = attributes(element, [PARSE, ID], out)?;
        if matches!(parse, Some("list" | "statement")) && id.is_some() {
            out.skip_attribute(misplaced(element, "can have an id only if it is a container"))?;
        }
        let class = match parse.unwrap_or_default() {
            "list" => return Ok(Frame::Members { members: Members::list(), is_empty: false }),
            "statement" => {
                if std::mem::replace(&mut self.has_unasserted, true) {
                    read_both("a document can have only one d with parse=\"statement\"", out)?;
                }
                return Ok(Frame::Unasserted { subjects: self.subjects.another(), is_empty: true });
            }
            "seq" => Some("Seq"),
            "bag" => Some("Bag"),
            "alt" => Some("Alt"),
            "container" => None,
            _ => {
                let complaint = "needs a parse of list, seq, bag, alt, container or statement";
                return Err(Refusal::of(element, complaint));
            }
        };
        let id = id.ok_or_else(|| Refusal::of(element, "needs an id"))?;
        let id = terms::id(id, &self.scope, out)?;
        let members = match class {
            Some(class) => Members::container(id, class, out)?,
            None => Members::of(id),
        };
        Ok(Frame::Members { members, is_empty: true })
    }
}

fn only_id<'a>(element: &Element<'a>, out: &mut Output<'_>) -> Parsed<&'a str> {
    let [id] = attributes(element, [ID], out)?;
    id.ok_or_else(|| Refusal::of(element, "needs an id"))
}

/// Refuses the repetition of an element that the schema allows once.
fn read_both(message: &str, out: &mut Output<'_>) -> Result<()> {
    out.repair(breach(message), Repair::Reinterpreted, "reads both")
}

fn state_object(
    parent: &mut Frame,
    name: Option<Resource>,
    object: Object,
    out: &mut Output<'_>,
) -> Result<()> {
    match parent {
        Frame::Predicate { subject, predicate, is_asserted, .. } => {
            let (subject, predicate) = (subject.clone(), predicate.clone());
            let statement = Statement { subject, predicate, object };
            if *is_asserted {
                return out.assert(statement, name.as_ref());
            }
            let id = name.unwrap_or_else(|| out.fresh_blank());
            out.reify(&id, statement)
        }
        Frame::Members { members, .. } => members.push(object, name, out),
        _ => Ok(()),
    }
}

impl Productions for TreeTriples {
    type Frame = Frame;

    const XML_LITERAL: &str = "parse=\"xml\"";

    fn start(
        &mut self,
        parent: Option<&mut Frame>,
        element: &Element<'_>,
        out: &mut Output<'_>,
    ) -> Parsed<Option<(Frame, Content)>> {
        let Some(parent) = parent else {
            no_attributes(element, out)?;
            return Ok(Some((Frame::Root, Content::Elements)));
        };
        if let Frame::Unasserted { is_empty, .. }
        | Frame::Members { is_empty, .. }
        | Frame::Subject { is_empty, .. }
        | Frame::Predicate { is_empty, .. } = parent
        {
            *is_empty = false;
        }
        if element.name.namespace() != NAMESPACE {
            return Err(Refusal::of(element, "is not in the TreeTriples namespace"));
        }
        let frame = match (parent, element.name.local()) {
            (Frame::Root, "s") => self.s(element, None, out)?,
            (Frame::Root, "d") => self.d(element, out)?,
            (Frame::Unasserted { subjects, .. }, "s") => self.s(element, Some(subjects), out)?,
            (Frame::Subject { subject, is_asserted, .. }, "p") => {
                let (subject, predicate) = (subject.clone(), self.p(element, out)?);
                Frame::Predicate { subject, predicate, is_asserted: *is_asserted, is_empty: true }
            }
            (Frame::Predicate { .. }, "o") => return self.o(element, STMT_ID, out),
            (Frame::Members { members: Members::List { .. }, .. }, "o") => {
                return self.o(element, LIST_ID, out);
            }
            (Frame::Members { .. }, "o") => return self.o(element, &[], out),
            (parent, _) => {
                let expected = match parent {
                    Frame::Root => "s or d",
                    Frame::Unasserted { .. } => "s",
                    Frame::Subject { .. } => "p",
                    _ => "o",
                };
                return Err(Refusal::of(element, &format!("stands where {expected} belongs")));
            }
        };
        Ok(Some((frame, Content::Elements)))
    }

    fn end(
        &mut self,
        frame: Frame,
        parent: Option<&mut Frame>,
        literal: Option<Literal<'_>>,
        out: &mut Output<'_>,
    ) -> Result<()> {
        let lack = match frame {
            Frame::Object { name, value } => {
                let object = match value {
                    Value::Resource(resource) => Some(resource.into()),
                    Value::Literal { datatype, scope } => {
                        literal.map(|literal| literal.object(datatype, &scope))
                    }
                };
                let both = parent.zip(object);
                return both.map_or(Ok(()), |(parent, it)| state_object(parent, name, it, out));
            }
            Frame::Members { is_empty: true, .. } => "a container in d needs at least one o",
            Frame::Members { members, .. } => return members.close(out),
            Frame::Unasserted { is_empty: true, .. } => {
                "a d with parse=\"statement\" needs at least one s"
            }
            Frame::Subject { is_empty: true, .. } => "an s needs at least one p",
            Frame::Predicate { is_empty: true, .. } => "a p needs at least one o",
            _ => return Ok(()),
        };
        out.repair(breach(lack), Repair::Reinterpreted, "accepts an empty one")
    }

    /// Markup without a prefix falls into the root's default namespace.
    fn is_markup(&self, name: &Name, _is_in_text: bool) -> bool {
        is_html(name)
            || (name.namespace() == NAMESPACE && !matches!(name.local(), "s" | "p" | "o" | "d"))
    }
}
