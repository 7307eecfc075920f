//! What the workers of a load share, and how one of them waits.

use std::any::Any;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::thread::ThreadId;

use crossbeam_channel::{Receiver, Sender, bounded, select_biased};

use super::Stopped;
use super::delivery::{Delivery, Summary};
use super::listing::{Group, Listing, Rank};
use super::tasks::Tasks;
use crate::batch::{Batch, Dictionary, Pool, Storage};
use crate::fault::Fault;
use crate::input::Context;
use crate::options::Options;
use crate::syntax::Parser;

pub(super) type Convert = Box<dyn Fn(Batch) -> Box<dyn Any + Send> + Send + Sync>;
type Task = Box<dyn FnOnce(&mut Hand) + Send>;

pub(super) struct Crew {
    pub context: Arc<Context>,
    pub threads: usize,
    pub dictionary: Option<Dictionary>,
    /// Finishing a batch costs enough to be worth a task.
    pub finishing_is_costly: bool,
    pub stop: Arc<Stop>,
    /// Listings that have entries for more workers.
    pub invitations: Channel<Weak<Listing>>,
    /// Holds nothing, so a group passes only to a worker that is idle.
    pub hand_overs: Channel<Group>,
    convert: Convert,
    pool: Arc<Pool<Storage>>,
    tasks: Tasks<Task>,
    /// Workers that would run a task.
    waiting: AtomicUsize,
    has_failure: AtomicBool,
    /// The failure that is first in input order, if failures end the load.
    failure: Mutex<Option<(Rank, Fault)>>,
}

pub(super) struct Channel<T> {
    pub sender: Sender<T>,
    pub receiver: Receiver<T>,
}

impl<T> From<(Sender<T>, Receiver<T>)> for Channel<T> {
    fn from((sender, receiver): (Sender<T>, Receiver<T>)) -> Self {
        Self { sender, receiver }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Ends every wait of a load at once.
pub(super) struct Stop {
    /// Disconnects when the load stops.
    pub signal: Receiver<()>,
    is_raised: AtomicBool,
    state: Mutex<(Option<Sender<()>>, Option<Fault>)>,
}

impl Stop {
    fn new() -> Self {
        let (sender, signal) = bounded(0);
        Self { signal, is_raised: false.into(), state: Mutex::new((Some(sender), None)) }
    }

    /// The first reason that is given counts.
    pub fn raise(&self, reason: Option<Fault>) {
        let mut state = lock(&self.state);
        *state = (None, state.1.take().or(reason));
        self.is_raised.store(true, Relaxed);
    }

    pub fn is_raised(&self) -> bool {
        self.is_raised.load(Relaxed)
    }

    pub fn reason(&self) -> Option<Fault> {
        lock(&self.state).1.clone()
    }
}

impl Crew {
    pub fn new(options: Options, threads: usize, convert: Convert, converts: bool) -> Self {
        Self {
            threads,
            dictionary: options.dictionary.then(Dictionary::new),
            finishing_is_costly: converts || options.dictionary,
            context: Arc::new(Context::new(options)),
            stop: Arc::new(Stop::new()),
            invitations: bounded(4 * threads).into(),
            hand_overs: bounded(0).into(),
            convert,
            pool: Arc::new(Pool::new(4 * threads + 4)),
            tasks: Tasks::new(),
            waiting: 0.into(),
            has_failure: false.into(),
            failure: Mutex::new(None),
        }
    }

    pub fn options(&self) -> &Options {
        &self.context.options
    }

    pub fn parser(&self) -> Box<Parser> {
        Box::new(Parser::new(self.options(), &self.pool))
    }

    /// The deliveries that may wait in one channel.
    pub fn queue_length(&self) -> usize {
        2 * self.threads + 2
    }

    /// The waiting workers that one driver of a group can count on.
    pub fn helpers(&self) -> usize {
        let waiting = self.waiting.load(Relaxed);
        waiting.div_ceil(self.threads.saturating_sub(waiting).max(1))
    }

    /// Queues a task, best run by `home`, and returns the channel on which its result comes.
    pub fn spawn<T: Send + 'static>(
        &self,
        home: Option<ThreadId>,
        task: impl FnOnce(&mut Hand) -> T + Send + 'static,
    ) -> Receiver<T> {
        let (sender, receiver) = bounded(1);
        self.tasks.add(home, Box::new(move |hand| drop(sender.send(task(hand)))));
        receiver
    }

    pub fn finish(&self, mut batch: Batch) -> Delivery {
        if let Some(dictionary) = &self.dictionary {
            dictionary.number(&mut batch);
        }
        Delivery { summary: Summary::of(&batch), value: (self.convert)(batch) }
    }

    pub fn note_failure(&self, rank: &Rank, fault: &Fault) {
        let mut failure = lock(&self.failure);
        if failure.as_ref().is_none_or(|(first, _)| rank < first) {
            *failure = Some((rank.clone(), fault.clone()));
        }
        self.has_failure.store(true, Relaxed);
    }

    pub fn failure(&self) -> Option<Fault> {
        lock(&self.failure).as_ref().map(|(_, fault)| fault.clone())
    }

    /// Refuses work that comes after a failure. Work before it goes on, so that the error which is
    /// reported does not depend on timing.
    pub fn check(&self, rank: &Rank) -> Result<(), Stopped> {
        let is_superseded = || lock(&self.failure).as_ref().is_some_and(|(first, _)| first <= rank);
        if self.stop.is_raised() || (self.has_failure.load(Relaxed) && is_superseded()) {
            return Err(Stopped);
        }
        Ok(())
    }
}

/// One worker's access to the crew. It runs tasks whenever it has to wait.
pub(super) struct Hand {
    pub crew: Arc<Crew>,
    guesser: Option<Box<Parser>>,
}

/// What an idle worker is called to.
pub(super) enum Call {
    Join(Weak<Listing>),
    Drive(Group),
}

impl Hand {
    pub fn new(crew: Arc<Crew>) -> Self {
        Self { crew, guesser: None }
    }

