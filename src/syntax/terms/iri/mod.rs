//! Resolves and mends IRI references.
//!
//! Nearly every reference is a *regular* IRI (valid, absolute, without dot segments), or becomes
//! one when it is appended to a part of the base. Everything else goes through oxiri.

mod encode;
mod join;
mod regular;
pub(crate) mod word;

use std::fmt::Write;
use std::sync::Arc;

pub(super) use encode::encode;
pub(super) use join::Joiner;
use oxiri::{Iri, IriParseError, IriRef};
pub(crate) use regular::{has_dot_segment, is_regular};

/// An absolute IRI that N-Triples can hold, valid or not.
#[derive(Clone, PartialEq)]
pub(crate) struct Base {
    text: Arc<str>,
    /// Where the fragment starts.
    end: usize,
    /// The position after the last slash of the path, or zero.
    directory: usize,
    /// Where the path starts, if that is with a slash after an authority, and has no dot segment.
    root: Option<usize>,
}

impl Base {
    pub fn new(text: Arc<str>) -> Self {
        let iri = Iri::parse_unchecked(&*text);
        let end = text.len() - iri.fragment().map_or(0, |fragment| fragment.len() + 1);
        let path_end = end - iri.query().map_or(0, |query| query.len() + 1);
        let last_segment = iri.path().rsplit_once('/').map(|(_, segment)| segment);
        let directory = last_segment.map_or(0, |segment| path_end - segment.len());
        let has_root = iri.authority().is_some() && directory > 0 && !iri.path().contains("/.");
        let root = has_root.then(|| path_end - iri.path().len());
        Self { text, end, directory, root }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.text.len()
    }

    #[inline]
    pub fn without_fragment(&self) -> &str {
        &self.text[..self.end]
    }

    /// Up to the last slash of the path, if it has one.
    fn directory(&self) -> Option<&str> {
        (self.directory > 0).then(|| &self.text[..self.directory])
    }

    /// For a reference that starts with `/`, `./` or `../`, a part of the base and a part of the
    /// reference. If the two make a regular IRI, that is what it resolves to.
    pub fn climb<'a>(&'a self, mut reference: &'a str) -> Option<[&'a str; 2]> {
        let (root, mut end) = (self.root?, self.directory);
        match reference.as_bytes() {
            [b'/', b'/', ..] => return None,
            [b'/', ..] => end = root,
            [b'.', b'/', ..] => reference = &reference[2..],
            [b'.', b'.', b'/', ..] => {
                while let Some(rest) = reference.strip_prefix("../") {
                    let slash =
                        self.text.as_bytes()[root..end - 1].iter().rposition(|&it| it == b'/');
                    (end, reference) = (root + slash.unwrap_or(0) + 1, rest);
                }
            }
            _ => return None,
        }
        Some([&self.text[..end], reference])
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }
}

/// Whether it begins with `http:` or `https:`.
#[inline(always)]
pub(crate) fn has_web_scheme(reference: &str) -> bool {
    regular::web_scheme_length(reference.as_bytes()).is_some()
}

/// Whether a colon comes before any slash, question mark or hash.
#[inline(always)]
pub(crate) fn claims_scheme(reference: &str) -> bool {
    let bytes = reference.as_bytes();
    has_web_scheme(reference)
        || bytes.iter().find(|byte| matches!(byte, b':' | b'/' | b'?' | b'#')) == Some(&b':')
}

pub(crate) fn check(reference: &str) -> Result<(), IriParseError> {
    IriRef::parse(reference).map(drop)
}

/// Whether the text is a valid absolute IRI.
pub(super) fn is_valid(text: &str) -> bool {
    Iri::parse(text).is_ok()
}

/// Resolves by RFC 3986, section 5.2, without checking. `None` means that a base is needed.
pub(crate) fn resolve(reference: &str, base: Option<&Base>) -> Option<String> {
    let base = if claims_scheme(reference) { reference } else { &base?.text };
    let mut resolved = String::new();
    Iri::parse_unchecked(base)
        .resolve_into_unchecked(&IriRef::parse_unchecked(reference), &mut resolved);
    Some(resolved)
}

/// Trims an invalid reference and percent-encodes what N-Triples cannot hold.
pub(crate) fn mend(reference: &str) -> String {
    let reference = reference.trim_ascii();
    let mut mended = String::with_capacity(reference.len());
    if claims_scheme(reference) && regular::scheme_length(reference.as_bytes()).is_none() {
        // What stands before the colon is no scheme, so it begins a relative path.
        mended.push_str("./");
    }
    for c in reference.chars() {
        if c <= ' ' || "<>\"{}|^`\\".contains(c) {
            let _ = write!(mended, "%{:02X}", u32::from(c));
        } else {
            mended.push(c);
        }
    }
    mended
}

#[cfg(test)]
mod tests {
    use super::*;

    fn random_text(rng: &mut fastrand::Rng, starts: &[&str]) -> String {
        const COMMON: &[&str] = &["a", "example.org", "/", "/", "Z9", "_", "-", "abcdefghijklm"];
        const RARE: &[&str] = &[".", "..", "/./", ":", "#", "?", "@", "%41", "%4", "é", "[", ":80"];
        let mut text = starts[rng.usize(..starts.len())].to_owned();
        for _ in 0..rng.usize(..9) {
            match rng.u8(..20) {
                0 => text.push(char::from(rng.u8(..128))),
                1..5 => text.push_str(RARE[rng.usize(..RARE.len())]),
                _ => text.push_str(COMMON[rng.usize(..COMMON.len())]),
            }
        }
        text
    }

