//! A compressed stream reads the same in segments on several threads as with one decoder, and what
//! the codec crates' own readers accept or refuse is accepted or refused.

#![no_main]

use std::io::{self, Read};

use rdfbulk_fuzz::pack;
use rdfbulk_fuzz::packed::{buffer, document, is_clean, load, stream, write_seeds};

/// A few bytes can unpack to gigabytes, which would only make the run slow.
const LONGEST_TEXT: u64 = 1 << 20;

fn seeds() -> Vec<Vec<u8>> {
    let text = document(0..12);
    let members = |compress: pack::Compress| Vec::from_iter(text.chunks(70).flat_map(compress));
    let skippable = b"\x50\x2A\x4D\x18\x01\0\0\0x";
    // A bzip2 block lists the byte values that it uses, a bit for each. These spell a block marker.
    let used =
        (0..48).filter(|bit| 0x3141_5926_5359_u64 >> (47 - bit) & 1 == 1).map(|bit| 64 + bit);
    let (start, end) = text.split_at(text.len() - "</value>\n</Seq>".len());
    vec![
        members(pack::bgzip),
        members(pack::bzip2),
        members(pack::zstd),
        members(|piece| pack::xz_blocks(piece.chunks(40))),
        pack::bzip2_blocks(text.chunks(70)),
        pack::bzip2_blocks([start, &Vec::from_iter(used), end]),
        pack::xz_blocks(text.chunks(70)),
        pack::xz(&text),
        [skippable, &members(pack::zstd)[..], skippable].concat(),
    ]
}

/// The text as far as the crate's own reader gets, and whether that reaches the end.
fn reference(packed: &[u8]) -> Option<(Vec<u8>, io::Result<usize>)> {
    let reader: Box<dyn Read> = match packed {
        [0x1F, 0x8B, ..] => Box::new(flate2::bufread::MultiGzDecoder::new(packed)),
        [b'B', b'Z', b'h', b'1'..=b'9', ..] => {
            Box::new(bzip2::bufread::MultiBzDecoder::new(packed))
        }
        [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => {
            let flags = liblzma::stream::CONCATENATED;
            let decoder = liblzma::stream::Stream::new_stream_decoder(16 << 20, flags).unwrap();
            Box::new(liblzma::bufread::XzDecoder::new_stream(packed, decoder))
        }
        [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => {
            let mut decoder = zstd::Decoder::with_buffer(packed).unwrap();
            decoder.window_log_max(24).unwrap();
            Box::new(decoder)
        }
        _ => return None,
    };
    let mut text = Vec::new();
    let outcome = reader.take(LONGEST_TEXT).read_to_end(&mut text);
    (text.len() < LONGEST_TEXT as usize).then_some((text, outcome))
}

libfuzzer_sys::fuzz_target!(init: write_seeds("decoders", seeds()), |data: &[u8]| {
    let Some((&settings, packed)) = data.split_first() else { return };
    let Some((text, outcome)) = reference(packed) else { return };
    let alone = load(buffer(packed), 0);
    let size = 1 + usize::from(settings);
    assert_eq!(load(stream(packed, size), size.max(text.len() / 64)), alone);
    match outcome {
        Ok(_) if text.starts_with(b"<") => assert_eq!(alone, load(buffer(&text), 0)),
        Ok(_) => {}
        // Only rdfbulk allows any number of zeros after a member.
        Err(_) if is_clean(&alone) => assert!(has_padding(packed), "damage was not noticed"),
        Err(_) => {}
    }
});

/// Whether a zero comes last, or before what may be the start of a member.
fn has_padding(packed: &[u8]) -> bool {
    let is_start = |byte| matches!(byte, 0x1F | b'B' | 0xFD | 0x28 | 0x50..=0x5F);
    packed.ends_with(&[0])
        || packed
            .windows(3)
            .any(|it| it[0] == 0 && is_start(it[1]) && b"\x8BZ7\xB5\x2A".contains(&it[2]))
}
