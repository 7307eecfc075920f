//! What the workers and the consumer of one load share.

use std::sync::Arc;

use super::finish::{Convert, Finisher};
use super::memory;
use super::schedule::{Calls, Scheduler};
use super::statistics::Statistics;
use crate::allowance::Allowance;
use crate::batch::{Dictionary, Pool, Storage};
use crate::fault::Result;
use crate::input::Context;
use crate::options::Options;
use crate::syntax::Parser;

pub(super) struct Shared {
    pub context: Arc<Context>,
    pub scheduler: Arc<Scheduler>,
    pub calls: Calls,
    pub finisher: Finisher,
    /// For the blocks that are guessed at, and the guesses.
    pub look_ahead: Arc<Allowance>,
    pub statistics: Arc<Statistics>,
    pool: Arc<Pool<Storage>>,
}

impl Shared {
    pub fn new(options: &Options, convert: Option<Convert>) -> Result<Self> {
        let threads = options.thread_count();
        let scheduler = Arc::new(Scheduler::new(threads, options.ordered));
        let mut context = Context::try_new(options.clone())?;
        if threads > 1 {
            context.spawner = Some(scheduler.clone());
        }
        Ok(Self {
            context: Arc::new(context),
            scheduler,
            calls: Calls::new(threads),
            finisher: Finisher::new(options.dictionary.then(Dictionary::new), convert),
            look_ahead: Allowance::new(memory::look_ahead(options)),
            statistics: Arc::default(),
            pool: Arc::new(Pool::new(4 * threads + 4)),
        })
    }

    pub fn options(&self) -> &Options {
        &self.context.options
    }

    pub fn new_parser(&self) -> Box<Parser> {
        Box::new(Parser::new(self.options(), &self.pool))
    }
}
