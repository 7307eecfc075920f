//! Reads the start tags of syntaxes that have a fixed set of attributes.

use super::owned::Output;
use crate::fault::{Code, Fault, Quoted, Result};
use crate::syntax::{Element, Name, breach};
use crate::xml::XML_NAMESPACE;

/// The names that one attribute may have, as namespace and local name.
pub(crate) type Spellings = &'static [(&'static str, &'static str)];

pub(crate) const XML_LANG: Spellings = &[(XML_NAMESPACE, "lang")];

/// The values of the `allowed` attributes. Any other attribute is refused.
pub(crate) fn attributes<'a, const N: usize>(
    element: &Element<'a>,
    allowed: [Spellings; N],
) -> Result<[Option<&'a str>; N]> {
    let mut values = [None; N];
    for attribute in element.attributes {
        let name = (attribute.name.namespace(), attribute.name.local());
        let slot = allowed.iter().position(|spellings| spellings.contains(&name));
        let slot = slot.ok_or_else(|| not_allowed(attribute.name, element))?;
        fill(&mut values[slot], attribute.name, attribute.value)?;
    }
    Ok(values)
}

/// Refuses the attributes of a root that can have none.
pub(crate) fn bare_root(root: &Element<'_>, out: &mut Output<'_>) -> Result<()> {
    let mut faults = root.attributes.iter().map(|attribute| not_allowed(attribute.name, root));
    faults.try_for_each(|fault| out.tolerate(fault, "passes over it"))
}

/// Notes the value of an attribute that has several spellings.
pub(crate) fn fill<'a>(slot: &mut Option<&'a str>, name: &Name, value: &'a str) -> Result<()> {
    slot.replace(value).map_or(Ok(()), |_| {
        let name = Quoted(name.qualified());
        Err(breach(format!("the attribute {name} is also given in another spelling")))
    })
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
