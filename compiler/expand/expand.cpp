#include "compiler/expand/expand.h"

#include <fmt/format.h>

#include <algorithm>

#include "compiler/expand/stages.h"
#include "compiler/ir/build.h"
#include "compiler/ir/interpreter.h"
#include "compiler/lower/lower.h"
#include "runtime/exact/arithmetic.h"
#include "runtime/exact/integer.h"
#include "runtime/real/expansion.h"
#include "runtime/real/kernels.h"

namespace primrec::expand {
namespace {

using ir::constant;
using ir::Expr;
using ir::Type;

// Magnitudes and divisors must lie between 2^-W and 2^W for some W up to this.
constexpr std::int64_t largest_witness = 2048;

class Expansion {
 public:
  Expansion(runtime::Context& context, optimize::Optimizer& optimizer, const check::Definition& subject)
      : context_(context),
        optimizer_(optimizer),
        subject_(subject),
        function_(lower::lower(subject)),
        name_(subject.name.empty() ? "result" : subject.name) {}

  std::string text() {
    const auto is_exact = [](Type type) { return type <= Type::rational; };
    if (check::is_exact(subject_.type) && std::ranges::all_of(function_.parameters(), is_exact))
      return exact_function();
    if (!function_.parameters().empty())
      throw Refusal{"a term takes and gives naturals, not reals: expand a call to this function"};
    if (const auto form = digit_form(function_.result())) return given_digits(*form);
    if (subject_.type > check::Type::real)
      throw Refusal{"an NGCN or a GCN is a sequence of rationals, which no term on naturals can stand for"};
    return computed_digits();
  }

 private:
  ir::Value value_of(const Expr& closed) { return ir::interpret(context_, ir::function({}, {closed}), {}); }
  ir::Value optimized_value_of(const Expr& closed) {
    return ir::interpret(context_, optimizer_.optimize(ir::function({}, {closed})), {});
  }

  Terms terms_of(const ir::Function& function) {
    const ir::Function exact = without_reals(definitions_, optimizer_, function);
    return write_terms(in_basic_operations(definitions_, on_naturals(definitions_, exact)), name_);
  }

  std::string exact_function() {
    // The code follows the checked type, which may be wider than the graph's.
    Expr result = function_.result();
    if (subject_.type == check::Type::integer && result.type() == Type::nat) result = result - constant(0);
    if (subject_.type == check::Type::rational && result.is_integer())
      result = ir::make(ir::Op::divide, {result, constant(1)});
    if (subject_.type == check::Type::integer && result.type() == Type::rational)
      result = ir::make(ir::Op::floor, {result});
    if (subject_.type == check::Type::nat && result.type() != Type::nat)
      result = ir::make(ir::Op::absolute, {ir::make(ir::Op::floor, {result})});
    const auto parameters = function_.parameters();
    const Terms terms =
        terms_of(ir::function({parameters.begin(), parameters.end()}, {result}, function_.origin()));
    const bool is_coded = result.type() != Type::nat ||
                          std::ranges::any_of(parameters, [](Type type) { return type != Type::nat; });
    const char* note = is_coded ? "# Each int n is coded as 2n, or as -2n - 1 if negative; each rat n/d as "
                                  "pair(code of n, d - 1).\n"
                                : "";
    return fmt::format("{}{}{} = {}\n", note, terms.definitions, name_, terms.name);
  }

  std::string number(const ir::Value& integer, const Expr& digit) {
    const Terms terms = terms_of(ir::function({Type::nat}, {digit}, {"digit", {}}));
    return fmt::format("{}{} = {}({}, {})\n", terms.definitions, name_,
                       subject_.type == check::Type::rcn ? "rcn" : "sprcn",
                       runtime::to_text(context_, integer), terms.name);
  }

  std::string given_digits(const Expr& form) {
    std::vector<Expr> arguments = {ir::parameter(0, Type::nat)};
    arguments.insert(arguments.end(), form[1].operands().begin(), form[1].operands().end());
    Expr digit = ir::instantiate(form[1].function(), arguments).front();
    if (digit.type() != Type::nat)
      digit = definitions_.call("digit_code", {definitions_.call("digit_value", {digit}), constant(0)});
    return number(optimized_value_of(form[0]), digit);
  }

  // A frame's witness and flag, with the radius and order that every ball of the number has in it.
  struct Witness {
    std::int64_t bits;
    bool has_edges;
    std::int64_t radius_bits = 0;
    ir::Value order = 1;
  };

  Expr ball(const Witness& witness, const Expr& precision) {
    return ir::call(
        balls_,
        {definitions_.call("frame_of", {precision, constant(witness.bits), constant(witness.has_edges)})});
  }

  // Enough for an error of at most 2^-bits.
  static Expr precision_for(const Witness& witness, const Expr& bits) {
    return constant(witness.order) * (bits + constant(witness.radius_bits));
  }

  bool holds(Witness& witness) {
    const Expr rough = constant(value_of(ball(witness, constant(0))));
    witness.radius_bits =
        static_cast<std::int64_t>(runtime::bit_count(value_of(definitions_.call("ball_radius", {rough}))));
    witness.order = value_of(definitions_.call("ball_order", {rough}));
    return !value_of(definitions_.call("ball_sure",
                                       {ball(witness, precision_for(witness, constant(witness.bits + 2)))}))
                .is_zero();
  }

  Witness find_witness() {
    // Edges cost precision, so they wait until a few larger witnesses have failed.
    constexpr std::int64_t edges_lag = 8;
    for (std::int64_t bits = 1; bits <= largest_witness; bits *= 2) {
      if (Witness smooth = {bits, false}; holds(smooth)) return smooth;
      if (Witness edged = {bits / edges_lag, true}; edged.bits > 0 && holds(edged)) return edged;
    }
    throw Refusal{fmt::format(
        "no witness shows that its values are below 2^{0}, that its divisors and the arguments of its "
        "logarithms are above 2^-{0}, and that its polynomials change sign",
        largest_witness)};
  }

  std::string computed_digits() {
    // This finds what the balls take on trust: a domain, a modulus, an isolated root.
    runtime::integer_part(context_, optimized_value_of(function_.result()));
    // A real that is known to be rational may have an exact graph; a real operation gives it a ball.
    const Expr result = function_.result();
    const Expr real =
        result.type() == Type::real ? result : ir::apply(runtime::kernels::real_add, {result, constant(0)});
    balls_ = without_reals(definitions_, optimizer_, ir::function({}, {real}, function_.origin()));
    const Witness witness = find_witness();
    const Expr n = ir::parameter(0, Type::nat);
    const Expr nearest =
        definitions_.call("nearest_multiple", {ball(witness, precision_for(witness, n + constant(3))), n});
    const ir::Function rounded = ir::function({Type::nat}, {nearest}, {"rounded", {}});
    const Expr before = ir::call(rounded, {ir::make(ir::Op::monus, {n, constant(1)})});
    return number(value_of(ir::call(rounded, {constant(0)})),
                  definitions_.call("digit_code", {ir::call(rounded, {n}), before}));
  }

  runtime::Context& context_;
  optimize::Optimizer& optimizer_;
  const check::Definition& subject_;
  const ir::Function function_;
  const std::string name_;
  Definitions definitions_;
  ir::Function balls_;
};

}  // namespace

std::string pure_terms(runtime::Context& context, optimize::Optimizer& optimizer,
                       const check::Definition& subject) try {
  return Expansion(context, optimizer, subject).text();
} catch (const Refusal& refusal) {
  throw runtime::Error(runtime::Failure::program, "this cannot be written as a pure term: " + refusal.reason);
}

}  // namespace primrec::expand
