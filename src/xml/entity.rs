//! References, attribute-value normalisation, and the budget for what they expand to.

use foldhash::HashSet;

use super::chars::{is_char, is_ncname};
use super::dtd::Dtd;
use super::{Handler, ill_formed};
use crate::fault::{Code, Fault, Quoted, Result};

/// What any document may expand to, however small it is.
const FREE_BYTES: u64 = 4 << 20;

/// What a tag and a warning are charged inside an entity. No batch is handed on before the entity
/// ends, so their memory adds up.
pub(super) const TAG_COST: u64 = 64;
const WARNING_COST: u64 = 256;

/// Bounds the text that a document produces without spelling it out, by a ratio to the bytes that
/// it has spelled out so far.
#[derive(Clone, Copy)]
pub(crate) struct Budget {
    ratio: u64,
    origin: u64,
    spent: u64,
}

impl Budget {
    /// `origin` is the offset at which the document starts.
    pub fn new(ratio: u64, origin: u64) -> Self {
        Self { ratio, origin, spent: 0 }
    }

    #[inline]
    pub fn spent(&self) -> u64 {
        self.spent
    }

    #[inline]
    pub fn allows(&self, bytes: u64, offset: u64) -> bool {
        let earned = self.ratio.saturating_mul(offset.saturating_sub(self.origin));
        self.spent.saturating_add(bytes) <= earned.saturating_add(FREE_BYTES)
    }

    /// Records bytes that [`Self::allows`] has cleared.
    #[inline]
    pub fn add(&mut self, bytes: u64) {
        self.spent += bytes;
    }

    #[inline]
    pub fn charge(&mut self, bytes: u64, offset: u64) -> Result<()> {
        if !self.allows(bytes, offset) {
            let what = "the ratio of expanded text (entities, defaults, very long IRIs) to input";
            return Err(Fault::limit(what, self.ratio, "--max-expansion"));
        }
        self.add(bytes);
        Ok(())
    }
}

/// What one use of a replacement text is charged. An empty one takes time too.
#[inline]
pub(super) fn cost(text: &str) -> u64 {
    text.len() as u64 + 8
}

/// What stands between `&` and `;`.
pub(super) enum Reference {
    Character(char),
    /// A character reference to something that is not a legal character.
    Illegal(u32),
    Entity,
}

impl Reference {
    #[inline]
    pub fn of(name: &str) -> Result<Self> {
        let (digits, radix) = match name.as_bytes() {
            b"amp" => return Ok(Self::Character('&')),
            b"lt" => return Ok(Self::Character('<')),
            b"gt" => return Ok(Self::Character('>')),
            b"quot" => return Ok(Self::Character('"')),
            b"apos" => return Ok(Self::Character('\'')),
            [b'#', b'x', digits @ ..] => (digits, 16),
            [b'#', digits @ ..] => (digits, 10),
            _ => return Ok(Self::Entity),
        };
        let number = digits.iter().try_fold(0u32, |number, &digit| {
            Some(number.saturating_mul(radix).saturating_add(char::from(digit).to_digit(radix)?))
        });
        let Some(number) = number.filter(|_| !digits.is_empty()) else {
            return Err(ill_formed(format!("{} is not a character's number", Quoted(name))));
        };
        let legal = char::from_u32(number).filter(|&c| is_char(c));
        Ok(legal.map_or(Self::Illegal(number), Self::Character))
    }
}

/// Splits the text after a `&` at its `;`.
#[inline]
pub(super) fn split_reference(text: &str) -> Option<(&str, &str)> {
    let end = text.bytes().position(|byte| matches!(byte, b';' | b'&' | b'<'))?;
    Some((&text[..end], text[end..].strip_prefix(';')?))
}

pub(super) fn bare_ampersand() -> Fault {
    ill_formed("'&' begins no reference; write it as &amp;")
}

pub(super) fn recursive(name: &str) -> Fault {
    ill_formed(format!("the entity {} refers to itself", Quoted(name)))
}

