//! The size of a load's inputs, for a progress bar.

use std::path::PathBuf;
use std::sync::Arc;

use super::input::{Content, Input};
use super::walk::{Found, Walk};
use crate::input::Context;
use crate::input::selection::{Scope, Selection};

/// What it takes to measure the inputs. That is a second walk, so it is done only on request.
pub(crate) struct Total {
    paths: Vec<(PathBuf, Scope)>,
    selection: Arc<Selection>,
    /// `None` if there is a reader among the inputs.
    buffers: Option<u64>,
}

impl Total {
    pub fn new(inputs: &[Input], context: &Context) -> Self {
        let mut paths = Vec::new();
        let mut buffers = Some(0);
        for input in inputs {
            match &input.content {
                Content::Path(path) => {
                    paths.push((path.clone(), input.scope(context.options.format)));
                }
                Content::Bytes(bytes) => {
                    buffers = buffers.map(|sum| sum + (**bytes).as_ref().len() as u64);
                }
                Content::Reader(_) => buffers = None,
            }
        }
        Self { paths, selection: context.selection.clone(), buffers }
    }

    /// Walks the inputs and sums their sizes; `None` if one is a stream.
    pub fn measure(&self) -> Option<u64> {
        let mut sum = self.buffers?;
        for (path, scope) in &self.paths {
            for (_, found) in Walk::exact(path.clone(), self.selection.clone(), *scope) {
                match found {
                    Found::File(size, _) => sum = sum.saturating_add(size.bytes()),
                    Found::Pipe => return None,
                    Found::PassedOver(_)
                    | Found::PassedOverWith(_)
                    | Found::Warning(_)
                    | Found::Failed(_) => {}
                }
            }
        }
        Some(sum)
    }
}
