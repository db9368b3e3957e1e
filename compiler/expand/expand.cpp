#include "compiler/expand/expand.h"

#include <fmt/format.h>

#include <algorithm>

#include "compiler/expand/digit_forms.h"
#include "compiler/expand/digit_reader.h"
#include "compiler/expand/shorthand.h"
#include "compiler/expand/stages.h"
#include "compiler/expand/term_file.h"
#include "compiler/lower/clause_lowering.h"
#include "compiler/lower/lower.h"
#include "runtime/exact/arithmetic.h"
#include "runtime/generalised/kernels.h"
#include "runtime/support/stack.h"

namespace primrec::expand {
namespace {

// A loop or a chain of calls can make far more GCNs than its source shows, and each is written out.
constexpr std::size_t most_operands = 1000;

// The same value, in a graph of just that type.
Expr with_type(const Expr& exact, Type type) {
  if (type == Type::rational) return exact.is_integer() ? make(Op::divide, {exact, constant(1)}) : exact;
  const Expr integer = exact.is_integer() ? exact : make(Op::floor, {exact});
  if (type == Type::integer) return integer.type() == Type::nat ? integer - constant(0) : integer;
  return integer.type() == Type::nat ? integer : make(Op::absolute, {integer});
}

// A variable of the text, and what stands for it in the graph.
struct Variable {
  std::string name;
  Expr node;
};
using Variables = std::vector<Variable>;

std::string names_of(const Variables& variables) {
  std::string names;
  for (const Variable& variable : variables) names += (names.empty() ? "" : ", ") + variable.name;
  return names;
}

std::string as_arguments(const Variables& variables) {
  return variables.empty() ? "" : "(" + names_of(variables) + ")";
}

class Expansion {
 public:
  Expansion(runtime::Context& context, optimize::Optimizer& optimizer, const check::Definition& subject)
      : workbench_(context, optimizer),
        approximator_(workbench_),
        type_(subject.type),
        function_(lower::lower(subject)),
        name_(subject.name.empty() ? "result" : subject.name),
        file_(name_) {}

  std::string text() {
    const auto types = function_.parameters();
    if (!std::ranges::all_of(types, is_exact))
      throw Refusal{
          "a term takes naturals, and no natural can code every real: expand a call to this function"};
    std::vector<Expr> arguments;
    for (const Type type : types) {
      arguments.push_back(ir::fresh_variable(type));
      parameters_.push_back({fmt::format("x{}", arguments.size()), arguments.back()});
    }
    const Expr result = ir::instantiate(function_, arguments).front();
    const std::string last_line =
        check::is_exact(type_)
            ? fmt::format("{} = {}", name_,
                          term(function_.origin().name, parameters_, result, lower::ir_type(type_)))
            : fmt::format("{}{} = {}", name_, as_arguments(parameters_), number(result));
    const bool is_coded = type_ == check::Type::integer || type_ == check::Type::rational ||
                          std::ranges::any_of(types, [](Type type) { return type != Type::nat; });
    const char* note = is_coded ? "# Each int n is coded as 2n, or as -2n - 1 if negative; each rat n/d as "
                                  "pair(code of n, d - 1).\n"
                                : "";
    return note + file_.text() + last_line + "\n";
  }

 private:
  // The name of a term from the codes of the variables to that of the value.
  std::string term(const std::string& stem, const Variables& variables, const Expr& value,
                   Type type = Type::nat) {
    std::vector<Type> types;
    ir::Substitution parameters;
    for (const Variable& variable : variables) {
      parameters.emplace(variable.node, ir::parameter(types.size(), variable.node.type()));
      types.push_back(variable.node.type());
    }
    const ir::Function written = ir::function(types, {ir::substitute(value, parameters)});
    const ir::Function exact = without_reals(approximator_, {}, written);
    // Without its reals, the graph may have another type, and so another code.
    const ir::Function typed = ir::function(types, {with_type(exact.result(), type)}, {stem, {}});
    return file_.add(in_basic_operations(workbench_, on_naturals(workbench_, typed)));
  }

  // An expression of the language for an exact value: a literal, or a term's value, decoded.
  std::string decoded(const std::string& stem, const Variables& variables, const Expr& value) {
    if (is_closed(value) && !value.has(ir::may_diverge))
      return runtime::to_text(workbench_.context(), workbench_.folded(value).value());
    std::string code = term(stem, variables, value, value.type()) + as_arguments(variables);
    if (value.type() == Type::nat) return code;
    const Variable argument = {"code", ir::fresh_variable(Type::nat)};
    const auto part = [&](const std::string& name) {
      return term(name, {argument}, workbench_.call(name, {argument.node})) + "(code)";
    };
    const std::string kind = value.is_integer() ? "int" : "rat";
    const std::string above = part(kind + "_above"), below = part(kind + "_below");
    if (value.is_integer()) return fmt::format("let code = {} in {} - {}", code, above, below);
    return fmt::format("let code = {} in ({} - {}) / {}", code, above, below, part("rat_bottom"));
  }

  std::string operand(const std::string& stem, const Expr& value) {
    return decoded(stem, parameters_, value);
  }

  // A function of a form. It is a bare term wherever it can be.
  std::string binder(const std::string& stem, Variables bound, const Expr& value) {
    if (parameters_.empty() && value.type() == Type::nat) return term(stem, bound, value);
    const std::string names = bound.size() == 1 ? bound.front().name : as_arguments(bound);
    bound.insert(bound.end(), parameters_.begin(), parameters_.end());
    return names + ": " + decoded(stem, bound, value);
  }

  static Variable index(const char* name) { return {name, ir::fresh_variable(Type::nat)}; }

