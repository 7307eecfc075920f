//! Production 45, `elementdecl`, which is checked and dropped.

use super::cursor::Cursor;
use crate::fault::Result;

/// Reads what follows `<!ELEMENT`.
pub(super) fn element_declaration(cursor: &mut Cursor<'_>) -> Result<()> {
    cursor.space()?;
    cursor.qname()?;
    cursor.space()?;
    if !cursor.eat("EMPTY") && !cursor.eat("ANY") {
        cursor.expect("(")?;
        cursor.skip_space();
        if cursor.eat("#PCDATA") { mixed(cursor)? } else { children(cursor)? }
    }
    cursor.close()
}

fn mixed(cursor: &mut Cursor<'_>) -> Result<()> {
    let mut has_names = false;
    cursor.skip_space();
    while cursor.eat("|") {
        cursor.skip_space();
        cursor.qname()?;
        cursor.skip_space();
        has_names = true;
    }
    if has_names || cursor.rest.starts_with(")*") {
        cursor.expect(")*")
    } else {
        cursor.expect(")")
    }
}

fn children(cursor: &mut Cursor<'_>) -> Result<()> {
    let repetition =
        |cursor: &mut Cursor<'_>| cursor.eat("?") || cursor.eat("*") || cursor.eat("+");
    // For each open group, the separator that it has settled on.
    let mut groups: Vec<Option<&str>> = vec![None];
    loop {
        cursor.skip_space();
        if cursor.eat("(") {
            groups.push(None);
            continue;
        }
        cursor.qname()?;
        repetition(cursor);
        cursor.skip_space();
        while cursor.eat(")") {
            repetition(cursor);
            groups.pop();
            if groups.is_empty() {
                return Ok(());
            }
            cursor.skip_space();
        }
        let found = if cursor.rest.starts_with('|') { "|" } else { "," };
        let separator = groups.last_mut().map_or(found, |group| group.get_or_insert(found));
        cursor.expect(separator)?;
    }
}
