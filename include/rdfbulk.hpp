// rdfbulk for C++17: a header-only layer over rdfbulk.h, whose comments apply here too.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
//   for (const rdfbulk::Batch &batch : rdfbulk::Loader({rdfbulk::Input::path("dump.rdf")}))
//     for (rdfbulk::Triple triple : batch.triples())
//       std::cout << triple.subject().text() << '\n';
//
// Options, Loader and Batch free what they own. Term, Triple, Span, Document, Fault and every
// string_view point into a batch, and are valid while some copy of that Batch exists. Each
// string_view is followed by a NUL. A failure throws rdfbulk::Error. An exception from a sink or a
// reader stops the load and reaches the caller unchanged, without passing through the library.

#ifndef RDFBULK_HPP
#define RDFBULK_HPP

#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <istream>
#include <iterator>
#include <memory>
#include <optional>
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
  std::unique_ptr<rdfbulk_options, decltype(&rdfbulk_options_free)> raw_{rdfbulk_options_new(),
                                                                         rdfbulk_options_free};
};

/// Something to load.
class Input {
 public:
  /// Writes up to `capacity` bytes and returns their number, or 0 at the end. It may throw.
  using Reader = std::function<std::size_t(char *buffer, std::size_t capacity)>;

  /// A file, a named pipe or a directory.
  static Input path(std::string path) { return Input().with(&Input::path_, std::move(path)); }
  /// Bytes that stay as they are for as long as the loader exists.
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
  friend class Loader;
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

/// A running load, and a range of its batches that can be gone through once.
class Loader {
 public:
  class iterator {
   public:
    using iterator_category = std::input_iterator_tag;
    using value_type = Batch;
    using difference_type = std::ptrdiff_t;
    using pointer = const Batch *;
    using reference = const Batch &;

    iterator() noexcept = default;
    explicit iterator(Loader &loader) : loader_(&loader), batch_(loader.next()) {}

    reference operator*() const noexcept { return *batch_; }
    pointer operator->() const noexcept { return &*batch_; }
    iterator &operator++() {
      batch_.reset();
      batch_ = loader_->next();
      return *this;
    }
    iterator operator++(int) {
      iterator before = *this;
      return ++*this, before;
    }
    bool operator==(const iterator &other) const noexcept { return !batch_ == !other.batch_; }
    bool operator!=(const iterator &other) const noexcept { return !(*this == other); }

   private:
    Loader *loader_ = nullptr;
    std::optional<Batch> batch_;
  };

  explicit Loader(std::vector<Input> inputs, const Options &options = {}) {
    std::vector<rdfbulk_input> described;
    for (Input &input : inputs) {
      rdfbulk_input &raw = described.emplace_back(input.describe());
      if (!input.reader_) continue;
      auto &streams = state_->streams;
      streams.push_back(std::make_unique<Stream>(Stream{std::move(input.reader_), state_.get()}));
      raw.read = read;
      raw.context = streams.back().get();
    }
    detail::call(rdfbulk_loader_start, described.data(), described.size(), options.get(),
                 &state_->raw);
  }

  /// Waits for the next batch. There is none at the end of the load.
  std::optional<Batch> next() {
    const rdfbulk_batch *raw = nullptr;
    try {
      detail::call(rdfbulk_loader_next, get(), &raw);
    } catch (const Error &) {
      if (!state_ || !state_->thrown) throw;
    }
    std::optional<Batch> batch = raw ? std::optional(Batch(raw)) : std::nullopt;
    if (state_->thrown) std::rethrow_exception(state_->thrown);
    return batch;
  }
  iterator begin() { return iterator(*this); }
  iterator end() noexcept { return {}; }

  /// Passes the rest of the load to a sink.
  void run(Sink &sink) {
    try {
      for (const Batch &batch : *this) show(batch, sink);
    } catch (...) {
      cancel();
      throw;
    }
  }

  /// Ends the load without waiting for a thread that is blocked on a named pipe, which the
  /// destructor would. The loader is then as if it had been moved from.
  void detach() noexcept {
    if (state_) rdfbulk_loader_detach(std::exchange(state_->raw, nullptr));
    state_.reset();
  }

  /// Any thread may call this and the three that follow.
  void cancel() const noexcept { rdfbulk_loader_cancel(get()); }

  /// An RDFBULK_COUNT_ value. It throws std::invalid_argument for another key.
  std::uint64_t count(rdfbulk_count key) const {
    std::uint64_t value = 0;
    detail::require(rdfbulk_loader_count(get(), key, &value), "there is no such count");
    return value;
  }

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

  rdfbulk_loader *get() const noexcept { return state_ ? state_->raw : nullptr; }

 private:
  struct State;

  struct Stream {
    Input::Reader reader;
    State *state;
  };

  /// Stays in place when the Loader moves, since read callbacks point to it.
  struct State {
    rdfbulk_loader *raw = nullptr;
    std::vector<std::unique_ptr<Stream>> streams;
    std::exception_ptr thrown;
    ~State() { rdfbulk_loader_free(raw); }
  };

  static std::ptrdiff_t read(void *context, void *room, std::size_t capacity) noexcept {
    auto &[reader, state] = *static_cast<Stream *>(context);
    try {
      return static_cast<std::ptrdiff_t>(reader(static_cast<char *>(room), capacity));
    } catch (...) {
      state->thrown = std::current_exception();
      rdfbulk_loader_cancel(state->raw);
      return -1;
    }
  }

  static void show(const Batch &batch, Sink &sink) {
    sink.batch(batch);
    for (Fault warning : batch.warnings()) sink.warning(warning);
    for (Span span : batch.spans()) {
      if (span.begins()) sink.begin(span.document());
      if (!span.triples().empty()) sink.triples(span);
      if (span.ends()) sink.end(span.document(), span.error());
    }
  }

  std::unique_ptr<State> state_ = std::make_unique<State>();
};

/// Loads the inputs into a sink.
inline void load(std::vector<Input> inputs, Sink &sink, const Options &options = {}) {
  Loader(std::move(inputs), options).run(sink);
}

}  // namespace rdfbulk

#endif  // RDFBULK_HPP
