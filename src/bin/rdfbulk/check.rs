//! `rdfbulk check`. One lenient load gets past all that can be repaired, and each fault is then
//! judged as the chosen mode would judge it.

use std::collections::HashMap;

use rdfbulk::{Batch, Fault, Strictness};

use crate::args::Load;
use crate::failure::Failure;
use crate::messages::{Messages, Severity, is_repaired};
use crate::run;

pub fn check(load: &Load, messages: &Messages) -> Result<(), Failure> {
    let mut options = load.options();
    let strictness = std::mem::replace(&mut options.strictness, Strictness::Lenient);
    options.keep_going = true;
    options.ordered = true;
    options.lint = true;
    let totals = run::load(load.inputs()?, &options, messages, |batch| {
        messages.note(in_document_order(batch, strictness))
    })?;
    messages.summarize(&totals);
    Ok(())
}

/// What a load in the given mode makes of a lenient load's warning.
fn severity(warning: &Fault, strictness: Strictness) -> Severity {
    let is_refused = match strictness {
        Strictness::Lenient => warning.repair().is_some() && !is_repaired(warning),
        Strictness::Strict => warning.fails_strict_load(),
        _ => warning.repair().is_some(),
    };
    if is_refused { Severity::Error } else { Severity::Warning }
}

/// A batch lists its warnings and its failed documents apart. This puts each failure after the
/// warnings of its document.
fn in_document_order(batch: &Batch, strictness: Strictness) -> Vec<(Severity, &Fault)> {
    let judge = |warning| (severity(warning, strictness), warning);
    let mut warnings = batch.warnings().iter().peekable();
    if run::failures(batch).next().is_none() {
        return warnings.map(judge).collect();
    }

    // The documents of a concatenated stream share a name, and differ in where they start.
    let mut starts: HashMap<&str, Vec<(u64, usize)>> = HashMap::new();
    for (index, document) in batch.spans().iter().map(|span| span.document()).enumerate() {
        starts.entry(document.name()).or_default().push((document.offset().unwrap_or(0), index));
    }
    let span_of = |fault: &Fault| {
        let starts = starts.get(fault.document()?)?;
        let offset = fault.position().map_or(0, |position| position.offset);
        let begun = starts.partition_point(|&(start, _)| start <= offset);
        Some(starts[begun.saturating_sub(1)].1)
    };

    let mut faults = Vec::new();
    for (index, span) in batch.spans().iter().enumerate() {
        let Some(Err(failure)) = span.outcome() else { continue };
        let precedes = |warning: &&Fault| span_of(warning).is_none_or(|own| own <= index);
        faults.extend(std::iter::from_fn(|| warnings.next_if(precedes)).map(judge));
        faults.push((Severity::Error, failure));
    }
    faults.extend(warnings.map(judge));
    faults
}
