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
    /// What a lenient load may still take back.
    recent: Vec<Fact>,
}

#[derive(Default)]
pub(super) struct Container {
    pub resources: Vec<Resource>,
    pub has_literals: bool,
}

enum Fact {
    Mention(Arc<str>),
    Container(Resource),
    /// The member is `None` for a literal.
    Member(Resource, Option<Resource>),
}

impl Index {
    /// Notes a subject or an object.
    pub fn mention(&mut self, resource: &Resource) {
        if let Resource::Iri(iri) = resource {
            self.recent.push(Fact::Mention(iri.clone()));
        }
    }

    pub fn container(&mut self, id: &Resource) {
        self.recent.push(Fact::Container(id.clone()));
    }

    pub fn member(&mut self, container: &Resource, member: Option<&Resource>) {
        self.recent.push(Fact::Member(container.clone(), member.cloned()));
    }

    pub fn keep(&mut self) {
        for fact in self.recent.drain(..) {
            match fact {
                Fact::Mention(iri) => drop(self.iris.insert(iri)),
                // `aboutEach` cannot name a blank node.
                Fact::Container(Resource::Blank(_)) | Fact::Member(Resource::Blank(_), _) => {}
                Fact::Container(id) => drop(self.containers.entry(id).or_default()),
                Fact::Member(id, member) => {
                    let container = self.containers.entry(id).or_default();
                    container.has_literals |= member.is_none();
                    container.resources.extend(member);
                }
            }
        }
    }

    pub fn forget(&mut self) {
        self.recent.clear();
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
