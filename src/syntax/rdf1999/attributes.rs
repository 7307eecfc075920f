//! Sorts the attributes of an element into those of the syntax and the property attributes.

use crate::batch::Resource;
use crate::fault::{Quoted, Result};
use crate::syntax::grammar::owned::{Object, Output, rdf};
use crate::syntax::grammar::tags::{fill, not_allowed};
use crate::syntax::terms::vocabulary::{AttributeRole as Role, RDF};
use crate::syntax::{Element, Name, Scope, breach};

/// `NodeId` and `Datatype` are younger than 1999, but documents that have `bagID` use them too.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Word {
    Id,
    About,
    AboutEach,
    AboutEachPrefix,
    BagId,
    Resource,
    ParseType,
    NodeId,
    Datatype,
    /// Any `propAttr`.
    Property,
}

pub(super) struct Attributes<'a, 'b> {
    element: &'b Element<'a>,
    values: [Option<&'a str>; Word::Property as usize + 1],
    /// The scope inside the element.
    pub scope: Scope,
}

/// `None` for the attributes of XML itself.
fn word(name: &Name) -> Option<Word> {
    Some(match name.meaning.attribute {
        Role::Id => Word::Id,
        Role::About => Word::About,
        Role::Withdrawn if name.local() == "aboutEach" => Word::AboutEach,
        Role::Withdrawn if name.local() == "bagID" => Word::BagId,
        Role::Withdrawn => Word::AboutEachPrefix,
        Role::Resource => Word::Resource,
        Role::ParseType => Word::ParseType,
        Role::NodeId => Word::NodeId,
        Role::Datatype => Word::Datatype,
        Role::Base | Role::Language | Role::Ignored => return None,
        _ => Word::Property,
    })
}

/// Whether the local name is that of a container membership property.
pub(super) fn is_ordinal(local: &str) -> bool {
    matches!(local.as_bytes(), [b'_', b'1'..=b'9', rest @ ..] if rest.iter().all(u8::is_ascii_digit))
}

impl<'a, 'b> Attributes<'a, 'b> {
    pub fn of(element: &'b Element<'a>, outer: &Scope, out: &mut Output<'_>) -> Result<Self> {
        let (mut values, mut scope) = ([None; _], outer.clone());
        for attribute in element.attributes {
            let (name, value) = (attribute.name, attribute.value);
            match (word(name), name.meaning.attribute) {
                (Some(Word::Property), _) => values[Word::Property as usize] = Some(value),
                (Some(word), _) => fill(&mut values[word as usize], name, value)?,
                (_, Role::Base) => scope = scope.with_base(value, out.offset, out.emitter)?,
                (_, Role::Language) => scope = out.in_language(Some(value), &scope)?,
                _ => {}
            }
        }
        Ok(Self { element, values, scope })
    }

    pub fn get(&self, word: Word) -> Option<&'a str> {
        self.values[word as usize]
    }

    /// Refuses every attribute but the `allowed` ones.
    pub fn allow(&self, allowed: &[Word]) -> Result<()> {
        let mut names = self.element.attributes.iter().map(|attribute| attribute.name);
        let stray = names.find(|name| word(name).is_some_and(|word| !allowed.contains(&word)));
        stray.map_or(Ok(()), |name| Err(not_allowed(name, self.element)))
    }

    /// Production 6.10, `propAttr`: the predicates and objects.
    pub fn properties(&self, out: &mut Output<'_>) -> Result<Vec<(Resource, Object)>> {
        let all = self.element.attributes.iter();
        all.filter(|attribute| word(attribute.name) == Some(Word::Property))
            .map(|attribute| self.property(attribute.name, attribute.value, out))
            .collect()
    }

    fn property(
        &self,
        name: &Name,
        value: &str,
        out: &mut Output<'_>,
    ) -> Result<(Resource, Object)> {
        let namespace = match name.meaning.attribute {
            Role::Type => return Ok((rdf("type"), out.resolve(value, &self.scope)?.into())),
            Role::Reserved | Role::Annotation | Role::AnnotationNodeId => {
                return Err(not_allowed(name, self.element));
            }
            _ if name.namespace().is_empty() => self.inherited_namespace(name.local())?,
            _ => name.namespace(),
        };
        out.emitter.check_size(value.len())?;
        let predicate = out.expand(namespace, name.local(), &self.scope)?;
        Ok((predicate, Object::literal(value, None, &self.scope)))
    }

    /// An attribute without a prefix comes from the namespace of its element (section 7.3).
    fn inherited_namespace(&self, local: &str) -> Result<&'a str> {
        let namespace = self.element.name.namespace();
        let is_rdf_property = matches!(local, "value" | "subject" | "predicate" | "object");
        if namespace == RDF && !is_rdf_property && !is_ordinal(local) {
            let local = Quoted(local);
            return Err(breach(format!("the attribute {local} has no namespace and is not RDF's")));
        }
        Ok(namespace)
    }
}
