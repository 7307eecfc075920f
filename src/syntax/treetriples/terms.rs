//! The terms of TreeTriples: ids, and the value of an `o`.

use crate::batch::Resource;
use crate::fault::{Code, Fault, Quoted, Repair, Result};
use crate::syntax::grammar::owned::{Output, is_language_type, rdf};
use crate::syntax::grammar::productions::Content;
use crate::syntax::grammar::tags::at_most_one;
use crate::syntax::terms::iri::claims_scheme;
use crate::syntax::{Element, Scope, breach};
use crate::xml::is_ncname;

pub(in crate::syntax) enum Value {
    Resource(Resource),
    Literal { datatype: Option<Resource>, scope: Scope },
}

/// An IRI or a blank node.
pub(super) fn id(written: &str, scope: &Scope, out: &mut Output<'_>) -> Result<Resource> {
    let text = written.trim_ascii();
    if text != written {
        let fault = breach(format!("{} has white space around it", Quoted(written)));
        out.repair(fault, Repair::Reinterpreted, "trims it")?;
    }
    let Some(label) = text.strip_prefix("_:") else {
        if !claims_scheme(text) {
            let fault = breach(format!("{} is not an absolute IRI", Quoted(text)));
            out.repair(fault, Repair::Reinterpreted, "resolves it against the base")?;
        }
        return out.iri(text, scope);
    };
    if !(label.is_ascii() && is_ncname(label)) {
        let message = format!("{} is not '_:' and an XML name in ASCII", Quoted(text));
        out.repair(Fault::new(Code::InvalidId, message), Repair::Reinterpreted, "accepts it")?;
    }
    out.labelled_blank(label)
}

/// The fault of a blank node where an IRI belongs, if `text` is one.
pub(super) fn misplaced_blank(text: &str) -> Option<Fault> {
    let is_blank = text.trim_ascii().starts_with("_:");
    is_blank.then(|| breach(format!("{} is a blank node, where an IRI belongs", Quoted(text))))
}

/// Reads the `id`, `parse`, `datatype` and `xml:lang` of an `o`.
pub(super) fn value(
    element: &Element<'_>,
    [object, mut parse, mut datatype, language]: [Option<&str>; 4],
    scope: &Scope,
    out: &mut Output<'_>,
) -> Result<(Value, Content)> {
    if let Some(other) = parse.take_if(|parse| *parse != "xml") {
        out.skip_attribute(breach(format!("parse on o must be xml, not {}", Quoted(other))))?;
    }
    if let Some(fault) = datatype.and_then(misplaced_blank) {
        out.skip_attribute(fault)?;
        datatype = None;
    }
    let choices = [
        ("id", object),
        ("parse", parse),
        ("datatype", datatype),
        ("xml:lang", language.filter(|_| !is_language_type(datatype))),
    ];
    let [object, parse, datatype, _] = at_most_one(element, choices, out)?;
    if let Some(object) = object {
        return Ok((Value::Resource(id(object, scope, out)?), Content::Empty("id")));
    }
    let datatype = datatype.map(|datatype| id(datatype, scope, out)).transpose()?;
    if datatype.as_ref().is_some_and(|datatype| *datatype == rdf("XMLLiteral")) {
        let fault = breach("an XML literal has parse=\"xml\", not a datatype");
        out.repair(fault, Repair::Reinterpreted, "accepts it")?;
    }
    let scope = out.in_language(language, scope)?;
    let datatype = out.datatype(datatype, &scope)?;
    let content = if parse.is_some() { Content::Xml } else { Content::Text };
    Ok((Value::Literal { datatype, scope }, content))
}
