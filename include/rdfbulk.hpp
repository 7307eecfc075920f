// rdfbulk for C++17: a header-only layer over rdfbulk.h, whose comments apply here too.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
//   for (const rdfbulk::Batch &batch : rdfbulk::Loader({rdfbulk::Input::path("dump.rdf")}))
//     for (rdfbulk::Triple triple : batch.triples())
//       std::cout << triple.subject().text() << '\n';
//
// Options, Loader, Parser, Converter, Graph, Cursor and Batch free what they own. Term, Triple, Span,
// Document, Prefix, Fault and their string_views point into a batch, and are valid while some copy
// of that Batch exists. A string_view is followed by a NUL unless its comment says otherwise. A
// failure throws rdfbulk::Error. An exception from a sink, a reader or an output stops the work and
// reaches the caller unchanged, without passing through the library.

#ifndef RDFBULK_HPP
#define RDFBULK_HPP

#include <array>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <istream>
#include <iterator>
#include <memory>
#include <optional>
#include <ostream>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "rdfbulk.h"

namespace rdfbulk {

namespace detail {

inline std::optional<std::string_view> view(const char *text) noexcept {
  return text ? std::optional<std::string_view>(text) : std::nullopt;
}

inline std::optional<std::uint64_t> known(std::uint64_t number, std::uint64_t none) noexcept {
  return number != none ? std::optional(number) : std::nullopt;
}

}  // namespace detail

/// What a lenient load did about a fault that other loads refuse.
enum class Repair : rdfbulk_repair {
  none = RDFBULK_REPAIR_NONE,
  reinterpreted = RDFBULK_REPAIR_REINTERPRETED,
  skipped_attribute = RDFBULK_REPAIR_SKIPPED_ATTRIBUTE,
  skipped_text = RDFBULK_REPAIR_SKIPPED_TEXT,
  skipped_element = RDFBULK_REPAIR_SKIPPED_ELEMENT,
};

/// A document's line, in two parts that meet at a fault. No NUL follows `before`.
struct Excerpt {
  std::string_view before, after;
};

/// An error or a warning.
class Fault {
 public:
  explicit Fault(const rdfbulk_error *raw) noexcept : raw_(raw) {}

  rdfbulk_code code() const noexcept { return rdfbulk_error_code(raw_); }
  std::string_view message() const noexcept { return rdfbulk_error_message(raw_); }
  std::string_view cause() const noexcept { return rdfbulk_error_cause(raw_); }
  std::optional<std::string_view> document() const noexcept {
    return detail::view(rdfbulk_error_document(raw_));
  }
  /// The line and column count from 1, and are 0 if there is no position.
  std::uint64_t line() const noexcept { return rdfbulk_error_line(raw_); }
  std::uint64_t column() const noexcept { return rdfbulk_error_column(raw_); }
  std::optional<std::uint64_t> offset() const noexcept {
    return detail::known(rdfbulk_error_offset(raw_), RDFBULK_UNKNOWN);
  }
  Repair repair() const noexcept { return static_cast<Repair>(rdfbulk_error_repair(raw_)); }
  /// With RDFBULK_OPTION_LINT.
  std::optional<Excerpt> excerpt() const noexcept {
    std::size_t before = 0;
    const char *line = rdfbulk_error_excerpt(raw_, &before);
    return line ? std::optional(Excerpt{{line, before}, line + before}) : std::nullopt;
  }

 private:
  const rdfbulk_error *raw_;
};

/// A fault as an exception, which owns its texts.
class Error : public std::exception, public Fault {
 public:
  explicit Error(rdfbulk_error *owned) : Fault(owned), owner_(owned, rdfbulk_error_free) {}

  const char *what() const noexcept override { return message().data(); }

