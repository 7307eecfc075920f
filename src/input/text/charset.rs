//! The character encodings, and where they differ from those of encoding_rs.
//!
//! encoding_rs follows browsers, which read many encodings as their Windows relatives. XML means
//! what it says, so here they are decoded as iconv and Java do. A sequence that only the relative
//! defines is still read, because documents often name the one and are written in the other.

use encoding_rs::{EUC_JP, Encoding, GBK, ISO_2022_JP, KOI8_U, SHIFT_JIS};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Charset {
    Utf8,
    Utf16(&'static Encoding),
    Ascii,
    /// An ISO encoding by its name, and the Windows code page that differs from it only in having
    /// no C1 controls at 0x80 to 0x9F.
    Iso(&'static str, &'static Encoding),
    /// A DOS code page by its name and number.
    Dos(&'static str, u16),
    /// Shift_JIS as Windows and browsers map it.
    Windows31J,
    Gb2312,
    /// Any other encoding that browsers know by its own name.
    Legacy(&'static Encoding),
}

/// A character as browsers decode it, and as the encoding defines it.
pub type Correction = (char, char);

/// The wave dash, the double bar, and the minus, cent, pound and not signs of JIS X 0208.
const JIS: &[Correction] = &[
    ('\u{FF5E}', '\u{301C}'),
    ('\u{2225}', '\u{2016}'),
    ('\u{FF0D}', '\u{2212}'),
    ('\u{FFE0}', '\u{A2}'),
    ('\u{FFE1}', '\u{A3}'),
    ('\u{FFE2}', '\u{AC}'),
];
/// The middle dot and the dash.
const GB2312: &[Correction] = &[('\u{B7}', '\u{30FB}'), ('\u{2014}', '\u{2015}')];
/// Browsers have the Belarusian short U of KOI8-RU in place of two box-drawing characters.
const UKRAINIAN: &[Correction] = &[('\u{45E}', '\u{255D}'), ('\u{40E}', '\u{256C}')];

impl Charset {
    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "UTF-8",
            Self::Utf16(_) => "UTF-16",
            Self::Ascii => "US-ASCII",
            Self::Iso(name, _) | Self::Dos(name, _) => name,
            Self::Windows31J => "Windows-31J",
            Self::Gb2312 => "GB2312",
            Self::Legacy(encoding) => encoding.name(),
        }
    }

    /// The closest encoding of browsers; `None` for a DOS code page.
    pub(super) fn in_browsers(self) -> Option<&'static Encoding> {
        match self {
            Self::Utf8 => Some(encoding_rs::UTF_8),
            Self::Ascii => Some(encoding_rs::WINDOWS_1252),
            Self::Dos(..) => None,
            Self::Windows31J => Some(SHIFT_JIS),
            Self::Gb2312 => Some(GBK),
            Self::Utf16(encoding) | Self::Iso(_, encoding) | Self::Legacy(encoding) => {
                Some(encoding)
            }
        }
    }

    /// What to replace in the output of [`Self::in_browsers`].
    pub(super) fn corrections(self) -> &'static [Correction] {
        match self {
            Self::Legacy(encoding) if [SHIFT_JIS, EUC_JP, ISO_2022_JP].contains(&encoding) => JIS,
            Self::Legacy(encoding) if encoding == KOI8_U => UKRAINIAN,
            Self::Gb2312 => GB2312,
            _ => &[],
        }
    }
}