/// Reports a reference to an illegal character, and gives its stand-in if that is allowed.
pub(super) fn replace_illegal(
    number: u32,
    in_source: bool,
    offset: u64,
    handler: &mut impl Handler,
) -> Result<char> {
    let message = format!("U+{number:04X} is not a legal XML character, even as a reference");
    let fault = Fault::new(Code::IllegalCharacter, message);
    if !handler.is_lenient() {
        return Err(fault.and("--lenient replaces it with U+FFFD"));
    }
    if !in_source {
        handler.budget().charge(WARNING_COST, offset)?;
    }
    handler.warn(fault.and("replaced with U+FFFD").at(offset));
    Ok(char::REPLACEMENT_CHARACTER)
}

/// The replacement text of a general entity.
#[inline]
pub(super) fn replacement<'a>(
    dtd: Option<&'a Dtd>,
    name: &str,
    offset: u64,
    handler: &mut impl Handler,
) -> Result<&'a str> {
    match dtd.and_then(|dtd| dtd.entity(name)) {
        Some(found) => found,
        None => undeclared(dtd, name, offset, handler).map(|()| ""),
    }
}

#[cold]
fn undeclared(
    dtd: Option<&Dtd>,
    name: &str,
    offset: u64,
    handler: &mut impl Handler,
) -> Result<()> {
    if !is_ncname(name) {
        return Err(bare_ampersand());
    }
    let message = format!("the entity {} is not declared", Quoted(name));
    match dtd {
        Some(dtd) if dtd.has_external_subset() => Err(Fault::new(Code::ExternalEntity, message)
            .and("it may be in the external DTD, which is never fetched")),
        Some(dtd) if dtd.forgives_undeclared => {
            handler.budget().charge(WARNING_COST, offset)?;
            handler.mend(Fault::new(Code::Ignored, message), "it is left out", offset)
        }
        _ => Err(ill_formed(message)),
    }
}

/// Appends the normalised value of an attribute (XML 1.0, section 3.3.3). `in_source` says that
/// its line ends are still as written.
pub(super) fn attribute_value(
    raw: &str,
    in_source: bool,
    dtd: Option<&Dtd>,
    offset: u64,
    handler: &mut impl Handler,
    out: &mut String,
) -> Result<()> {
    // For each entity being expanded: its name, and the text after the reference to it.
    let mut suspended: Vec<(&str, &str)> = Vec::new();
    let mut active = None::<HashSet<&str>>;
    let mut rest = raw;
    loop {
        let Some(stop) = rest.bytes().position(|byte| byte < b' ' || byte == b'&' || byte == b'<')
        else {
            out.push_str(rest);
            let Some((name, after)) = suspended.pop() else {
                return Ok(());
            };
            active.get_or_insert_default().remove(name);
            rest = after;
            continue;
        };
        out.push_str(&rest[..stop]);
        let byte = rest.as_bytes()[stop];
        rest = &rest[stop + 1..];
        match byte {
            b'<' => return Err(ill_formed("an attribute value holds '<'; write it as &lt;")),
            b'\r' if in_source && suspended.is_empty() && rest.starts_with('\n') => {}
            b'&' => {
                let (name, after) = split_reference(rest).ok_or_else(bare_ampersand)?;
                rest = after;
                match Reference::of(name)? {
                    Reference::Character(c) => out.push(c),
                    Reference::Illegal(number) => {
                        let in_source = in_source && suspended.is_empty();
                        out.push(replace_illegal(number, in_source, offset, handler)?);
                    }
                    Reference::Entity => {
                        if let Some(text) = dtd.and_then(|dtd| dtd.plain_entity(name)) {
                            handler.budget().charge(cost(text), offset)?;
                            out.push_str(text);
                        } else {
                            rest = replacement(dtd, name, offset, handler)?;
                            handler.budget().charge(cost(rest), offset)?;
                            if !active.get_or_insert_default().insert(name) {
                                return Err(recursive(name));
                            }
                            suspended.push((name, after));
                        }
                        handler.check_size(out.len().saturating_sub(raw.len()))?;
                    }
                }
            }
            _ => out.push(' '),
        }
    }
}