 private:
  std::shared_ptr<rdfbulk_error> owner_;
};

namespace detail {

/// Calls a function whose last argument is the place for an error.
template <class Function, class... Arguments>
void call(Function function, Arguments... arguments) {
  rdfbulk_error *error = nullptr;
  if (function(arguments..., &error) != RDFBULK_OK) throw Error(error);
}

inline void require(rdfbulk_code code, const char *what) {
  if (code != RDFBULK_OK) throw std::invalid_argument(what);
}

template <class Raw>
std::uint64_t count(rdfbulk_code (*function)(const Raw *, rdfbulk_count, std::uint64_t *),
                    const Raw *raw, rdfbulk_count key) {
  std::uint64_t value = 0;
  require(function(raw, key, &value), "there is no such count");
  return value;
}

template <auto free>
struct Free {
  template <class Raw>
  void operator()(Raw *raw) const noexcept { free(raw); }
};

/// Carries an exception from a callback around the library, to the caller.
class Thrown {
 public:
  /// Runs a callback's work, and returns 0, or 1 if it threw.
  template <class Work>
  int guard(Work work) noexcept {
    try {
      return work(), 0;
    } catch (...) {
      exception_ = std::current_exception();
      return 1;
    }
  }
  /// Like `detail::call`, but a callback's exception goes before the error that it caused.
  template <class Function, class... Arguments>
  void call(Function function, Arguments... arguments) const {
    try {
      detail::call(function, arguments...);
    } catch (const Error &) {
      if (!exception_) throw;
    }
    if (exception_) std::rethrow_exception(exception_);
  }

 private:
  std::exception_ptr exception_;
};

/// Goes once through a source whose `next()` gives an optional item.
template <class Source, class Item>
class InputIterator {
 public:
  using iterator_category = std::input_iterator_tag;
  using value_type = Item;
  using difference_type = std::ptrdiff_t;
  using pointer = const Item *;
  using reference = const Item &;

  InputIterator() noexcept = default;
  explicit InputIterator(Source &source) : source_(&source), item_(source.next()) {}

  reference operator*() const noexcept { return *item_; }
  pointer operator->() const noexcept { return &*item_; }
  InputIterator &operator++() {
    item_.reset();
    item_ = source_->next();
    return *this;
  }
  InputIterator operator++(int) {
    InputIterator before = *this;
    return ++*this, before;
  }
  bool operator==(const InputIterator &other) const noexcept { return !item_ == !other.item_; }
  bool operator!=(const InputIterator &other) const noexcept { return !(*this == other); }

 private:
  Source *source_ = nullptr;
  std::optional<Item> item_;
};

template <class Raw, auto cancel, auto free>
class Job;

}  // namespace detail

/// One of the arrays of a batch, as a range of views.
template <class View, class Raw>
class Range {
 public:
  class iterator {
   public:
    using iterator_category = std::input_iterator_tag;
    using value_type = View;
    using difference_type = std::ptrdiff_t;
    using pointer = void;
    using reference = View;

    iterator() noexcept = default;
    iterator(const rdfbulk_batch *batch, const Raw *at) noexcept : batch_(batch), at_(at) {}

    View operator*() const noexcept {
      if constexpr (std::is_same_v<View, Fault>) return View(*at_);
      else if constexpr (std::is_constructible_v<View, const Raw *>) return View(at_);
      else return View(batch_, at_);
    }
    iterator &operator++() noexcept { return ++at_, *this; }
    iterator operator++(int) noexcept { return {batch_, at_++}; }
    bool operator==(const iterator &other) const noexcept { return at_ == other.at_; }
    bool operator!=(const iterator &other) const noexcept { return at_ != other.at_; }

   private:
    const rdfbulk_batch *batch_ = nullptr;
    const Raw *at_ = nullptr;
  };

  Range(const rdfbulk_batch *batch, const Raw *first, std::size_t size) noexcept
      : batch_(batch), first_(first), size_(size) {}

  iterator begin() const noexcept { return {batch_, first_}; }
  iterator end() const noexcept { return {batch_, first_ + size_}; }
  std::size_t size() const noexcept { return size_; }
  bool empty() const noexcept { return size_ == 0; }
  View operator[](std::size_t index) const noexcept { return *iterator(batch_, first_ + index); }

 private:
  const rdfbulk_batch *batch_;
  const Raw *first_;
  std::size_t size_;
};

enum class Kind : std::uint8_t {
  iri = RDFBULK_TERM_IRI,
  blank = RDFBULK_TERM_BLANK,
  literal = RDFBULK_TERM_LITERAL,
  triple = RDFBULK_TERM_TRIPLE,
};

enum class Direction : std::uint8_t {
  none = RDFBULK_DIRECTION_NONE,
  ltr = RDFBULK_DIRECTION_LTR,
  rtl = RDFBULK_DIRECTION_RTL,
};

class Triple;

class Term {
 public:
  Term(const rdfbulk_batch *batch, const rdfbulk_term *raw) noexcept : batch_(batch), raw_(raw) {}

