//! Production 23, `XMLDecl`.

use super::chars::{Version, trim_start};
use super::ill_formed;
use crate::fault::{Quoted, Result};

#[derive(Default)]
pub(super) struct Declaration {
    pub text: String,
    pub version: Version,
    pub encoding: Option<String>,
    pub is_standalone: bool,
}

impl Declaration {
    /// Checks a whole XML declaration.
    pub fn parse(raw: &str) -> Result<Self> {
        let mut rest = &raw["<?xml".len()..];
        let version = pseudo_attribute(&mut rest, "version");
        let encoding = pseudo_attribute(&mut rest, "encoding");
        let standalone = pseudo_attribute(&mut rest, "standalone");
        let is_version = |text: &str| {
            let minor = text.strip_prefix("1.").unwrap_or_default();
            !minor.is_empty() && minor.bytes().all(|byte| byte.is_ascii_digit())
        };
        let is_encoding = |text: &str| {
            text.starts_with(|c: char| c.is_ascii_alphabetic())
                && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte))
        };
        if version.is_some_and(is_version)
            && encoding.is_none_or(is_encoding)
            && matches!(standalone, None | Some("yes" | "no"))
            && trim_start(rest) == "?>"
        {
            let is_standalone = standalone == Some("yes");
            return Ok(Self {
                text: raw.to_owned(),
                version: if version == Some("1.1") { Version::V1_1 } else { Version::V1_0 },
                encoding: encoding.map(str::to_owned),
                is_standalone,
            });
        }
        Err(ill_formed(format!("the XML declaration {} is not well-formed", Quoted(raw))))
    }
}

/// Takes white space, `name`, `=` and a quoted value from the text, if they come next.
fn pseudo_attribute<'a>(text: &mut &'a str, name: &str) -> Option<&'a str> {
    let spaced = Some(trim_start(text)).filter(|rest| rest.len() < text.len())?;
    let quoted = trim_start(trim_start(spaced.strip_prefix(name)?).strip_prefix('=')?);
    let quote = quoted.chars().next().filter(|c| matches!(c, '"' | '\''))?;
    let (value, rest) = quoted[1..].split_once(quote)?;
    *text = rest;
    Some(value)
}
