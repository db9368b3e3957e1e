#include <algorithm>

#include "compiler/explain/writer.h"

namespace primrec::explain {
namespace {

constexpr std::uint64_t smallest_shared = 6;
// A failure may be repeated but not moved, unless repeating it would swamp the text.
constexpr std::uint64_t largest_repeated = 400;

std::string tuple_of(const std::vector<std::string>& parts) {
  if (parts.size() == 1) return parts[0];
  std::string text;
  for (const std::string& part : parts) text += (text.empty() ? "(" : ", ") + part;
  return text + ")";
}

// The term of a sum or product that starts at `unit`; or null.
Expr accumulated_term(const ir::Loop& loop, Op op, std::int64_t unit) {
  if (loop.state.size() != 1 || optimize::stops_early(loop) || !loop.start[0].is_constant(unit)) return {};
  const Expr& next = loop.next[0];
  if (!next.is(op) || (next[0] != loop.state[0] && next[1] != loop.state[0])) return {};
  const Expr& term = next[next[0] == loop.state[0] ? 1 : 0];
  return ir::depends_on(term, loop.state[0]) ? Expr() : term;
}

// The language has no early exit, so a further state says that the others must stay as they are.
ir::Loop without_stop(ir::Loop loop) {
  if (!optimize::stops_early(loop)) return loop;
  const Expr done = ir::fresh_variable(Type::nat);
  for (std::size_t i = 0; i < loop.state.size(); ++i)
    loop.next[i] = ir::choose(done, loop.state[i], loop.next[i]);
  loop.state.push_back(done);
  loop.start.push_back(ir::constant(0));
  loop.next.push_back(optimize::either(
      done, loop.stop.type() == Type::nat ? loop.stop : ir::is_zero(ir::is_zero(loop.stop))));
  return loop;
}

const char* annotation(Type type) {
  switch (type) {
    case Type::integer: return ": int";
    case Type::rational: return ": rat";
    case Type::real: return ": real";
    default: return "";
  }
}

}  // namespace

// Names that last to the end of a binder.
class Writer::Scope {
 public:
  explicit Scope(Writer& writer) : writer_(writer) {}
  Scope(const Scope&) = delete;
  Scope& operator=(const Scope&) = delete;
  ~Scope() {
    for (const auto& [expr, name] : bindings_) {
      writer_.bound_.erase(expr);
      writer_.names_.release(name);
    }
  }

  std::string bind(const Expr& expr, std::string name, bool is_natural = true) {
    writer_.bound_[expr] = {name, Level::atom, is_natural && expr.type() == Type::nat};
    bindings_.emplace_back(expr, name);
    return name;
  }

  std::string bind_index(const Expr& index) {
    return bind(index, writer_.names_.take_one_of({"i", "j", "k", "l"}));
  }
  std::string bind_state(const Expr& state) {
    return bind(state, writer_.names_.take_one_of({"a", "b", "c", "d"}));
  }

