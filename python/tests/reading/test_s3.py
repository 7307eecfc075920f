"""pyarrow's real S3 client, against a server on loopback."""

import traceback

import pytest
from s3server import KEY, SECRET
from support import nodes

import rdfbulk
from rdfbulk._input.uri import Uri

ODD_NAMES = ["a b.rdf", "[x.rdf", "[1].rdf", "é.rdf", "c#d.rdf"]


@pytest.fixture(scope="module", autouse=True)
def buckets(s3):
    names = ["t1.rdf", "t2.rdf", "u.rdf", "tree/a/t3.rdf", "tree/b/t4.rdf", "tree/b/deep/t5.rdf"]
    s3.fill("plain", dict.fromkeys(names + ODD_NAMES, nodes(1)))
    s3.fill("faulty", dict.fromkeys(["denied/a.rdf", "throttled/a.rdf", "good/a.rdf"], nodes(1)))


def documents(*arguments, **options):
    table = rdfbulk.read(*arguments, ordered=True, **options).read_all()
    return table["document"].unique().to_pylist()


def assert_no_credentials(text):
    assert not any(secret in text for secret in [KEY, "up+secret", "up%2Bsecret", "hunter2"]), text


@pytest.mark.parametrize("name", ODD_NAMES)
def test_a_uri_may_hold_any_character(s3, name):
    table = rdfbulk.read(s3.uri(f"plain/{name}", secret=SECRET)).read_all()
    assert table["document"].unique().to_pylist() == [f"s3://plain/{name}"]
    assert_no_credentials(str(table.to_pylist()))


@pytest.mark.parametrize("secret", ["hunter2", "[hunter2", "hun ter/hunter2é", "1/hunter2?#"])
@pytest.mark.parametrize(("path", "more"), [("plain/no [é.rdf", ""), ("plain/u.rdf", "&odd=1")])
def test_no_error_holds_credentials(s3, secret, path, more):
    uri = s3.uri(path, secret=secret, more=more)
    with pytest.raises((rdfbulk.LoadError, ValueError), match="s3://plain/") as caught:
        documents(uri)
    assert caught.value.__context__ is None or caught.value.__suppress_context__
    assert_no_credentials("".join(traceback.format_exception(caught.value, limit=0)))


@pytest.mark.parametrize(
    ("text", "location"),
    [
        ("s3://key:hunter2@bucket/a@b", "s3://bucket/a@b"),
        ("s3://hunter2@bucket", "s3://bucket"),
        ("s3://key:hun@ter2@bucket/a", "s3://bucket/a"),
        ("s3://bucket/a:b@c", "s3://bucket/a:b@c"),
        ("hdfs://me@[::1]:8020/a b", "hdfs://me@[::1]:8020/a%20b"),
        ("abfs://box@account.example/a?sig=hunter2", "abfs://box@account.example/a"),
        ("x-store://me:hun/ter2@host:1/a", "x-store://host:1/a"),
    ],
)
def test_the_location_of_a_uri(text, location):
    assert Uri.parse(text).location == location
    assert "ter2" not in repr(Uri.parse(text))


def test_a_password_is_not_taken_for_a_bucket():
    with pytest.raises(ValueError, match="no valid host") as caught:
        Uri.parse("s3://key:hunter2/a.rdf")
    assert_no_credentials(str(caught.value))


def test_a_listing_of_more_than_a_thousand_keys(s3):
    names = [f"many/{number:04}.{'txt' if number % 100 else 'rdf'}" for number in range(1101)]
    s3.fill("large", dict.fromkeys(names, nodes(0)))
    s3.listings.clear()
    stream = rdfbulk.read(s3.uri("large/many"), ordered=True)
    assert stream.read_all()["document"].to_pylist() == [f"s3://large/{n}" for n in names[::100]]
    assert stream.summary.passed_over == 1101 - 12
    assert any("continuation-token" in listing for listing in s3.listings)


@pytest.mark.parametrize(
    ("pattern", "names", "recursive"),
    [
        ("t*.rdf", ["t1.rdf", "t2.rdf"], []),
        ("tree/*/t*.rdf", ["tree/a/t3.rdf", "tree/b/t4.rdf"], []),
        ("t*/a/t3.rdf", ["tree/a/t3.rdf"], []),
        ("t*/b/**/t5.*", ["tree/b/deep/t5.rdf"], ["tree/b/"]),
    ],
)
def test_a_pattern_lists_no_more_than_it_needs(s3, pattern, names, recursive):
    s3.listings.clear()
    assert documents(s3.uri(f"plain/{pattern}")) == [f"s3://plain/{name}" for name in names]
    whole = [it for it in s3.listings if "delimiter" not in it and it.get("max-keys") != "1"]
    assert [listing.get("prefix") for listing in whole] == recursive


@pytest.mark.parametrize("end", ["", "/*.rdf"])
@pytest.mark.parametrize(("prefix", "cause"), [("denied", "ACCESS_DENIED"), ("throttled", "SLOW")])
def test_a_refused_listing_is_not_an_absence(s3, prefix, cause, end):
    paths = [f"faulty/{prefix}{end}", "faulty/good"]
    with pytest.raises(rdfbulk.LoadError, match=cause):
        documents(paths, filesystem=s3.filesystem())
    with pytest.warns(rdfbulk.LoadWarning, match=cause):
        found = documents(paths, filesystem=s3.filesystem(), keep_going=True)
    assert found == ["s3://faulty/good/a.rdf"]


def test_a_connection_that_is_cut_in_mid_file_is_an_error(s3):
    line = f'<http://e.org/s> <http://e.org/p> "{"x" * 985}" .\n'.encode()
    # Both the first read and the cut end at a line's end, so only the client can notice.
    assert len(line) == 1024
    s3.fill("unstable", {"cut.nt": line * 5000})
    stream = rdfbulk.read("unstable/cut.nt", filesystem=s3.filesystem())
    with pytest.raises(rdfbulk.LoadError, match=r"^s3://unstable/cut\.nt.*\[io\]"):
        stream.read_all()
    assert stream.summary.documents == 0
