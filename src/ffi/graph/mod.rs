//! The sorted graph: its counts and look-ups. `loader::sorting` builds it.

mod cursor;

use std::ffi::c_char;

use super::arguments::{bytes, copy_text, invalid, output, required};
use super::batch::RDFBULK_NO_ID;
use super::codes::{RDFBULK_UNKNOWN, rdfbulk_code};
use super::counts::*;
use super::error::{rdfbulk_error, report};
use super::guard::{code_of, dispose};
use crate::graph::Graph;

/// The distinct triples of a load, sorted, with a dense id for every term. It never changes, and any
/// number of threads may read it at once.
///
/// A term is spelt as a key, which is UTF-8 without escapes. Ids count from 0 in the byte order of
/// the keys, so they do not depend on threads or memory.
///
///   An IRI           http://example.org/a
///   A blank node     _:label
///   A literal        "text"   "text"@en   "text"@ar--rtl   "text"^^<datatype>
///   A triple term    <<( subject predicate object )>>
///
/// A literal's text runs to the key's last quotation mark, and the datatype xsd:string is left out.
pub struct rdfbulk_graph(pub(super) Graph);

/// Reads `RDFBULK_COUNT_TRIPLES` or a count of the graph's own. The phase is that of its cursors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_graph_count(
    graph: *const rdfbulk_graph,
    count: rdfbulk_count,
    value: *mut u64,
) -> rdfbulk_code {
    code_of(|| {
        // SAFETY: the header's rules.
        let (value, rdfbulk_graph(graph)) =
            unsafe { (output(value, "value", RDFBULK_UNKNOWN)?, required(graph, "the graph")?) };
        let counts = graph.counts();
        *value = match count {
            RDFBULK_COUNT_TRIPLES => counts.triples,
            RDFBULK_COUNT_TERMS => counts.terms,
            RDFBULK_COUNT_SUBJECTS => counts.subjects,
            RDFBULK_COUNT_PREDICATES => counts.predicates,
            RDFBULK_COUNT_OBJECTS => counts.objects,
            RDFBULK_COUNT_SPILLED_BYTES => counts.spilled_bytes,
            _ => {
                Progress::from(graph.handle().progress()).count(count).ok_or_else(unknown_count)?
            }
        };
        Ok(())
    })
}

/// Finds the id of the term whose key is the `length` bytes at `key`. It is `RDFBULK_NO_ID` if the
/// graph has no such term.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_graph_find_id(
    graph: *const rdfbulk_graph,
    key: *const c_char,
    length: usize,
    id: *mut u64,
    error: *mut *mut rdfbulk_error,
) -> rdfbulk_code {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            let id = output(id, "id", RDFBULK_NO_ID)?;
            let rdfbulk_graph(graph) = required(graph, "the graph")?;
            if let Ok(key) = str::from_utf8(bytes(key.cast(), length, "key")?) {
                *id = graph.id(key)?.unwrap_or(RDFBULK_NO_ID);
            }
            Ok(())
        })
    }
}

/// Finds the key of the term that has an id, and stores it as `rdfbulk_loader_find_iri` stores an
/// IRI. It is an error if no term has the id.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_graph_find_key(
    graph: *const rdfbulk_graph,
    id: u64,
    buffer: *mut c_char,
    capacity: usize,
    length: *mut usize,
    error: *mut *mut rdfbulk_error,
) -> rdfbulk_code {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            let length = output(length, "length", 0)?;
            let rdfbulk_graph(graph) = required(graph, "the graph")?;
            let key = graph.key(id)?.ok_or_else(|| invalid("no term has this id"))?;
            *length = key.len();
            copy_text(&key, buffer, capacity)
        })
    }
}

/// Makes the graph's cursors, those to come too, end soon with `RDFBULK_CODE_CANCELLED`. Any thread
/// may call it, but not a signal handler.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_graph_cancel(graph: *mut rdfbulk_graph) -> rdfbulk_code {
    // SAFETY: the header's rules.
    code_of(|| unsafe { required(graph, "the graph") }.map(|graph| graph.0.handle().cancel()))
}

/// Frees a graph. Its memory and temporary files go when its cursors have been freed too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rdfbulk_graph_free(graph: *mut rdfbulk_graph) {
    // SAFETY: the header's rules; `rdfbulk_loader_graph` boxed it.
    dispose((!graph.is_null()).then(|| unsafe { Box::from_raw(graph) }));
}
