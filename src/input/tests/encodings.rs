//! Character encodings.

use super::*;

fn declaration(label: &str) -> String {
    format!("<?xml version='1.0' encoding = \"{label}\"?>")
}

fn utf_16(text: &str, order: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(order).collect()
}

#[test]
fn declared_encodings_mean_what_they_say() {
    let cases: [(&str, &str, &[u8], &[u8]); 10] = [
        ("latin1", "ISO-8859-1", b"\x80\xE9", "\u{80}é".as_bytes()),
        ("Cp1252", "windows-1252", b"\x80\xE9", "€é".as_bytes()),
        ("ISO-8859-9", "ISO-8859-9", b"\x80\xF0", "\u{80}ğ".as_bytes()),
        ("windows-1254", "windows-1254", b"\x80\xF0", "€ğ".as_bytes()),
        ("TIS-620", "ISO-8859-11", b"\x80\xA1\xDB", b"\xC2\x80\xE0\xB8\x81\xFF"),
        ("iso-8859-15", "ISO-8859-15", b"\xA4", "€".as_bytes()),
        ("us-ascii", "US-ASCII", b"a\xE9b", b"a\xFFb"),
        ("Shift_JIS", "Shift_JIS", b"\x93\xFA\x93<\x93", b"\xE6\x97\xA5\xFF<\xFF"),
        ("ISO-2022-JP", "ISO-2022-JP", b"\x1B$BF|\x1B(B", "日".as_bytes()),
        ("utf8", "UTF-8", b"\xE9", b"\xE9"),
    ];
    for (label, name, stored, text) in cases {
        let start = format!("\r\n\n{}", declaration(label));
        let found = read_one([start.as_bytes(), stored].concat());
        assert_eq!(found.text, [start.as_bytes(), text].concat(), "{label}");
        assert_eq!((found.encoding, encoding_named(label)), (name, Some(name)));
        assert!(found.was_whole);
    }
}

#[test]
fn long_texts_are_converted_across_every_boundary() {
    let wide = format!("<a>{}</a>", "aé日😀".repeat(60_000));
    let latin = declaration("ISO-8859-1") + &"aéé".repeat(150_000);
    let cases = [
        (utf_16(&wide, u16::to_le_bytes), &wide),
        (utf_16(&wide, u16::to_be_bytes), &wide),
        (latin.chars().map(|c| c as u8).collect(), &latin),
    ];
    for (stored, text) in cases {
        for found in both_ways(&stored).into_iter().flat_map(read) {
            assert!(found.text == text.as_bytes() && found.fault.is_none());
        }
    }
}

#[test]
fn utf_16_is_recognised_with_or_without_a_mark() {
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        for start in ["", "\u{FEFF}", "\n"] {
            let text = format!("{start}{}<é/>", declaration("UTF-16"));
            let found = read_one(utf_16(&text, order));
            assert_eq!((found.text, found.encoding), (text.into(), "UTF-16"));
        }
    }
    assert_eq!(read_one(b"<\0a\0\0\xD8>\0x").text, b"<a\xFF>\xFF");
}

#[test]
fn unknown_and_contradicted_encodings_are_refused() {
    let cases = [
        (declaration("x-unheard-of").into(), "'x-unheard-of' is not supported"),
        (declaration("ISO-2022-KR").into(), "is not supported"),
        (declaration("UTF-16").into(), "is in an 8-bit encoding"),
        (format!("\u{FEFF}{}", declaration("latin1")).into(), "is marked as UTF-8"),
        (utf_16(&declaration("UTF-8"), u16::to_be_bytes), "is in UTF-16BE"),
        (utf_16(&declaration("UTF-16BE"), u16::to_le_bytes), "is in UTF-16LE"),
        (b"\xFF\xFE\0\0<\0\0\0".to_vec(), "UTF-32"),
        (b"\x4C\x6F\xA7\x94\x93".to_vec(), "EBCDIC"),
    ];
    for (stored, cause) in cases {
        let found = read_one(stored);
        assert_eq!(found.code(), Some(Code::Encoding), "{cause}");
        assert!(found.message().contains(cause), "{}", found.message());
    }
}

#[test]
fn only_a_sound_declaration_counts() {
    let texts = [
        &declaration("a/b"),
        "<?xml version='1.0' encoding=latin1?>",
        "<?xml-stylesheet encoding='latin1'?>",
        "<?xml version='1.0'?><a encoding='latin1'/>",
    ];
    for text in texts {
        assert_eq!(read_one(text).encoding, "UTF-8", "{text}");
    }
}

#[test]
fn the_first_of_concatenated_documents_decides() {
    let encoding = |before: &str| {
        let input = Input::bytes(before.to_owned() + &declaration("latin1"));
        read_with(input, options(|o| o.concatenated = true))[0].encoding
    };
    assert_eq!(encoding("https://example.org/1\n"), "ISO-8859-1");
    assert_eq!(encoding("1\t<a xmlns='urn:a'/>\n2\t"), "UTF-8");
}
