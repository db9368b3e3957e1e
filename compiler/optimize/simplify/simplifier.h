#pragma once

#include <algorithm>
#include <deque>
#include <unordered_map>

#include "compiler/optimize/algebra/normal_form.h"
#include "compiler/optimize/algebra/prover.h"

namespace primrec::optimize {

// Simplifies expressions and proves conditions, under the assumptions in force. It never looks inside a loop
// or a callee. When its fuel is gone it proves nothing more, and takes linear time.
class Simplifier {
 public:
  explicit Simplifier(std::int64_t fuel) : fuel_(fuel) {}

  // The same value wherever the assumptions hold.
  Expr simplify(const Expr& expr);
  Exprs simplify(std::span<const Expr> exprs);
  const Polynomial& polynomial(const Expr& expr) { return normal_form_.polynomial(simplify(expr)); }
  Expr express(const Polynomial& polynomial) { return normal_form_.express(polynomial); }
  NormalForm& normal_form() { return normal_form_; }

  bool proves(const Expr& condition) { return rules_out(prepared(condition), false); }
  bool refutes(const Expr& condition) { return rules_out(prepared(condition), true); }
  bool proves_equal(const Expr& a, const Expr& b);
  std::optional<bool> decide(const Expr& condition);
  // For a condition whose operands are simplified.
  bool rules_out(const Expr& condition, bool truth);

  std::int64_t fuel() const { return fuel_; }
  bool exhausted() const { return fuel_ <= 0; }
  // Gives what was left, which may be negative.
  std::int64_t exchange_fuel(std::int64_t fuel) { return std::exchange(fuel_, fuel); }

 private:
  friend class Assumption;

  struct Scope {
    std::unordered_map<Expr, Expr> simplified;
    std::unordered_map<Expr, bool> ruled_out[2];
    Expr pinned;  // an atom that the assumption leaves only one value
    Expr pinned_value;
  };

  void enter(const Expr& condition, bool truth);
  void leave();
  void pin(const Expr& condition, bool truth);
  Expr prepared(const Expr& condition);
  Expr inherited(const Expr& expr) const;
  Expr simplify_node(const Expr& expr);
  Expr simplify_choice(const Expr& choice);

  std::int64_t fuel_;
  NormalForm normal_form_;
  Prover prover_{normal_form_, fuel_};
  std::deque<Scope> scopes_{1};
};

// While it lives, the condition is taken to have this truth value.
class Assumption {
 public:
  enum Form : std::uint8_t { simplified, as_written };

  // A lemma is best kept as written: simplifying would drop each part that can be proved, however slowly.
  Assumption(Simplifier& simplifier, const Expr& condition, bool truth = true, Form form = simplified)
      : simplifier_(simplifier) {
    simplifier_.enter(form == simplified ? simplifier.prepared(condition) : condition, truth);
  }
  Assumption(const Assumption&) = delete;
  Assumption& operator=(const Assumption&) = delete;
  ~Assumption() { simplifier_.leave(); }

 private:
  Simplifier& simplifier_;
};

// The result of `work`, done under an assumption.
template <class Work>
auto assuming(Simplifier& simplifier, const Expr& condition, bool truth, Work&& work) {
  const Assumption assumption(simplifier, condition, truth);
  return work();
}

// The result of `work`, which may use no more than this much of the fuel.
template <class Work>
auto within_fuel(Simplifier& simplifier, std::int64_t most, Work&& work) {
  const std::int64_t reserve = std::max<std::int64_t>(simplifier.fuel() - most, 0);
  simplifier.exchange_fuel(simplifier.fuel() - reserve);
  auto result = work();
  simplifier.exchange_fuel(simplifier.fuel() + reserve);
  return result;
}

}  // namespace primrec::optimize
