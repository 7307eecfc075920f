//! The IDs of a document that many workers read.
//!
//! A guess *claims* its IDs on its own worker, so adopting it costs the driver nothing for each ID.
//! Whenever two declarations meet, a guess among them becomes void. The driver then reads that text
//! itself, in order, and so reports the same repetition as it would alone.

use std::sync::{Arc, Mutex};

use super::table::{Key, Table};
use crate::sync::lock;

const SHARDS: usize = 64;
/// The owner of the IDs that the driver has read itself.
const DRIVER: u32 = u32::MAX;

/// Each ID with its owner: [`DRIVER`], or an index into `claims`.
type Shard = Table<u32>;

pub(crate) struct Registry {
    shards: Box<[Mutex<Shard>]>,
    /// Locked after a shard, never before.
    claims: Mutex<Vec<Status>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Status {
    Pending,
    Confirmed,
    /// Its IDs count as not declared.
    Void,
}

/// The IDs of one guess. Dropping the claim gives them up.
pub(crate) struct Claim {
    registry: Arc<Registry>,
    number: u32,
}

fn shard_of(key: Key) -> usize {
    key.shard() % SHARDS
}

/// Gives `key` to `owner`, unless it has an owner that `yields` refuses to displace.
#[inline]
fn insert(shard: &mut Shard, key: Key, owner: u32, yields: impl FnOnce(usize) -> bool) -> bool {
    match shard.insert(key, owner) {
        None => true,
        Some(rival) if *rival != DRIVER && yields(*rival as usize) => {
            *rival = owner;
            true
        }
        Some(_) => false,
    }
}

impl Registry {
    /// Takes over the IDs that the driver has declared so far.
    pub(super) fn of(declared: &Table<()>) -> Self {
        let mut shards = vec![Vec::new(); SHARDS];
        declared.keys().for_each(|key| shards[shard_of(key)].push(key));
        let shards = shards.iter().map(|keys| Mutex::new(Shard::of(keys, DRIVER)));
        Self { shards: shards.collect(), claims: Mutex::default() }
    }

    /// Declares an ID for the driver. Returns false if it is a repetition.
    pub(super) fn declare(&self, key: Key) -> bool {
        let yields = |rival| self.settle(rival, Status::Void) == Status::Void;
        insert(&mut lock(&self.shards[shard_of(key)]), key, DRIVER, yields)
    }

    /// Claims the IDs of a guess, unless one of them may be a repetition.
    pub fn claim(self: &Arc<Self>, keys: &mut [Key]) -> Option<Claim> {
        let mut claims = lock(&self.claims);
        let number = u32::try_from(claims.len()).ok().filter(|&number| number != DRIVER)?;
        claims.push(Status::Pending);
        drop(claims);
        let claim = Claim { registry: self.clone(), number };
        // Each guess begins at another shard, so that workers do not queue behind each other.
        keys.sort_unstable_by_key(|&key| (shard_of(key) + 7 * number as usize) % SHARDS);
        for run in keys.chunk_by(|&a, &b| shard_of(a) == shard_of(b)) {
            let shard = &mut lock(&self.shards[shard_of(run[0])]);
            run.iter().for_each(|&key| shard.prefetch(key));
            let yields = |rival: usize| lock(&self.claims)[rival] == Status::Void;
            if !run.iter().all(|&key| insert(shard, key, number, yields)) {
                return None;
            }
        }
        Some(claim)
    }

    /// Gives a pending claim its final status, and returns the status that it then has.
    fn settle(&self, claim: usize, outcome: Status) -> Status {
        let status = &mut lock(&self.claims)[claim];
        if *status == Status::Pending {
            *status = outcome;
        }
        *status
    }
}

impl Claim {
    /// Makes the IDs count as declared. Returns false if the driver has declared one meanwhile.
    pub fn confirm(self) -> bool {
        self.registry.settle(self.number as usize, Status::Confirmed) == Status::Confirmed
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        self.registry.settle(self.number as usize, Status::Void);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn claim(registry: &Arc<Registry>, ids: &[&str]) -> Option<Claim> {
        registry.claim(&mut ids.iter().map(|id| Key::of(id)).collect::<Vec<_>>())
    }

    #[test]
    fn only_confirmed_ids_count_as_declared() {
        let registry = Arc::new(Registry::of(&Table::of(&[Key::of("a0")], ())));
        assert!(claim(&registry, &["a", "b"]).unwrap().confirm());
        drop(claim(&registry, &["c"]).unwrap());
        let overtaken = claim(&registry, &["d", "e"]).unwrap();
        assert!(claim(&registry, &["e"]).is_none() && claim(&registry, &["f", "f"]).is_none());
        let declared = ["a0", "a", "c", "d", "f", "d"].map(|id| registry.declare(Key::of(id)));
        assert_eq!(declared, [false, false, true, true, true, false]);
        assert!(!overtaken.confirm());
        assert!(claim(&registry, &["e"]).is_some() && claim(&registry, &["d"]).is_none());
    }
}
