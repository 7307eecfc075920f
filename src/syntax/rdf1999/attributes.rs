//! Sorts the attributes of an element into those of the syntax and the property attributes.

use crate::batch::Resource;
use crate::fault::{Quoted, Result};
use crate::syntax::grammar::owned::{Object, Output, rdf};
use crate::syntax::grammar::tags::{at_most_one, fill, not_allowed};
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

impl Word {
    fn name(self) -> &'static str {
        match self {
            Self::Id => "ID",
            Self::About => "about",
            Self::AboutEach => "aboutEach",
            Self::AboutEachPrefix => "aboutEachPrefix",
            Self::BagId => "bagID",
            Self::Resource => "resource",
            Self::ParseType => "parseType",
            Self::NodeId => "nodeID",
            Self::Datatype => "datatype",
            Self::Property => "a property attribute",
        }
    }
}

pub(super) struct Attributes<'a, 'b> {
    element: &'b Element<'a>,
    /// For [`Word::Property`], the name of the first such attribute.
    values: [Option<&'a str>; Word::Property as usize + 1],
    /// The scope inside the element.
    pub scope: Scope,
}

/// `None` for the attributes of XML itself.
pub(super) fn word(name: &Name) -> Option<Word> {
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

/// Applies `xml:base` and `xml:lang`.
pub(super) fn scope_inside(
    element: &Element<'_>,
    outer: &Scope,
    out: &mut Output<'_>,
) -> Result<Scope> {
    element.attributes.iter().try_fold(outer.clone(), |scope, attribute| {
        match attribute.name.meaning.attribute {
            Role::Base => scope.with_base(attribute.value, out.offset, out.emitter),
            Role::Language => out.in_language(Some(attribute.value), &scope),
            _ => Ok(scope),
        }
    })
}

impl<'a, 'b> Attributes<'a, 'b> {
    pub fn of(element: &'b Element<'a>, outer: &Scope, out: &mut Output<'_>) -> Result<Self> {
        let mut values = [None; _];
        for &attribute in element.attributes {
            let name = attribute.name;
            match word(name) {
                Some(Word::Property) => match check_property(name, element) {
                    Ok(()) => _ = values[Word::Property as usize].get_or_insert(name.qualified()),
                    Err(fault) => out.skip_attribute(fault)?,
                },
                Some(word) => fill(&mut values[word as usize], attribute, out)?,
                None => {}
            }
        }
        Ok(Self { element, values, scope: scope_inside(element, outer, out)? })
    }

    pub fn get(&self, word: Word) -> Option<&'a str> {
        self.values[word as usize]
    }

    /// The names of the attributes that are not among the `allowed` ones.
    fn others(&self, allowed: &[Word]) -> impl Iterator<Item = &'a Name> {
        let names = self.element.attributes.iter().map(|attribute| attribute.name);
        names.filter(|name| match word(name) {
            // Those that can be no property are reported already.
            Some(Word::Property) if check_property(name, self.element).is_err() => false,
            word => word.is_some_and(|word| !allowed.contains(&word)),
        })
    }

    /// Refuses every attribute but the `allowed` ones. A lenient load forgets the others.
    pub fn allow(&mut self, allowed: &[Word], out: &mut Output<'_>) -> Result<()> {
        for name in self.others(allowed).collect::<Vec<_>>() {
            out.skip_attribute(not_allowed(name, self.element))?;
            word(name).into_iter().for_each(|word| self.values[word as usize] = None);
        }
        Ok(())
    }

    /// The first of some attributes that exclude each other.
    pub fn one_of<const N: usize>(
        &self,
        words: [Word; N],
        out: &mut Output<'_>,
    ) -> Result<Option<(Word, &'a str)>> {
        let choices = words.map(|word| (word.name(), self.get(word)));
        let values = at_most_one(self.element, choices, out)?;
        Ok(words.into_iter().zip(values).find_map(|(word, value)| Some((word, value?))))
    }

    /// Production 6.10, `propAttr`: the predicates and objects.
    pub fn properties(&self, out: &mut Output<'_>) -> Result<Vec<(Resource, Object)>> {
        let is_property =
            |name| word(name) == Some(Word::Property) && check_property(name, self.element).is_ok();
        let all = self.element.attributes.iter();
        all.filter(|attribute| is_property(attribute.name))
            .map(|attribute| self.property(attribute.name, attribute.value, out))
            .collect()
    }

    fn property(
        &self,
        name: &Name,
        value: &str,
        out: &mut Output<'_>,
    ) -> Result<(Resource, Object)> {
        if name.meaning.attribute == Role::Type {
            return Ok((rdf("type"), out.resolve(value, &self.scope)?.into()));
        }
        out.emitter.check_size(value.len())?;
        // An attribute without a prefix comes from the namespace of its element (section 7.3).
        let predicate = match name.namespace() {
            "" => out.expand(self.element.name.namespace(), name.local(), &self.scope)?,
            _ => out.name(name, &self.scope)?,
        };
        Ok((predicate, Object::literal(value, None, &self.scope)))
    }
}

/// Refuses a name that cannot be a property attribute of `element`.
fn check_property(name: &Name, element: &Element<'_>) -> Result<()> {
    let local = name.local();
    let is_rdf_property =
        matches!(local, "type" | "value" | "subject" | "predicate" | "object") || is_ordinal(local);
    if matches!(name.meaning.attribute, Role::Reserved | Role::Annotation | Role::AnnotationNodeId)
    {
        return Err(not_allowed(name, element));
    }
    if name.namespace().is_empty() && element.name.namespace() == RDF && !is_rdf_property {
        let local = Quoted(local);
        return Err(breach(format!("the attribute {local} has no namespace and is not RDF's")));
    }
    Ok(())
}
