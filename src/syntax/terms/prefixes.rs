//! Gathers the prefixes that are in scope on the roots of a document's RDF.

use std::sync::Arc;

use foldhash::HashMap;

use crate::batch::{Builder, Prefix};
use crate::syntax::Element;

/// In a host document, later roots add prefixes only while there are no more than this. Each root
/// has all the declarations around it in scope, so the time could otherwise be quadratic.
const MOST_MERGED: usize = 256;

/// Remembers the last root, since the next one mostly has the same declarations.
#[derive(Default)]
pub(crate) struct Prefixes {
    declarations: Vec<(Box<str>, Box<str>)>,
    in_scope: Option<Arc<[Prefix]>>,
}

impl Prefixes {
    /// Adds those in scope on `root` to the batch's open span. An earlier root's prefix stays.
    pub fn add(&mut self, root: &Element<'_>, is_first_root: bool, batch: &mut Builder) {
        if !is_first_root && root.bindings().nth(MOST_MERGED).is_some() {
            return;
        }
        let known = self.declarations.iter().map(|(prefix, namespace)| (&**prefix, &**namespace));
        if !root.bindings().eq(known) {
            self.declarations = root.bindings().map(|(p, n)| (p.into(), n.into())).collect();
            self.in_scope = in_scope(root);
        } else if !is_first_root {
            return;
        }
        let earlier = if is_first_root { None } else { batch.prefixes() };
        match (earlier, &self.in_scope) {
            (None, in_scope) => batch.set_prefixes(in_scope.clone()),
            (Some(earlier), Some(in_scope)) if earlier.len() <= MOST_MERGED => {
                let is_new = |prefix: &&Prefix| earlier.iter().all(|it| it.name != prefix.name);
                let all = earlier.iter().chain(in_scope.iter().filter(is_new));
                batch.set_prefixes(Some(all.cloned().collect()));
            }
            (Some(_), _) => {}
        }
    }
}

/// The declarations that are not hidden by a later one, in the order of the document.
fn in_scope(root: &Element<'_>) -> Option<Arc<[Prefix]>> {
    let last: HashMap<_, _> = root.bindings().enumerate().map(|(at, (p, _))| (p, at)).collect();
    let holds = |&(at, (name, iri)): &(usize, (&str, &str))| {
        last[name] == at && name != "xml" && !iri.is_empty()
    };
    let holding = root.bindings().enumerate().filter(holds);
    let prefixes: Arc<[_]> =
        holding.map(|(_, (name, iri))| Prefix::new(name.into(), iri.into(), 0)).collect();
    (!prefixes.is_empty()).then_some(prefixes)
}
