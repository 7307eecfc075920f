//! The N-Triples text of a triple term, which has no room in the columns for its parts.

use std::fmt::{Result, Write};

use rdfbulk::{Batch, Term, TermId, Triple};

/// The bytes that [`write`] gives.
pub fn size(batch: &Batch, triple: Triple) -> usize {
    struct Counter(usize);
    impl Write for Counter {
        fn write_str(&mut self, text: &str) -> Result {
            self.0 += text.len();
            Ok(())
        }
    }
    let mut counter = Counter(0);
    let _ = write(batch, triple, &mut counter);
    counter.0
}

pub fn write(batch: &Batch, triple: Triple, out: &mut impl Write) -> Result {
    let (mut next, mut depth) = (Some(triple), 0);
    while let Some(Triple { subject, predicate, object }) = next {
        out.write_str("<<(")?;
        for id in [subject, predicate, object] {
            out.write_char(' ')?;
            next = write_unless_triple(batch, id, out)?;
        }
        depth += 1;
    }
    (0..depth).try_for_each(|_| out.write_str(" )>>"))
}

fn write_unless_triple(
    batch: &Batch,
    id: TermId,
    out: &mut impl Write,
) -> std::result::Result<Option<Triple>, std::fmt::Error> {
    match batch.term(id) {
        Term::Triple(triple) => return Ok(Some(triple)),
        Term::Iri(iri) => write_between('<', iri, '>', out)?,
        Term::Blank(label) => write!(out, "_:{label}")?,
        Term::Literal(literal) => {
            write_between('"', literal.text, '"', out)?;
            if let Some(datatype) = literal.datatype {
                out.write_str("^^")?;
                write_unless_triple(batch, datatype, out)?;
            }
            literal.language.iter().try_for_each(|language| write!(out, "@{language}"))?;
            literal.direction.iter().try_for_each(|way| write!(out, "--{}", way.name()))?;
        }
    }
    Ok(None)
}

fn write_between(open: char, text: &str, close: char, out: &mut impl Write) -> Result {
    out.write_char(open)?;
    text.chars().try_for_each(|c| match c {
        '"' | '\\' | '\t' | '\n' | '\r' => write!(out, "{}", c.escape_default()),
        _ if c.is_control() => write!(out, "\\u{:04X}", u32::from(c)),
        _ => out.write_char(c),
    })?;
    out.write_char(close)
}
