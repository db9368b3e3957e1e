#include "compiler/lower/trace.h"

#include <algorithm>

#include "compiler/lower/clause_lowering.h"
#include "compiler/lower/lower.h"
#include "compiler/lower/operation.h"
#include "compiler/lower/trace_term.h"
#include "runtime/exact/arithmetic.h"
#include "runtime/exact/integer.h"

namespace primrec::lower {
namespace {

using check::Builtin;
using check::Kind;
using runtime::Value;
using Form = TraceTerm::Form;
using FramePtr = std::shared_ptr<const Frame>;
using Terms = std::vector<TraceTerm>;

// Deeper parts of a clause would not fit on a line, and are evaluated in one step.
constexpr int deepest_shown = 40;

TraceTerm known(Value value) { return {Form::value, std::move(value)}; }

Exprs constants(const std::vector<Value>& values) {
  Exprs exprs;
  for (const Value& value : values) exprs.push_back(ir::constant(value));
  return exprs;
}

std::vector<Value> values_of(const Terms& terms) {
  std::vector<Value> values;
  for (const TraceTerm& term : terms) values.push_back(term.value);
  return values;
}

TraceTerm call_of(const check::Definition& definition, Terms arguments) {
  return {Form::call, {}, std::make_shared<const Frame>(Frame{&definition}), 0, std::move(arguments)};
}

TraceTerm application(const FramePtr& frame, NodeId function, Terms arguments) {
  const check::Clause& clause = *frame->clause;
  if (clause.tree[function].kind == Kind::named)
    return call_of(clause.mentioned_by(function), std::move(arguments));
  return {Form::application, {}, frame, function, std::move(arguments)};
}

// Rewrites by the defining equations, leftmost and innermost first.
class Rewriter {
 public:
  explicit Rewriter(Evaluate evaluate) : evaluate_(evaluate) {}

  TraceTerm expand(const FramePtr& frame, NodeId id, int depth = 0) {
    const auto& tree = frame->clause->tree;
    const check::Node& node = tree[id];
    if (node.kind == Kind::literal) return known(Value::from_unsigned(node.index));
    if (node.kind == Kind::variable) return known(frame->variables[node.index]);
    if (repeats_pattern(*frame->clause, id)) return known(frame->arguments[tree[tree.child(id, 0)].index]);
    Terms parts;
    if (node.kind == Kind::recursive_call) {
      for (Value& argument : frame->arguments_back_by(node.index))
        parts.push_back(known(std::move(argument)));
      return call_of(*frame->definition, std::move(parts));
    }
    const bool unfolds = node.kind == Kind::call || node.kind == Kind::conditional ||
                         (node.kind == Kind::builtin && !binds(node.builtin));
    const auto is_exact_node = [&](NodeId child) { return is_exact(tree[child].type); };
    if (!unfolds || depth == deepest_shown || !std::ranges::all_of(tree.children(id), is_exact_node))
      return {Form::opaque, {}, frame, id};
    for (const NodeId child : tree.children(id).subspan(node.kind == Kind::call ? 1 : 0))
      parts.push_back(expand(frame, child, depth + 1));
    if (node.kind == Kind::call) return application(frame, tree.child(id, 0), std::move(parts));
    return {Form::operation, {}, frame, id, std::move(parts)};
  }

  // The term is not yet a value.
  void step(TraceTerm& term) {
    for (TraceTerm& part : term.parts) {
      if (part.form != Form::value) return step(part);
      if (&part == &term.parts.front() && cut_short(term)) return;
    }
    switch (term.form) {
      case Form::operation: term = operate(term); break;
      case Form::call: term = unfold_call(*term.frame->definition, term.parts); break;
      case Form::application: term = unfold_term(term.frame, term.node, term.parts); break;
      default: term = evaluated(lowering(*term.frame).value(term.node));
    }
  }

  TraceTerm evaluated(const ir::Expr& expr) { return known(evaluate_(ir::function({}, {expr}))); }

 private:
  // Such as n+1 in the equation for f(n+1).
  static bool repeats_pattern(const check::Clause& clause, NodeId id) {
    if (clause.tree[id].kind != Kind::builtin || clause.tree[id].builtin != Builtin::add) return false;
    const check::Node& left = clause.tree[clause.tree.child(id, 0)];
    const check::Node& right = clause.tree[clause.tree.child(id, 1)];
    return left.kind == Kind::variable && right.kind == Kind::literal &&
           clause.patterns[left.index].offset == right.index;
  }

  // For operations that their first part may settle.
  static bool cut_short(TraceTerm& term) {
    if (term.form != Form::operation) return false;
    const bool is_true = !term.parts[0].value.is_zero();
    if (term.source().kind == Kind::conditional)
      term = TraceTerm(std::move(term.parts[is_true ? 1 : 2]));
    else if (term.source().builtin == (is_true ? Builtin::logical_or : Builtin::logical_and))
      term = known(is_true ? 1 : 0);
    else
      return false;
    return true;
  }

