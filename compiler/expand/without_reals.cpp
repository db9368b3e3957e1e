#include <algorithm>

#include "compiler/expand/digit_reader.h"
#include "compiler/expand/leaves.h"
#include "compiler/expand/shorthand.h"
#include "compiler/expand/translator.h"
#include "runtime/generalised/kernels.h"
#include "runtime/support/stack.h"

namespace primrec::expand {
namespace {

// An integer root works on `degree` times the precision, so past this a logarithm is cheaper.
constexpr std::int64_t highest_direct_degree = 1000;

bool is_named_real(const Expr& node) { return node.is(Op::global) && node.type() == Type::real; }
bool is_digit(const Expr& node) { return applies(node, kernels::real_digit, kernels::rcn_digit); }
bool is_partial_sum(const Expr& node) { return applies(node, kernels::real_approx, kernels::rcn_approx); }

// Leaves, and digits that are read, are first written as exact expressions, which then translate like any
// other.
class WithoutReals final : public Translator {
 public:
  WithoutReals(Approximator& approximator, const RealCoding& coding)
      : Translator(approximator.workbench()), approximator_(approximator), coding_(coding) {}

 private:
  Type representation(Type type) const override {
    return is_exact(type) ? type : coding_.is_ball ? Type::nat : Type::integer;
  }

  Expr convert(const Expr& value, Type from, Type to) override {
    if (is_exact(to) || !is_exact(from)) return value;
    const Expr middle = scaled(value, extra());
    return coding_.is_ball ? call("ball", {extra(), middle, constant(1), constant(1), constant(0)}) : middle;
  }

  bool takes_extra(const ir::Function& function) override {
    return !is_exact(function.result().type()) || !std::ranges::all_of(function.parameters(), is_exact);
  }

  Expr replacement(const Expr& node) override {
    if (node == precision_) return extra();
    // Within a number that varies, one that does not has a witness of its own.
    if (!coding_.is_known && node.type() == Type::real && is_closed(node)) {
      const auto [middle, precision] = approximator_.approximate(node, precision_);
      return coded({quotient(middle, power_of_two(make(Op::monus, {precision, precision_}))), 2});
    }
    if (!is_inlined(node)) return {};
    Expr body = ir::instantiate(node.function(), node.operands()).front();
    for (const Expr& operand : node.operands())
      if (operand.has(ir::may_diverge)) body = make(Op::after, {operand, body});
    return translate(body, node.type());
  }

  bool is_inlined(const Expr& node) {
    // A named real becomes a function of the precision. Names that share other names would compute them again
    // and again.
    if (is_named_real(node))
      return std::ranges::any_of(ir::post_order(node.function().results()), is_named_real);
    // To read a real is to compute it anew, which takes its definition and not its approximation.
    return node.is(Op::call) && !std::ranges::all_of(node.function().parameters(), is_exact) &&
           reads_digits(node.function());
  }

  bool reads_digits(const ir::Function& function) {
    if (const auto found = reads_digits_.find(function); found != reads_digits_.end()) return found->second;
    const bool reads = std::ranges::any_of(ir::post_order(function.results()), [&](const Expr& node) {
      return is_digit(node) || is_partial_sum(node) ||
             (node.function() && with_stack([&] { return reads_digits(node.function()); }));
    });
    return reads_digits_[function] = reads;
  }

  Expr operation(const Expr& node) override {
    if (!node.is(Op::kernel)) return unchanged(node);
    if (is_digit(node)) {
      const Expr digit = read_digit(approximator_, node[0], node[1]);
      return translate(node.type() == Type::nat && digit.type() != Type::nat ? make(Op::absolute, {digit})
                                                                             : digit);
    }
    if (is_partial_sum(node))
      return translate(
          make(Op::divide, {read_scaled_sum(approximator_, node[0], node[1]), power_of_two(node[1])}));
    if (applies(node, kernels::real_compare, kernels::real_sign, kernels::real_floor, kernels::real_ceil))
      throw Refusal{"comparing reals, or rounding one, is not primitive recursive"};
    if (is_exact(node.type())) return unchanged(node);
    if (const std::optional<Leaf> leaf = leaf_of(workbench(), coding_, node, precision_)) return coded(*leaf);
    if (applies(node, kernels::real_root)) return root(node[0], node[1]);
    if (applies(node, kernels::real_power)) return translate(power(node[0], node[1]));
    const std::string_view name = node.kernel().name;
    if (workbench().defines(name))
      return translate(call(name, {node.operands().begin(), node.operands().end()}));
    std::vector<Expr> operands;
    for (const Expr& operand : node.operands()) operands.push_back(translate(operand, Type::real));
    return basic(name.substr(name.find('_') + 1), std::move(operands));
  }

  Expr coded(const Leaf& leaf) {
    if (!coding_.is_ball) return translate(leaf.middle);
    const Expr ball = call("ball", {precision_, leaf.middle, constant(leaf.radius), constant(1), leaf.tail});
    return translate(ir::choose(leaf.holds, ball, constant(0)));
  }

  Expr basic(std::string_view operation, std::vector<Expr> translated) {
    translated.insert(translated.begin(), extra());
    return call((coding_.is_ball ? "ball_" : "near_") + std::string(operation), std::move(translated));
  }

  Expr root(const Expr& x, const Expr& degree) {
    const Expr is_high = workbench().folded(make(Op::less, {constant(highest_direct_degree), degree}));
    const auto direct = [&] { return basic("root", {translate(x, Type::real), translate(degree)}); };
    const auto high = [&] { return translate(call("high_root", {x, degree})); };
    if (is_high.is(Op::constant)) return is_high.is_constant(0) ? direct() : high();
    return ir::choose(translate(is_high), high(), direct());
  }

  Expr power(const Expr& base, const Expr& exponent) {
    if (exponent.type() == Type::real)
      return call(is_exact(base.type()) ? "power_of_rational" : "real_power", {base, exponent});
    if (exponent.is_integer())
      return call(exponent.type() == Type::nat ? "natural_power" : "integer_power", {base, exponent});
    return power(ir::apply(kernels::real_root, {base, make(Op::denominator, {exponent})}),
                 make(Op::numerator, {exponent}));
  }

  Approximator& approximator_;
  const RealCoding& coding_;
  const Expr precision_ = ir::fresh_variable(Type::nat);
  std::unordered_map<ir::Function, bool> reads_digits_;
};

}  // namespace

ir::Function without_reals(Approximator& approximator, const RealCoding& coding,
                           const ir::Function& function) {
  return WithoutReals(approximator, coding).function(function);
}

}  // namespace primrec::expand