    /// The parser for tasks, which may run while the worker's own is in mid-document.
    pub fn guesser(&mut self) -> &mut Parser {
        self.guesser.get_or_insert_with(|| self.crew.parser())
    }

    /// Calls `wait` until it gives something other than a task.
    fn help<T>(
        &mut self,
        mut wait: impl FnMut(&Crew) -> Result<Result<T, Stopped>, Option<Task>>,
    ) -> Result<T, Stopped> {
        self.crew.waiting.fetch_add(1, Relaxed);
        let outcome = loop {
            match wait(&self.crew) {
                Ok(outcome) => break outcome,
                Err(task) => task.into_iter().for_each(|task| task(self)),
            }
        };
        self.crew.waiting.fetch_sub(1, Relaxed);
        outcome
    }

    pub fn send<T>(&mut self, sender: &Sender<T>, value: T) -> Result<(), Stopped> {
        let mut value = match sender.try_send(value) {
            Ok(()) => return Ok(()),
            Err(error) => Some(error.into_inner()),
        };
        self.help(|crew| {
            select_biased! {
                recv(crew.stop.signal) -> _ => Ok(Err(Stopped)),
                send(sender, value.take().expect("a value is sent once")) -> sent => Ok(sent.map_err(|_| Stopped)),
                recv(crew.tasks.tickets) -> _ => Err(crew.tasks.take()),
            }
        })
    }

    pub fn receive<T>(&mut self, receiver: &Receiver<T>) -> Result<T, Stopped> {
        receiver.try_recv().or_else(|_| {
            self.help(|crew| {
                select_biased! {
                    recv(crew.stop.signal) -> _ => Ok(Err(Stopped)),
                    recv(receiver) -> value => Ok(value.map_err(|_| Stopped)),
                    recv(crew.tasks.tickets) -> _ => Err(crew.tasks.take()),
                }
            })
        })
    }

    pub fn idle(&mut self) -> Result<Call, Stopped> {
        self.help(|crew| {
            select_biased! {
                recv(crew.stop.signal) -> _ => Ok(Err(Stopped)),
                recv(crew.tasks.tickets) -> _ => Err(crew.tasks.take()),
                recv(crew.invitations.receiver) -> listing => Ok(listing.map(Call::Join).map_err(|_| Stopped)),
                recv(crew.hand_overs.receiver) -> group => Ok(group.map(Call::Drive).map_err(|_| Stopped)),
            }
        })
    }
}