  TraceTerm operate(const TraceTerm& term) {
    const check::Node& node = term.source();
    if (node.builtin == Builtin::logical_and || node.builtin == Builtin::logical_or)
      return known(term.parts[1].value.is_zero() ? 0 : 1);
    return evaluated(lower_operation({node.builtin, node.type, constants(values_of(term.parts)), {}}, {}));
  }

  TraceTerm unfold_call(const check::Definition& definition, const Terms& parts) {
    std::vector<Value> arguments = values_of(parts);
    arguments.resize(definition.parameters.size());
    if (definition.in_library || !definition.is_function)
      return evaluated(ir::call(lower(definition), constants(arguments)));
    const auto matches = [](const Value& argument, const check::Pattern& pattern) {
      return pattern.matches_all() || pattern.matches(to_unsigned(argument).value_or(~0ULL));
    };
    const check::Clause& clause =
        *std::ranges::find_if(definition.body->clauses, [&](const check::Clause& candidate) {
          return std::ranges::equal(arguments, candidate.patterns, matches);
        });
    Frame frame = {&definition, &clause, arguments};
    for (std::size_t i = 0; i < arguments.size(); ++i)
      frame.variables.push_back(less_by(arguments[i], clause.patterns[i].offset));
    const FramePtr shared = std::make_shared<const Frame>(std::move(frame));
    if (!definition.body->is_term) return expand(shared, clause.root);
    return unfold_term(shared, clause.tree.child(clause.root, 0), parts);
  }

  TraceTerm unfold_term(const FramePtr& frame, NodeId id, const Terms& arguments) {
    const auto& tree = frame->clause->tree;
    switch (tree[id].kind) {
      case Kind::named: return application(frame, id, arguments);
      case Kind::projection: return arguments[tree[id].index];
      case Kind::composition: {
        Terms inner;
        for (const NodeId function : tree.children(id).subspan(1))
          inner.push_back(application(frame, function, arguments));
        return application(frame, tree.child(id, 0), std::move(inner));
      }
      case Kind::recursion:
      case Kind::recursion_on_last: return unfold_recursion(frame, id, arguments);
      case Kind::lift:
        return application(frame, tree.child(id, 0),
                           Terms(arguments.begin(), arguments.begin() + tree[tree.child(id, 0)].arity));
      default: return evaluated(lowering(*frame).term_at(id, constants(values_of(arguments))));
    }
  }

  TraceTerm unfold_recursion(const FramePtr& frame, NodeId id, Terms arguments) {
    const auto& tree = frame->clause->tree;
    const auto counter = tree[id].kind == Kind::recursion ? arguments.begin() : arguments.end() - 1;
    if (counter->value.is_zero()) {
      arguments.erase(counter);
      return application(frame, tree.child(id, 0), std::move(arguments));
    }
    counter->value = less_by(counter->value, 1);
    TraceTerm earlier = application(frame, id, arguments);
    arguments.insert(counter + 1, std::move(earlier));
    return application(frame, tree.child(id, 1), std::move(arguments));
  }

  ClauseLowering lowering(const Frame& frame) {
    earlier_.clear();
    for (std::uint32_t distance = frame.clause->distance; distance > 0; --distance)
      earlier_.push_back(ir::call(lower(*frame.definition), constants(frame.arguments_back_by(distance))));
    return {*frame.definition, *frame.clause, constants(frame.variables), earlier_};
  }

  Value less_by(const Value& value, std::uint64_t amount) {
    return subtract(context_, value, Value::from_unsigned(amount));
  }

  Evaluate evaluate_;
  Exprs earlier_;
  runtime::Job job_{{.max_memory = runtime::unlimited}};
  runtime::Context context_{job_};
};

}  // namespace

std::string trace(const check::Definition& expression, Evaluate evaluate, std::size_t max_steps) {
  if (expression.is_function || !is_exact(expression.type))
    throw syntax::CompileError(expression.places.front(),
                               "a trace needs an exact value, such as the call f(2, 3)");
  const ir::Function& whole = lower(expression);
  const check::Clause& clause = expression.body->clauses.front();
  Rewriter rewriter(evaluate);
  TraceTerm term = rewriter.expand(std::make_shared<const Frame>(Frame{&expression, &clause}), clause.root);
  std::string line = to_text(term);
  std::string text = line + "\n";
  for (std::size_t steps = 0; term.form != Form::value; ++steps) {
    if (steps == max_steps) return text + "  ...\n= " + to_text(known(evaluate(whole))) + "\n";
    rewriter.step(term);
    if (const std::string before = std::exchange(line, to_text(term)); before != line)
      text += "= " + line + "\n";
  }
  return text;
}

}  // namespace primrec::lower
