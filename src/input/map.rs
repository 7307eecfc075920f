//! A mapped file whose pages leave memory once they are parsed.
//!
//! The map is divided into windows, each with a count of the leases over it; the last lease to go
//! releases the window. Windows are aligned like page tables, because the kernel maps the
//! neighbours of a touched page, up to that boundary, and would bring released pages back.

use std::fs::File;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use memmap2::Mmap;

/// Four page tables. Each release interrupts every core of the load, so releases are kept rare.
const WINDOW: usize = 8 << 20;

struct Mapping {
    map: Mmap,
    /// The distance from the start of the first window to the start of the map.
    skew: usize,
    leases: Box<[AtomicUsize]>,
}

impl Mapping {
    /// The windows that hold a range and the byte after it.
    fn windows(&self, range: &Range<usize>) -> Range<usize> {
        (range.start + self.skew) / WINDOW..(range.end + self.skew) / WINDOW + 1
    }

    #[cfg(unix)]
    fn release(&self, window: usize) {
        let start = (window * WINDOW).saturating_sub(self.skew);
        let end = ((window + 1) * WINDOW - self.skew).min(self.map.len());
        if start < end {
            let advice = memmap2::UncheckedAdvice::DontNeed;
            // SAFETY: the map is a read-only view of a file, so a released page that is touched
            // again comes back with the same bytes. A refusal costs only memory.
            let _ = unsafe { self.map.unchecked_advise_range(advice, start, end - start) };
        }
    }

    #[cfg(not(unix))]
    fn release(&self, _window: usize) {}
}

/// A range of a mapped file that is in use.
pub(super) struct Lease {
    mapping: Arc<Mapping>,
    range: Range<usize>,
}

impl Lease {
    /// Maps a file and leases the empty range at its start; `None` if it cannot be mapped.
    pub fn map(file: &File) -> Option<Self> {
        // SAFETY: the file must not change during the load. `Options::memory_map` states that, and
        // turns mapping off for callers who cannot promise it.
        let map = unsafe { Mmap::map(file) }.ok()?;
        #[cfg(unix)]
        let _ = map.advise(memmap2::Advice::Sequential);
        let skew = map.as_ptr().addr() % WINDOW;
        let windows = 0..=(skew + map.len()) / WINDOW;
        let leases = windows.map(|_| AtomicUsize::new(0)).collect();
        Some(Self::new(Arc::new(Mapping { map, skew, leases }), 0..0))
    }

    fn new(mapping: Arc<Mapping>, range: Range<usize>) -> Self {
        for leases in &mapping.leases[mapping.windows(&range)] {
            leases.fetch_add(1, Ordering::Relaxed);
        }
        Self { mapping, range }
    }

    /// Leases another range of the same file.
    pub fn lease(&self, range: Range<usize>) -> Self {
        Self::new(self.mapping.clone(), range)
    }

    pub fn file(&self) -> &[u8] {
        &self.mapping.map
    }

    pub fn bytes(&self) -> &[u8] {
        &self.mapping.map[self.range.clone()]
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        for window in self.mapping.windows(&self.range) {
            if self.mapping.leases[window].fetch_sub(1, Ordering::AcqRel) == 1 {
                self.mapping.release(window);
            }
        }
    }
}
