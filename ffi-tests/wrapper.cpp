// The C++ header: its views, its ownership and its exceptions.
#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <rdfbulk.hpp>
#include <sstream>
#include <thread>

using namespace rdfbulk;

#define CHECK(...)                                                              \
  do {                                                                          \
    if (!(__VA_ARGS__)) {                                                       \
      std::cerr << __FILE__ ":" << __LINE__ << ": failed: " #__VA_ARGS__ "\n"; \
      std::_Exit(1);                                                            \
    }                                                                           \
  } while (false)

namespace {

const std::string start =
    "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns:e='e:'>\n";
const std::string record = "<rdf:Description rdf:about='e:s' e:p='o'/>";
const std::string good = start + record + "</rdf:RDF>";
const std::string broken = start + record + "\n <rdf:li/></rdf:RDF>";

template <class Exception, class Work>
Exception thrown_by(Work work) {
  try {
    work();
  } catch (const Exception &exception) {
    return exception;
  }
  std::cerr << "nothing was thrown\n";
  std::_Exit(1);
}

/// A document that only cancellation or an exception can end.
Input endless() {
  return Input::reader([rest = start](char *room, std::size_t capacity) mutable {
    if (rest.empty()) rest = record;
    std::size_t count = rest.copy(room, capacity);
    rest.erase(0, count);
    return count;
  });
}

void views_show_every_part_of_a_term() {
  const std::string document =
      start +
      "<rdf:Description rdf:about='s' rdf:version='1.2' xmlns:its='http://www.w3.org/2005/11/its'>"
      "<e:p rdf:datatype='e:number'>1</e:p><e:p xml:lang='AR' its:dir='rtl'>r</e:p>"
      "<e:p rdf:parseType='Triple'><rdf:Description e:q='x'/></e:p></rdf:Description></rdf:RDF>";
  Input input = Input::buffer(document).with_base("e://base/").with_location("e:location");
  Batch batch = Loader({input.with_name("terms").with_format("rdfxml")}).next().value();

  auto triples = batch.triples();
  CHECK(triples.size() == 3 && std::distance(triples.begin(), triples.end()) == 3);
  for (Triple triple : triples) {
    CHECK(triple.subject().kind() == Kind::iri && triple.subject().text() == "e://base/s");
    CHECK(batch.terms()[triple.predicate().index()].text() == "e:p" && !triple.predicate().id());
  }
  Term typed = triples[0].object(), tagged = triples[1].object(), quoted = triples[2].object();
  CHECK(typed.kind() == Kind::literal && typed.text() == "1" && !typed.triple());
  CHECK(typed.datatype()->text() == "e:number" && !typed.language());
  CHECK(tagged.language() == "ar" && tagged.direction() == Direction::rtl && !tagged.datatype());
  CHECK(quoted.kind() == Kind::triple && quoted.triple()->subject().kind() == Kind::blank);
  CHECK(quoted.triple()->object().text() == "x");

  Document source = batch.spans()[0].document();
  CHECK(source.name() == "terms" && source.base() == "e://base/" && source.iri() == "e:location");
  CHECK(!source.offset());
}

void batches_are_shared_and_outlive_a_loader_that_has_moved() {
  std::ofstream("file.rdf") << good;
  std::istringstream in(good);
  std::vector<Batch> batches;
  {
    auto first = std::make_unique<Loader>(
        std::vector{Input::path("file.rdf"), Input::stream(in), Input::buffer(good)});
    Loader second = std::move(*first);
    CHECK(thrown_by<Error>([&] { first->next(); }).code() == RDFBULK_CODE_INVALID_ARGUMENT);
    first.reset();
    std::copy(second.begin(), second.end(), std::back_inserter(batches));
    CHECK(second.count(RDFBULK_COUNT_DOCUMENTS) == 3 && !second.next());
  }
  std::string objects;
  Batch current = batches.front();
  for (; !batches.empty(); batches.pop_back()) {
    current = batches.back();
    for (Triple triple : current.triples()) objects += triple.object().text();
  }
  CHECK(objects == "ooo");
}

struct Recorder : Sink {
  std::ostringstream events;
  void warning(Fault warning) override { events << "warning " << warning.code() << ", "; }
  void begin(Document document) override { events << "begin " << document.name() << ", "; }
  void triples(Span span) override { events << span.triples().size() << ", "; }
  void end(Document, std::optional<Fault> error) override { events << (error ? "undo, " : "commit, "); }
};

void a_sink_sees_each_document() {
  const std::string mended = start + "<e:a rdf:about='e:a b' e:p=''/></rdf:RDF>";
  Recorder sink;
  load({Input::buffer(mended).with_name("a"), Input::buffer(broken).with_name("b"),
        Input::buffer({}).with_name("c")},
       sink, Options().set(RDFBULK_OPTION_ORDERED, true).set(RDFBULK_OPTION_KEEP_GOING, true));
  CHECK(sink.events.str() == "warning 31, begin a, 2, commit, begin b, 1, undo, begin c, undo, ");
}

void a_failure_is_an_exception_with_a_place() {
  Sink nothing;
  Error error = thrown_by<Error>([&] { load({Input::buffer(broken).with_name("b")}, nothing); });
  CHECK(error.code() == RDFBULK_CODE_GRAMMAR && error.document() == "b");
  CHECK(error.line() == 3 && error.column() == 2 && error.offset() == broken.find("<rdf:li"));
  CHECK(std::string_view(error.what()).find(error.cause()) != std::string_view::npos);

  error = thrown_by<Error>([] { Options().set(RDFBULK_OPTION_FORMAT, "jsonld"); });
  CHECK(error.code() == RDFBULK_CODE_INVALID_ARGUMENT && !error.document() && !error.offset());
  CHECK(thrown_by<Error>([&] { load({}, nothing); }).code() == RDFBULK_CODE_NO_DOCUMENT);
}

void a_warning_says_what_was_repaired() {
  Options lenient;
  lenient.set(RDFBULK_OPTION_STRICTNESS, "lenient");
  Batch batch = Loader({Input::buffer(broken)}, lenient).next().value();
  CHECK(batch.warnings()[0].repair() == Repair::skipped_element && !batch.warnings()[0].excerpt());

  batch = Loader({Input::buffer(broken)}, lenient.set(RDFBULK_OPTION_LINT, true)).next().value();
  Excerpt excerpt = batch.warnings()[0].excerpt().value();
  CHECK(excerpt.before == " " && excerpt.after == "<rdf:li/></rdf:RDF>");
}

void a_document_has_its_prefixes() {
  Batch batch = Loader({Input::buffer(good)}).next().value();
  std::string declared;
  for (Prefix prefix : batch.spans()[0].document().prefixes())
    declared.append(prefix.name()).append("=").append(prefix.iri()).append(" ");
  CHECK(declared == "rdf=http://www.w3.org/1999/02/22-rdf-syntax-ns# e=e: ");
}

struct StoreIsFull {
  int number;
};

void an_exception_in_a_sink_reaches_the_caller_and_ends_the_load() {
  struct : Sink {
    void triples(Span) override { throw StoreIsFull{7}; }
  } sink;
  Loader loader({endless()}, Options().set(RDFBULK_OPTION_CHUNK_SIZE, 1000));
  CHECK(thrown_by<StoreIsFull>([&] { loader.run(sink); }).number == 7);
  CHECK(thrown_by<Error>([&] { loader.next(); }).code() == RDFBULK_CODE_CANCELLED);
}

void an_exception_in_a_reader_reaches_the_caller_and_ends_the_load() {
  Sink nothing;
  Input input = Input::reader([](char *, std::size_t) -> std::size_t { throw StoreIsFull{8}; });
  Loader loader({input, endless()}, Options().set(RDFBULK_OPTION_KEEP_GOING, true));
  CHECK(thrown_by<StoreIsFull>([&] { loader.run(nothing); }).number == 8);
  CHECK(thrown_by<StoreIsFull>([&] { loader.next(); }).number == 8);

  std::ifstream missing("missing.rdf");
  thrown_by<std::ios_base::failure>([&] { load({Input::stream(missing)}, nothing); });
}

void another_thread_cancels() {
  Sink nothing;
  Loader loader({endless()});
  std::thread canceller([&] { loader.cancel(); });
  CHECK(thrown_by<Error>([&] { loader.run(nothing); }).code() == RDFBULK_CODE_CANCELLED);
  canceller.join();
}

void a_detached_loader_gives_no_more() {
  Loader loader({endless()});
  loader.detach();
  CHECK(thrown_by<Error>([&] { loader.next(); }).code() == RDFBULK_CODE_INVALID_ARGUMENT);
}

void the_dictionary_is_looked_up() {
  Loader loader({Input::buffer(good)}, Options().set(RDFBULK_OPTION_DICTIONARY, true));
  Batch batch = loader.next().value();
  std::uint64_t id = batch.triples()[0].subject().id().value();
  CHECK(loader.find_id("e:s") == id && loader.find_iri(id) == "e:s");
  CHECK(!loader.find_id({}) && !loader.find_iri(loader.count(RDFBULK_COUNT_IRIS)));
  thrown_by<std::invalid_argument>([&] { loader.count(0); });
  thrown_by<std::invalid_argument>([] { Loader({Input::buffer(good)}).find_id("e:s"); });
}

void a_parser_is_used_again_after_an_exception() {
  Recorder sink;
  struct : Sink {
    void triples(Span) override { throw StoreIsFull{9}; }
  } full;
  Parser parser;
  parser.begin("a");
  parser.feed(broken, sink);
  CHECK(thrown_by<Error>([&] { parser.finish(sink); }).document() == "a");
  Parser going_on(Options().set(RDFBULK_OPTION_KEEP_GOING, 1));
  Sink nothing;
  going_on.feed(start, nothing);
  CHECK(thrown_by<Error>([&] { going_on.finish(nothing); }).code() == RDFBULK_CODE_TRUNCATED);
  parser.feed(good, full);
  CHECK(thrown_by<StoreIsFull>([&] { parser.finish(full); }).number == 9);
  parser.begin("b", "e:location");
  for (const char &byte : good) parser.feed({&byte, 1}, sink);
  parser.feed({}, sink);
  parser.finish(sink);
  CHECK(sink.events.str() == "begin a, 1, undo, begin b, 1, commit, ");
}

void a_graph_is_read_in_blocks() {
  const std::string literal(300, 'x');
  const std::string document = start + record + "<rdf:Description rdf:about='e:a' e:p='" + literal + "'/></rdf:RDF>";
  std::istringstream in(good);
  Graph graph = Loader({Input::buffer(document), Input::stream(in)}, Options().set(RDFBULK_OPTION_SORT, true)).graph();
  std::vector<std::string> keys;
  for (const TermBlock &block : graph.terms()) {
    CHECK(block.first_id() == keys.size());
    for (std::size_t i = 0; i < block.size(); i++) keys.emplace_back(block[i]);
  }
  CHECK(keys == std::vector<std::string>{"\"o\"", '"' + literal + '"', "e:a", "e:p", "e:s"});
  std::vector<std::array<std::uint64_t, 3>> triples;
  for (const TripleBlock &block : graph.triples(Order::pos)) {
    CHECK(!block.graph(0) && block.data()[2] == block[0][2]);
    for (std::size_t i = 0; i < block.size(); i++) triples.push_back(block[i]);
  }
  CHECK(triples == decltype(triples){{3, 0, 4}, {3, 1, 2}} && graph.count(RDFBULK_COUNT_TRIPLES) == 2);
  for (std::uint64_t id = 0; id < keys.size(); id++)
    CHECK(graph.find_id(keys[id]) == id && graph.find_key(id) == keys[id]);
  CHECK(!graph.find_id({}) && !graph.find_key(keys.size()));
  graph.cancel();
  CHECK(thrown_by<Error>([&] { graph.triples().next(); }).code() == RDFBULK_CODE_CANCELLED);
}

void a_converter_writes_to_a_stream() {
  std::istringstream in(good);
  std::ostringstream out;
  Converter converter({Input::stream(in)});
  converter.run(out);
  CHECK(out.str() == "<e:s> <e:p> \"o\" .\n" && converter.count(RDFBULK_COUNT_WRITTEN_TRIPLES) == 1);

  std::ofstream closed;
  thrown_by<std::ios_base::failure>([&] { Converter({Input::buffer(good)}).run(closed); });
  CHECK(thrown_by<Error>([&] { Converter({Input::buffer(broken)}).run(out); }).line() == 3);
}

void a_converter_replaces_a_file() {
  auto content = [] {
    std::ostringstream text;
    text << std::ifstream("out.nq").rdbuf();
    return text.str();
  };
  std::istringstream in(good);
  Converter::for_path({Input::stream(in)}, "out.nq", Options().set(RDFBULK_OPTION_GRAPH, "e:g")).run();
  const std::string quad = "<e:s> <e:p> \"o\" <e:g> .\n";
  CHECK(content() == quad);

  const std::string doubtful = start + "<e:a rdf:about='e:a b'/></rdf:RDF>";
  Options options;
  options.set(RDFBULK_OPTION_KEEP_GOING, true);
  auto prepare = [&] {
    return Converter::for_path({Input::buffer(doubtful), Input::buffer(broken)}, "out.nq", options);
  };
  auto refuse = [](Fault fault) { throw StoreIsFull{static_cast<int>(fault.line())}; };
  CHECK(thrown_by<StoreIsFull>([&] { prepare().run(refuse); }).number == 2);
  CHECK(thrown_by<StoreIsFull>([&] { prepare().run({}, refuse); }).number == 3);
  CHECK(thrown_by<Error>([&] { prepare().run(std::cout); }).code() == RDFBULK_CODE_INVALID_ARGUMENT);
  thrown_by<std::invalid_argument>([&] { Converter::for_path({Input::buffer(good)}, {"out.nq\0a", 8}); });
  CHECK(content() == quad);

  Converter converter = prepare();
  converter.run();
  CHECK(converter.count(RDFBULK_COUNT_FAILED_DOCUMENTS) == 1 && content().find("e:a%20b") != std::string::npos);
}

void an_exception_ends_a_conversion() {
  struct : Output {
    void write(std::string_view) override {}
    void failure(Fault error) override { throw StoreIsFull{static_cast<int>(error.line())}; }
  } output;
  Options options;
  options.set(RDFBULK_OPTION_KEEP_GOING, true).set(RDFBULK_OPTION_ORDERED, true);
  Converter converter({Input::buffer(broken), Input::buffer(good)}, options);
  CHECK(thrown_by<StoreIsFull>([&] { converter.run(output); }).number == 3);

  Input input = Input::reader([](char *, std::size_t) -> std::size_t { throw StoreIsFull{8}; });
  CHECK(thrown_by<StoreIsFull>([&] { Converter({input}).run(output); }).number == 8);
}

void a_triple_has_its_graph_name() {
  struct Names : Sink {
    std::string seen;
    void triples(Span span) override {
      for (Triple triple : span.triples()) {
        seen += triple.graph() ? triple.graph()->text() : span.document().graph_name().value_or("default");
        seen += ' ';
        if (auto quoted = triple.object().triple()) CHECK(!quoted->graph());
      }
    }
  } names;
  Options options;
  Parser parser(options.set(RDFBULK_OPTION_NAMED_GRAPHS, "keep"));
  for (auto [format, text] : {std::pair("trig", "<e:g> { <e:s> <e:p> <<( <e:s> <e:p> 1 )>> } <e:s> <e:p> 2 ."),
                              std::pair("turtle", "<e:s> <e:p> 3 .")}) {
    parser.begin("upload", "e:doc");
    parser.set_format(format);
    parser.feed(text, names);
    parser.finish(names);
  }
  CHECK(names.seen == "e:g default e:doc ");
  CHECK(thrown_by<Error>([&] { parser.set_format("n3"); }).code() == RDFBULK_CODE_INVALID_ARGUMENT);
}

template <class Bytes, class = void>
constexpr bool is_buffer = false;
template <class Bytes>
constexpr bool is_buffer<Bytes, std::void_t<decltype(Input::buffer(std::declval<Bytes>()))>> = true;
static_assert(is_buffer<std::string &> && is_buffer<const char *> && !is_buffer<std::string>);

#ifdef __cpp_lib_ranges
static_assert(std::ranges::input_range<Loader> && std::ranges::input_range<Cursor<TermBlock>>);
static_assert(std::ranges::input_range<decltype(std::declval<Batch>().triples())>);
#endif

}  // namespace

int main() {
  views_show_every_part_of_a_term();
  batches_are_shared_and_outlive_a_loader_that_has_moved();
  a_sink_sees_each_document();
  a_failure_is_an_exception_with_a_place();
  a_warning_says_what_was_repaired();
  a_document_has_its_prefixes();
  a_triple_has_its_graph_name();
  an_exception_in_a_sink_reaches_the_caller_and_ends_the_load();
  an_exception_in_a_reader_reaches_the_caller_and_ends_the_load();
  another_thread_cancels();
  a_detached_loader_gives_no_more();
  the_dictionary_is_looked_up();
  a_parser_is_used_again_after_an_exception();
  a_graph_is_read_in_blocks();
  a_converter_writes_to_a_stream();
  a_converter_replaces_a_file();
  an_exception_ends_a_conversion();
}
