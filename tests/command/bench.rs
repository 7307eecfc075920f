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
fn the_serial_share_implies_a_ceiling_that_is_marked_as_an_estimate() {
    let sandbox = Sandbox::with("a.rdf", rdf(&records(1000)));
    let table = sandbox.run("bench -j 2 --runs 1 a.rdf").exits(0).out;
    let [header, one, two] = table.lines().collect::<Vec<_>>()[..] else { panic!("{table}") };
    assert!(header.ends_with("serial  ceiling (estimate)") && one.ends_with('-'), "{table}");
    assert!(two.contains('%') && two.len() == header.len(), "{table}");

    let json: Value = serde_json::from_str(&sandbox.run("bench --json -j 2 a.rdf").out).unwrap();
    let [one, two] = [0, 1].map(|row| &json["results"][row]);
    assert_eq!(one.get("serial_share"), Some(&Value::Null));
    let [share, ceiling] =
        ["serial_share", "estimated_ceiling"].map(|key| two[key].as_f64().unwrap());
    assert!(share > 0.0 && share <= 1.0 && (share * ceiling - 1.0).abs() < 0.01, "{json}");
}

#[test]
fn a_failure_is_reported_once() {
    let sandbox = Sandbox::with("a.rdf", broken(0));
    sandbox.run("bench a.rdf").exits(1).prints("").says("[truncated]");
    let run = sandbox.run("bench --keep-going -j 2 a.rdf").exits(1);
    assert_eq!((run.err.matches("error: ").count(), run.out.lines().count()), (1, 3));
}

#[test]
fn a_conversion_is_timed_with_the_serial_share_of_its_sort() {
    let sandbox = Sandbox::with("a.rdf", rdf(&records(1000)));
    for flags in ["--sort", "--to hdt --memory 1M", "--to turtle"] {
        let run = sandbox.run(&format!("bench --json -j 2 --runs 1 {flags} a.rdf")).exits(0);
        let json: Value = serde_json::from_str(&run.out).unwrap();
        let share = json["results"][1]["serial_share"].as_f64().unwrap();
        assert!(0.0 < share && share <= 1.0, "{flags}: {json}");
    }
    // Only a conversion can fail on this.
    sandbox.write("b.nt", "<a:s> <a:p> \"\\u0000\" .\n");
    sandbox.run("bench -j 1 --runs 1 b.nt").exits(0);
    sandbox.run("bench -j 1 --runs 1 --to hdt b.nt").exits(1).says("U+0000");
}
