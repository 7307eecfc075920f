//! The progress bar. It has its own thread, so it moves while the output blocks.

use std::io::{self, IsTerminal};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use rdfbulk::Handle;

/// A load that ends sooner shows no bar and never walks its inputs for their size.
const DELAY: Duration = Duration::from_millis(300);
const INTERVAL: Duration = Duration::from_millis(100);

const WITH_TOTAL: &str = "{wide_bar} {percent:>3}% of {decimal_total_bytes}  \
                          {decimal_bytes_per_sec:>12}  {eta:>3} left ";
const WITHOUT_TOTAL: &str = "{spinner} {decimal_bytes}  {decimal_bytes_per_sec}  {elapsed} ";

/// Erases the bar when dropped.
pub struct Progress {
    bar: ProgressBar,
    stop: Sender<()>,
    painter: Option<JoinHandle<()>>,
}

impl Progress {
    pub fn on_terminal(handle: &Handle) -> Option<Self> {
        if !io::stderr().is_terminal() {
            return None;
        }
        let bar = ProgressBar::with_draw_target(None, ProgressDrawTarget::hidden());
        let (stop, stopped) = crossbeam_channel::bounded(1);
        let (shared_bar, handle) = (bar.clone(), handle.clone());
        let painter = thread::Builder::new().spawn(move || paint(&shared_bar, &handle, &stopped));
        Some(Self { bar, stop, painter: Some(painter.ok()?) })
    }

    /// Takes the bar off the screen while `write` runs.
    pub fn suspend(&self, write: impl FnOnce()) {
        self.bar.suspend(write);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        let _ = self.stop.send(());
        let _ = self.painter.take().map(JoinHandle::join);
        self.bar.finish_and_clear();
    }
}

fn paint(bar: &ProgressBar, handle: &Handle, stopped: &Receiver<()>) {
    let goes_on = |wait| stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout);
    let set_style = |template| {
        bar.set_style(ProgressStyle::with_template(template).expect("the template is valid"));
    };
    if !goes_on(DELAY) {
        return;
    }
    let total = measure_aside(handle.clone());
    set_style(WITHOUT_TOTAL);
    bar.set_draw_target(ProgressDrawTarget::stderr());
    while goes_on(INTERVAL) {
        bar.set_position(handle.bytes_done());
        if let Ok(Some(total)) = total.try_recv() {
            set_style(WITH_TOTAL);
            bar.set_length(total);
        }
        bar.tick();
    }
}

/// Walking a large tree takes long, and neither the bar nor the exit should wait for it.
fn measure_aside(handle: Handle) -> Receiver<Option<u64>> {
    let (sender, receiver) = crossbeam_channel::bounded(1);
    let _ = thread::Builder::new().spawn(move || sender.send(handle.bytes_total()));
    receiver
}
