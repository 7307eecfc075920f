//! Follows the XML around embedded RDF, for the base and language that it passes down.
//!
//! Its attributes are applied only when some RDF inherits them, so that the rest cause no faults.

use crate::fault::Result;
use crate::syntax::terms::vocabulary::AttributeRole;
use crate::syntax::{Element, Emitter, Scope};

#[derive(Default)]
pub(super) struct Host {
    /// The open elements that are not RDF.
    pub depth: usize,
    /// The `xml:base` and `xml:lang` of open elements, outermost first.
    settings: Vec<Setting>,
    /// The document's scope, then the scope after each of the first settings.
    scopes: Vec<Scope>,
    /// The depth of the open element whose bare node elements make up the last block of RDF.
    block_parent: Option<usize>,
}

struct Setting {
    depth: usize,
    is_base: bool,
    value: Box<str>,
}

impl Host {
    pub fn reset(&mut self) {
        self.depth = 0;
        self.settings.clear();
        self.scopes.clear();
        self.block_parent = None;
    }

    pub fn start(&mut self, element: &Element<'_>, out: &Emitter) {
        if self.depth == 0 {
            self.scopes.push(out.outer_scope.clone());
        }
        self.depth += 1;
        for attribute in element.attributes {
            let role = attribute.name.meaning.attribute;
            if matches!(role, AttributeRole::Base | AttributeRole::Language) {
                let (depth, is_base) = (self.depth, role == AttributeRole::Base);
                self.settings.push(Setting { depth, is_base, value: attribute.value.into() });
            }
        }
    }

    pub fn end(&mut self) {
        while self.settings.pop_if(|setting| setting.depth == self.depth).is_some() {}
        self.scopes.truncate(self.settings.len() + 1);
        self.block_parent.take_if(|depth| *depth == self.depth);
        self.depth -= 1;
    }

    /// Notes a root of some RDF, and says whether it begins a block with identifiers of its own.
    /// Bare node elements may refer to their siblings, so those share one.
    pub fn begins_block(&mut self, is_bare_node: bool) -> bool {
        let parent = is_bare_node.then_some(self.depth);
        std::mem::replace(&mut self.block_parent, parent) != parent || !is_bare_node
    }

    /// Makes the scope at this point the emitter's outer scope.
    pub fn pass_down(&mut self, offset: u64, out: &mut Emitter) -> Result<()> {
        while let Some(scope) = self.scopes.last() {
            let Some(Setting { is_base, value, .. }) = self.settings.get(self.scopes.len() - 1)
            else {
                out.outer_scope = scope.clone();
                break;
            };
            let apply = if *is_base { Scope::with_base } else { Scope::with_language };
            self.scopes.push(apply(scope, value, offset, out)?);
        }
        Ok(())
    }
}
