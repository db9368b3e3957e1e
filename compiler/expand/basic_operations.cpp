#include "compiler/expand/shorthand.h"
#include "compiler/expand/stages.h"
#include "compiler/expand/translator.h"
#include "runtime/exact/integer.h"

namespace primrec::expand {
namespace {

class BasicOperations final : public Translator {
 public:
  using Translator::Translator;

 private:
  Type representation(Type type) const override { return type; }
  Expr convert(const Expr& value, Type, Type) override { return value; }

  // A call to a definition, itself translated, on arguments that already are.
  Expr basic_call(std::string_view name, std::vector<Expr> arguments) {
    const Expr written = call(name, std::move(arguments));
    return ir::with_function(written, function(written.function()));
  }

  // A literal such as 1e5000 is far shorter than its binary digits.
  Expr numeral(const Expr& node) {
    if (node.value().is_small()) return node;
    runtime::IntegerResult leading(workbench().context());
    const auto zeros = static_cast<std::int64_t>(
        mpz_remove(leading, runtime::IntegerView(node.value()), runtime::IntegerView(10)));
    if (zeros == 0) return node;
    return basic_call("nat_multiply",
                      {constant(leading.finish()), basic_call("nat_power", {constant(10), constant(zeros)})});
  }

  Expr operation(const Expr& node) override {
    if (node.is(Op::constant)) return numeral(node);
    if (node.is(Op::add) && node[1].is_constant(1)) return unchanged(node);
    if (node.is(Op::absolute)) return translate(node[0]);
    if (node.is(Op::equal) && node[1].is_constant(0)) return basic_call("nat_not", {translate(node[0])});
    if (node.is(Op::remainder) && node[1].is_constant(2))
      return basic_call("nat_parity", {translate(node[0])});
    if (node.is(Op::quotient) && node[1].is_constant(2)) return basic_call("nat_half", {translate(node[0])});
    std::vector<Expr> operands;
    for (const Expr& operand : node.operands()) operands.push_back(translate(operand));
    return basic_call("nat_" + std::string(ir::name_of(node.op())), std::move(operands));
  }

  // A composition evaluates all its parts, so a branch that may not end goes in a recursion of 0 or 1 steps.
  Expr choice(const Expr& condition, const Expr& then, const Expr& otherwise) override {
    if (!then.has(ir::may_diverge) && !otherwise.has(ir::may_diverge))
      return basic_call("nat_choose", {condition, then, otherwise});
    const auto only_if = [&](std::string_view test, const Expr& value) {
      return Translator::fold({basic_call(test, {condition}),
                               ir::fresh_variable(Type::nat),
                               {ir::fresh_variable(Type::nat)},
                               {constant(0)},
                               {value},
                               {},
                               0,
                               {}})
          .front();
    };
    return basic_call("nat_add", {only_if("nat_sign", then), only_if("nat_not", otherwise)});
  }

  // An exit becomes a state that the loop cannot leave.
  ir::Loop prepare(ir::Loop loop) override {
    const Expr stop = std::exchange(loop.stop, constant(0));
    if (stop.is_constant(0)) return loop;
    const Expr state = loop.state[0], next = loop.next[0];
    const bool is_single = loop.state.size() == 1;
    if (is_single && stop == next && loop.start[0].is_constant(0)) {
      loop.next = {ir::choose(state, state, next)};
    } else if (is_single && stop == ir::is_zero(next) && loop.start[0].is_constant(1)) {
      loop.next = {ir::choose(state, next, state)};
    } else if (is_single && next == ir::choose(stop, loop.index, state) && loop.start[0] == loop.count &&
               !ir::depends_on(stop, state)) {
      // The state counts along with the index until the condition holds.
      loop.start = {constant(0)};
      loop.next = {ir::choose(make(Op::less, {state, loop.index}), state,
                              ir::choose(stop, state, state + constant(1)))};
    } else {
      const Expr stopped = ir::fresh_variable(Type::nat);
      loop.state.push_back(stopped);
      loop.start.push_back(constant(0));
      loop.next.push_back(stop);
      for (std::size_t position = 0; Expr & each : loop.next)
        each = ir::choose(stopped, loop.state[position++], each);
    }
    return loop;
  }

  // A tuple is the pair of its halves, which keeps its code's length linear in theirs.
  Expr join(std::span<const Expr> parts) {
    if (parts.size() == 1) return parts[0];
    return basic_call("nat_pair",
                      {join(parts.first(parts.size() / 2)), join(parts.subspan(parts.size() / 2))});
  }

  void split(const Expr& code, std::size_t count, std::vector<Expr>& parts) {
    if (count == 1) return parts.push_back(code);
    split(basic_call("nat_first", {code}), count / 2, parts);
    split(basic_call("nat_second", {code}), count - count / 2, parts);
  }

  std::vector<Expr> fold(const ir::Loop& loop) override {
    if (loop.state.size() == 1) return Translator::fold(loop);
    const Expr tuple = ir::fresh_variable(Type::nat);
    std::vector<Expr> parts, results;
    split(tuple, loop.state.size(), parts);
    ir::Substitution states;
    for (std::size_t position = 0; position < parts.size(); ++position)
      states.emplace(loop.state[position], parts[position]);
    const Expr next = ir::substitute(join(loop.next), states);
    split(Translator::fold({loop.count, loop.index, {tuple}, {join(loop.start)}, {next}, {}, 0, loop.origin})
              .front(),
          parts.size(), results);
    return results;
  }
};

}  // namespace

ir::Function in_basic_operations(Workbench& workbench, const ir::Function& function) {
  return BasicOperations(workbench).function(function);
}

}  // namespace primrec::expand
