#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

// The compiler as a library:
//
//   primrec::Session session;
//   session.load("add = R(P1, C(S, P2))");
//   session.text(session.call(session.function("add"), {2, 3}));  // "5"
//   session.text(session.evaluate("sqrt(2)"), {.places = 5});     // "1.41421"
namespace primrec {

namespace driver {
class Workspace;
}

// How every call fails. The session stays usable. `what()` is the message as the command line prints it.
class Error : public std::runtime_error {
 public:
  enum class Kind {
    program,  // refused by the compiler, or a fault such as a division by zero
    file,
    limit,
    undecided,
    interrupted,
  };

  Error(Kind kind, const std::string& message) : std::runtime_error(message), kind_(kind) {}
  Kind kind() const { return kind_; }

 private:
  Kind kind_;
};

enum class Engine {
  automatic,  // compiles only code that runs long enough to repay it
  jit,
  interpreter,
};

// The limits hold for each call on a session.
struct Options {
  Engine engine = Engine::automatic;
  bool optimize = true;
  unsigned threads = 0;                          // 0: all cores
  double timeout_seconds = 0;                    // 0: none
  std::optional<std::uint64_t> max_steps = {};   // loop iterations
  std::optional<std::uint64_t> max_memory = {};  // bytes; by default half of the machine's
  std::uint64_t lookahead = 100'000;             // bits examined before a question is undecided
};

enum class Rounding { nearest, down, up, zero };

struct Notation {
  // Without it, an exact number is an integer or `p/q`, and a real has 50 places.
  std::optional<std::uint64_t> places = {};
  int base = 10;  // 2 to 36
  Rounding rounding = Rounding::nearest;
};

// An integer, a rational or a real. It is cheap to copy, and may outlive its session.
class Number {
 public:
  template <std::signed_integral Integer>
  Number(Integer integer) : Number(from_signed(integer)) {}
  template <std::unsigned_integral Natural>
  Number(Natural natural) : Number(from_unsigned(natural)) {}

  // Whether its type is nat, int or rat.
  bool is_exact() const;

 private:
  friend class driver::Workspace;
  struct State;
  explicit Number(std::shared_ptr<const State> state) : state_(std::move(state)) {}
  static Number from_signed(std::int64_t integer);
  static Number from_unsigned(std::uint64_t natural);

  std::shared_ptr<const State> state_;
};

// A compiled function. It is cheap to copy, and keeps its meaning if the names that it uses are redefined.
class Function {
 public:
  std::size_t arity() const;

 private:
  friend class driver::Workspace;
  struct State;
  explicit Function(std::shared_ptr<const State> state) : state_(std::move(state)) {}

  std::shared_ptr<const State> state_;
};

// Takes text piece by piece, in order, and never from two threads at once. It may throw to stop the work.
using Sink = std::function<void(std::string_view)>;

// Definitions, and the work already done on them. Use each session from one thread at a time.
class Session {
 public:
  explicit Session(const Options& options = {});
  Session(Session&& other) noexcept;
  Session& operator=(Session&& other) noexcept;
  ~Session();

  // Both add the definitions, or none if there is an error, and skip expressions and assertions. The name
  // appears in messages, and imports are relative to it.
  void load(std::string_view source, const std::string& name = "<source>");
  void load_file(const std::string& path);

  Number evaluate(std::string_view expression);
  // From a name or a term.
  Function function(std::string_view expression);
  Number call(const Function& function, const std::vector<Number>& arguments);

  // Correctly rounded. `note` gets a sentence if the lookahead could not tell x from a rounding boundary.
  std::string text(const Number& x, const Notation& notation = {}, std::string* note = nullptr);
  // The first `count` partial quotients, separated by spaces.
  void continued_fraction(const Number& x, std::uint64_t count, const Sink& sink);

  // x is its integer part plus the sum of digit i times 2^-i, from i = 1.
  Number integer_part(const Number& x);
  // As `+`, `0` and `-`.
  void digits(const Number& x, std::uint64_t first, std::uint64_t count, const Sink& sink);
  // The floor, a newline, and binary digits; undecided at the first one that is not certain.
  void unsigned_digits(const Number& x, std::uint64_t first, std::uint64_t count, const Sink& sink);

  // Interrupts the running call, or else the next. Safe from any thread and from a signal handler.
  void cancel();

 private:
  friend class driver::Workspace;
  std::unique_ptr<driver::Workspace> workspace_;
};

}  // namespace primrec
