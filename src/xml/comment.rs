//! Comments and processing instructions, which may stand in the DTD as well as in content.

use std::borrow::Cow;

use super::chars::{is_ncname, is_space, trim_start};
use super::repair::Repairs;
use super::{Handler, ill_formed};
use crate::fault::{Quoted, Result};

/// Checks what stands between `<!--` and `-->`. A repaired text has spaces between its hyphens,
/// so that an XML literal that holds it is well-formed.
pub(super) fn comment<'a>(
    text: &'a str,
    mut repairs: Repairs,
    handler: &mut impl Handler,
) -> Result<Cow<'a, str>> {
    if !text.contains("--") && !text.ends_with('-') {
        return Ok(text.into());
    }
    repairs.read_as("part of the comment", ill_formed("a comment holds '--'"), handler)?;
    let mut spaced = String::new();
    for piece in text.split_inclusive('-') {
        if piece == "-" && spaced.ends_with('-') {
            spaced.push(' ');
        }
        spaced.push_str(piece);
    }
    if spaced.ends_with('-') {
        spaced.push(' ');
    }
    Ok(spaced.into())
}

/// Splits what stands between `<?` and `?>` into target and data.
pub(super) fn instruction(text: &str) -> Result<(&str, &str)> {
    let (target, data) = text.split_at(text.bytes().position(is_space).unwrap_or(text.len()));
    if !is_ncname(target) || target.eq_ignore_ascii_case("xml") {
        let target = Quoted(target);
        return Err(ill_formed(format!("{target} cannot name a processing instruction")));
    }
    Ok((target, trim_start(data)))
}
