//! The names of the character encodings: those of browsers, of IANA and of Java.

use encoding_rs::{Encoding, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE};

use super::charset::Charset;

/// A label that encoding_rs knows, and other names for it, reduced to lower-case letters and digits.
/// Names that follow a pattern are left to [`standard_label`].
const ALIASES: &[(&str, &str)] = &[
    ("utf-8", "utf8 unicode11utf8"),
    ("utf-16", "utf16 iso10646ucs2 unicodebig unicodelittle"),
    ("utf-16be", "utf16be unicodebigunmarked"),
    ("utf-16le", "utf16le utf16lebom unicodelittleunmarked"),
    ("us-ascii", "usascii ascii ascii7 us iso646us isoir6 ansix341968 ansix341986 cp367"),
    ("iso-8859-1", "latin1 cp819"),
    ("iso-8859-2", "latin2 cp912"),
    ("iso-8859-3", "latin3 cp913"),
    ("iso-8859-4", "latin4 cp914"),
    ("iso-8859-5", "cp915"),
    ("iso-8859-6", "cp1089 iso88596e iso88596i"),
    ("iso-8859-7", "cp813"),
    ("iso-8859-8", "cp916 iso88598e iso88598i"),
    ("iso-8859-9", "latin5 cp920"),
    ("iso-8859-10", "latin6"),
    ("iso-8859-11", "tis620 tis6202533"),
    ("iso-8859-13", "latin7 l7 isoir179"),
    ("iso-8859-14", "latin8 l8 isoir199 isoceltic"),
    ("iso-8859-15", "latin9 latin0 isolatin0 iso885915fdis cp923"),
    ("iso-8859-16", "latin10 l10 isoir226"),
    ("windows-874", "cp874"),
    ("windows-1250", "cp5346"),
    ("windows-1251", "cp5347 ansi1251"),
    ("windows-1252", "cp5348"),
    ("windows-1253", "cp5349"),
    ("windows-1254", "cp5350"),
    ("windows-1257", "cp5353"),
    ("koi8-r", "koi8r"),
    ("koi8-u", "koi8u"),
    ("macintosh", "macintosh macroman"),
    ("x-mac-cyrillic", "maccyrillic macukraine"),
    ("shift_jis", "shiftjis"),
    ("windows-31j", "windows31j cp932"),
    ("euc-jp", "eucjp eucjis eucjplinux extendedunixcodepackedformatforjapanese"),
    ("iso-2022-jp", "iso2022jp jis jisencoding"),
    ("gb2312", "gb2312 gb231280 gb23121980 euccn"),
    ("gbk", "gbk cp936 mswin936"),
    ("gb18030", "gb18030 gb180302000 gb180302022"),
    ("big5", "big5 big5hk big5hkscs cp950 ms950hkscs"),
    ("euc-kr", "euckr ksc5601 ksc56011987 cp949"),
];

/// The names and numbers of the DOS code pages, and their names that do not show the number.
const DOS_PAGES: &[(&str, u16, &str)] = &[
    ("IBM437", 437, "pc8codepage437"),
    ("IBM737", 737, ""),
    ("IBM775", 775, "pc775baltic"),
    ("IBM850", 850, "pc850multilingual"),
    ("IBM852", 852, "pcp852"),
    ("IBM855", 855, "pcp855"),
    ("IBM857", 857, ""),
    ("IBM00858", 858, "ccsid00858"),
    ("IBM860", 860, ""),
    ("IBM861", 861, "cpis"),
    ("IBM862", 862, "pc862latinhebrew"),
    ("IBM863", 863, ""),
    ("IBM865", 865, ""),
];

/// The canonical name for an XML encoding label. Both byte orders of UTF-16 are `UTF-16`.
pub(crate) fn encoding_named(label: &str) -> Option<&'static str> {
    charset_named(label).map(Charset::name)
}

pub(super) fn charset_named(label: &str) -> Option<Charset> {
    if label.eq_ignore_ascii_case("utf-8") {
        return Some(Charset::Utf8);
    }
    let label = label.to_ascii_lowercase();
    let key = reduce(&label);
    let page = key.strip_prefix("cp").and_then(|number| number.parse().ok());
    let mut pages = DOS_PAGES.iter();
    if let Some(&(name, number, _)) = pages.find(|it| Some(it.1) == page || is_among(&key, it.2)) {
        return Some(Charset::Dos(name, number));
    }
    from_standard_label(&standard_label(&key).unwrap_or(label))
}

fn is_among(key: &str, names: &str) -> bool {
    names.split_whitespace().any(|name| name == key)
}

/// Drops punctuation and the prefixes `x-` and `cs`, and writes every code page as `cp` and a number.
fn reduce(label: &str) -> String {
    let bare = label.strip_prefix("x-").or(label.strip_prefix("cs")).unwrap_or(label);
    let key = bare.replace(|c: char| !c.is_ascii_alphanumeric(), "");
    let numbers = ["windows", "ibm", "ms"].map(|vendor| key.strip_prefix(vendor));
    let number = numbers.into_iter().flatten().find(|number| number.parse::<u16>().is_ok());
    number.map(|number| format!("cp{number}")).unwrap_or(key)
}

fn standard_label(key: &str) -> Option<String> {
    if let Some((label, _)) = ALIASES.iter().find(|(_, aliases)| is_among(key, aliases)) {
        return Some((*label).to_owned());
    }
    let part = key.strip_prefix("iso8859").map(|part| format!("iso-8859-{part}"));
    part.or_else(|| key.starts_with("cp").then(|| key.to_owned()))
}

/// Tells apart the encodings that browsers take for one.
fn from_standard_label(label: &str) -> Option<Charset> {
    let encoding = Encoding::for_label_no_replacement(label.as_bytes())?;
    Some(match encoding.name() {
        _ if encoding == UTF_8 => Charset::Utf8,
        _ if encoding == UTF_16LE || encoding == UTF_16BE => Charset::Utf16(encoding),
        _ if encoding == SHIFT_JIS && label == "windows-31j" => Charset::Windows31J,
        _ if encoding == GBK && label != "gbk" => Charset::Gb2312,
        "x-user-defined" => return None,
        "windows-1252" if label == "us-ascii" => Charset::Ascii,
        "windows-1252" if !label.contains("1252") => Charset::Iso("ISO-8859-1", encoding),
        "windows-1254" if !label.contains("1254") => Charset::Iso("ISO-8859-9", encoding),
        "windows-874" if !label.contains("874") => Charset::Iso("ISO-8859-11", encoding),
        _ => Charset::Legacy(encoding),
    })
}