  Kind kind() const noexcept { return static_cast<Kind>(raw_->kind); }
  /// The IRI, the blank node's label or the lexical form.
  std::string_view text() const noexcept { return {raw_->text, raw_->length}; }
  std::optional<std::string_view> language() const noexcept { return detail::view(raw_->language); }
  Direction direction() const noexcept { return static_cast<Direction>(raw_->direction); }
  std::optional<Term> datatype() const noexcept {
    if (raw_->datatype == RDFBULK_NO_INDEX) return std::nullopt;
    return Term(batch_, batch_->terms + raw_->datatype);
  }
  /// The content of a triple term.
  std::optional<Triple> triple() const noexcept;
  /// The place in `Batch::terms`, for a table that a store keeps beside the batch.
  std::size_t index() const noexcept { return static_cast<std::size_t>(raw_ - batch_->terms); }
  /// An IRI's load-wide id, with RDFBULK_OPTION_DICTIONARY.
  std::optional<std::uint64_t> id() const noexcept {
    return detail::known(raw_->id, RDFBULK_NO_ID);
  }

 private:
  const rdfbulk_batch *batch_;
  const rdfbulk_term *raw_;
};

class Triple {
 public:
  Triple(const rdfbulk_batch *batch, const rdfbulk_triple *raw) noexcept
      : batch_(batch), raw_(raw) {}

  Term subject() const noexcept { return {batch_, batch_->terms + raw_->subject}; }
  Term predicate() const noexcept { return {batch_, batch_->terms + raw_->predicate}; }
  Term object() const noexcept { return {batch_, batch_->terms + raw_->object}; }
  /// The name of its graph, with RDFBULK_OPTION_NAMED_GRAPHS. There is none in the default graph, or
  /// for the content of a triple term.
  std::optional<Term> graph() const noexcept {
    std::less<const rdfbulk_triple *> is_before;
    const rdfbulk_triple *first = batch_->triples, *end = first + batch_->triple_count;
    if (!batch_->graphs || is_before(raw_, first) || !is_before(raw_, end)) return std::nullopt;
    std::uint32_t name = batch_->graphs[raw_ - first];
    return name != RDFBULK_NO_INDEX ? std::optional(Term(batch_, batch_->terms + name)) : std::nullopt;
  }

 private:
  const rdfbulk_batch *batch_;
  const rdfbulk_triple *raw_;
};

inline std::optional<Triple> Term::triple() const noexcept {
  if (raw_->triple == RDFBULK_NO_INDEX) return std::nullopt;
  return Triple(batch_, batch_->triple_terms + raw_->triple);
}

/// A prefix that a document declares. The name of the default namespace is empty.
class Prefix {
 public:
  explicit Prefix(const rdfbulk_prefix *raw) noexcept : raw_(raw) {}

  std::string_view name() const noexcept { return raw_->name; }
  std::string_view iri() const noexcept { return raw_->iri; }

 private:
  const rdfbulk_prefix *raw_;
};

class Document {
 public:
  explicit Document(const rdfbulk_document *raw) noexcept : raw_(raw) {}

  std::uint64_t id() const noexcept { return raw_->id; }
  std::string_view name() const noexcept { return raw_->name; }
  std::optional<std::string_view> base() const noexcept { return detail::view(raw_->base); }
  std::optional<std::string_view> iri() const noexcept { return detail::view(raw_->iri); }
  std::optional<std::string_view> graph_name() const noexcept { return detail::view(raw_->graph_name); }
  std::optional<std::uint64_t> offset() const noexcept {
    return detail::known(raw_->offset, RDFBULK_UNKNOWN);
  }
  /// Those that it has declared by the end of the span.
  Range<Prefix, rdfbulk_prefix> prefixes() const noexcept {
    return {nullptr, raw_->prefixes, raw_->prefix_count};
  }

 private:
  const rdfbulk_document *raw_;
};

/// A run of a batch's triples, perhaps empty, from one document.
class Span {
 public:
  Span(const rdfbulk_batch *batch, const rdfbulk_span *raw) noexcept : batch_(batch), raw_(raw) {}

  Document document() const noexcept { return Document(raw_->document); }
  Range<Triple, rdfbulk_triple> triples() const noexcept {
    return {batch_, batch_->triples + raw_->first_triple, raw_->triple_count};
  }
  bool begins() const noexcept { return raw_->begins; }
  bool ends() const noexcept { return raw_->ends; }
  /// Why the document failed, if it ends here and did.
  std::optional<Fault> error() const noexcept {
    return raw_->error ? std::optional(Fault(raw_->error)) : std::nullopt;
  }

