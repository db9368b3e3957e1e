#include "compiler/expand/term_file.h"

#include <fmt/format.h>
#include <gmpxx.h>

#include <algorithm>
#include <cctype>
#include <map>
#include <unordered_set>

#include "compiler/expand/shorthand.h"
#include "runtime/exact/integer.h"
#include "runtime/support/stack.h"

namespace primrec::expand {
namespace {

// A shared value that becomes a further argument is computed once, but costs a projection for each argument
// that is still needed. Past this many for each node, shared values get names instead, which keeps the text
// linear.
constexpr std::size_t projections_per_node = 16;
constexpr int deepest_nesting = 40;

std::unordered_set<Expr> shared_among(const std::vector<Expr>& nodes) {
  std::unordered_set<Expr> used, shared;
  for (const Expr& node : nodes)
    for (const Expr& operand : node.operands())
      if (!used.insert(operand).second && !operand.is(Op::constant) && !operand.is(Op::parameter))
        shared.insert(operand);
  return shared;
}

// An argument is always evaluated, which a search must not be.
bool becomes_argument(const Expr& node, const std::unordered_set<Expr>& shared) {
  return shared.contains(node) && !node.has(ir::may_diverge);
}

// For each node, the place of the last argument that mentions it, or that of the result, which comes last.
std::unordered_map<Expr, std::size_t> last_mentions(const std::vector<Expr>& nodes,
                                                    const std::unordered_set<Expr>& shared) {
  std::unordered_map<Expr, std::size_t> last = {{nodes.back(), nodes.size() - 1}};
  for (std::size_t place = nodes.size(); place-- > 0;) {
    const std::size_t written = becomes_argument(nodes[place], shared) ? place : last.at(nodes[place]);
    for (const Expr& operand : nodes[place].operands()) last[operand] = std::max(last[operand], written);
  }
  return last;
}

}  // namespace

class TermFile::Writer {
 public:
  explicit Writer(std::string reserved) : reserved_(std::move(reserved)) {}

  // A recursion's step also gets the start, as its third argument; a search's test gives 0 for true.
  enum class Role : std::uint8_t { plain, step, test };

  std::string name_of(const ir::Function& function, Role role) {
    auto& names = names_[static_cast<std::size_t>(role)];
    if (const auto found = names.find(function); found != names.end()) return found->second;
    Scope scope = {function.parameters().size() + (role == Role::step), role == Role::step};
    std::string text = with_stack([&] { return body(function.result(), scope); });
    if (role == Role::test) text = fmt::format("C(R(C(S, Z0), Z2), {})", text);
    const bool is_name = text.find('(') == std::string::npos && text.find('_') != std::string::npos;
    if (is_name) return names[function] = text;
    return names[function] = define(role == Role::plain  ? function.origin().name
                                    : role == Role::step ? "step"
                                                         : "test",
                                    text);
  }

  std::string define(std::string stem, const std::string& value, const std::string& parameters = {}) {
    std::erase_if(stem, [](unsigned char letter) { return !std::isalnum(letter) && letter != '_'; });
    stem.erase(0, stem.find_first_not_of("_0123456789"));
    // Short stems could spell a basic term, such as id_1.
    if (stem.size() < 3) stem = "function" + (stem.empty() ? stem : "_" + stem);
    std::string name;
    do name = fmt::format("{}_{}", stem, ++count_);
    while (name == reserved_);
    text += fmt::format("{}{} = {}\n", name, parameters, value);
    return name;
  }

  std::string text;

 private:
  struct Scope {
    std::size_t arity;
    bool skips_start;
    std::unordered_set<Expr> shared = {};
    std::vector<Expr> values = {};                     // the last arguments
    std::unordered_map<Expr, std::string> names = {};  // valid for this arity
  };

  static std::string projection(std::size_t arity, std::size_t position) {
    return fmt::format("P({},{})", arity, position + 1);
  }
  // The first `count`, each after a comma.
  static std::string projections(std::size_t arity, std::size_t count) {
    std::string list;
    for (std::size_t position = 0; position < count; ++position) list += ", " + projection(arity, position);
    return list;
  }
  static std::string lifted(const std::string& nullary, std::size_t arity) {
    return arity == 0 ? nullary : fmt::format("C{}({})", arity, nullary);
  }

  // In binary, a definition for each 32 bits.
  std::string number(const mpz_class& natural, std::size_t arity) {
    if (natural == 0) return fmt::format("Z{}", arity);
    if (natural <= 2) return fmt::format("C(S, {})", number(natural - 1, arity));
    std::string& name = numbers_[natural];
    if (!name.empty()) return lifted(name, arity);
    if (twice_.empty()) twice_ = define("twice", "R(Z0, C(S, C(S, P(2,2))))");
    std::string term = "C(S, Z0)";
    for (std::size_t position = mpz_sizeinbase(natural.get_mpz_t(), 2) - 1; position-- > 0;) {
      term = fmt::format("C({}, {})", twice_, term);
      if (mpz_tstbit(natural.get_mpz_t(), position)) term = fmt::format("C(S, {})", term);
      if (position % 32 == 0)
        term =
            define(position == 0 && natural.fits_ulong_p() ? "number" + natural.get_str() : "number", term);
    }
    return lifted(name = term, arity);
  }

