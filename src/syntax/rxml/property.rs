//! The value of an RxML property: one object, or a list once there is a second.

use crate::batch::Resource;
use crate::fault::{Quoted, Result};
use crate::syntax::breach;
use crate::syntax::grammar::members::Members;
use crate::syntax::grammar::owned::{Object, Output, Statement, rdf};

pub(in crate::syntax) struct Property {
    subject: Resource,
    predicate: Resource,
    statement_id: Option<Resource>,
    value: Value,
}

#[derive(Default)]
enum Value {
    #[default]
    None,
    One(Object),
    /// An `rdf:List` without a member so far, which may still turn out to be `rdf:nil`.
    EmptyList {
        name: Option<Resource>,
    },
    Many(Members),
}

impl Property {
    pub fn new(subject: Resource, predicate: Resource, statement_id: Option<Resource>) -> Self {
        Self { subject, predicate, statement_id, value: Value::None }
    }

    fn state(&self, object: Object, out: &mut Output<'_>) -> Result<()> {
        let (subject, predicate) = (self.subject.clone(), self.predicate.clone());
        out.assert(Statement { subject, predicate, object }, self.statement_id.as_ref())
    }

    /// Applies `list` and `listType`.
    pub fn begin_list(
        &mut self,
        name: Option<Resource>,
        list_type: Option<&str>,
        out: &mut Output<'_>,
    ) -> Result<()> {
        self.value = match list_type.unwrap_or("rdf:List") {
            "rdf:List" => Value::EmptyList { name },
            class @ ("rdf:Seq" | "rdf:Bag" | "rdf:Alt") => {
                let id = name.unwrap_or_else(|| out.fresh_blank());
                self.state(id.clone().into(), out)?;
                Value::Many(Members::container(id, &class["rdf:".len()..], out)?)
            }
            other => {
                let choices = "rdf:List, rdf:Seq, rdf:Bag or rdf:Alt";
                let message = format!("listType must be {choices}, not {}", Quoted(other));
                out.skip_attribute(breach(message))?;
                Value::EmptyList { name }
            }
        };
        Ok(())
    }

    fn list_of(
        &self,
        first: Object,
        name: Option<Resource>,
        out: &mut Output<'_>,
    ) -> Result<Members> {
        let head = name.unwrap_or_else(|| out.fresh_blank());
        self.state(head.clone().into(), out)?;
        let mut list = Members::list();
        list.push(first, Some(head), out)?;
        Ok(list)
    }

    pub fn push(&mut self, object: Object, out: &mut Output<'_>) -> Result<()> {
        let mut members = match std::mem::take(&mut self.value) {
            Value::None => {
                self.value = Value::One(object);
                return Ok(());
            }
            Value::EmptyList { name } => {
                self.value = Value::Many(self.list_of(object, name, out)?);
                return Ok(());
            }
            Value::One(first) => self.list_of(first, None, out)?,
            Value::Many(members) => members,
        };
        members.push(object, None, out)?;
        self.value = Value::Many(members);
        Ok(())
    }

    /// `literal` is the value if there was no other.
    pub fn end(mut self, literal: Option<Object>, out: &mut Output<'_>) -> Result<()> {
        match std::mem::take(&mut self.value) {
            Value::None => literal.map_or(Ok(()), |literal| self.state(literal, out)),
            Value::One(object) => self.state(object, out),
            Value::EmptyList { name } => {
                if name.is_some() {
                    out.note_ignored("an empty rdf:List is rdf:nil, so its name is not used");
                }
                self.state(rdf("nil").into(), out)
            }
            Value::Many(members) => members.close(out),
        }
    }
}