 private:
  const rdfbulk_batch *batch_;
  const rdfbulk_span *raw_;
};

/// A share in a batch. Copies are cheap, may go to other threads, and outlive the loader.
class Batch {
 public:
  /// Takes over a batch from `rdfbulk_loader_next` or `rdfbulk_batch_retain`.
  explicit Batch(const rdfbulk_batch *owned) noexcept : raw_(owned) {}
  Batch(const Batch &other) noexcept : raw_(rdfbulk_batch_retain(other.raw_)) {}
  Batch(Batch &&other) noexcept : raw_(std::exchange(other.raw_, nullptr)) {}
  Batch &operator=(Batch other) noexcept { return std::swap(raw_, other.raw_), *this; }
  ~Batch() { rdfbulk_batch_release(raw_); }

  Range<Term, rdfbulk_term> terms() const noexcept { return {raw_, raw_->terms, raw_->term_count}; }
  Range<Triple, rdfbulk_triple> triples() const noexcept {
    return {raw_, raw_->triples, raw_->triple_count};
  }
  Range<Span, rdfbulk_span> spans() const noexcept { return {raw_, raw_->spans, raw_->span_count}; }
  Range<Fault, const rdfbulk_error *> warnings() const noexcept {
    return {raw_, raw_->warnings, raw_->warning_count};
  }
  const rdfbulk_batch *get() const noexcept { return raw_; }

 private:
  const rdfbulk_batch *raw_;
};

/// The settings of a load, by their RDFBULK_OPTION_ keys.
class Options {
 public:
  /// Sets a number or a flag.
  Options &set(rdfbulk_option option, std::uint64_t value) {
    detail::call(rdfbulk_options_set_number, raw_.get(), option, value);
    return *this;
  }
  Options &set(rdfbulk_option option, const std::string &value) {
    detail::call(rdfbulk_options_set_text, raw_.get(), option, value.c_str());
    return *this;
  }
  const rdfbulk_options *get() const noexcept { return raw_.get(); }

 private:
  std::unique_ptr<rdfbulk_options, detail::Free<rdfbulk_options_free>> raw_{rdfbulk_options_new()};
};

/// Something to load.
class Input {
 public:
  /// Writes up to `capacity` bytes and returns their number, or 0 at the end. It may throw.
  using Reader = std::function<std::size_t(char *buffer, std::size_t capacity)>;

  /// A file, a named pipe or a directory.
  static Input path(std::string path) { return Input().with(&Input::path_, std::move(path)); }
  /// Bytes that stay as they are for as long as the loader or converter exists.
  static Input buffer(std::string_view bytes) {
    Input input;
    input.buffer_ = bytes.empty() ? "" : bytes;
    return input;
  }
  template <class Temporary, class = std::enable_if_t<std::is_same_v<Temporary, std::string>>>
  static Input buffer(Temporary &&) = delete;
  static Input reader(Reader read) {
    Input input;
    input.reader_ = std::move(read);
    return input;
  }
  /// A stream that outlives the loader. Open it in binary mode, and leave its exceptions off.
  static Input stream(std::istream &in) {
    return reader([&in](char *room, std::size_t capacity) {
      in.read(room, static_cast<std::streamsize>(capacity));
      if (in.bad() || (in.fail() && !in.eof())) throw std::ios_base::failure("cannot read a stream");
      return static_cast<std::size_t>(in.gcount());
    });
  }

  /// Each gives a copy that has the member of `rdfbulk_input` set.
  [[nodiscard]] Input with_name(std::string name) const { return with(&Input::name_, std::move(name)); }
  [[nodiscard]] Input with_location(std::string iri) const {
    return with(&Input::location_, std::move(iri));
  }
  [[nodiscard]] Input with_base(std::string iri) const { return with(&Input::base_, std::move(iri)); }
  [[nodiscard]] Input with_format(std::string format) const {
    return with(&Input::format_, std::move(format));
  }

 private:
  template <class, auto, auto>
  friend class detail::Job;
  using Text = std::optional<std::string>;

  Input() = default;
  Input with(Text Input::*member, std::string value) const {
    Input copy = *this;
    copy.*member = std::move(value);
    return copy;
  }

