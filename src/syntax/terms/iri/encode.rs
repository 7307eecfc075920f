//! Makes an invalid IRI valid by percent-encoding, part by part.

use std::fmt::Write;

use super::is_valid;

/// Encodes each character that RFC 3987 does not allow where it stands. `iri` has a valid scheme.
pub(crate) fn encode(iri: &str) -> String {
    let (rest, fragment) = split(iri, '#');
    let (rest, query) = split(rest, '?');
    let (scheme, rest) = split(rest, ':');
    let mut path = rest.unwrap_or_default();
    let mut encoded = [scheme, ":"].concat();
    if let Some(rest) = path.strip_prefix("//") {
        let authority;
        (authority, path) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
        encoded.push_str("//");
        push_authority(authority, &mut encoded);
    }
    push(path, |c| ":@/".contains(c), &mut encoded);
    if let Some(query) = query {
        encoded.push('?');
        push(query, |c| ":@/?".contains(c) || is_private(c), &mut encoded);
    }
    if let Some(fragment) = fragment {
        encoded.push('#');
        push(fragment, |c| ":@/?".contains(c), &mut encoded);
    }
    encoded
}

fn split(text: &str, separator: char) -> (&str, Option<&str>) {
    text.split_once(separator).map_or((text, None), |(before, after)| (before, Some(after)))
}

fn push_authority(authority: &str, out: &mut String) {
    let mut host = authority;
    if let Some((user, rest)) = authority.rsplit_once('@') {
        push(user, |c| c == ':', out);
        out.push('@');
        host = rest;
    }
    let is_port = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let port = host.rfind(':').filter(|&colon| is_port(&host[colon + 1..]));
    let (host, port) = host.split_at(port.unwrap_or(host.len()));
    if host.ends_with(']') && is_valid(&["x://", host].concat()) {
        out.push_str(host);
    } else {
        push(host, |_| false, out);
    }
    out.push_str(port);
}

/// `is_allowed` names the characters that this part allows beyond those that all parts do.
fn push(part: &str, is_allowed: impl Fn(char) -> bool, out: &mut String) {
    for (at, c) in part.char_indices() {
        let digits = || part.as_bytes().get(at + 1..at + 3);
        let is_escape = c == '%' && digits().is_some_and(|it| it.iter().all(u8::is_ascii_hexdigit));
        if is_escape || is_unreserved(c) || "!$&'()*+,;=".contains(c) || is_allowed(c) {
            out.push(c);
        } else {
            for byte in c.encode_utf8(&mut [0; 4]).bytes() {
                let _ = write!(out, "%{byte:02X}");
            }
        }
    }
}

/// Production `iunreserved`.
fn is_unreserved(c: char) -> bool {
    match c {
        '-' | '.' | '_' | '~' => true,
        '\u{A0}'..='\u{D7FF}' | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFEF}' => true,
        '\u{10000}'..='\u{DFFFF}' | '\u{E1000}'..='\u{EFFFF}' => !ends_a_plane(c),
        _ => c.is_ascii_alphanumeric(),
    }
}

/// Production `iprivate`.
fn is_private(c: char) -> bool {
    matches!(c, '\u{E000}'..='\u{F8FF}' | '\u{F0000}'..) && !ends_a_plane(c)
}

/// The last two code points of each plane are no characters.
fn ends_a_plane(c: char) -> bool {
    u32::from(c) & 0xFFFE == 0xFFFE
}
