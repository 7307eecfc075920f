//! Decodes the name of a member.

use oem_cp::code_table::DECODING_TABLE_CP437;

/// The path, with `/` between its segments. `unicode_field` is Info-ZIP's copy of the name in UTF-8.
///
/// The format says that a name is in code page 437 unless it is marked as UTF-8. Many programs write
/// UTF-8 without the mark, and text in the code page is almost never valid UTF-8, so validity decides.
pub fn decode(name: &[u8], is_marked_utf8: bool, unicode_field: &[u8]) -> Vec<u8> {
    let mut path = match unicode_field.split_first_chunk::<5>() {
        // The checksum shows that no older program has renamed the member since.
        Some(([1, crc @ ..], copy @ [_, ..])) if *crc == crc32fast::hash(name).to_le_bytes() => {
            copy.to_vec()
        }
        _ if is_marked_utf8 || str::from_utf8(name).is_ok() => name.to_vec(),
        _ => oem_cp::decode_string_complete_table(name, &DECODING_TABLE_CP437).into_bytes(),
    };
    // Some Windows programs write their own separator.
    path.iter_mut().filter(|byte| **byte == b'\\').for_each(|byte| *byte = b'/');
    path
}
