//! A fault with its source line, and a caret under its place.

use std::fmt;

use rdfbulk::{Fault, Printable};
use unicode_width::UnicodeWidthStr;

/// Displays as one line, or as three if the fault has an excerpt.
pub struct WithCaret<'a>(pub &'a Fault);

impl fmt::Display for WithCaret<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.0)?;
        let (Some(excerpt), Some(position)) = (self.0.excerpt(), self.0.position()) else {
            return Ok(());
        };
        let is_cut = (excerpt.before.chars().count() as u64) + 1 < position.column;
        let before = format!("{}{}", if is_cut { "..." } else { "" }, shown(&excerpt.before));
        let number = format!("{:>5}", position.line);
        write!(f, "\n{number} | {before}{}", shown(&excerpt.after))?;
        write!(f, "\n{} | {}^", " ".repeat(number.len()), " ".repeat(before.width()))
    }
}

/// The text in characters whose width does not depend on the terminal's tab stops or state.
fn shown(text: &str) -> String {
    Printable(&text.replace('\t', "    ")).to_string()
}
