// Fills a Redland model from RDF/XML files, through rdfbulk or through Redland's usual parser.
//
//   redland-fill rdfbulk|raptor size FILE...     prints the number of triples
//   redland-fill rdfbulk|raptor dump FILE...     prints the model as N-Triples
//   redland-fill rdfbulk|raptor SPARQL FILE...   prints the answer to a query as CSV
#include <redland.h>

#include <iostream>
#include <rdfbulk.hpp>

namespace {

template <class T>
using Owned = std::unique_ptr<T, void (*)(T *)>;

template <class T>
Owned<T> own(T *object, void (*free)(T *), const char *what) {
  if (!object) throw std::runtime_error(std::string("Redland cannot make ") + what);
  return {object, free};
}

const unsigned char *bytes(std::string_view text) {
  return reinterpret_cast<const unsigned char *>(text.data());
}

class Store {
 public:
  void fill_through_rdfbulk(const std::vector<std::string> &paths) {
    std::vector<rdfbulk::Input> inputs;
    for (const std::string &path : paths) inputs.push_back(rdfbulk::Input::path(path));

    for (const rdfbulk::Batch &batch : rdfbulk::Loader(inputs)) {
      for (rdfbulk::Fault warning : batch.warnings())
        std::cerr << "warning: " << warning.message() << '\n';

      Nodes nodes;
      for (rdfbulk::Term term : batch.terms())
        nodes.push_back(own(convert(term, nodes), librdf_free_node, "a node"));

      // The model takes over the references that it is given.
      auto share = [&](rdfbulk::Term term) {
        return librdf_new_node_from_node(nodes[term.index()].get());
      };
      for (rdfbulk::Triple triple : batch.triples())
        if (librdf_model_add(model_.get(), share(triple.subject()), share(triple.predicate()),
                             share(triple.object())) > 0)
          throw std::runtime_error("Redland cannot add a triple");
    }
  }

  void fill_through_raptor(const std::vector<std::string> &paths) {
    for (const std::string &path : paths) {
      auto parser = own(librdf_new_parser(world_.get(), "rdfxml", nullptr, nullptr),
                        librdf_free_parser, "a parser");
      auto uri = own(librdf_new_uri_from_filename(world_.get(), path.c_str()), librdf_free_uri, "a URI");
      if (librdf_parser_parse_into_model(parser.get(), uri.get(), nullptr, model_.get()))
        throw std::runtime_error("Raptor cannot read " + path);
    }
  }

  int size() { return librdf_model_size(model_.get()); }

  void dump() {
    auto writer = own(librdf_new_serializer(world_.get(), "ntriples", nullptr, nullptr),
                      librdf_free_serializer, "a serializer");
    if (librdf_serializer_serialize_model_to_file_handle(writer.get(), stdout, nullptr, model_.get()))
      throw std::runtime_error("Redland cannot write the model");
  }

  void answer(const std::string &sparql) {
    auto query = own(librdf_new_query(world_.get(), "sparql", nullptr, bytes(sparql), nullptr),
                     librdf_free_query, "a query");
    auto results = own(librdf_model_query_execute(model_.get(), query.get()),
                       librdf_free_query_results, "an answer");
    if (librdf_query_results_to_file_handle2(results.get(), stdout, "csv", nullptr, nullptr, nullptr))
      throw std::runtime_error("Redland cannot write the answer");
  }

 private:
  using Nodes = std::vector<Owned<librdf_node>>;

  librdf_node *convert(rdfbulk::Term term, const Nodes &earlier) {
    librdf_world *world = world_.get();
    std::string_view text = term.text();
    if (term.kind() == rdfbulk::Kind::iri)
      return librdf_new_node_from_counted_uri_string(world, bytes(text), text.size());
    if (term.kind() == rdfbulk::Kind::blank)
      return librdf_new_node_from_counted_blank_identifier(world, bytes(text), text.size());
    if (term.kind() == rdfbulk::Kind::triple || term.direction() != rdfbulk::Direction::none)
      throw std::runtime_error("Redland cannot hold the terms of RDF 1.2");

    std::string_view language = term.language().value_or(std::string_view());
    std::optional<rdfbulk::Term> datatype = term.datatype();
    return librdf_new_node_from_typed_counted_literal(
        world, bytes(text), text.size(), language.data(), language.size(),
        datatype ? librdf_node_get_uri(earlier[datatype->index()].get()) : nullptr);
  }

  Owned<librdf_world> world_ = own(librdf_new_world(), librdf_free_world, "a world");
  Owned<librdf_storage> storage_ = own(librdf_new_storage(world_.get(), "trees", "store", nullptr),
                                       librdf_free_storage, "a storage");
  Owned<librdf_model> model_ =
      own(librdf_new_model(world_.get(), storage_.get(), nullptr), librdf_free_model, "a model");
};

}  // namespace

int main(int argc, char **argv) try {
  std::string route = argc > 3 ? argv[1] : "";
  if (route != "rdfbulk" && route != "raptor") {
    std::cerr << "usage: redland-fill rdfbulk|raptor size|dump|SPARQL FILE...\n";
    return 2;
  }
  std::string request = argv[2];
  std::vector<std::string> paths(argv + 3, argv + argc);

  Store store;
  if (route == "rdfbulk") store.fill_through_rdfbulk(paths);
  else store.fill_through_raptor(paths);

  if (request == "size") std::cout << store.size() << '\n';
  else if (request == "dump") store.dump();
  else store.answer(request);
} catch (const std::exception &error) {
  std::cerr << "error: " << error.what() << '\n';
  return 1;
}