  std::string with_digits(const char* form, const Expr& integer, FunctionRef<Expr(const Expr&)> code_at) {
    const Variable i = index("i");
    Expr code = code_at(i.node);
    if (code.type() != Type::nat)
      code = ir::choose(code, constant(1) + ir::is_zero(make(Op::equal, {code, constant(1)})), constant(0));
    const std::string whole = operand("integer", integer);
    return fmt::format("{}({}, {})", form, whole, binder("digit", {i}, code));
  }

  std::string given_digits(const Expr& form) {
    return with_digits(applies(form, kernels::rcn_make) ? "rcn" : "sprcn", form[0],
                       [&](const Expr& i) { return inline_closure(form[1], i); });
  }

  // The paper's theorem. Each approximation is within 1/8 of a digit's weight, so each step is a signed
  // digit.
  std::string computed_digits(const Expr& real) {
    const auto rounded = [&](const Expr& n) {
      const auto [middle, precision] = approximator_.approximate(real, n + constant(3));
      return workbench_.call("nearest", {precision, middle, n});
    };
    return with_digits("sprcn", rounded(constant(0)), [&](const Expr& i) {
      return code_of_step(
          [&](const Expr& step) { return rounded(make(Op::monus, {i + step, constant(1)})); });
    });
  }

  std::string number(const Expr& value) {
    if (const std::optional<Expr> form = digit_form(workbench_, value)) return given_digits(*form);
    if (value.type() != Type::object) return computed_digits(value);
    const Expr node = workbench_.unfolded(value);
    if (node.type() != Type::object) return number(node);
    if (node.is(Op::component)) return number(unrolled(node));
    if (applies(node, kernels::ngcn_make)) return ngcn(node);
    if (applies(node, kernels::gcn_make)) return gcn(node);
    if (applies(node, kernels::gcn_convert)) return "gcn(" + part(node[0]) + ")";
    if (applies(node, kernels::gcn_negate)) return "-" + as_gcn(node[0]);
    if (node.is(Op::choose)) {
      const std::string condition = operand("condition", node[0]), then = part(node[1]);
      return fmt::format("if {} then {} else {}", condition, then, part(node[2]));
    }
    const std::string left = as_gcn(node[0]);
    return fmt::format("{} {} {}", left, applies(node, kernels::gcn_add) ? '+' : '*', as_gcn(node[1]));
  }

  std::string ngcn(const Expr& form) {
    const Variable i = index("i"), m = index("m");
    const std::string integer = operand("integer", form[0]);
    const std::string versions =
        binder("version", {i, m}, inline_closure(inline_closure(form[1], i.node), m.node));
    return fmt::format("ngcn({}, {}, {})", integer, versions, allowance("changes", i, form[2]));
  }

  std::string gcn(const Expr& form) {
    const Variable n = index("n");
    const std::string outputs = binder("output", {n}, inline_closure(form[0], n.node));
    const std::string bound = operand("bound", form[2]);
    return fmt::format("gcn({}, {}, {})", outputs, bound, allowance("jumps", index("k"), form[3]));
  }

  std::string allowance(const std::string& stem, const Variable& level, const Expr& closure) {
    return binder(stem, {level}, with_type(inline_closure(closure, level.node), Type::nat));
  }

  std::string as_gcn(const Expr& value) {
    return value.type() == Type::object ? part(value) : "gcn(" + part(value) + ")";
  }

  // An operand of a GCN. A real keeps its digits there, since they make the sequence.
  std::string part(const Expr& value) {
    if (is_exact(value.type())) return operand("operand", value);
    if (const auto found = parts_.find(value); found != parts_.end()) return found->second;
    if (++operands_ > most_operands) refuse_operands();
    const std::string text =
        value.type() == Type::object || digit_form(workbench_, value)
            ? with_stack([&] { return number(value); })
            : with_digits("sprcn", read_scaled_sum(approximator_, value, constant(0)),
                          [&](const Expr& i) { return read_digit(approximator_, value, i); });
    const std::string arguments = as_arguments(parameters_);
    return parts_[value] = file_.define("operand", arguments, text) + arguments;
  }

  Expr unrolled(const Expr& component) {
    const ir::Loop loop = ir::open_fold(component[0]);
    if (!is_closed(loop.count)) refuse_operands();
    const ir::Value count = workbench_.value_of(make(Op::monus, {loop.count, constant(0)}));
    if (!count.is_small() || std::cmp_greater(count.small(), most_operands)) refuse_operands();
    std::vector<Expr> state = loop.start;
    for (std::int64_t step = 0; step < count.small(); ++step) {
      ir::Substitution values = {{loop.index, constant(step)}};
      for (std::size_t position = 0; position < state.size(); ++position)
        values.emplace(loop.state[position], state[position]);
      for (std::size_t position = 0; position < state.size(); ++position)
        state[position] = ir::substitute(loop.next[position], values);
    }
    return state[component.index()];
  }

  [[noreturn]] static void refuse_operands() {
    throw Refusal{
        fmt::format("each operand of a GCN is written out, so their number must be fixed, and at most {}",
                    most_operands)};
  }

  Workbench workbench_;
  Approximator approximator_;
  const check::Type type_;
  const ir::Function function_;
  const std::string name_;
  TermFile file_;
  Variables parameters_;
  std::unordered_map<Expr, std::string> parts_;
  std::size_t operands_ = 0;
};

}  // namespace

std::string pure_terms(runtime::Context& context, optimize::Optimizer& optimizer,
                       const check::Definition& subject) try {
  return Expansion(context, optimizer, subject).text();
} catch (const Refusal& refusal) {
  throw runtime::Error(runtime::Failure::program, "this cannot be written as a pure term: " + refusal.reason);
}

}  // namespace primrec::expand