    const ABSOLUTE: &[&str] = &["http://", "https://", "http:", "urn:", "x+y://", "file:///", ""];

    #[test]
    fn regular_iris_are_those_that_oxiri_accepts_and_leaves_alone() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut regular = 0;
        for _ in 0..100_000 {
            let text = random_text(&mut rng, ABSOLUTE);
            let expected =
                Iri::parse(&*text).is_ok() && resolve(&text, None).as_ref() == Some(&text);
            assert_eq!(is_regular(&text), expected, "{text}");
            regular += usize::from(expected);
        }
        assert!((20_000..80_000).contains(&regular), "{regular}");
    }

    #[test]
    fn each_character_is_judged_as_oxiri_judges_it() {
        let characters = ('\0'..'\u{1_0100}').chain(('\u{1_0100}'..=char::MAX).step_by(127));
        for c in characters {
            for (start, end) in [("e", "/"), ("example.org/a", ""), ("e/?", "a"), ("e/#%4", "")] {
                let text = format!("http://{start}{c}{end}");
                assert_eq!(is_regular(&text), is_valid(&text), "{text:?}");
            }
        }
    }

    #[test]
    fn appending_to_the_base_agrees_with_oxiri() {
        let mut rng = fastrand::Rng::with_seed(2);
        let (mut fragments, mut paths) = (Joiner::default(), Joiner::default());
        let mut joined_count = 0;
        for _ in 0..100_000 {
            let (base, reference) =
                (random_text(&mut rng, ABSOLUTE), random_text(&mut rng, &["", "", "#"]));
            if Iri::parse(&*base).is_err() || claims_scheme(&reference) {
                continue;
            }
            let base = Base::new(base.into());
            let joined = match reference.as_bytes() {
                [] | [b'/' | b'?', ..] => None,
                [b'#', ..] => {
                    let is_plain = word::is_dotted_word(&reference[1..]);
                    Some(fragments.fragment(&base, &reference[1..]))
                        .filter(|it| it.is_regular(is_plain))
                }
                _ => paths
                    .path(&base, &reference)
                    .filter(|it| it.is_regular(word::is_plain_path(&reference))),
            };
            let joined = joined.map(|it| it.text.to_owned());
            if let Some(text) = &joined {
                assert!(is_regular(text), "{text}");
                assert!(check(&reference).is_ok(), "{reference}");
                assert_eq!(joined, resolve(&reference, Some(&base)), "{} {reference}", base.text);
                joined_count += 1;
            }
        }
        assert!(joined_count > 10_000, "{joined_count}");
    }

    #[test]
    fn climbing_from_the_base_agrees_with_oxiri() {
        let mut rng = fastrand::Rng::with_seed(5);
        let mut count = 0;
        for _ in 0..100_000 {
            let base = mend(&random_text(&mut rng, &["http://e.org/", "file:///", "urn:"]));
            let base = Base::new(base.into());
            let reference = random_text(&mut rng, &["/", "./", "../", "../../", "../../../"]);
            if let Some(text) =
                base.climb(&reference).map(|it| it.concat()).filter(|it| is_regular(it))
            {
                assert!(check(&reference).is_ok(), "{reference}");
                assert_eq!(
                    Some(text),
                    resolve(&reference, Some(&base)),
                    "{} {reference}",
                    base.text
                );
                count += 1;
            }
        }
        assert!(count > 10_000, "{count}");
    }

    #[test]
    fn encoding_makes_any_iri_valid_and_changes_no_valid_one() {
        let mut rng = fastrand::Rng::with_seed(4);
        let mut changed = 0;
        for _ in 0..50_000 {
            let mut text = random_text(&mut rng, &["http://", "http://[::1]", "urn:", "x://a@"]);
            text.extend(rng.bool().then(|| rng.char(..)));
            let encoded = encode(&text);
            assert!(is_valid(&encoded), "{text} {encoded}");
            assert_eq!(encoded == text, is_valid(&text), "{text} {encoded}");
            changed += usize::from(encoded != text);
        }
        assert!((10_000..40_000).contains(&changed), "{changed}");
    }

    /// oxiri promises nothing for invalid input to its unchecked functions.
    #[test]
    fn mended_references_resolve_to_absolute_iris_that_ntriples_can_hold() {
        let mut rng = fastrand::Rng::with_seed(3);
        let starts = ["http://", "urn:", "//", "é:", ":", " ", ""];
        for _ in 0..2_000 {
            let mut base = Base::new("http://example.org/a/b".into());
            for _ in 0..20 {
                let reference = mend(&random_text(&mut rng, &starts));
                let iri = resolve(&reference, Some(&base)).unwrap();
                assert!(regular::scheme_length(iri.as_bytes()).is_some(), "{iri}");
                assert_eq!(mend(&iri), iri);
                base = Base::new(iri.into());
            }
        }
    }
}
