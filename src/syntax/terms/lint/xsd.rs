//! The lexical spaces of the XSD datatypes that RDF recommends.
//!
//! oxsdatatypes reads values, which have bounded sizes, while XSD's numbers have none. So numbers
//! are judged by their form here, and long ones in dates and durations are shortened for it.

use std::num::IntErrorKind;
use std::ops::RangeInclusive;
use std::str::FromStr;

use oxsdatatypes::{
    Boolean, Date, DateTime, DayTimeDuration, Duration, GDay, GMonth, GMonthDay, GYear, GYearMonth,
    Time, YearMonthDuration,
};

use crate::xml::is_ncname;

/// Whether `text` is in the lexical space of `xsd:{datatype}`, or that datatype is not checked.
pub(super) fn is_well_typed(datatype: &str, text: &str) -> bool {
    if let Some(range) = integer_range(datatype) {
        return integer(text).is_some_and(|value| range.contains(&value));
    }
    match datatype {
        "boolean" => Boolean::from_str(text).is_ok(),
        "decimal" => is_decimal(text),
        "double" | "float" => is_floating_point(text),
        "date" => parse::<Date>(text).is_some(),
        "dateTime" => parse::<DateTime>(text).is_some(),
        "dateTimeStamp" => parse::<DateTime>(text).is_some_and(|it| it.timezone().is_some()),
        "time" => parse::<Time>(text).is_some(),
        "gYear" => parse::<GYear>(text).is_some(),
        "gYearMonth" => parse::<GYearMonth>(text).is_some(),
        "gMonth" => parse::<GMonth>(text).is_some(),
        "gMonthDay" => parse::<GMonthDay>(text).is_some(),
        "gDay" => parse::<GDay>(text).is_some(),
        "duration" => parse::<Duration>(text).is_some(),
        "dayTimeDuration" => parse::<DayTimeDuration>(text).is_some(),
        "yearMonthDuration" => parse::<YearMonthDuration>(text).is_some(),
        "hexBinary" => text.len().is_multiple_of(2) && text.bytes().all(|b| b.is_ascii_hexdigit()),
        "base64Binary" => is_token(text) && is_base64(&text.replace(' ', "")),
        "normalizedString" => !text.contains(['\t', '\n', '\r']),
        "token" => is_token(text),
        "language" => is_language(text),
        "NCName" => is_ncname(text),
        "Name" => is_ncname(&text.replace(':', "_")),
        "NMTOKEN" => !text.is_empty() && is_ncname(&["_", &text.replace(':', "_")].concat()),
        _ => true,
    }
}

fn integer_range(datatype: &str) -> Option<RangeInclusive<i128>> {
    let signed = |bits: u32| -(1 << (bits - 1))..=(1 << (bits - 1)) - 1;
    let unsigned = |bits: u32| 0..=(1 << bits) - 1;
    Some(match datatype {
        "integer" => i128::MIN..=i128::MAX,
        "nonNegativeInteger" => 0..=i128::MAX,
        "positiveInteger" => 1..=i128::MAX,
        "nonPositiveInteger" => i128::MIN..=0,
        "negativeInteger" => i128::MIN..=-1,
        "long" => signed(64),
        "int" => signed(32),
        "short" => signed(16),
        "byte" => signed(8),
        "unsignedLong" => unsigned(64),
        "unsignedInt" => unsigned(32),
        "unsignedShort" => unsigned(16),
        "unsignedByte" => unsigned(8),
        _ => return None,
    })
}

/// The value, or the nearest that an `i128` holds.
fn integer(text: &str) -> Option<i128> {
    let is_integer = !text.contains('.') && is_decimal(text);
    is_integer.then(|| match text.parse::<i128>() {
        Ok(value) => value,
        Err(error) if *error.kind() == IntErrorKind::NegOverflow => i128::MIN,
        Err(_) => i128::MAX,
    })
}

fn is_decimal(text: &str) -> bool {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let mut digits = whole.bytes().chain(fraction.bytes());
    whole.len() + fraction.len() > 0 && digits.all(|byte| byte.is_ascii_digit())
}

fn is_floating_point(text: &str) -> bool {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    matches!(text, "INF" | "+INF" | "-INF" | "NaN")
        || (is_decimal(mantissa) && integer(exponent).is_some())
}

/// Reads a date, time or duration. A long run of digits keeps its first and its last four, which
/// is all that the rules on leading zeros and leap years ask about.
fn parse<T: FromStr>(text: &str) -> Option<T> {
    text.parse().ok().or_else(|| {
        let runs = text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
        let short = runs.flat_map(|run| match run {
            [first, _, _, _, _, .., a, b, c, d] => vec![*first, *a, *b, *c, *d],
            _ => run.to_vec(),
        });
        String::from_utf8(short.collect()).ok()?.parse().ok()
    })
}

fn is_token(text: &str) -> bool {
    !text.contains(['\t', '\n', '\r']) && !text.contains("  ") && text.trim_matches(' ') == text
}

fn is_base64(text: &str) -> bool {
    let digits = text.trim_end_matches('=');
    // The bits of the last digit that belong to no byte must be zero.
    let is_padded_right = match text.len() - digits.len() {
        0 => true,
        1 => digits.ends_with(|c| "AEIMQUYcgkosw048".contains(c)),
        2 => digits.ends_with(['A', 'Q', 'g', 'w']),
        _ => false,
    };
    let is_digit = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'/');
    is_padded_right && text.len().is_multiple_of(4) && digits.bytes().all(is_digit)
}

fn is_language(text: &str) -> bool {
    text.split('-').enumerate().all(|(index, part)| {
        let fits = |byte: u8| byte.is_ascii_alphabetic() || (index > 0 && byte.is_ascii_digit());
        (1..=8).contains(&part.len()) && part.bytes().all(fits)
    })
}
