//! The progress bar. It has its own thread, so it moves while the output blocks.

use std::io::{self, IsTerminal};
use std::sync::{Arc, OnceLock};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use rdfbulk::Handle;

/// A load that ends sooner shows no bar and never walks its inputs for their size.
const DELAY: Duration = Duration::from_millis(300);
const INTERVAL: Duration = Duration::from_millis(100);

/// How far a job is.
pub struct Progress {
    /// Empty for a job that has only one phase.
    pub phase: &'static str,
    pub unit: Unit,
    pub done: u64,
    pub total: Option<u64>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Bytes,
    /// They mean nothing to the user, who sees only a percentage.
    Steps,
}

impl Progress {
    pub fn bytes(done: u64, total: Option<u64>) -> Self {
        Self { phase: "", unit: Unit::Bytes, done, total }
    }

    pub fn steps(phase: &'static str, done: u64, total: u64) -> Self {
        Self { phase, unit: Unit::Steps, done, total: (total > 0).then_some(total) }
    }

    fn template(&self) -> &'static str {
        match (self.unit, self.total) {
            (Unit::Bytes, Some(_)) => {
                "{prefix}{wide_bar} {percent:>3}% of {decimal_total_bytes}  \
                 {decimal_bytes_per_sec:>12}  {eta:>3} left "
            }
            (Unit::Bytes, None) => {
                "{prefix}{spinner} {decimal_bytes}  {decimal_bytes_per_sec}  {elapsed} "
            }
            (Unit::Steps, Some(_)) => "{prefix}{wide_bar} {percent:>3}%  {eta:>3} left ",
            (Unit::Steps, None) => "{prefix}{spinner} {elapsed} ",
        }
    }
}

/// Measures a plain load.
pub fn of_load(handle: &Handle) -> impl FnMut() -> Progress + use<> {
    let (handle, sized) = (handle.clone(), handle.clone());
    let mut total = in_background(move || sized.bytes_total());
    move || Progress::bytes(handle.bytes_done(), total())
}

/// A function that starts `find` when first called, and gives `None` until that has returned.
/// Walking a large tree takes long, and neither the bar nor the exit should wait for it.
pub fn in_background(
    find: impl FnOnce() -> Option<u64> + Send + 'static,
) -> impl FnMut() -> Option<u64> {
    let (mut find, found) = (Some(find), Arc::new(OnceLock::new()));
    move || {
        if let Some(find) = find.take() {
            let found = found.clone();
            let _ = thread::Builder::new().spawn(move || found.set(find()));
        }
        found.get().copied().flatten()
    }
}

/// It is erased when dropped.
pub(super) struct Bar {
    bar: ProgressBar,
    stop: Sender<()>,
    painter: Option<JoinHandle<()>>,
}

impl Bar {
    pub fn on_terminal(measure: impl FnMut() -> Progress + Send + 'static) -> Option<Self> {
        if !io::stderr().is_terminal() {
            return None;
        }
        let bar = ProgressBar::with_draw_target(None, ProgressDrawTarget::hidden());
        let (stop, stopped) = crossbeam_channel::bounded(1);
        let shared_bar = bar.clone();
        let painter = thread::Builder::new().spawn(move || paint(&shared_bar, measure, &stopped));
        Some(Self { bar, stop, painter: Some(painter.ok()?) })
    }

    /// Takes the bar off the screen while `write` runs.
    pub fn suspend<T>(&self, write: impl FnOnce() -> T) -> T {
        self.bar.suspend(write)
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        let _ = self.stop.send(());
        let _ = self.painter.take().map(JoinHandle::join);
        self.bar.finish_and_clear();
    }
}

fn paint(bar: &ProgressBar, mut measure: impl FnMut() -> Progress, stopped: &Receiver<()>) {
    let mut shown = None;
    let mut wait = DELAY;
    while stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
        wait = INTERVAL;
        let progress = measure();
        let (phase, template) = (progress.phase, progress.template());
        let before = shown.replace((phase, template));
        if before != shown {
            bar.set_style(ProgressStyle::with_template(template).expect("the template is valid"));
            bar.set_prefix(if phase.is_empty() { String::new() } else { format!("{phase} ") });
        }
        match before {
            None => bar.set_draw_target(ProgressDrawTarget::stderr()),
            // The rate of one phase says nothing about the next.
            Some((earlier, _)) if earlier != phase => bar.reset(),
            Some(_) => {}
        }
        bar.update(|state| {
            progress.total.into_iter().for_each(|total| state.set_len(total));
            state.set_pos(progress.done);
        });
    }
}
