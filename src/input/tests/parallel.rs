//! One compressed stream on many threads.

use std::sync::Mutex;
use std::sync::atomic::AtomicUsize;

use super::*;
use crate::input::bytes::{ReaderSource, Source, Stream};
use crate::input::unpack::codec::{Codec, Decompressor};

type Task = Box<dyn FnOnce() + Send>;

/// What becomes of the tasks of a decoder.
#[derive(Clone, Copy, Debug)]
enum Helpers {
    /// Each runs on a thread of its own.
    Threads,
    /// Each runs before `spawn` returns, so they get as far ahead as they may.
    Eager,
    /// They are queued and never run.
    Busy,
    /// The load has other threads, but none is free.
    Absent,
}

struct Scheduler {
    helpers: Helpers,
    spawned: AtomicUsize,
    never_run: Mutex<Vec<Task>>,
}

impl Spawner for Scheduler {
    fn spawn(&self, task: Task) {
        self.spawned.fetch_add(1, Ordering::Relaxed);
        match self.helpers {
            Helpers::Threads => drop(std::thread::spawn(task)),
            Helpers::Eager => task(),
            Helpers::Busy | Helpers::Absent => self.never_run.lock().unwrap().push(task),
        }
    }

    fn threads(&self) -> usize {
        3
    }

    fn helpers(&self) -> usize {
        if matches!(self.helpers, Helpers::Absent) { 0 } else { 2 }
    }
}

#[derive(PartialEq)]
struct Decoded {
    text: Vec<u8>,
    fault: Option<Fault>,
}

/// What a stream decodes to, and how many tasks that spawned.
fn decode(packed: &[u8], helpers: Option<Helpers>, chunk_size: usize) -> (Decoded, usize) {
    let scheduler = helpers.map(|helpers| {
        Arc::new(Scheduler { helpers, spawned: 0.into(), never_run: Mutex::default() })
    });
    let mut context = Context::try_new(options(|o| o.chunk_size = chunk_size)).unwrap();
    context.spawner = scheduler.clone().map(|scheduler| scheduler as _);
    let rng = fastrand::Rng::with_seed(chunk_size as u64);
    let reader = &mut Trickle(io::Cursor::new(packed.to_vec()), rng);
    let (mut source, mut buffer) = (ReaderSource { reader, context: &context }, Vec::new());
    let mut input = Stream::new(&mut source, &mut buffer);
    let mut content = Decompressor::new(&mut input, Codec::of(packed).unwrap(), &context);
    let (mut text, mut room) = (Vec::new(), vec![0; 4096 + chunk_size]);
    let fault = loop {
        match content.read(&mut room) {
            Ok(count @ 1..) => text.extend_from_slice(&room[..count]),
            end => break end.err(),
        }
    };
    (Decoded { text, fault }, scheduler.map_or(0, |it| it.spawned.load(Ordering::Relaxed)))
}

/// Streams of this text in parts of about this size.
fn streams(text: &[u8], size: usize) -> [(&'static str, Vec<u8>); 6] {
    let members = |compress: pack::Compress| text.chunks(size).flat_map(compress).collect();
    [
        ("bgzip", members(pack::bgzip)),
        ("bzip2 blocks", pack::bzip2_blocks(text.chunks(size))),
        ("bzip2 streams", members(pack::bzip2)),
        ("xz blocks", pack::xz_blocks(text.chunks(size))),
        ("xz streams", members(|piece| pack::xz_blocks(piece.chunks(piece.len() / 2 + 1)))),
        ("zstd", members(pack::zstd)),
    ]
}

#[test]
fn every_codec_is_decoded_in_segments_whatever_the_helpers_do() {
    let text = xml(100_000);
    for (name, packed) in streams(&text, 10_000) {
        for (helpers, chunk_size) in [
            (Helpers::Threads, 3000),
            (Helpers::Eager, 10_000),
            (Helpers::Busy, 3000),
            (Helpers::Absent, 0),
        ] {
            let (decoded, tasks) = decode(&packed, Some(helpers), chunk_size);
            assert_eq!(decoded.fault, None, "{name}, {helpers:?}");
            assert!(decoded.text == text, "{name}, {helpers:?}");
            // A fall back to one decoder would give the right text too, but spawn no more tasks.
            match helpers {
                Helpers::Eager => assert!(tasks >= 8, "{name}: {tasks}"),
                Helpers::Absent => assert_eq!(tasks, 0),
                Helpers::Threads | Helpers::Busy => assert!(tasks > 0, "{name}"),
            }
        }
    }
}

fn assert_same_as_alone(name: &str, packed: &[u8], chunk_size: usize) -> Decoded {
    let (alone, _) = decode(packed, None, 0);
    for helpers in [Helpers::Threads, Helpers::Eager] {
        let (together, _) = decode(packed, Some(helpers), chunk_size);
        assert_eq!(together.fault, alone.fault, "{name}");
        assert!(together == alone, "{name}");
    }
    alone
}

#[test]
fn damage_gives_the_text_and_error_of_one_decoder() {
    let text = xml(120);
    let mut rng = fastrand::Rng::with_seed(3);
    for (name, packed) in streams(&text, 40) {
        for at in (6..packed.len()).filter(|at| at % 3 == 0 || at + 40 > packed.len()) {
            let mut damaged = packed.clone();
            damaged[at] ^= 1 << rng.u8(..8);
            let decoded = assert_same_as_alone(name, &damaged, 16);
            assert!(decoded.fault.is_some() || decoded.text == text, "{name} at {at}");
            assert!(text.starts_with(&assert_same_as_alone(name, &packed[..at], 16).text));
        }
    }
}

#[test]
fn the_combined_crc_of_bzip2_blocks_is_checked() {
    let text = xml(1000);
    let mut packed = pack::bzip2_blocks(text.chunks(100));
    let in_crc = packed.len() - 2;
    packed[in_crc] ^= 1;
    let decoded = assert_same_as_alone("bzip2", &packed, 0);
    assert!(decoded.fault.is_some() && decoded.text == text);
}

#[test]
fn the_text_before_a_malformed_bzip2_run_does_not_depend_on_any_size() {
    // Naming another row of the transform as the text gives a rotation of it. One of those ends in
    // four equal bytes, without the count that must follow them.
    let text = [xml(20), b"zzzzz".to_vec(), xml(21)].concat();
    let packed = pack::bzip2(&text);
    for row in 0..text.len() as u8 {
        let mut damaged = packed.clone();
        (damaged[16], damaged[17]) = (row >> 1, row << 7 | packed[17] & 0x7F);
        assert_same_as_alone("rotation", &damaged, 8);
    }
}

#[test]
fn a_false_bzip2_marker_changes_nothing() {
    // A block lists the byte values that it uses, a bit for each. These spell a marker there.
    for marker in [0x3141_5926_5359_u64, 0x1772_4538_5090] {
        let used =
            Vec::from_iter((0..48).filter(|bit| marker >> (47 - bit) & 1 == 1).map(|bit| 64 + bit));
        let pieces = [xml(300), xml(301), used, xml(302)];
        let (text, packed) =
            (pieces.concat(), pack::bzip2_blocks(pieces.iter().map(Vec::as_slice)));

        let mut word = 0_u64;
        let bits = packed.iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1));
        let markers = bits.filter(|&bit| {
            word = word << 1 | u64::from(bit);
            word << 16 >> 16 == marker
        });
        let true_markers = if marker >> 44 == 3 { pieces.len() } else { 1 };
        assert!(markers.count() > true_markers);
        let decoded = assert_same_as_alone("false marker", &packed, 0);
        assert!(decoded.fault.is_none() && decoded.text == text);
    }
}

