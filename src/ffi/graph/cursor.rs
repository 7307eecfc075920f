//! Reads the terms or the triples of a graph in blocks.

use std::ffi::c_char;
use std::ptr;

use super::rdfbulk_graph;
use crate::fault::{Fault, Result};
use crate::ffi::arguments::{invalid, null, output, required};
use crate::ffi::codes::rdfbulk_code;
use crate::ffi::error::{rdfbulk_error, report};
use crate::ffi::guard::{catch_panic, dispose};
use crate::graph::{Order, TermBlock, Terms, TripleBlock, Triples};

/// An `RDFBULK_ORDER_` value: the columns by which triples are sorted.
pub type rdfbulk_order = u32;

/// Subject, predicate, object.
pub const RDFBULK_ORDER_SPO: rdfbulk_order = 1;
/// Subject, object, predicate.
pub const RDFBULK_ORDER_SOP: rdfbulk_order = 2;
/// Predicate, subject, object.
pub const RDFBULK_ORDER_PSO: rdfbulk_order = 3;
/// Predicate, object, subject.
pub const RDFBULK_ORDER_POS: rdfbulk_order = 4;
/// Object, subject, predicate.
pub const RDFBULK_ORDER_OSP: rdfbulk_order = 5;
/// Object, predicate, subject.
pub const RDFBULK_ORDER_OPS: rdfbulk_order = 6;

/// The key of a term; see `rdfbulk_graph`. The layout is frozen.
#[repr(C)]
pub struct rdfbulk_key {
    /// No NUL follows it, and a literal that was read from a syntax other than XML can hold one.
    pub text: *const c_char,
    /// The bytes in `text`.
    pub length: usize,
}

/// One or more consecutive terms or triples. Later releases may add members at the end.
#[repr(C)]
pub struct rdfbulk_block {
    /// The number of terms or triples.
    pub count: usize,
    /// Terms: the id of `keys[0]`. The ids of the others follow it.
    pub first_id: u64,
    /// Terms: `count` keys. It is NULL for triples.
    pub keys: *const rdfbulk_key,
    /// Triples: three ids for each, in the cursor's order, so that `RDFBULK_ORDER_POS` gives the
    /// predicate first. It is NULL for terms.
    pub ids: *const u64,
    /// Triples: the id of each one's graph name, or `RDFBULK_NO_ID` in the default graph. A triple
    /// comes once for each of its graphs: first without a name, then by id. It is NULL for terms,
    /// and if neither the input nor an option gives graph names.
    pub graphs: *const u64,
}

/// Reads a graph from start to end, on one thread at a time. It may outlive the graph.
pub struct rdfbulk_cursor {
    blocks: Blocks,
    view: rdfbulk_block,
    /// Repeated to every later call, so that a failed read never looks complete.
    failure: Option<Fault>,
}

/// The blocks to come, and what the view points into.
enum Blocks {
    Terms { rest: Terms, current: Option<TermBlock>, keys: Vec<rdfbulk_key> },
    Triples { rest: Triples, current: Option<TripleBlock> },
}

const EMPTY: rdfbulk_block = rdfbulk_block {
    count: 0,
    first_id: 0,
    keys: ptr::null(),
    ids: ptr::null(),
    graphs: ptr::null(),
};

const _: () = assert!(crate::graph::DEFAULT_GRAPH == crate::ffi::batch::RDFBULK_NO_ID);

impl Blocks {
    fn into_cursor(self) -> *mut rdfbulk_cursor {
        Box::into_raw(Box::new(rdfbulk_cursor { blocks: self, view: EMPTY, failure: None }))
    }

    fn next(&mut self) -> Result<Option<rdfbulk_block>> {
        Ok(match self {
            Self::Terms { rest, current, keys } => {
                *current = rest.next().transpose()?;
                current.as_ref().map(|block| {
                    let view =
                        |key: &str| rdfbulk_key { text: key.as_ptr().cast(), length: key.len() };
                    keys.clear();
                    keys.extend(block.keys().map(view));
                    let first_id = block.first_id();
                    rdfbulk_block { count: keys.len(), first_id, keys: keys.as_ptr(), ..EMPTY }
                })
            }
            Self::Triples { rest, current } => {
                *current = rest.next().transpose()?;
                current.as_ref().map(|block| rdfbulk_block {
                    count: block.ids().len(),
                    ids: block.ids().as_ptr().cast(),
                    graphs: block.graphs().map_or(ptr::null(), <[u64]>::as_ptr),
                    ..EMPTY
                })
            }
        })
    }
}

/// Makes a cursor over the terms, in the order of their ids.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_graph_terms(
    graph: *const rdfbulk_graph,
    cursor: *mut *mut rdfbulk_cursor,
    error: *mut *mut rdfbulk_error,
) -> rdfbulk_code {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            let cursor = output(cursor, "the place for the cursor", ptr::null_mut())?;
            let rest = required(graph, "the graph")?.0.terms();
            *cursor = Blocks::Terms { rest, current: None, keys: Vec::new() }.into_cursor();
            Ok(())
        })
    }
}

/// Makes a cursor over the triples, in ascending order. Its first `rdfbulk_cursor_next` sorts them,
/// within `RDFBULK_OPTION_MEMORY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_graph_triples(
    graph: *const rdfbulk_graph,
    order: rdfbulk_order,
    cursor: *mut *mut rdfbulk_cursor,
    error: *mut *mut rdfbulk_error,
) -> rdfbulk_code {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            let cursor = output(cursor, "the place for the cursor", ptr::null_mut())?;
            let order = match order {
                RDFBULK_ORDER_SPO => Order::Spo,
                RDFBULK_ORDER_SOP => Order::Sop,
                RDFBULK_ORDER_PSO => Order::Pso,
                RDFBULK_ORDER_POS => Order::Pos,
                RDFBULK_ORDER_OSP => Order::Osp,
                RDFBULK_ORDER_OPS => Order::Ops,
                _ => return Err(invalid(format!("there is no order {order}"))),
            };
            let rest = required(graph, "the graph")?.0.triples(order);
            *cursor = Blocks::Triples { rest, current: None }.into_cursor();
            Ok(())
        })
    }
}

/// Gives the next block, which is valid until the next call with this cursor. `*block` is NULL at
/// the end and after an error, which later calls repeat.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_cursor_next(
    cursor: *mut rdfbulk_cursor,
    block: *mut *const rdfbulk_block,
    error: *mut *mut rdfbulk_error,
) -> rdfbulk_code {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            let block = output(block, "the place for the block", ptr::null())?;
            let rdfbulk_cursor { blocks, view, failure } =
                cursor.as_mut().ok_or_else(|| null("the cursor"))?;
            failure.clone().map_or(Ok(()), Err)?;
            let next =
                catch_panic(|| blocks.next()).map_err(|fault| failure.insert(fault).clone())?;
            if let Some(next) = next {
                *view = next;
                *block = view;
            }
            Ok(())
        })
    }
}

/// Frees a cursor, at its end or before.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_cursor_free(cursor: *mut rdfbulk_cursor) {
    // SAFETY: the header's rules; `into_cursor` boxed it.
    dispose((!cursor.is_null()).then(|| unsafe { Box::from_raw(cursor) }));
}
