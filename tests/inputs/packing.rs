//! Warnings about compressed streams and archives.

use std::io::{self, Read};
use std::sync::mpsc::{SyncSender, sync_channel};

use rdfbulk::{Code, Input, Loader};

use crate::harness::{Sandbox, document, line, rdf, records};
use crate::{load_both_ways, options, pack};

/// As the SAM specification gives it.
const END_MARK: [u8; 28] = [
    0x1f, 0x8b, 8, 4, 0, 0, 0, 0, 0, 0xff, 6, 0, 0x42, 0x43, 2, 0, 0x1b, 0, 3, 0, 0, 0, 0, 0, 0, 0,
    0, 0,
];

fn bgzf_members(text: impl AsRef<[u8]>) -> Vec<u8> {
    text.as_ref().chunks(20_000).flat_map(pack::bgzip).collect()
}

#[test]
fn bgzf_without_its_end_mark_is_a_warning() {
    let text = rdf(&records(2000));
    let (first, second) = text.split_at(50_000);
    let [start, rest] = [first, second].map(bgzf_members);
    for (pieces, warnings) in [
        (&[&start[..], &rest][..], 1),
        (&[&start, &rest, &[0; 512]], 1),
        (&[&start, &END_MARK, &rest], 1),
        (&[&bgzf_members(pack::tar(&[("a.rdf", &text)]))], 1),
        (&[&start, &rest, &END_MARK], 0),
        (&[&start, &END_MARK, &rest, &END_MARK, &[0; 512]], 0),
        (&[&start, &END_MARK, &pack::gzip(second.as_bytes())], 0),
    ] {
        for loaded in load_both_ways(&pieces.concat(), &options(|_| {})) {
            assert_eq!(loaded.warned(), vec![("in", Code::Container); warnings]);
            assert_eq!((loaded.error, loaded.documents[0].triples.len()), (None, 2000));
        }
    }
}

#[test]
fn the_warning_of_bgzf_does_not_depend_on_how_far_a_failed_document_was_read() {
    let bytes = bgzf_members(rdf(&format!("</oops>{}", records(20_000))));
    for loaded in load_both_ways(&bytes, &options(|options| options.keep_going = true)) {
        assert_eq!(loaded.failed(), [("in", Code::Xml)]);
        assert_eq!(loaded.warned(), [("in", Code::Container)]);
    }
}

#[test]
fn a_load_can_be_cancelled_while_it_looks_for_the_end_mark() {
    /// Gives the same members again and again, and tells the test each time.
    struct Repeated(io::Cursor<Vec<u8>>, SyncSender<()>);
    impl Read for Repeated {
        fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
            if self.0.position() == self.0.get_ref().len() as u64 && self.1.send(()).is_ok() {
                self.0.set_position(0);
            }
            self.0.read(room)
        }
    }
    let (sender, rounds) = sync_channel(0);
    let members = bgzf_members(rdf(&format!("</oops>{}", records(2000))));
    let input = Input::reader(Repeated(io::Cursor::new(members), sender));
    let loader = Loader::start([input], &options(|options| options.keep_going = true)).unwrap();
    assert_eq!(rounds.iter().take(200).count(), 200);
    loader.detach();
    assert!(rounds.iter().take(500).count() < 500);
}

#[test]
fn a_name_that_an_archive_holds_twice_is_a_warning_and_both_are_read() {
    let names = ["a.rdf", "README", "b/a.rdf", "README", "a.rdf"];
    let members = Vec::from_iter(names.iter().zip((0..).map(document)));
    let tar = pack::tar(&members);
    let joined = [pack::tar(&members[..4]), pack::tar(&members[4..])].concat();
    for archive in [pack::gzip(&tar), tar, joined, pack::zip(8, &members)] {
        for loaded in load_both_ways(&archive, &options(|_| {})) {
            assert_eq!(loaded.warned(), [("in!/a.rdf", Code::Suspicious)]);
            assert_eq!(loaded.names(), ["in!/a.rdf", "in!/b/a.rdf", "in!/a.rdf"]);
        }
    }
}

#[test]
fn the_command_shows_and_counts_these_warnings() {
    let archive = pack::tar(&[("a.rdf", document(1)), ("a.rdf", document(2))]);
    let sandbox = Sandbox::with("d.tgz", bgzf_members(archive));
    let run = sandbox.run("convert d.tgz").exits(0).prints(line(1) + &line(2));
    run.says("warning: d.tgz!/a.rdf: an earlier member of the archive has the same name")
        .says("warning: d.tgz: the BGZF stream lacks its end mark")
        .says("2 warnings");
}