  /// All but the read callback.
  rdfbulk_input describe() const noexcept {
    auto pointer = [](const Text &text) { return text ? text->c_str() : nullptr; };
    rdfbulk_input raw{};
    raw.size = sizeof raw;
    raw.path = pointer(path_);
    raw.data = buffer_.data();
    raw.length = buffer_.size();
    raw.name = pointer(name_);
    raw.location = pointer(location_);
    raw.base = pointer(base_);
    raw.format = pointer(format_);
    return raw;
  }

  Text path_, name_, location_, base_, format_;
  std::string_view buffer_;
  Reader reader_;
};

/// The callbacks of a store, in the order of `rdfbulk_sink`. Throw to stop the load.
class Sink {
 public:
  virtual ~Sink() = default;
  virtual void batch(const Batch &) {}
  virtual void warning(Fault) {}
  virtual void begin(Document) {}
  virtual void triples(Span) {}
  /// Commit if there is no error, or else roll back.
  virtual void end(Document, std::optional<Fault> /*error*/) {}
};

namespace detail {

inline void deliver(const Batch &batch, Sink &sink) {
  sink.batch(batch);
  for (Fault warning : batch.warnings()) sink.warning(warning);
  for (Span span : batch.spans()) {
    if (span.begins()) sink.begin(span.document());
    if (!span.triples().empty()) sink.triples(span);
    if (span.ends()) sink.end(span.document(), span.error());
  }
}

/// A loader or a converter, with the readers of its inputs. It stays in place when its owner moves,
/// since the read callbacks point to it.
template <class Raw, auto cancel, auto free>
class Job {
  struct Stream {
    Input::Reader reader;
    Job *job;
  };

  static std::ptrdiff_t read(void *context, void *buffer, std::size_t capacity) noexcept {
    Stream &stream = *static_cast<Stream *>(context);
    std::size_t count = 0;
    auto work = [&] { count = stream.reader(static_cast<char *>(buffer), capacity); };
    if (stream.job->thrown.guard(work) == 0) return static_cast<std::ptrdiff_t>(count);
    cancel(stream.job->raw.get());
    return -1;
  }

  std::vector<std::unique_ptr<Stream>> streams_;

 public:
  template <class Make>
  Job(Make make, std::vector<Input> inputs, const Options &options) {
    std::vector<rdfbulk_input> described;
    for (Input &input : inputs) {
      rdfbulk_input &description = described.emplace_back(input.describe());
      if (!input.reader_) continue;
      streams_.push_back(std::make_unique<Stream>(Stream{std::move(input.reader_), this}));
      description.read = read;
      description.context = streams_.back().get();
    }
    Raw *made = nullptr;
    detail::call(make, described.data(), described.size(), options.get(), &made);
    raw.reset(made);
  }

  /// Calls a function that makes callbacks. `job` is null if its owner has been moved from.
  template <class Function, class Argument>
  static void call(const Job *job, Function function, Argument argument) {
    if (job) job->thrown.call(function, job->raw.get(), argument);
    else detail::call(function, nullptr, argument);
  }

  Thrown thrown;
  std::unique_ptr<Raw, Free<free>> raw;
};

}  // namespace detail

/// The columns by which triples are sorted.
enum class Order : rdfbulk_order {
  spo = RDFBULK_ORDER_SPO,
  sop = RDFBULK_ORDER_SOP,
  pso = RDFBULK_ORDER_PSO,
  pos = RDFBULK_ORDER_POS,
  osp = RDFBULK_ORDER_OSP,
  ops = RDFBULK_ORDER_OPS,
};

/// Consecutive terms of a graph. They are valid until their cursor moves on.
class TermBlock {
 public:
  explicit TermBlock(const rdfbulk_block *raw) noexcept : raw_(raw) {}

  std::size_t size() const noexcept { return raw_->count; }
  std::uint64_t first_id() const noexcept { return raw_->first_id; }
  /// The key of the term whose id is `first_id() + index`. No NUL follows it.
  std::string_view operator[](std::size_t index) const noexcept {
    return {raw_->keys[index].text, raw_->keys[index].length};
  }

 private:
  const rdfbulk_block *raw_;
};

/// Consecutive triples of a graph. They are valid until their cursor moves on.
class TripleBlock {
 public:
  explicit TripleBlock(const rdfbulk_block *raw) noexcept : raw_(raw) {}

