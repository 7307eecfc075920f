//! Works out from its column which element a line belongs to, as Python does for blocks.

use crate::fault::Result;
use crate::syntax::breach;

#[derive(Default)]
pub(super) struct Indentation {
    /// For each line that is not closed yet: its column, and the open elements around it.
    levels: Vec<(u64, usize)>,
}

impl Indentation {
    /// The open elements around a line at `column`, of the `depth` that are open now.
    pub fn enter(&mut self, column: u64, depth: usize) -> Result<usize> {
        let mut has_dedented = false;
        while self.levels.pop_if(|&mut (open, _)| open > column).is_some() {
            has_dedented = true;
        }
        let complaint = match self.levels.last() {
            Some(&(open, outer)) if open == column => return Ok(outer),
            _ if has_dedented && column > 0 => "lines up with no line that is still open",
            Some(&(_, outer)) if outer == depth => {
                "is deeper than that of the text or comment before it, which can have no children"
            }
            _ => {
                let outer = if has_dedented { 0 } else { depth };
                self.levels.push((column, outer));
                return Ok(outer);
            }
        };
        Err(breach(format!("the indentation of this line {complaint}")))
    }
}
