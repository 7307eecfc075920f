//! The route through the sorted graph.

use super::Converter;
use crate::batch::Batch;
use crate::fault::{Fault, Result};
use crate::graph::{Builder, GraphNames, Layout, Numbered};
use crate::load::Summary;
use crate::output::destination::{Output, Written};
use crate::output::hdt;
use crate::output::inexpressible::Refusals;
use crate::output::preview::Preview;
use crate::output::syntax::Syntax;
use crate::output::syntaxes::{Formatter, Gatherer, ShortForms};
use crate::output::writer::Writer;

pub(super) fn convert(converter: &mut Converter, output: &mut dyn Output) -> Result<Written> {
    let (graph, loaded) = build(converter, output)?;
    if converter.output.syntax.is_text() {
        return write_text(graph, loaded.load, converter, output);
    }
    let Written { load, left_out, .. } = loaded;
    Ok(Written { load, left_out, ..hdt::write(graph, &converter.output, output)? })
}

/// Returns the graph, and what was read and left out on the way to it.
fn build(converter: &mut Converter, output: &mut dyn Output) -> Result<(Numbered, Written)> {
    let (options, blocks) = (&converter.output, converter.blocks());
    let mut sorting = options.sorting.clone();
    sorting.names = match &options.graph {
        Some(name) => GraphNames::Fixed(name.clone()),
        None if options.syntax.has_graphs() => GraphNames::OfDocument,
        None => GraphNames::None,
    };
    let builder = Builder::new(&sorting)?;
    converter.handle.watch_graph(builder.handle());

    // Formatting each batch on trial finds a triple that would end the conversion before any time
    // is spent on sorting, and while its document is still known.
    let refusals = blocks.refusals;
    let trial = (options.syntax.is_markup() && !refusals.is_lenient)
        .then(|| Formatter::new(options, blocks, &Preview::default(), None));
    let shared = builder.clone();
    let add = move |batch: Batch| {
        if refusals.syntax == Syntax::Hdt {
            return add_for_hdt(&shared, &batch, refusals);
        }
        let refusal = trial.as_ref().and_then(|trial| trial.format(&batch).error.take());
        refusal.map_or_else(|| shared.add(&batch).map(|()| Vec::new()), Err)
    };

    let mut left_out = 0;
    let load = converter.load(add, |notes, added| {
        notes.report(output);
        let warnings = added?;
        warnings.iter().for_each(|warning| output.warning(warning));
        left_out += warnings.len() as u64;
        Ok(())
    });
    let mut load = load.inspect_err(|_| builder.handle().cancel())?;
    load.warnings += left_out;
    Ok((builder.number()?, Written { load, left_out, ..Written::default() }))
}

/// HDT holds every term of the graph, so what it cannot express has to stay out of the graph.
/// Returns a warning for each such triple.
fn add_for_hdt(builder: &Builder, batch: &Batch, refusals: Refusals) -> Result<Vec<Fault>> {
    let (mut warnings, mut refused) = (Vec::new(), Vec::new());
    for span in batch.spans() {
        for index in span.triples() {
            let triple = batch.triples()[index];
            if let Some(obstacle) = hdt::obstacle(batch, triple) {
                refusals.refuse(obstacle, (batch, triple), span.document(), &mut warnings)?;
                refused.push(index);
            }
        }
    }
    builder.add_filtered(batch, |index| refused.binary_search(&index).is_err())?;
    Ok(warnings)
}

fn write_text(
    graph: Numbered,
    load: Summary,
    converter: &Converter,
    output: &mut dyn Output,
) -> Result<Written> {
    let (options, mut blocks) = (&converter.output, converter.blocks());
    blocks.refusals.names_documents = false;
    let mut preview = Preview::default();
    preview.add_prefixes(&graph.prefixes);
    let has_short_forms = options.syntax == Syntax::TreeTriples;
    let short_forms = has_short_forms.then(|| gather_short_forms(graph.clone())).transpose()?;

    let mut writer = Writer::new(options, blocks, preview, short_forms, output);
    let formatter = writer.formatter();
    // TriG then has one pair of braces for each graph.
    let layout =
        if options.syntax == Syntax::TriG { Layout::GraphFirst } else { Layout::GraphLast };
    for piece in graph.into_batches(layout, move |batch| formatter.prepare(batch)) {
        writer.write(piece?)?;
    }
    writer.finish(load)
}

fn gather_short_forms(graph: Numbered) -> Result<ShortForms> {
    let mut gatherer = Gatherer::default();
    for batch in graph.into_batches(Layout::GraphLast, |batch| batch) {
        if !gatherer.add(&batch?) {
            break;
        }
    }
    Ok(gatherer.finish())
}
