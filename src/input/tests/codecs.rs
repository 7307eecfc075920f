//! Compressed streams, whole and damaged.

use super::pack::CODECS;
use super::*;

#[test]
fn every_member_is_read_and_padding_is_allowed() {
    for (name, compress) in CODECS {
        for size in [100, 400_000] {
            let text = xml(size);
            let (first, second) = text.split_at(size / 3);
            let members =
                [compress(first), compress(b""), vec![0; 4], compress(second), vec![0; 999]];
            for input in both_ways(&members.concat()) {
                let found = read(input).remove(0);
                assert_eq!(found.fault, None, "{name}");
                assert!(found.text == text, "{name}");
                assert_eq!(found.was_whole, size == 100);
            }
        }
    }
}

#[test]
fn a_stream_cut_anywhere_is_an_error() {
    for (name, compress) in CODECS {
        let text = xml(200);
        let packed = compress(&text);
        let twice = packed.repeat(2);
        for end in (6..twice.len()).filter(|&end| end != packed.len()) {
            let found = read_one(&twice[..end]);
            assert_eq!(found.code(), Some(Code::Container), "{name} cut at {end}");
            assert!(text.repeat(2).starts_with(&found.text) && !found.was_whole);
        }
        assert!(read_one(&packed[..50]).message().ends_with("stream is cut off"));
    }
}

#[test]
fn other_data_after_the_end_is_an_error() {
    for (name, compress) in CODECS {
        for tail in [&b"<b/>"[..], b"\0\0\0\0x"] {
            let found = read_one([&compress(b"<a/>"), tail].concat());
            assert_eq!(found.text, b"<a/>", "{name}");
            assert!(found.message().ends_with("other data follows its end"));
        }
    }
}

#[test]
fn the_text_before_damage_does_not_depend_on_any_size() {
    let text = xml(450_000);
    let mut rng = fastrand::Rng::with_seed(1);
    for (name, compress) in CODECS {
        let packed = compress(&text);
        for round in 0..4 {
            let mut damaged = packed.clone();
            let at = rng.usize(packed.len() * 3 / 4..packed.len() - 20);
            match round {
                0 => damaged.truncate(at),
                _ => damaged[at..at + 9].fill_with(|| rng.u8(..)),
            }
            let [buffer, stream] = both_ways(&damaged);
            let [a, b] = [(buffer, 1 << 20), (stream, 977)].map(|(input, size)| {
                collect(vec![input], Options::default(), size).documents.remove(0)
            });
            assert_eq!(a.code(), Some(Code::Container), "{name}");
            assert_eq!(a.text[..250_000], text[..250_000], "{name}");
            assert_eq!((a.text.len(), a.fault), (b.text.len(), b.fault), "{name}");
        }
    }
}

#[cfg(feature = "zstd")]
#[test]
fn skippable_zstd_frames_are_skipped() {
    let skippable = b"\x5A\x2A\x4D\x18\x03\0\0\0abc".to_vec();
    let frames = [skippable.clone(), pack::zstd(b"<a/>"), skippable];
    for input in both_ways(&frames.concat()) {
        let found = read(input).remove(0);
        assert_eq!((found.text, found.fault), (b"<a/>".to_vec(), None));
    }
}

#[test]
fn decoder_memory_is_limited() {
    for (_, compress) in CODECS.iter().filter(|codec| ["xz", "zst"].contains(&codec.0)) {
        let input = Input::bytes(compress(&xml(100)));
        let found = read_with(input, options(|o| o.limits.decoder_memory = 100_000)).remove(0);
        assert_eq!(found.code(), Some(Code::Limit));
        assert!(found.message().ends_with("100000; --max-decoder-memory raises it"));
    }
}

#[test]
fn a_codec_that_is_not_built_names_its_feature() {
    let streams = [
        ("gzip", cfg!(feature = "gzip"), &b"\x1F\x8B"[..]),
        ("bzip2", cfg!(feature = "bzip2"), b"BZh9"),
        ("xz", cfg!(feature = "xz"), b"\xFD7zXZ\0"),
        ("zstd", cfg!(feature = "zstd"), b"\x28\xB5\x2F\xFD"),
    ];
    for (feature, is_built, start) in streams {
        let ending = if is_built {
            "is cut off".to_owned()
        } else {
            format!("without the `{feature}` feature")
        };
        assert!(read_one(start).message().ends_with(&ending), "{feature}");
    }
}
