//! Options, progress, cancellation, and readers that stop or fail.

use std::thread;

use rdfbulk::graph::{Builder, Graph, GraphNames, GraphOptions, Order, Phase};
use rdfbulk::{Batch, Code, Fault, Loader, Options};

use crate::{graph_of, records, with_memory};

fn batches(count: usize) -> Vec<Batch> {
    Loader::start([records(count)], &Options::default()).unwrap().map(Result::unwrap).collect()
}

/// The code of the error with which the items end.
fn ending<T>(items: impl Iterator<Item = Result<T, Fault>>) -> Option<Code> {
    let codes: Vec<_> = items.map(|item| item.err().map(|fault| fault.code())).collect();
    assert!(codes.iter().rev().skip(1).all(Option::is_none), "an error is the last item");
    *codes.last()?
}

#[test]
fn wrong_options_are_refused() {
    let mut options = [with_memory(100), GraphOptions::default(), GraphOptions::default()];
    options[1].names = GraphNames::Fixed("relative".into());
    options[2].threads = 5000;
    for options in options {
        assert_eq!(Builder::new(&options).unwrap_err().code(), Code::InvalidArgument);
    }
}

#[test]
fn a_finished_graph_takes_no_more() {
    let builder = Builder::new(&GraphOptions::default()).unwrap();
    builder.clone().finish().unwrap();
    assert_eq!(builder.add(&batches(1)[0]).unwrap_err().code(), Code::InvalidArgument);
    assert_eq!(builder.finish().unwrap_err().code(), Code::InvalidArgument);
}

#[test]
fn progress_goes_through_the_phases() {
    let builder = Builder::new(&with_memory(200_000)).unwrap();
    let handle = builder.handle();
    let now = || (handle.progress().phase, handle.progress().done, handle.progress().total);
    batches(3000).iter().for_each(|batch| builder.add(batch).unwrap());
    assert_eq!(now(), (Phase::Collecting, 0, 0));
    let graph = builder.finish().unwrap();
    assert!(matches!(now(), (Phase::SortingTriples, done @ 1.., total) if done == total));
    let mut read = 0;
    for block in graph.triples(Order::Pos) {
        read += block.unwrap().ids().len() as u64;
        assert_eq!(now(), (Phase::Reading, read, 6000));
    }
    graph.batches(drop).for_each(Result::unwrap);
    assert_eq!(now(), (Phase::Reading, 6000, 6000));
}

#[test]
fn another_thread_can_cancel_each_phase() {
    let batches = batches(5000);
    for phase in [Phase::Collecting, Phase::MergingTerms, Phase::SortingTriples, Phase::Reading] {
        let builder = Builder::new(&with_memory(100_000)).unwrap();
        let handle = builder.handle();
        // It can end only by an error, however late the other thread is.
        let work = || -> Result<(), Fault> {
            batches.iter().try_for_each(|batch| builder.add(batch))?;
            let graph = builder.finish()?;
            loop {
                graph.triples(Order::Osp).try_for_each(|block| block.map(drop))?;
            }
        };
        let fault = thread::scope(|scope| {
            let worker = scope.spawn(work);
            while (handle.progress().phase as u8) < phase as u8 && !worker.is_finished() {
                thread::yield_now();
            }
            handle.cancel();
            worker.join().unwrap().unwrap_err()
        });
        assert_eq!(fault.code(), Code::Cancelled, "{phase:?}");
    }
}

#[test]
fn cancelling_ends_every_kind_of_reading() {
    let graph = graph_of([records(5000)], &GraphOptions::default());
    let (mut terms, mut triples, mut batches) =
        (graph.terms(), graph.triples(Order::Spo), graph.batches(drop));
    assert!(terms.next().is_some() && triples.next().is_some() && batches.next().is_some());
    graph.handle().cancel();
    assert_eq!([ending(terms), ending(triples), ending(batches)], [Some(Code::Cancelled); 3]);
    assert_eq!(graph.key(0).unwrap_err().code(), Code::Cancelled);
}

#[test]
fn an_iterator_that_is_put_aside_holds_up_no_other() {
    let graph = graph_of([records(15_000)], &GraphOptions::default());
    let mut aside = graph.batches(|batch| batch);
    let first = aside.next().unwrap().unwrap();
    assert_eq!(graph.batches(|batch| batch.triples().len()).sum::<Result<usize, _>>(), Ok(30_000));
    assert_eq!(ending(graph.triples(Order::Ops)), None);
    drop((graph, aside));
    assert!(!first.triples().is_empty());
}

#[test]
fn a_panic_in_the_conversion_is_an_error() {
    let graph = graph_of([records(3000)], &GraphOptions::default());
    assert_eq!(ending(graph.batches(|_| -> u8 { panic!("on purpose") })), Some(Code::Internal));
}

#[test]
fn a_small_stack_is_enough() {
    let input = records(500);
    let work = || {
        let (graph, _) = Graph::load([input], &Options::default(), &with_memory(20_000))?;
        assert_eq!(graph.id(&graph.key(700)?.unwrap())?, Some(700));
        let endings =
            [ending(graph.terms()), ending(graph.triples(Order::Pos)), ending(graph.batches(drop))];
        Ok::<_, Fault>(endings)
    };
    let thread = thread::Builder::new().stack_size(32 << 10).spawn(work).unwrap();
    assert_eq!(thread.join().unwrap(), Ok([None; 3]));
}

#[test]
fn an_id_that_is_used_twice_is_found_among_more_than_fit_in_memory() {
    // The tables have room for about 400,000 IDs.
    let mut options = Options::default();
    options.threads = 3;
    let ids = (0..500_000).chain([5]).map(|id| format!("<rdf:Description rdf:ID='i{id}'/>\n"));
    let text = crate::document(&ids.collect::<String>());
    let input = || rdfbulk::Input::bytes(text.clone()).with_base("http://e/");
    let expected = Loader::start([input()], &options).unwrap().find_map(Result::err).unwrap();
    assert_eq!(expected.code(), Code::RepeatedId);
    assert_eq!(Graph::load([input()], &options, &with_memory(1 << 20)).unwrap_err(), expected);

    // These descriptions have no triples, so only the IDs can need the directory.
    let (directory, mut sorting) = (tempfile::tempdir().unwrap(), with_memory(1 << 20));
    options.temp_dir = Some(directory.path().join("missing"));
    sorting.temp_dir = Some(directory.path().to_owned());
    assert_eq!(Graph::load([input()], &options, &sorting).unwrap_err().code(), Code::Io);
}
