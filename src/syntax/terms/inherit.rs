//! Applies the attributes that change the [`Scope`] of an element.

use std::sync::Arc;

use super::emitter::Emitter;
use super::iri::Base;
use super::scope::Scope;
use super::vocabulary::AttributeRole;
use crate::batch::Direction;
use crate::fault::{Code, Fault, Quoted, Repair, Result};
use crate::syntax::{Attribute, breach};

impl Scope {
    /// Applies `xml:base`.
    pub fn with_base(&self, value: &str, offset: u64, out: &mut Emitter) -> Result<Self> {
        Ok(Self { base: self.base_inside(value, offset, out)?, ..self.clone() })
    }

    /// A relative `xml:base` without a base is no fault until an IRI needs it.
    fn base_inside(&self, value: &str, offset: u64, out: &mut Emitter) -> Result<Option<Base>> {
        if let Some(base) = out.quick_base(value) {
            return Ok(Some(base));
        }
        match out.resolve_text(value, self.base.as_ref(), offset) {
            Ok(text) => Ok(Some(Base::new(text.into()))),
            Err(fault) if fault.code() == Code::NoBase => Ok(None),
            Err(fault) => Err(fault),
        }
    }

    /// Applies `xml:lang`.
    pub fn with_language(&self, value: &str, offset: u64, out: &mut Emitter) -> Result<Self> {
        Ok(Self { language: language(value, offset, out)?, ..self.clone() })
    }

    /// Applies `xml:base`, `xml:lang`, `its:dir` and `rdf:version`, and passes over the rest.
    pub fn inside(
        &self,
        attributes: &[Attribute<'_>],
        offset: u64,
        out: &mut Emitter,
    ) -> Result<Self> {
        let mut scope = self.clone();
        for &Attribute { name, value } in attributes {
            match name.meaning.attribute {
                AttributeRole::Base => scope.base = self.base_inside(value, offset, out)?,
                AttributeRole::Language => scope.language = language(value, offset, out)?,
                AttributeRole::Version => scope.is_rdf12 = !matches!(value, "" | "1.0" | "1.1"),
                AttributeRole::Direction => match value {
                    "" => scope.direction = None,
                    "ltr" => scope.direction = Some(Direction::Ltr),
                    "rtl" => scope.direction = Some(Direction::Rtl),
                    _ => {
                        let message = format!("its:dir must be ltr or rtl, not {}", Quoted(value));
                        let (fault, repair) = (breach(message), Repair::SkippedAttribute);
                        out.repair(fault, repair, "passes over the attribute", offset)?;
                    }
                },
                _ => {}
            }
        }
        Ok(scope)
    }

    /// Warns if a literal in this scope goes without the direction that `its:dir` gives it. Only
    /// the literal can tell, since an `rdf:version` may stand further in than the `its:dir`.
    #[inline]
    pub fn check_direction(&self, offset: u64, out: &mut Emitter) {
        if self.ignores_direction() && self.language.is_some() {
            let message = "its:dir has no effect on this literal without rdf:version=\"1.2\"";
            out.warn(Fault::new(Code::Ignored, message).at(offset));
        }
    }
}

/// The tag that an `xml:lang` gives.
fn language(value: &str, offset: u64, out: &mut Emitter) -> Result<Option<Arc<str>>> {
    let mut language = out.languages.get(value);
    if language.is_none() && !value.is_empty() {
        language = out.languages.mend(value);
        let remedy = match &language {
            Some(mended) => format!("read as '{mended}'"),
            None => "the text is kept without it".to_owned(),
        };
        let message = format!("{} is not a well-formed language tag", Quoted(value));
        out.mend(Fault::new(Code::InvalidLanguage, message), &remedy, offset)?;
    }
    Ok(language)
}
