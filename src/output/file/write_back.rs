//! Moves a file to the disk while it is still being written, so that the final sync is short.

use std::fs::File;
use std::io;
use std::thread::JoinHandle;

use crossbeam_channel::Sender;

use crate::load::spawn_thread;

/// Bytes between two requests. A smaller file never gets a thread.
const STEP: usize = 8 << 20;

#[derive(Default)]
pub(super) struct WriteBack {
    unrequested: usize,
    /// Syncing waits for the disk, so it has a thread of its own.
    syncer: Option<(Sender<()>, JoinHandle<io::Result<()>>)>,
}

impl WriteBack {
    /// Takes note that `bytes` were written to `file`.
    pub fn advance(&mut self, file: &File, bytes: usize) {
        self.unrequested += bytes;
        if self.unrequested < STEP {
            return;
        }
        self.unrequested = 0;
        if self.syncer.is_none() {
            // Without a thread, `finish` just has more to do.
            self.syncer = start(file).ok();
        }
        if let Some((requests, _)) = &self.syncer {
            // A request that is waiting covers these bytes too.
            let _ = requests.try_send(());
        }
    }

    /// Returns when all of `file` is on the disk.
    pub fn finish(self, file: &File) -> io::Result<()> {
        if let Some((requests, syncer)) = self.syncer {
            drop(requests);
            // The system reports a failed write only once, and may have told that thread.
            syncer.join().map_err(|_| io::Error::other("syncing it panicked"))??;
        }
        file.sync_all()
    }
}

fn start(file: &File) -> io::Result<(Sender<()>, JoinHandle<io::Result<()>>)> {
    let file = file.try_clone()?;
    let (requests, requested) = crossbeam_channel::bounded(1);
    let sync = move || requested.iter().try_for_each(|()| file.sync_data());
    Ok((requests, spawn_thread("rdfbulk-sync".to_owned(), sync)?))
}
