// A client of all that release 1.1 added to the C++ header. It must keep compiling and passing as
// it is. Its argument is the directory of that release's stored outputs.
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <rdfbulk.hpp>
#include <sstream>

using namespace rdfbulk;

#define CHECK(...) \
  ((__VA_ARGS__) ? void() : (std::cerr << "client.cpp:" << __LINE__ << ": " #__VA_ARGS__ "\n", std::_Exit(1)))

namespace {

std::string directory;
const std::string start =
    "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns:e='e:'>\n";

std::string stored(const std::string &name) {
  std::ostringstream content;
  content << std::ifstream(directory + "/" + name, std::ios::binary).rdbuf();
  return content.str();
}

template <class Work>
rdfbulk_code code_of(Work work) {
  try {
    return work(), RDFBULK_OK;
  } catch (const Error &error) {
    return error.code();
  }
}

void outputs_keep_their_bytes(const Input &input) {
  for (auto [syntax, name] : {std::pair("turtle", "output.ttl"), std::pair("hdt", "output.hdt")}) {
    std::ostringstream out;
    Converter({input}, Options().set(RDFBULK_OPTION_TO, syntax)).run(out);
    CHECK(out.str() == stored(name));
  }
}

void an_output_gets_shards_and_faults(const Input &input) {
  struct Shards : Output {
    std::vector<std::string> files{""};
    std::vector<rdfbulk_code> faults;
    void write(std::string_view bytes) override { files.back() += bytes; }
    void next_shard() override { files.emplace_back(); }
    void warning(Fault fault) override { faults.push_back(fault.code()); }
    void failure(Fault fault) override { faults.push_back(fault.code()); }
  } shards;
  Options options;
  options.set(RDFBULK_OPTION_SHARD_SIZE, 1).set(RDFBULK_OPTION_KEEP_GOING, 1);
  Converter converter({input, input.with_location("e:b"), Input::buffer(start)}, options);
  converter.run(shards);
  CHECK(shards.files.size() == 2 && shards.files[0] == stored("output.nt"));
  CHECK(shards.faults == std::vector<rdfbulk_code>{RDFBULK_CODE_TRUNCATED});
  CHECK(converter.count(RDFBULK_COUNT_WRITTEN_TRIPLES) == 24 && converter.get());

  Converter cancelled({input});
  cancelled.cancel();
  CHECK(code_of([&] { cancelled.run(shards); }) == RDFBULK_CODE_CANCELLED);
}

void a_graph_keeps_its_keys_and_ids(const Input &input) {
  Loader loader({input}, Options().set(RDFBULK_OPTION_SORT, 1));
  const Graph graph = loader.graph();
  loader.detach();
  std::ostringstream out;
  for (TermBlock block : graph.terms())
    for (std::size_t i = 0; i < block.size(); i++) {
      out << block[i] << '\n';
      CHECK(graph.find_id(block[i]) == block.first_id() + i);
    }
  for (TripleBlock block : graph.triples())
    for (std::size_t i = 0; i < block.size(); i++) {
      auto [subject, predicate, object] = block[i];
      out << subject << ' ' << predicate << ' ' << object << '\n';
      CHECK(!block.graph(i) && block.data()[3 * i] == subject);
    }
  CHECK(out.str() == stored("graph.txt"));
  CHECK(graph.find_key(10) == "http://e.org/s" && !graph.find_key(graph.count(RDFBULK_COUNT_TERMS)));

  std::string firsts;
  for (Order order : {Order::spo, Order::sop, Order::pso, Order::pos, Order::osp, Order::ops}) {
    Cursor<TripleBlock> cursor = graph.triples(order);
    firsts += std::to_string((*cursor.next())[0][1]) + " ";
  }
  CHECK(firsts == "8 3 4 0 10 8 " && graph.get());
  graph.cancel();
  CHECK(code_of([&] { graph.terms().next(); }) == RDFBULK_CODE_CANCELLED);
}

void a_parser_takes_chunks() {
  struct Notes : Sink {
    std::string seen;
    void warning(Fault fault) override {
      if (fault.repair() != Repair::skipped_text) return;
      Excerpt excerpt = *fault.excerpt();
      seen.append(excerpt.before).append("|").append(excerpt.after);
    }
    void end(Document document, std::optional<Fault>) override {
      Prefix prefix = document.prefixes()[1];
      seen.append(" ").append(prefix.name()).append("=").append(prefix.iri());
    }
  } notes;
  Parser parser(Options().set(RDFBULK_OPTION_STRICTNESS, "lenient").set(RDFBULK_OPTION_LINT, 1));
  parser.begin("doc", "http://e.org/doc", "http://e.org/");
  parser.feed(start, notes);
  parser.feed("<e:A/>stray</rdf:RDF>", notes);
  parser.finish(notes);
  CHECK(notes.seen == "<e:A/>|stray</rdf:RDF> e=e:" && parser.get());
  parser.feed(start, notes);
  CHECK(code_of([&] { parser.finish(notes); }) == RDFBULK_CODE_TRUNCATED);
}

}  // namespace

int main(int count, char **arguments) {
  CHECK(count == 2);
  directory = arguments[1];
  const std::string source = stored("input.ttl");
  const Input input = Input::buffer(source).with_format("turtle");
  outputs_keep_their_bytes(input);
  an_output_gets_shards_and_faults(input);
  a_graph_keeps_its_keys_and_ids(input);
  a_parser_takes_chunks();
}