  std::size_t size() const noexcept { return raw_->count; }
  /// A triple's ids, in the cursor's order.
  std::array<std::uint64_t, 3> operator[](std::size_t index) const noexcept {
    const std::uint64_t *ids = raw_->ids + 3 * index;
    return {ids[0], ids[1], ids[2]};
  }
  /// The id of a triple's graph name.
  std::optional<std::uint64_t> graph(std::size_t index) const noexcept {
    return raw_->graphs ? detail::known(raw_->graphs[index], RDFBULK_NO_ID) : std::nullopt;
  }
  /// All `3 * size()` ids.
  const std::uint64_t *data() const noexcept { return raw_->ids; }

 private:
  const rdfbulk_block *raw_;
};

/// A range of blocks that can be gone through once. It may outlive its graph.
template <class Block>
class Cursor {
 public:
  using iterator = detail::InputIterator<Cursor, Block>;

  explicit Cursor(rdfbulk_cursor *owned) noexcept : raw_(owned) {}

  std::optional<Block> next() {
    const rdfbulk_block *block = nullptr;
    detail::call(rdfbulk_cursor_next, raw_.get(), &block);
    return block ? std::optional(Block(block)) : std::nullopt;
  }
  iterator begin() { return iterator(*this); }
  iterator end() noexcept { return {}; }

 private:
  std::unique_ptr<rdfbulk_cursor, detail::Free<rdfbulk_cursor_free>> raw_;
};

/// The distinct triples of a load, from `Loader::graph`. `rdfbulk_graph` explains keys and ids.
class Graph {
 public:
  explicit Graph(rdfbulk_graph *owned) noexcept : raw_(owned) {}

  Cursor<TermBlock> terms() const {
    rdfbulk_cursor *cursor = nullptr;
    detail::call(rdfbulk_graph_terms, get(), &cursor);
    return Cursor<TermBlock>(cursor);
  }
  Cursor<TripleBlock> triples(Order order = Order::spo) const {
    rdfbulk_cursor *cursor = nullptr;
    detail::call(rdfbulk_graph_triples, get(), static_cast<rdfbulk_order>(order), &cursor);
    return Cursor<TripleBlock>(cursor);
  }

  std::optional<std::uint64_t> find_id(std::string_view key) const {
    std::uint64_t id = 0;
    detail::call(rdfbulk_graph_find_id, get(), key.empty() ? "" : key.data(), key.size(), &id);
    return detail::known(id, RDFBULK_NO_ID);
  }
  std::optional<std::string> find_key(std::uint64_t id) const {
    if (id >= count(RDFBULK_COUNT_TERMS)) return std::nullopt;
    // Most keys fit at the first attempt, which saves a second look-up.
    for (std::string key(256, '\0');;) {
      std::size_t length = 0, capacity = key.size() + 1;
      detail::call(rdfbulk_graph_find_key, get(), id, key.data(), capacity, &length);
      key.resize(length);
      if (length < capacity) return key;
    }
  }

  std::uint64_t count(rdfbulk_count key) const { return detail::count(rdfbulk_graph_count, get(), key); }
  void cancel() const noexcept { rdfbulk_graph_cancel(get()); }
  rdfbulk_graph *get() const noexcept { return raw_.get(); }

 private:
  std::unique_ptr<rdfbulk_graph, detail::Free<rdfbulk_graph_free>> raw_;
};

/// A running load, and a range of its batches that can be gone through once.
class Loader {
 public:
  using iterator = detail::InputIterator<Loader, Batch>;

  explicit Loader(std::vector<Input> inputs, const Options &options = {})
      : job_(std::make_unique<Job>(rdfbulk_loader_start, std::move(inputs), options)) {}

  /// Waits for the next batch. There is none at the end of the load.
  std::optional<Batch> next() {
    const rdfbulk_batch *raw = nullptr;
    try {
      Job::call(job_.get(), rdfbulk_loader_next, &raw);
    } catch (...) {
      rdfbulk_batch_release(raw);
      throw;
    }
    return raw ? std::optional(Batch(raw)) : std::nullopt;
  }
  iterator begin() { return iterator(*this); }
  iterator end() noexcept { return {}; }

  /// Passes the rest of the load to a sink.
  void run(Sink &sink) {
    try {
      for (const Batch &batch : *this) detail::deliver(batch, sink);
    } catch (...) {
      cancel();
      throw;
    }
  }

