//! The line that sums up a load.

use std::time::Duration;

use indicatif::{DecimalBytes, HumanCount};
use rdfbulk::Summary;

pub struct Totals {
    pub summary: Summary,
    /// Bytes as stored, before any decompression.
    pub bytes: u64,
    pub elapsed: Duration,
    /// Clauses about what was written.
    pub outputs: Vec<String>,
    /// The share of the processor time that only one thread could do, where that was measured.
    pub serial_share: Option<f64>,
}

impl Totals {
    pub fn per_second(&self, amount: u64) -> f64 {
        amount as f64 / self.elapsed.as_secs_f64().max(1e-9)
    }
}

/// The faults as they were judged, which for `check` is not how the load counted them.
pub struct Faults {
    pub warnings: u64,
    pub errors: u64,
    /// The errors that `--lenient` would get past.
    pub repairable: u64,
}

pub fn line(totals: &Totals, faults: Faults) -> String {
    let summary = &totals.summary;
    let mut clauses = vec![format!(
        "{} from {} in {:.2} s ({}, {}/s)",
        counted(summary.triples, "triple"),
        counted(summary.documents + summary.failed_documents, "document"),
        totals.elapsed.as_secs_f64(),
        DecimalBytes(totals.bytes),
        DecimalBytes(totals.per_second(totals.bytes) as u64),
    )];
    clauses.extend_from_slice(&totals.outputs);
    if summary.failed_documents > 0 {
        clauses.push(format!("{} failed", counted(summary.failed_documents, "document")));
    }
    if faults.errors > summary.failed_documents {
        let mut clause = counted(faults.errors, "error");
        if faults.repairable > 0 {
            clause += &format!(" (--lenient repairs {})", HumanCount(faults.repairable));
        }
        clauses.push(clause);
    }
    if faults.warnings > 0 {
        clauses.push(counted(faults.warnings, "warning"));
    }
    clauses.extend(passed_over(summary));
    clauses.join("; ")
}

fn passed_over(summary: &Summary) -> Option<String> {
    let kinds = [
        (summary.passed_over, "file"),
        (summary.skipped_elements, "element"),
        (summary.skipped_attributes, "attribute"),
        (summary.skipped_texts, "text"),
    ];
    let present = kinds.into_iter().filter(|&(count, _)| count > 0);
    let counts: Vec<_> = present.map(|(count, noun)| counted(count, noun)).collect();
    Some(match counts.split_last()? {
        (only, []) => format!("{only} passed over"),
        (last, others) => format!("{} and {last} passed over", others.join(", ")),
    })
}

pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", HumanCount(count), if count == 1 { "" } else { "s" })
}