  // Each shared value in turn is passed on as a further argument, with those that are still needed.
  std::string body(const Expr& result, Scope& scope) {
    const std::vector<Expr> nodes = ir::post_order({&result, 1});
    scope.shared = shared_among(nodes);
    const std::unordered_map<Expr, std::size_t> last = last_mentions(nodes, scope.shared);
    const std::size_t parameters = scope.arity;
    std::vector<std::string> argument_lists;
    for (std::size_t place = 0, spent = 0;
         place < nodes.size() && spent < projections_per_node * nodes.size(); ++place) {
      if (!becomes_argument(nodes[place], scope.shared)) continue;
      std::string list = projections(scope.arity, parameters);
      std::vector<Expr> kept;
      for (std::size_t position = 0; position < scope.values.size(); ++position) {
        if (last.at(scope.values[position]) <= place) continue;
        list += ", " + projection(scope.arity, parameters + position);
        kept.push_back(scope.values[position]);
      }
      argument_lists.push_back(fmt::format("{}, {})", list, composition(nodes[place], scope, 0)));
      kept.push_back(nodes[place]);
      scope.arity = parameters + kept.size();
      scope.values = std::move(kept);
      scope.names.clear();
      spent += scope.arity;
    }
    std::string written;
    for (std::size_t open = 0; open < argument_lists.size(); ++open) written += "C(";
    written += term(result, scope, 0);
    for (auto list = argument_lists.rbegin(); list != argument_lists.rend(); ++list) written += *list;
    return written;
  }

  std::string term(const Expr& node, Scope& scope, int depth) {
    if (node.is(Op::constant)) return number(mpz_class(runtime::IntegerView(node.value())), scope.arity);
    if (node.is(Op::parameter))
      return projection(scope.arity, node.index() + (scope.skips_start && node.index() >= 2));
    if (const auto bound = std::ranges::find(scope.values, node); bound != scope.values.end())
      return projection(scope.arity, scope.arity - (scope.values.end() - bound));
    if (const auto named = scope.names.find(node); named != scope.names.end()) return named->second;
    if (!scope.shared.contains(node) && depth < deepest_nesting) return composition(node, scope, depth + 1);
    const std::string name = define("part", with_stack([&] { return composition(node, scope, 0); }));
    return scope.names[node] = name;
  }

  // A capture is evaluated only if the body needs it, so one that may not end goes back inside.
  static Expr body_as_closure(const Expr& binder, std::size_t own_operands) {
    const auto captures = binder.operands().subspan(own_operands);
    const bool is_fold = binder.is(Op::fold);
    if (std::ranges::none_of(captures, [](const Expr& capture) { return capture.has(ir::may_diverge); })) {
      const ir::Function& body = binder.function();
      const ir::Function value =
          is_fold ? ir::function({body.parameters().begin(), body.parameters().end()}, {body.results()[1]})
                  : body;
      return ir::over_function(Op::closure, value, {captures.begin(), captures.end()});
    }
    if (!is_fold) return ir::close_closure(ir::open_binder(binder));
    const ir::Loop loop = ir::open_fold(binder);
    return ir::close_closure({{loop.index, loop.state[0]}, loop.next[0], {}});
  }

  std::string composition(const Expr& node, Scope& scope, int depth) {
    std::vector<Expr> arguments(node.operands().begin(), node.operands().end());
    std::string outer;
    if (node.is(Op::add)) {
      outer = "S";
      arguments.pop_back();
    } else if (node.is(Op::after)) {
      outer = "P(2,2)";
    } else if (node.is(Op::component)) {
      const Expr step = body_as_closure(node[0], 2);
      arguments = {node[0][0], node[0][1]};
      arguments.insert(arguments.end(), step.operands().begin(), step.operands().end());
      outer = fmt::format("R(P({},1), {})", arguments.size() - 1, name_of(step.function(), Role::step));
    } else if (node.is(Op::search)) {
      const Expr test = body_as_closure(node, 0);
      arguments.assign(test.operands().begin(), test.operands().end());
      outer = fmt::format("M({})", name_of(test.function(), Role::test));
    } else {
      outer = name_of(node.function(), Role::plain);
    }
    if (arguments.empty()) return lifted(outer, scope.arity);
    std::string inner;
    for (const Expr& argument : arguments) inner += ", " + term(argument, scope, depth);
    const bool passes_all = arguments.size() == scope.arity && inner == projections(scope.arity, scope.arity);
    return passes_all ? outer : fmt::format("C({}{})", outer, inner);
  }

  const std::string reserved_;
  std::size_t count_ = 0;
  std::string twice_;
  std::map<mpz_class, std::string> numbers_;
  std::unordered_map<ir::Function, std::string> names_[3];
};

TermFile::TermFile(std::string reserved) : writer_(std::make_unique<Writer>(std::move(reserved))) {}
TermFile::~TermFile() = default;

std::string TermFile::add(const ir::Function& basic) { return writer_->name_of(basic, Writer::Role::plain); }

std::string TermFile::define(const std::string& stem, const std::string& parameters,
                             const std::string& value) {
  return writer_->define(stem, value, parameters);
}

const std::string& TermFile::text() const { return writer_->text; }

}  // namespace primrec::expand
