//! `rdfbulk bench`.

use serde_json::Value;

use crate::harness::*;

#[test]
fn the_table_has_a_row_for_each_number_of_threads() {
    let table = Sandbox::with("a.rdf", SAMPLE).run("bench -j 3 --runs 1 a.rdf").exits(0).out;
    let first_column: Vec<_> =
        table.lines().flat_map(|row| row.split_whitespace().next()).collect();
    assert_eq!(first_column, ["threads", "1", "2", "3"]);
}

#[test]
fn the_json_figures_agree_for_files_and_streams() {
    let input = rdf(&records(1000));
    let sandbox = Sandbox::with("a.rdf", &input);
    for source in ["a.rdf", "-", "/dev/stdin"] {
        let run = sandbox.shell(&format!("cat a.rdf | rdfbulk bench --json -j 2 {source}"));
        let json: Value = serde_json::from_str(&run.exits(0).out).unwrap();
        assert_eq!(json["triples"], 1000);
        assert_eq!(json["bytes"], input.len());
        assert_eq!(json["results"][1]["threads"], 2);
        let figure = |row: usize, name: &str| json["results"][row][name].as_f64().unwrap();
        let seconds = figure(1, "seconds");
        for (name, expected) in [
            ("mb_per_second", input.len() as f64 / 1e6 / seconds),
            ("triples_per_second", 1000.0 / seconds),
            ("speedup", figure(0, "seconds") / seconds),
        ] {
            assert!((figure(1, name) - expected).abs() < 0.002 + expected / 50.0, "{name}: {json}");
        }
    }
}

#[test]
fn a_failure_is_reported_once() {
    let sandbox = Sandbox::with("a.rdf", broken(0));
    sandbox.run("bench a.rdf").exits(1).prints("").says("[truncated]");
    let run = sandbox.run("bench --keep-going -j 2 a.rdf").exits(1);
    assert_eq!((run.err.matches("error: ").count(), run.out.lines().count()), (1, 3));
}
