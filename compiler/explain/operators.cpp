#include "compiler/explain/writer.h"
#include "compiler/optimize/simplify/rules.h"
#include "runtime/exact/arithmetic.h"
#include "runtime/support/stack.h"

namespace primrec::explain {
namespace {

using optimize::is_boolean;

Level tighter(Level level) { return static_cast<Level>(static_cast<int>(level) + 1); }

Text write_constant(const Expr& constant) {
  const Level level = !constant.is_integer()         ? Level::product
                      : constant.type() == Type::nat ? Level::atom
                                                     : Level::sign;
  return {runtime::to_text(optimize::scratch_context(), constant.value()), level,
          constant.type() == Type::nat};
}

Text raised(const Text& base, const Text& exponent) {
  return {base.at(Level::atom) + "^" + exponent.at(Level::power), Level::power,
          base.is_natural && exponent.is_natural};
}

// An NGCN's versions are a closure of i that gives a closure of m.
Expr uncurried(const Expr& closure) {
  const ir::Binder outer = ir::open_binder(closure), inner = ir::open_binder(outer.body);
  return ir::close_closure({{outer.variables[0], inner.variables[0]}, inner.body, inner.origin});
}

struct Infix {
  std::string_view name;
  const char* symbol;
  Level level;
};

constexpr Infix infixes[] = {
    {"add", " + ", Level::sum},           {"subtract", " - ", Level::sum},
    {"monus", " ∸ ", Level::sum},         {"multiply", " * ", Level::product},
    {"divide", " / ", Level::product},    {"quotient", " // ", Level::product},
    {"remainder", " % ", Level::product},
};

const Infix* infix_of(const Expr& node) {
  const std::string name = library_name(node);
  for (const Infix& infix : infixes)
    if (infix.name == name) return &infix;
  return nullptr;
}

}  // namespace

Text Writer::write(const Expr& expr) {
  if (const auto found = bound_.find(expr); found != bound_.end()) return found->second;
  Text text = with_stack([&] { return write_node(expr); });
  text.is_natural &= expr.type() == Type::nat;
  return text;
}

// Where the IR has an integer for a natural, it is not negative, or a negative one is read as 0.
Text Writer::write_natural(const Expr& expr) {
  const Text text = write(expr);
  return text.is_natural ? text : Text{text.at(Level::sum) + " ∸ 0", Level::sum, true};
}

Text Writer::write_node(const Expr& expr) {
  switch (expr.op()) {
    case Op::constant: return write_constant(expr);
    case Op::choose: return write_choice(expr);
    case Op::call:
    case Op::global: return write_call(expr);
    case Op::component: return write_component(expr);
    case Op::search: return write_search(expr);
    case Op::closure: return {write_closure(expr), Level::clause};
    case Op::kernel: return write_kernel(expr);
    case Op::after: {
      const std::string unused = names_.take("unused");
      const Text value = write(expr[1]);
      return {"let " + unused + " = " + write(expr[0]).at(Level::disjunction) + " in " + value.words,
              Level::clause, value.is_natural};
    }
    default: return write_arithmetic(expr);
  }
}

Text Writer::write_arithmetic(const Expr& expr) {
  if (const Infix* form = infix_of(expr)) {
    Text text = infix(expr[0], form->symbol, expr[1], form->level);
    text.is_natural |= expr.is(Op::monus);
    return text;
  }
  switch (expr.op()) {
    case Op::less:
    case Op::equal: return write_comparison(expr, false);
    case Op::power: return raised(write(expr[0]), write_as(expr[1], expr[1].type()));
    case Op::power_mod: {
      const Text power = raised(write(expr[0]), write_natural(expr[1]));
      const Text modulus = write(expr[2]);
      return {power.words + " % " + modulus.at(Level::sign), Level::product,
              power.is_natural && modulus.is_natural};
    }
    default: break;
  }
  const bool takes_integers = expr.is(Op::gcd) || expr.is(Op::isprime) || expr.is(Op::absolute);
  Text text = applied(library_name(expr), expr.operands(), expr.op() > Op::gcd && !takes_integers);
  text.is_natural |= takes_integers;
  return text;
}

Text Writer::infix(const Expr& left, const char* symbol, const Expr& right, Level level) {
  const Text first = write(left);
  const Text second = write(right);
  return {first.at(level) + symbol + second.at(tighter(level)), level, first.is_natural && second.is_natural};
}

Text Writer::applied(std::string_view name, std::span<const Expr> operands, bool needs_naturals) {
  Text text{std::string(name), Level::atom, true};
  const char* separator = "(";
  for (const Expr& operand : operands) {
    const Text argument = needs_naturals ? write_natural(operand) : write(operand);
    text.words += std::exchange(separator, ", ") + argument.words;
    text.is_natural &= argument.is_natural;
  }
  text.words += ")";
  return text;
}

Text Writer::write_comparison(const Expr& expr, bool negated) {
  const Expr& left = expr[0];
  const Expr& right = expr[1];
  if (expr.is(Op::equal) && right.is_constant(0) && is_boolean(left) && !negated) {
    if (!bound_.contains(left) && (left.is(Op::less) || left.is(Op::equal)))
      return write_comparison(left, true);
    return {"not " + write(left).at(Level::negation), Level::negation, true};
  }
  const bool or_equal = expr.is(Op::less) && left.is_integer() && right.is_integer() && right.is(Op::add) &&
                        right[1].is_constant(1) && !bound_.contains(right);
  const char* symbol = expr.is(Op::equal) ? (negated ? " != " : " == ")
                       : or_equal         ? (negated ? " > " : " <= ")
                                          : (negated ? " >= " : " < ");
  return {write(left).at(Level::sum) + symbol + write(or_equal ? right[0] : right).at(Level::sum),
          Level::comparison, true};
}

Text Writer::write_choice(const Expr& expr) {
  const Text condition = write(expr[0]);
  const Text then = write(expr[1]);
  const Text otherwise = write(expr[2]);
  if (is_boolean(expr) && expr[2].is_constant(0))
    return {condition.at(Level::conjunction) + " and " + then.at(Level::conjunction), Level::conjunction,
            true};
  if (is_boolean(expr) && expr[1].is_constant(1))
    return {condition.at(Level::disjunction) + " or " + otherwise.at(Level::disjunction), Level::disjunction,
            true};
  return {"if " + condition.at(Level::disjunction) + " then " + then.at(Level::disjunction) + " else " +
              otherwise.words,
          Level::clause, then.is_natural && otherwise.is_natural};
}

Text Writer::write_call(const Expr& expr) {
  Text text{functions_.at(expr.function()), Level::atom, true};
  for (std::size_t i = 0; i < expr.operands().size(); ++i)
    text.words += (i == 0 ? "(" : ", ") + write_as(expr[i], expr.function().parameters()[i]).words;
  if (!expr.operands().empty()) text.words += ")";
  return text;
}

Text Writer::write_kernel(const Expr& expr) {
  if (const Infix* form = infix_of(expr)) return infix(expr[0], form->symbol, expr[1], form->level);
  const std::string name = library_name(expr);
  if (name == "power") return raised(write(expr[0]), write(expr[1]));
  if (name == "negate") return {"-" + write(expr[0]).at(Level::power), Level::sign};
  if (name == "sign" && expr.operands().size() == 2)
    return {"sign(" + infix(expr[0], " - ", expr[1], Level::sum).words + ")"};
  if (name == "algebraic") return {applied(name, Exprs{expr[0], expr[2], expr[3]}, false).words};
  if (name == "rcn") return {applied(name, Exprs{expr[0], expr[1]}, false).words};
  const auto with_allowance = [&](const Expr& first, const Expr& second) {
    const std::string start = name + "(" + write(first).words + ", ";
    return Text{start + write(second).words + ", " + write_closure(expr.operands().back(), "", Type::nat) +
                ")"};
  };
  if (name == "ngcn") return with_allowance(expr[0], uncurried(expr[1]));
  if (name == "gcn" && expr.operands().size() > 1) return with_allowance(expr[0], expr[2]);
  if (name == "root" || name == "digit" || name == "approx")
    return {name + "(" + write(expr[0]).words + ", " + write_natural(expr[1]).words + ")"};
  if (name != "series") return {applied(name, expr.operands(), false).words};
  std::string words =
      "series(" +
      write_closure(expr[1], expr[0].is_constant(0) ? "" : " = " + write(expr[0]).at(Level::sum) + "..");
  if (expr.operands().size() > 2 && expr[2].is(Op::closure)) words += ", " + write_closure(expr[2]);
  return {words + ")"};
}

}  // namespace primrec::explain
