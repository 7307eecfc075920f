//! Remembers what `aboutEach` and `aboutEachPrefix` can refer to, since they may come anywhere.

use std::ops::Range;
use std::sync::Arc;

use foldhash::{HashMap, HashSet};

use crate::batch::Resource;
use crate::syntax::grammar::owned::text_of;

#[derive(Default)]
pub(super) struct Index {
    pub containers: HashMap<Resource, Container>,
    iris: HashSet<Arc<str>>,
    /// `iris` in order, once a prefix is looked up.
    sorted: Vec<Resource>,
}

#[derive(Default)]
pub(super) struct Container {
    pub resources: Vec<Resource>,
    pub has_literals: bool,
}

impl Index {
    /// Notes a subject or an object.
    pub fn mention(&mut self, resource: &Resource) {
        if let Resource::Iri(iri) = resource {
            self.iris.insert(iri.clone());
        }
    }

    /// Notes a container, unless it is a blank node, which `aboutEach` cannot name.
    pub fn container(&mut self, id: &Resource) -> Option<&mut Container> {
        matches!(id, Resource::Iri(_)).then(|| self.containers.entry(id.clone()).or_default())
    }

    /// `member` is `None` for a literal.
    pub fn member(&mut self, container: &Resource, member: Option<&Resource>) {
        if let Some(container) = self.container(container) {
            container.has_literals |= member.is_none();
            container.resources.extend(member.cloned());
        }
    }

    /// Where the IRIs that begin with `prefix` are in [`Self::sorted`]. Nothing may be noted later.
    pub fn with_prefix(&mut self, prefix: &str) -> Range<usize> {
        if self.sorted.is_empty() {
            self.sorted.extend(std::mem::take(&mut self.iris).into_iter().map(Resource::Iri));
            self.sorted.sort_unstable_by(|a, b| text_of(a).cmp(text_of(b)));
        }
        let start = self.sorted.partition_point(|iri| text_of(iri) < prefix);
        start..start + self.sorted[start..].partition_point(|iri| text_of(iri).starts_with(prefix))
    }

    pub fn sorted(&self) -> &[Resource] {
        &self.sorted
    }
}
