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

/// The text of some bytes in an encoding.
fn decoded(label: &str, bytes: &[u8]) -> String {
    let start = declaration(label);
    let [a, b] = both_ways(&[start.as_bytes(), bytes].concat()).map(|it| read(it).remove(0).text);
    assert!(a == b);
    let (_, recognised) = recognise(start.as_bytes(), &Description::default(), &Options::default());
    let (mut transcoder, mut pushed) = (recognised.unwrap().transcoder.unwrap(), Vec::new());
    bytes
        .chunks(1 + bytes.len() / 100)
        .for_each(|piece| transcoder.push(piece, false, &mut pushed));
    transcoder.push(b"", true, &mut pushed);
    assert!(pushed == a[start.len()..]);
    String::from_utf8(a).unwrap().split_off(start.len())
}

#[test]
fn characters_are_those_of_iconv_and_java_where_browsers_differ() {
    let (standard, windows) = ("\u{301C}\u{2016}\u{2212}¢£¬", "\u{FF5E}\u{2225}\u{FF0D}￠￡￢");
    let shifted = b"\x81\x60\x81\x61\x81\x7C\x81\x91\x81\x92\x81\xCA";
    let cases: [(&str, &[u8], &str); 11] = [
        ("Shift_JIS", shifted, standard),
        ("Windows-31J", shifted, windows),
        ("cp932", shifted, windows),
        ("Shift_JIS", b"\\~\x87\x40", "\\~①"),
        ("EUC-JP", b"\xA1\xC1\xA1\xC2\xA1\xDD\xA1\xF1\xA1\xF2\xA2\xCC", standard),
        ("EUC-JP", b"\xA1\xC1\x8F\xA2\xB7\x8F\xB0\xA1\xA1\xC1", "\u{301C}\u{FF5E}丂\u{301C}"),
        ("ISO-2022-JP", b"\x1B$B!A!B!]\x1B(B\x1B$B!q!r\"L\x1B(B", standard),
        ("GB2312", b"\xA1\xA4\xA1\xA4\xA1\xAA", "\u{30FB}\u{30FB}\u{2015}"),
        ("GBK", b"\xA1\xA4\xA1\xAA", "\u{B7}\u{2014}"),
        ("KOI8-U", b"\xAE\xBE\xA4", "╝╬є"),
        ("Cp850", b"\x82\x9B", "éø"),
    ];
    for (label, bytes, text) in cases {
        assert_eq!(decoded(label, bytes), text, "{label}");
        let repeated = decoded(label, &bytes.repeat(50_000));
        assert!(repeated == text.repeat(50_000), "{label}");
    }
}

#[test]
fn the_names_of_java_and_iana_are_known() {
    let cases = [
        ("UTF-8", "UTF8 csUTF8 utf_8"),
        ("UTF-16", "UnicodeBigUnmarked UTF_16LE x-UTF-16LE-BOM csUTF16BE ISO-10646-UCS-2"),
        ("US-ASCII", "ASCII us IBM367 csASCII ANSI_X3.4-1986 ISO646-US iso-ir-6"),
        ("ISO-8859-1", "ISO8859_1 ISO_8859_1 IBM-819 csISOLatin1 latin-1 l1"),
        ("ISO-8859-15", "ISO8859_15 ISO8859_15_FDIS Latin-9 csISO885915"),
        ("ISO-8859-11", "TIS620 csTIS620 x-iso-8859-11"),
        ("windows-874", "MS874 x-windows-874"),
        ("windows-1252", "Cp1252 cswindows1252 ibm-1252"),
        ("Shift_JIS", "SJIS MS_Kanji csShiftJIS x-sjis"),
        ("Windows-31J", "MS932 windows-932 csWindows31J"),
        ("EUC-JP", "EUC_JP Extended_UNIX_Code_Packed_Format_for_Japanese csEUCPkdFmtJapanese"),
        ("ISO-2022-JP", "ISO2022JP csISO2022JP"),
        ("GB2312", "EUC_CN csGB2312 chinese"),
        ("GBK", "MS936 CP936 csGBK x-gbk"),
        ("EUC-KR", "EUC_KR MS949 ks_c_5601-1987"),
        ("Big5", "Big5_HKSCS MS950 csBig5HKSCS"),
        ("KOI8-U", "KOI8_U csKOI8U"),
        ("IBM437", "Cp437 csPC8CodePage437"),
        ("IBM866", "Cp866 csIBM866"),
    ];
    for (name, labels) in cases {
        for label in labels.split(' ').chain([name]) {
            assert_eq!(encoding_named(label), Some(name), "{label}");
        }
    }
    for label in ["", "cs", "x-", "cp", "Cp037", "ISO8859_12", "x-user-defined"] {
        assert_eq!(encoding_named(label), None, "{label}");
    }
}

#[test]
fn an_html_page_is_decoded_by_its_meta_element() {
    let text = |page: &[u8]| {
        let found = read_with(Input::bytes(page.to_vec()), options(|o| o.embedded = true));
        String::from_utf8(found[0].text.rsplit(|&byte| byte == b'>').next().unwrap().into())
    };
    let old =
        b"<HTML><META HTTP-EQUIV=Content-Type CONTENT='text/html; charset=iso-8859-1'>\x80\xE9";
    assert_eq!(text(old).unwrap(), "€é");
    assert_eq!(text(b"<!doctype html><meta charset=\"koi8-r\">\xC1 ").unwrap(), "а ");
    assert_eq!(text("<html><meta charset=latin1>é".as_bytes()).unwrap(), "é");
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
