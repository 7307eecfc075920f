//! A mapped file whose pages leave memory once they are parsed.
//!
//! The map is divided into windows, each with a count of the ranges in use that overlap it. When
//! the count falls to zero, the window's pages are released. Windows are aligned like page tables,
//! because the kernel also maps the neighbours of a touched page, up to that boundary, and would
//! otherwise bring released pages back.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use memmap2::{Mmap, MmapOptions};

use super::file::WatchedFile;

/// What one page table maps.
const NARROW_WINDOW: usize = 2 << 20;
/// Each release interrupts every core of the load, so wide windows keep releases rare.
const WIDE_WINDOW: usize = 4 * NARROW_WINDOW;
/// Further maps get narrow windows, since every thread may be reading a file of its own.
const MOST_WIDE_MAPS: usize = 2;

/// The maps of the process that have wide windows.
static WIDE_MAPS: AtomicUsize = AtomicUsize::new(0);

struct WindowSize(usize);

impl WindowSize {
    fn choose() -> Self {
        let one_more = |maps| (maps < MOST_WIDE_MAPS).then_some(maps + 1);
        let is_wide = WIDE_MAPS.try_update(Ordering::Relaxed, Ordering::Relaxed, one_more).is_ok();
        Self(if is_wide { WIDE_WINDOW } else { NARROW_WINDOW })
    }
}

impl Drop for WindowSize {
    fn drop(&mut self) {
        WIDE_MAPS.fetch_sub(usize::from(self.0 == WIDE_WINDOW), Ordering::Relaxed);
    }
}

struct Mapping {
    /// It comes first, so that it is dropped before the map.
    #[cfg(unix)]
    _registration: super::rescue::Registration,
    map: Mmap,
    source: Arc<WatchedFile>,
    window: WindowSize,
    /// The distance from the start of the first window to the start of the map.
    misalignment: usize,
    users: Box<[AtomicUsize]>,
}

impl Mapping {
    /// The windows that hold a range and the byte after it.
    fn windows(&self, range: &Range<usize>) -> Range<usize> {
        let window_of = |offset| (offset + self.misalignment) / self.window.0;
        window_of(range.start)..window_of(range.end) + 1
    }

    #[cfg(unix)]
    fn release(&self, window: usize) {
        let start = (window * self.window.0).saturating_sub(self.misalignment);
        let end = ((window + 1) * self.window.0 - self.misalignment).min(self.map.len());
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
pub struct MappedRange {
    mapping: Arc<Mapping>,
    range: Range<usize>,
}

impl MappedRange {
    /// Maps a file and gives the empty range at its start; `None` if it cannot be mapped.
    pub fn map(source: &Arc<WatchedFile>) -> Option<Self> {
        source.watch().ok()?;
        let length = source.size().try_into().ok()?;
        // SAFETY: the file must not change during the load. `Options::memory_map` states that, and
        // turns mapping off for callers who cannot promise it.
        let map = unsafe { MmapOptions::new().len(length).map(&source.file) }.ok()?;
        #[cfg(unix)]
        let _ = map.advise(memmap2::Advice::Sequential);
        let window = WindowSize::choose();
        let misalignment = map.as_ptr().addr() % window.0;
        let windows = 0..=(misalignment + map.len()) / window.0;
        let users = windows.map(|_| AtomicUsize::new(0)).collect();
        let mapping = Mapping {
            #[cfg(unix)]
            _registration: super::rescue::Registration::new(&map, source),
            map,
            source: source.clone(),
            window,
            misalignment,
            users,
        };
        Some(Self::new(Arc::new(mapping), 0..0))
    }

    fn new(mapping: Arc<Mapping>, range: Range<usize>) -> Self {
        for users in &mapping.users[mapping.windows(&range)] {
            users.fetch_add(1, Ordering::Relaxed);
        }
        Self { mapping, range }
    }

    /// Another range of the same file.
    pub fn other(&self, range: Range<usize>) -> Self {
        Self::new(self.mapping.clone(), range)
    }

    pub fn start(&self) -> usize {
        self.range.start
    }

    pub fn source(&self) -> &Arc<WatchedFile> {
        &self.mapping.source
    }

    pub fn file(&self) -> &[u8] {
        &self.mapping.map
    }

    pub fn bytes(&self) -> &[u8] {
        &self.mapping.map[self.range.clone()]
    }
}

impl Drop for MappedRange {
    fn drop(&mut self) {
        for window in self.mapping.windows(&self.range) {
            if self.mapping.users[window].fetch_sub(1, Ordering::AcqRel) == 1 {
                self.mapping.release(window);
            }
        }
    }
}