 private:
  Writer& writer_;
  std::vector<std::pair<Expr, std::string>> bindings_;
};

std::string Writer::definition(const ir::Function& function, std::span<const std::string> parameters,
                               bool is_helper) {
  Scope scope(*this);
  std::string head = functions_.at(function);
  const Exprs variables = optimize::parameters_of(function);
  for (std::size_t i = 0; i < variables.size(); ++i) {
    const bool is_named = i < parameters.size() && !parameters[i].empty();
    const std::string name =
        is_named ? names_.take(parameters[i]) : names_.take_one_of({"x", "y", "z", "u", "v", "w"});
    head += (i == 0 ? "(" : ", ") + scope.bind(variables[i], name) + annotation(variables[i].type());
  }
  if (!variables.empty()) head += ")";
  const Expr& result = function.result();
  const Text body =
      write_shared({result}, [&] { return is_helper ? write_as(result, result.type()) : write(result); });
  return comments_ + head + " = " + body.words + "\n";
}

// Gives a `let` to each part that the roots use more than once.
Text Writer::write_shared(const Exprs& roots, FunctionRef<Text()> body) {
  const Exprs nodes = ir::post_order(roots);
  std::unordered_map<Expr, int> uses;
  for (const Expr& root : roots) ++uses[root];
  for (auto node = nodes.rbegin(); node != nodes.rend(); ++node) {
    if (bound_.contains(*node) || uses[*node] == 0) continue;
    const auto operands = node->operands();
    // A `least` has its count as its start too.
    const bool repeats_count = node->is(Op::fold) && operands[0] == operands[1];
    for (const Expr& operand : operands.subspan(repeats_count ? 1 : 0)) ++uses[operand];
  }
  Scope scope(*this);
  std::string lets;
  for (const Expr& node : nodes) {
    const bool is_costly = node.size() >= smallest_shared || node.is(Op::call);
    if (uses[node] < 2 || !is_costly || bound_.contains(node) || node.is(Op::closure)) continue;
    if (!optimize::is_pure(node) && node.size() <= largest_repeated) continue;
    if (node.is(Op::fold)) {
      lets += name_components(scope, node);
      continue;
    }
    const Text value = write(node);
    lets += "let " + scope.bind(node, names_.take("t"), value.is_natural) + " = " +
            value.at(Level::disjunction) + " in\n  ";
  }
  const Text text = body();
  return lets.empty() ? text : Text{lets + text.words, Level::clause, text.is_natural};
}

std::string Writer::name_components(Scope& scope, const Expr& fold) {
  const ir::Loop loop = ir::open_fold(fold);
  const Text value = write_loop(loop);
  std::vector<std::string> names;
  for (const Expr& component : optimize::components_of(fold))
    names.push_back(bound_.contains(component) ? names_.take("unused") : scope.bind_state(component));
  if (optimize::stops_early(loop) && !optimize::as_least(loop)) names.push_back(names_.take("stopped"));
  return "let " + tuple_of(names) + " = " + value.words + " in ";
}

Text Writer::write_component(const Expr& component) {
  const ir::Loop loop = ir::open_fold(component[0]);
  if (loop.state.size() == 1 && (!optimize::stops_early(loop) || optimize::as_least(loop)))
    return write_loop(loop);
  Scope scope(*this);
  const std::string let = name_components(scope, component[0]);
  return {let + write(component).words, Level::clause, true};
}

Text Writer::write_loop(const ir::Loop& loop) {
  const std::string count = write(loop.count).at(Level::sum);
  Scope scope(*this);
  const std::string index = scope.bind_index(loop.index);
  note_loop(index, loop.origin, method_text(loop.method));
  const std::string range = index + " < " + count;
  const auto over = [&](const char* keyword, const Expr& body, Type type) {
    return Text{
        keyword + range + ": " + write_shared({body}, [&] { return write_as(body, type); }).words + ")",
        Level::atom, true};
  };
  if (optimize::as_least(loop)) return over("least(", loop.stop, Type::integer);
  if (const Expr term = accumulated_term(loop, Op::add, 0); term && term.type() == loop.state[0].type())
    return over("sum(", term, term.type());
  if (const Expr term = accumulated_term(loop, Op::multiply, 1); term && term.type() == loop.state[0].type())
    return over("prod(", term, term.type());
  return write_fold(without_stop(loop), range);
}

Text Writer::write_fold(ir::Loop loop, const std::string& range) {
  const auto tuple = [&](const Exprs& values) {
    std::vector<std::string> parts;
    for (std::size_t i = 0; i < values.size(); ++i)
      parts.push_back(write_as(values[i], loop.state[i].type()).words);
    return Text{tuple_of(parts)};
  };
  const std::string start = tuple(loop.start).words;
  Scope scope(*this);
  std::vector<std::string> names;
  for (const Expr& state : loop.state) names.push_back(scope.bind_state(state));
  const Text next = write_shared(loop.next, [&] { return tuple(loop.next); });
  return {"fold(" + range + ", " + tuple_of(names) + " = " + start + ": " + next.words + ")", Level::atom,
          true};
}

Text Writer::write_search(const Expr& search) {
  const ir::Binder binder = ir::open_binder(search);
  Scope scope(*this);
  const std::string index = scope.bind_index(binder.variables[0]);
  note_loop(index, binder.origin, binder.body.is_constant(0) ? ", which never ends" : ", which has no bound");
  return {
      "search(" + index + ": " + write_shared({binder.body}, [&] { return write(binder.body); }).words + ")",
      Level::atom, true};
}

std::string Writer::write_closure(const Expr& closure, const std::string& range, Type type) {
  const ir::Binder binder = ir::open_binder(closure);
  Scope scope(*this);
  std::vector<std::string> names;
  for (const Expr& variable : binder.variables) names.push_back(scope.bind_index(variable));
  return tuple_of(names) + range + ": " +
         write_shared({binder.body}, [&] { return write_as(binder.body, type); }).words;
}

void Writer::note_loop(const std::string& index, const ir::Origin& origin, std::string_view how) {
  std::string place = naming_.place ? naming_.place(origin.span) : "";
  // A file's name may hold anything, and must stay within the comment.
  std::replace_if(
      place.begin(), place.end(), [](char letter) { return letter == '\n' || letter == '\r'; }, ' ');
  comments_ += "# " + (place.empty() ? "" : place + ": ") + "a loop over " + index + std::string(how) + "\n";
}

}  // namespace primrec::explain
