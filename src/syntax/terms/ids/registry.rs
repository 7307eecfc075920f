//! The IDs of a document that many workers read.
//!
//! A guess *claims* its IDs on its own worker, so adopting it costs the driver nothing for each ID.
//! Whenever two declarations meet, a guess among them becomes void. The driver then reads that text
//! itself, in order, and so reports the same repetition as it would alone.

use std::sync::{Arc, Mutex};

use super::overflow::{IdLimit, Overflow, OverflowFile};
use super::table::{Key, Table};
use crate::fault::Result;
use crate::sync::lock;

pub(super) const SHARDS: usize = 64;
/// The owner of the IDs that the driver has read itself.
const DRIVER: u32 = u32::MAX;

struct Shard {
    /// Each ID with its owner: [`DRIVER`], or an index into `claims`.
    table: Table<u32>,
    /// Declared IDs for which the table had no room.
    overflow: Overflow,
}

pub(crate) struct Registry {
    shards: Box<[Mutex<Shard>]>,
    /// Locked after a shard, never before.
    claims: Mutex<Vec<Status>>,
    /// `None` if the tables may grow without limit.
    file: Option<OverflowFile>,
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

impl Registry {
    /// Takes over the IDs that the driver has declared so far.
    pub(super) fn of(declared: &Table<()>, limit: Option<IdLimit>) -> Self {
        let mut shards = vec![Vec::new(); SHARDS];
        declared.entries().for_each(|(key, ())| shards[shard_of(key)].push(key));
        let shard = |keys| Shard { table: Table::of(keys, DRIVER), overflow: Overflow::default() };
        let shards = shards.iter().map(|keys| Mutex::new(shard(keys))).collect();
        Self { shards, claims: Mutex::default(), file: limit.map(OverflowFile::new) }
    }

    /// Gives `key` to `owner`, unless it has an owner that `yields` refuses to displace.
    #[inline]
    fn insert(
        &self,
        shard: &mut Shard,
        key: Key,
        owner: u32,
        yields: impl FnOnce(usize) -> bool,
    ) -> Result<bool> {
        if let Some(file) = &self.file {
            if shard.table.would_outgrow(file.shard_size()) && !file.try_growing() {
                self.make_room(shard, file)?;
            }
            if shard.overflow.contains(key, file)? {
                return Ok(false);
            }
        }
        Ok(match shard.table.insert(key, owner) {
            None => true,
            Some(rival) if *rival != DRIVER && yields(*rival as usize) => {
                *rival = owner;
                true
            }
            Some(_) => false,
        })
    }

    /// Moves the declared IDs to the file. If most are only claimed, the table grows instead.
    #[cold]
    fn make_room(&self, shard: &mut Shard, file: &OverflowFile) -> Result<()> {
        let (mut declared, mut pending, mut count) = (Vec::new(), Vec::new(), 0);
        let claims = lock(&self.claims);
        for (key, owner) in shard.table.entries() {
            count += 1;
            match if owner == DRIVER { Status::Confirmed } else { claims[owner as usize] } {
                Status::Confirmed => declared.push(key),
                Status::Pending => pending.push((key, owner)),
                Status::Void => {}
            }
        }
        drop(claims);
        if 2 * pending.len() < count {
            shard.overflow.add(declared, file)?;
            shard.table.keep_only(&pending);
        }
        Ok(())
    }

    /// Declares an ID for the driver. Returns false if it is a repetition.
    pub(super) fn declare(&self, key: Key) -> Result<bool> {
        let yields = |rival| self.settle(rival, Status::Void) == Status::Void;
        self.insert(&mut lock(&self.shards[shard_of(key)]), key, DRIVER, yields)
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
            run.iter().for_each(|&key| shard.table.prefetch(key));
            let yields = |rival: usize| lock(&self.claims)[rival] == Status::Void;
            // An error of the file is left for the driver to meet.
            if !run.iter().all(|&key| self.insert(shard, key, number, yields).unwrap_or(false)) {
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
    use std::collections::HashSet;

    use super::*;
    use crate::allowance::Allowance;

    fn claim(registry: &Arc<Registry>, ids: &[&str]) -> Option<Claim> {
        registry.claim(&mut ids.iter().map(|id| Key::of(id)).collect::<Vec<_>>())
    }

    #[test]
    fn only_confirmed_ids_count_as_declared() {
        let registry = Arc::new(Registry::of(&Table::of(&[Key::of("a0")], ()), None));
        assert!(claim(&registry, &["a", "b"]).unwrap().confirm());
        drop(claim(&registry, &["c"]).unwrap());
        let overtaken = claim(&registry, &["d", "e"]).unwrap();
        assert!(claim(&registry, &["e"]).is_none() && claim(&registry, &["f", "f"]).is_none());
        let declared =
            ["a0", "a", "c", "d", "f", "d"].map(|id| registry.declare(Key::of(id)).unwrap());
        assert_eq!(declared, [false, false, true, true, true, false]);
        assert!(!overtaken.confirm());
        assert!(claim(&registry, &["e"]).is_some() && claim(&registry, &["d"]).is_none());
    }

    #[test]
    fn ids_in_the_file_count_as_those_in_memory() {
        for filters in [0, 1 << 20] {
            let (filters, directory) = (Allowance::new(filters), std::env::temp_dir());
            let limit = IdLimit { tables: Allowance::new(0), filters, directory };
            let registry = Arc::new(Registry::of(&Table::default(), Some(limit)));
            let (mut rng, mut declared) = (fastrand::Rng::with_seed(1), HashSet::new());
            let waiting = claim(&registry, &["waiting"]).unwrap();
            for round in 0..90_000 {
                let id = rng.u32(..100_000).to_string();
                let is_new = !declared.contains(&id);
                match round % 3 {
                    0 => assert_eq!(registry.declare(Key::of(&id)), Ok(is_new)),
                    1 => assert_eq!(claim(&registry, &[&id]).is_some_and(Claim::confirm), is_new),
                    _ => {
                        assert_eq!(claim(&registry, &[&id]).is_some(), is_new);
                        continue;
                    }
                }
                declared.insert(id);
            }
            assert!(claim(&registry, &["waiting"]).is_none() && waiting.confirm());
            let in_memory = registry.shards.iter().map(|it| lock(it).table.entries().count());
            assert!(in_memory.sum::<usize>() <= 1024);
        }
    }
}
