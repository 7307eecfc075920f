//! Reads the start tags of syntaxes that have a fixed set of attributes.

use super::owned::Output;
use super::productions::{Parsed, Refusal};
use crate::fault::{Code, Fault, Quoted, Repair, Result};
use crate::syntax::terms::vocabulary::{ElementRole, RDF};
use crate::syntax::{Attribute, Element, Name, breach, misplaced};
use crate::xml::XML_NAMESPACE;

/// The names that one attribute may have, as namespace and local name.
pub(crate) type Spellings = &'static [(&'static str, &'static str)];

pub(crate) const XML_LANG: Spellings = &[(XML_NAMESPACE, "lang")];

/// The values of the `allowed` attributes. A lenient load passes over any other.
pub(crate) fn attributes<'a, const N: usize>(
    element: &Element<'a>,
    allowed: [Spellings; N],
    out: &mut Output<'_>,
) -> Result<[Option<&'a str>; N]> {
    let mut values = [None; N];
    for &attribute in element.attributes {
        let name = (attribute.name.namespace(), attribute.name.local());
        match allowed.iter().position(|spellings| spellings.contains(&name)) {
            Some(slot) => fill(&mut values[slot], attribute, out)?,
            None => out.skip_attribute(not_allowed(attribute.name, element))?,
        }
    }
    Ok(values)
}

/// Refuses the attributes of an element that can have none.
pub(crate) fn no_attributes(element: &Element<'_>, out: &mut Output<'_>) -> Result<()> {
    attributes(element, [], out).map(drop)
}

/// Notes the value of an attribute that has several spellings.
pub(crate) fn fill<'a>(
    slot: &mut Option<&'a str>,
    attribute: Attribute<'a>,
    out: &mut Output<'_>,
) -> Result<()> {
    if slot.is_none() {
        *slot = Some(attribute.value);
        return Ok(());
    }
    let name = Quoted(attribute.name.qualified());
    out.skip_attribute(breach(format!("the attribute {name} is also given in another spelling")))
}

/// Of attributes that exclude each other, given with their names, leaves only the first.
pub(crate) fn at_most_one<'a, const N: usize>(
    element: &Element<'_>,
    mut choices: [(&str, Option<&'a str>); N],
    out: &mut Output<'_>,
) -> Result<[Option<&'a str>; N]> {
    let mut given = choices.iter_mut().filter(|(_, value)| value.is_some());
    if let Some((first, _)) = given.next() {
        for (other, value) in given {
            let fault = misplaced(element, &format!("has both {first} and {other}"));
            out.repair(fault, Repair::SkippedAttribute, &format!("passes over {other}"))?;
            *value = None;
        }
    }
    Ok(choices.map(|(_, value)| value))
}

/// Refuses a name that cannot be a property. A lenient load accepts `rdf:resource`.
pub(crate) fn check_property_name(element: &Element<'_>, out: &mut Output<'_>) -> Parsed<()> {
    let name = element.name;
    match name.meaning.element {
        ElementRole::Plain => Ok(()),
        ElementRole::Unqualified => Err(Refusal::of(element, "has no namespace")),
        _ if (name.namespace(), name.local()) == (RDF, "resource") => {
            let fault = misplaced(element, "cannot be a property");
            Ok(out.repair(fault, Repair::Reinterpreted, "reads it as an ordinary predicate")?)
        }
        _ => Err(Refusal::of(element, "cannot be a property")),
    }
}

#[cold]
pub(crate) fn not_allowed(attribute: &Name, element: &Element<'_>) -> Fault {
    let (attribute, element) = (Quoted(attribute.qualified()), Quoted(element.name.qualified()));
    breach(format!("the attribute {attribute} is not allowed on {element} here"))
}

/// The fault of a document whose root is not the one that its syntax has.
#[cold]
pub(crate) fn wrong_root(root: &Element<'_>, syntax: &str, expected: (&str, &str)) -> Fault {
    let (namespace, local) = expected;
    let found = [root.name.namespace(), root.name.local()].concat();
    let message = format!("the root of {syntax} is '{namespace}{local}', not {}", Quoted(&found));
    Fault::new(Code::WrongFormat, message)
}