  /// Ends the load without waiting for a thread that is blocked on a named pipe, which the
  /// destructor would. The loader is then as if it had been moved from.
  void detach() noexcept {
    if (job_) rdfbulk_loader_detach(job_->raw.release());
    job_.reset();
  }

  /// Runs the rest of a load that has RDFBULK_OPTION_SORT, and makes its graph.
  Graph graph() {
    rdfbulk_graph *raw = nullptr;
    Job::call(job_.get(), rdfbulk_loader_graph, &raw);
    return Graph(raw);
  }

  /// Any thread may call this and the three that follow.
  void cancel() const noexcept { rdfbulk_loader_cancel(get()); }

  /// An RDFBULK_COUNT_ value. It throws std::invalid_argument for another key.
  std::uint64_t count(rdfbulk_count key) const { return detail::count(rdfbulk_loader_count, get(), key); }

  /// It throws std::invalid_argument without RDFBULK_OPTION_DICTIONARY.
  std::optional<std::uint64_t> find_id(std::string_view iri) const {
    std::uint64_t id = 0;
    detail::require(rdfbulk_loader_find_id(get(), iri.empty() ? "" : iri.data(), iri.size(), &id),
                    "the load has no dictionary");
    return detail::known(id, RDFBULK_NO_ID);
  }

  std::optional<std::string> find_iri(std::uint64_t id) const {
    std::size_t length = 0;
    if (rdfbulk_loader_find_iri(get(), id, nullptr, 0, &length) != RDFBULK_OK) return std::nullopt;
    std::string iri(length, '\0');
    rdfbulk_loader_find_iri(get(), id, iri.data(), length + 1, &length);
    return iri;
  }

  rdfbulk_loader *get() const noexcept { return job_ ? job_->raw.get() : nullptr; }

 private:
  using Job = detail::Job<rdfbulk_loader, rdfbulk_loader_cancel, rdfbulk_loader_free>;
  std::unique_ptr<Job> job_;
};

/// Loads the inputs into a sink.
inline void load(std::vector<Input> inputs, Sink &sink, const Options &options = {}) {
  Loader(std::move(inputs), options).run(sink);
}

/// Parses one document after another from chunks, on the caller's thread; see `rdfbulk_parser`.
class Parser {
 public:
  explicit Parser(const Options &options = {}) {
    rdfbulk_parser *made = nullptr;
    detail::call(rdfbulk_parser_new, options.get(), &made);
    raw_.reset(made);
  }

  /// Describes the next document, and discards an unfinished one. An empty text stands for none.
  void begin(const std::string &name, const std::string &location = {}, const std::string &base = {}) {
    auto pointer = [](const std::string &text) { return text.empty() ? nullptr : text.c_str(); };
    detail::call(rdfbulk_parser_begin, get(), pointer(name), pointer(location), pointer(base));
  }
  /// Sets the syntax of the next document only. Call it after any `begin`.
  void set_format(const std::string &format) { detail::call(rdfbulk_parser_set_format, get(), format.c_str()); }
  /// After an exception, call `begin` before the next document.
  void feed(std::string_view chunk, Sink &sink) { call(sink, rdfbulk_parser_feed, chunk.data(), chunk.size()); }
  void finish(Sink &sink) { call(sink, rdfbulk_parser_finish); }

  rdfbulk_parser *get() const noexcept { return raw_.get(); }

 private:
  template <class Function, class... Arguments>
  void call(Sink &sink, Function function, Arguments... arguments) {
    struct Target {
      Sink &sink;
      detail::Thrown thrown;
    } target{sink, {}};
    rdfbulk_sink raw{};
    raw.size = sizeof raw;
    raw.context = &target;
    raw.batch = [](void *context, const rdfbulk_batch *batch) {
      Target &to = *static_cast<Target *>(context);
      return to.thrown.guard([&] { detail::deliver(Batch(rdfbulk_batch_retain(batch)), to.sink); });
    };
    target.thrown.call(function, get(), arguments..., &raw);
  }

  std::unique_ptr<rdfbulk_parser, detail::Free<rdfbulk_parser_free>> raw_;
};

/// Where a conversion writes, as in `rdfbulk_output`. Throw to stop it.
class Output {
 public:
  virtual ~Output() = default;
  /// No NUL follows the bytes.
  virtual void write(std::string_view bytes) = 0;
  virtual void next_shard() { throw std::logic_error("this output cannot start another shard"); }
  virtual void warning(Fault) {}
  virtual void failure(Fault) {}
};

/// One load, to be written in the syntax of RDFBULK_OPTION_TO.
class Converter {
 public:
  explicit Converter(std::vector<Input> inputs, const Options &options = {})
      : job_(std::make_unique<Job>(rdfbulk_converter_new, std::move(inputs), options)) {}