#[test]
fn a_wrong_size_in_a_bgzip_header_changes_nothing() {
    let text = xml(4000);
    for change in [-5, 1, 30] {
        let mut members = Vec::from_iter(text.chunks(500).map(pack::bgzip));
        members[4][16] = members[4][16].wrapping_add_signed(change);
        let decoded = assert_same_as_alone("bgzip", &members.concat(), 4000);
        assert!(decoded.fault.is_none() && decoded.text == text);
    }
}

#[test]
fn members_that_can_and_cannot_be_split_may_alternate() {
    let text = xml(6000);
    let pairs: [[pack::Compress; 2]; 2] =
        [[pack::bgzip, pack::gzip], [|piece| pack::xz_blocks(piece.chunks(100)), pack::xz]];
    for pair in pairs {
        let members = text.chunks(500).enumerate().map(|(n, piece)| {
            [pair[usize::from(n % 3 == 2)](piece), vec![0; if n % 4 == 3 { 4 } else { 0 }]].concat()
        });
        let decoded = assert_same_as_alone("mixed", &Vec::from_iter(members.flatten()), 300);
        assert!(decoded.fault.is_none() && decoded.text == text);
    }
}

#[test]
fn an_xz_stream_that_has_lost_or_swapped_a_block_is_damaged() {
    let text = xml(600);
    let (a, b, c) = (&text[..100], &text[100..300], &text[300..]);
    let whole = pack::xz_blocks([a, b, c]);
    let index_start = |stream: &[u8]| stream.len() - 16 - 4 * usize::from(stream[stream.len() - 8]);
    for other in [pack::xz_blocks([a, c]), pack::xz_blocks([a, c, b])] {
        let forged = [&other[..index_start(&other)], &whole[index_start(&whole)..]].concat();
        let fault = assert_same_as_alone("index", &forged, 100).fault.unwrap();
        assert!(fault.message().ends_with("its index does not match its blocks"), "{fault}");
    }
}

#[test]
fn decoding_ahead_stops_at_its_bound() {
    const FRAME: usize = 60 << 20;
    // Frames of blocks that each repeat one byte 128 Ki times.
    let block = |is_last| [2 | u8::from(is_last), 0, 0x10, b' '];
    let blocks = (1..=FRAME >> 17).flat_map(|number| block(number == FRAME >> 17));
    let frame = Vec::from_iter(b"\x28\xB5\x2F\xFD\0\x38".iter().copied().chain(blocks));
    let packed = [pack::zstd(b"<a>"), frame.repeat(3)].concat();

    let mut context = Context::try_new(Options::default()).unwrap();
    let scheduler =
        Scheduler { helpers: Helpers::Eager, spawned: 0.into(), never_run: Mutex::default() };
    let scheduler = Arc::new(scheduler);
    context.spawner = Some(scheduler.clone());
    let (reader, mut buffer) = (&mut &packed[..], Vec::new());
    let mut source = ReaderSource { reader, context: &context };
    let mut input = Stream::new(&mut source, &mut buffer);
    let mut content = Decompressor::new(&mut input, Codec::Zstd, &context);
    let mut room = vec![0; 1 << 20];
    assert_eq!(content.read(&mut room), Ok(3));
    assert_eq!(content.read(&mut room), Ok(512 << 10));
    // Each task decodes 2 MiB, and three threads may hold 120 MiB.
    assert!((50..=64).contains(&scheduler.spawned.load(Ordering::Relaxed)));
    let rest =
        std::iter::from_fn(|| Some(content.read(&mut room).unwrap()).filter(|&count| count > 0));
    assert_eq!(rest.sum::<usize>(), 3 * FRAME - (512 << 10));
}
