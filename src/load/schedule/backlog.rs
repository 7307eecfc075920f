//! Bounds the bytes that wait for the consumer.
//!
//! Each channel to the consumer has an account. One that the consumer has reached may hold the
//! limit by itself, so it waits only for deliveries that the consumer can take, and the earliest
//! group can always go on. Those that an ordered load has yet to reach share the limit once more.

use std::cell::RefCell;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use crossbeam_channel::{Receiver, Sender, bounded};

use crate::sync::lock;

#[derive(Clone)]
pub(in crate::load) struct Account {
    backlog: Arc<Mutex<Backlog>>,
    balance: Arc<Balance>,
}

/// It changes only while the backlog is locked.
struct Balance {
    /// Accounts are made about in input order, so the lowest will be reached soonest.
    number: u64,
    is_reached: AtomicBool,
    bytes: AtomicUsize,
}

struct Backlog {
    limit: usize,
    /// The bytes of all accounts that the consumer has not reached.
    unreached: usize,
    accounts: u64,
    requests: Vec<Request>,
}

struct Request {
    balance: Arc<Balance>,
    bytes: usize,
    granted: Sender<()>,
}

/// The bytes of one delivery. They count until this is dropped.
pub(in crate::load) struct Charge {
    account: Account,
    bytes: usize,
}

thread_local! {
    /// That of the group which this thread drives. Decoders ask for helpers, and know no groups.
    static DRIVEN: RefCell<Option<Account>> = const { RefCell::new(None) };
}

impl Backlog {
    /// A delivery of any size is let in while the limit is not reached.
    fn has_room(&self, balance: &Balance) -> bool {
        let is_reached = balance.is_reached.load(Relaxed);
        self.limit > if is_reached { balance.bytes.load(Relaxed) } else { self.unreached }
    }

    fn replace(&mut self, balance: &Balance, old: usize, new: usize) {
        balance.bytes.store(balance.bytes.load(Relaxed) - old + new, Relaxed);
        if !balance.is_reached.load(Relaxed) {
            self.unreached = self.unreached - old + new;
        }
    }

    fn grant_requests(&mut self) {
        while let Some((index, _)) = (self.requests.iter().enumerate())
            .filter(|(_, request)| self.has_room(&request.balance))
            .min_by_key(|(_, request)| request.balance.number)
        {
            let Request { balance, bytes, granted } = self.requests.remove(index);
            self.replace(&balance, 0, bytes);
            let _ = granted.send(());
        }
    }
}

impl Account {
    /// That of the channel at which the consumer starts.
    pub fn first(limit: usize) -> Self {
        let backlog = Backlog { limit, unreached: 0, accounts: 0, requests: Vec::new() };
        let balance = Balance { number: 0, is_reached: true.into(), bytes: 0.into() };
        Self { backlog: Arc::new(backlog.into()), balance: balance.into() }
    }

    /// Another account of the same load, which the consumer has yet to reach.
    pub fn branch(&self) -> Self {
        let mut backlog = lock(&self.backlog);
        backlog.accounts += 1;
        let balance =
            Balance { number: backlog.accounts, is_reached: false.into(), bytes: 0.into() };
        Self { backlog: self.backlog.clone(), balance: balance.into() }
    }

    /// The consumer has begun to read this account's channel.
    pub fn reach(&self) {
        let mut backlog = lock(&self.backlog);
        backlog.unreached -= self.balance.bytes.load(Relaxed);
        self.balance.is_reached.store(true, Relaxed);
        backlog.grant_requests();
    }

    /// Charges for a delivery. While there is no room, it calls `wait`, which must return
    /// `Ok` only after a message on its channel.
    pub fn charge<E>(
        &self,
        bytes: usize,
        wait: impl FnOnce(&Receiver<()>) -> Result<(), E>,
    ) -> Result<Charge, E> {
        let mut backlog = lock(&self.backlog);
        if backlog.has_room(&self.balance) {
            backlog.replace(&self.balance, 0, bytes);
        } else {
            let (granted, grant) = bounded(1);
            backlog.requests.push(Request { balance: self.balance.clone(), bytes, granted });
            drop(backlog);
            wait(&grant)?;
        }
        Ok(Charge { account: self.clone(), bytes })
    }

    /// Runs the driver of a group that delivers to this account.
    pub fn drive<T>(self, driver: impl FnOnce() -> T) -> T {
        let outer = DRIVEN.replace(Some(self));
        let result = driver();
        DRIVEN.set(outer);
        result
    }
}

/// Whether this thread drives a group that the consumer has yet to reach.
pub(super) fn is_ahead_of_consumer() -> bool {
    DRIVEN.with_borrow(|it| it.as_ref().is_some_and(|it| !it.balance.is_reached.load(Relaxed)))
}

impl Charge {
    pub fn resize(&mut self, bytes: usize) {
        let mut backlog = lock(&self.account.backlog);
        backlog.replace(&self.account.balance, std::mem::replace(&mut self.bytes, bytes), bytes);
        backlog.grant_requests();
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.resize(0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The charge, or the channel on which it would be waited for.
    fn ask(account: &Account, bytes: usize) -> Result<Charge, Receiver<()>> {
        account.charge(bytes, |grant| Err(grant.clone()))
    }

    #[test]
    fn a_delivery_of_any_size_gets_in_and_the_next_waits_for_it() {
        let account = Account::first(10);
        let mut huge = ask(&account, 1000).ok().unwrap();
        let grant = ask(&account, 1).err().unwrap();
        huge.resize(10);
        assert!(grant.is_empty());
        drop(huge);
        assert!(!grant.is_empty());
    }

    #[test]
    fn later_groups_share_one_limit_and_cannot_hold_up_the_one_that_is_read() {
        let first = Account::first(10);
        let [a, b, c, d] = [(); 4].map(|()| first.branch());
        let held = ask(&d, 10).ok().unwrap();
        let grants = [&c, &b, &a].map(|account| ask(account, 10).err().unwrap());
        let granted = || grants.each_ref().map(|grant| !grant.is_empty());
        a.reach();
        assert_eq!(granted(), [false, false, true]);
        drop(held);
        assert_eq!(granted(), [false, true, true]);
    }
}