  /// One that writes a file, as `rdfbulk_converter_new_for_path` describes.
  static Converter for_path(std::vector<Input> inputs, const std::string &path, const Options &options = {}) {
    if (path.find('\0') != std::string::npos) throw std::invalid_argument("the path holds a NUL");
    auto make = [&path](const rdfbulk_input *described, std::size_t size, const rdfbulk_options *chosen,
                        rdfbulk_converter **made, rdfbulk_error **error) {
      return rdfbulk_converter_new_for_path(described, size, chosen, path.c_str(), made, error);
    };
    return Converter(make, std::move(inputs), options);
  }

  /// Converts everything, once, to the path. The functions are those of `Output`, and may throw.
  void run(std::function<void(Fault)> warning = {}, std::function<void(Fault)> failure = {}) {
    struct Listeners {
      std::function<void(Fault)> &warning, &failure;
      Job *job;
      int call(std::function<void(Fault)> &listener, const rdfbulk_error *fault) noexcept {
        return job->thrown.guard([&] { listener(Fault(fault)); });
      }
    } listeners{warning, failure, job_.get()};
    rdfbulk_output raw{};
    raw.size = sizeof raw;
    raw.context = &listeners;
    if (warning)
      raw.warning = [](void *context, const rdfbulk_error *fault) {
        Listeners &to = *static_cast<Listeners *>(context);
        return to.call(to.warning, fault);
      };
    if (failure)
      raw.failure = [](void *context, const rdfbulk_error *fault) {
        Listeners &to = *static_cast<Listeners *>(context);
        return to.call(to.failure, fault);
      };
    Job::call(job_.get(), rdfbulk_converter_run, &raw);
  }

  /// Converts everything, once.
  void run(Output &output) {
    Target target{output, job_.get()};
    rdfbulk_output raw{};
    raw.size = sizeof raw;
    raw.context = &target;
    raw.write = [](void *to, const void *bytes, std::size_t length) {
      return forward(to, &Output::write, std::string_view(static_cast<const char *>(bytes), length));
    };
    raw.next_shard = [](void *to) { return forward(to, &Output::next_shard); };
    raw.warning = [](void *to, const rdfbulk_error *e) { return forward(to, &Output::warning, Fault(e)); };
    raw.failure = [](void *to, const rdfbulk_error *e) { return forward(to, &Output::failure, Fault(e)); };
    Job::call(job_.get(), rdfbulk_converter_run, &raw);
  }

  /// Converts to a stream that is open in binary mode, and flushes it. Warnings are only counted.
  void run(std::ostream &out) {
    struct ToStream : Output {
      std::ostream &stream;
      explicit ToStream(std::ostream &to) : stream(to) {}
      void write(std::string_view bytes) override {
        check(stream.write(bytes.data(), static_cast<std::streamsize>(bytes.size())));
      }
      static void check(const std::ostream &written) {
        if (!written) throw std::ios_base::failure("cannot write to a stream");
      }
    } output(out);
    run(output);
    ToStream::check(out.flush());
  }

  /// Any thread may call this and `count`.
  void cancel() const noexcept { rdfbulk_converter_cancel(get()); }
  std::uint64_t count(rdfbulk_count key) const { return detail::count(rdfbulk_converter_count, get(), key); }
  rdfbulk_converter *get() const noexcept { return job_ ? job_->raw.get() : nullptr; }

 private:
  using Job = detail::Job<rdfbulk_converter, rdfbulk_converter_cancel, rdfbulk_converter_free>;

  template <class Make>
  Converter(Make make, std::vector<Input> inputs, const Options &options)
      : job_(std::make_unique<Job>(make, std::move(inputs), options)) {}

  struct Target {
    Output &output;
    Job *job;
  };

  template <class... Arguments>
  static int forward(void *context, void (Output::*method)(Arguments...), Arguments... arguments) noexcept {
    Target &target = *static_cast<Target *>(context);
    return target.job->thrown.guard([&] { (target.output.*method)(arguments...); });
  }

  std::unique_ptr<Job> job_;
};

}  // namespace rdfbulk

#endif  // RDFBULK_HPP
