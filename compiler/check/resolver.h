#pragma once

#include <initializer_list>
#include <span>
#include <unordered_map>
#include <vector>

#include "compiler/check/library.h"
#include "compiler/check/overseer.h"
#include "compiler/check/scope.h"
#include "compiler/check/term_word.h"
#include "compiler/syntax/diagnostic.h"

namespace primrec::check {

inline constexpr std::uint32_t max_arity = 20'000;

// Roughly, with its share of the definition, the statement and the scope that hold it.
constexpr std::uint64_t bytes_of_clause(std::uint64_t nodes, std::uint64_t parameters) {
  return 700 + 56 * (nodes + parameters);
}

// What the resolvers of one statement share: there is a further one for each macro instance.
struct Resolution {
  Library& library;
  const Overseer& overseer;
  bool in_library = false;
  // Errors that do not stop the statement, so that one run finds every unknown name.
  std::vector<syntax::Diagnostic> errors = {};
  // A name had no meaning, and a placeholder stands for it.
  bool damaged = false;
  std::uint32_t macro_depth = 0;
  std::uint32_t macro_instances = 0;
};

// Turns the syntax of one clause into a checked tree, but for the types. It throws a Refusal.
class Resolver {
 public:
  Resolver(Resolution& resolution, const Scope& scope, const syntax::Tree& syntax, syntax::Span statement);

  // One of these three, once.
  Draft value_or_function(NodeId id);
  Draft value_only(NodeId id);
  Clause equation(std::string_view name, const std::vector<Formal>& formals, NodeId id);

 private:
  struct Meaning {
    enum class Sort : std::uint8_t { unknown, variable, itself, definition, builtin, term_word, number };
    Sort sort = Sort::unknown;
    std::uint64_t index = 0;  // of a variable, or the value of a macro's parameter
    DefinitionPtr definition = {};
    const BuiltinInfo* builtin = nullptr;
  };
  struct Arity {
    std::uint32_t count = 0;
    bool open = true;

    bool allows(std::size_t other) const { return open ? other >= count : other == count; }
  };
  using Sort = Meaning::Sort;

  // resolver.cpp
  NodeId add(Node node, NodeId place, std::span<const NodeId> children = {});
  NodeId add(Node node, NodeId place, std::initializer_list<NodeId> children) {
    return add(node, place, std::span(children.begin(), children.size()));
  }
  NodeId mention(Kind kind, DefinitionPtr definition, NodeId place);
  NodeId call_on_variables(NodeId function, std::uint64_t first, std::uint32_t count, NodeId place);
  std::uint32_t new_variables(std::size_t count);
  Clause take_clause();
  Draft function_draft(NodeId function, NodeId place);
  Meaning meaning_of(std::string_view name) const;
  bool has_unknown_head(NodeId id) const;
  void report_unknown(NodeId id);
  std::vector<std::string_view> visible_names() const;
  std::string quoted_text(NodeId id) const;
  [[noreturn]] void refuse(NodeId id, std::string message, std::string hint = {}) const;

  // resolve_expression.cpp
  NodeId value(NodeId id, std::uint32_t width = 1);
  NodeId single_value(NodeId id);
  NodeId literal(NodeId id);
  NodeId named_value(NodeId id);
  NodeId operation(NodeId id);
  NodeId call(NodeId id, std::uint32_t width);
  NodeId apply(NodeId function, NodeId place, std::span<const NodeId> arguments = {});
  NodeId tuple(NodeId id, std::uint32_t width);
  NodeId let(NodeId id, std::uint32_t width);
  void require_single(NodeId id, std::uint32_t width) const;
  std::string comma_hint(std::span<const NodeId> elements) const;
  std::vector<NodeId> names_in(NodeId pattern) const;
  NodeId lambda(std::span<const NodeId> names, NodeId body, std::uint32_t width = 1);

  // resolve_builtin.cpp
  NodeId builtin_call(const BuiltinInfo& info, NodeId id, std::uint32_t width);
  NodeId bound_operand(const BuiltinInfo& info, std::uint32_t variables, NodeId id);
  NodeId series(NodeId id);
  NodeId loop(const BuiltinInfo& info, NodeId id);
  NodeId fold(NodeId id, std::uint32_t width);
  NodeId range(const BuiltinInfo& info, NodeId id);
  [[noreturn]] void refuse_usage(const BuiltinInfo& info, NodeId id, std::string message) const;

  // resolve_recursion.cpp
  NodeId recursive_call(NodeId id);
  std::optional<Pattern> as_pattern(NodeId argument, std::size_t position) const;
  [[noreturn]] void refuse_recursion(NodeId id, const std::string& reason) const;

  // resolve_term.cpp
  bool denotes_function(NodeId id) const;
  bool constructs_term(NodeId call) const;
  NodeId function(NodeId id);
  NodeId term(NodeId id);
  NodeId named_function(NodeId id);
  NodeId basic_term(const TermWord& word, NodeId id);
  NodeId constructed_term(NodeId id);
  NodeId bracketed_term(NodeId id);
  NodeId identity(NodeId id);
  NodeId projection(std::uint64_t position, Arity arity, NodeId id);
  NodeId composition(NodeId id, Arity arity);
  NodeId recursion(Kind kind, NodeId id);
  NodeId minimisation(Kind kind, NodeId id);
  NodeId lift(NodeId id);
  NodeId add_function(Kind kind, Arity arity, NodeId place, std::span<const NodeId> children = {});
  Arity arity_of(NodeId function) const;
  Arity fixed_arity(std::uint64_t count, NodeId place) const;
  std::string describe_arity(NodeId function) const;
  std::span<const NodeId> parts(NodeId id, std::size_t count, std::string_view usage) const;

  // resolve_macro.cpp
  Macro* find_macro(std::string_view name) const;
  NodeId macro_use(NodeId id);
  MacroArgument macro_argument(NodeId id);
  DefinitionPtr instantiate(Macro& macro, const std::vector<MacroArgument>& arguments, NodeId use);
  bool bind_macro_parameters(NodeId head, const std::vector<MacroArgument>& arguments);
  DefinitionPtr macro_definition(NodeId id, std::string name);
  bool is_count(NodeId id) const;
  std::uint64_t count(NodeId id) const;

  Resolution& resolution_;
  const Scope& scope_;
  const syntax::Tree& syntax_;
  Clause clause_;
  std::string_view own_name_;  // of the function that an equation defines
  std::unordered_map<std::string_view, std::uint32_t> variables_;
  std::unordered_map<std::string_view, MacroArgument> macro_parameters_;
};

// Whether the diagnostic is about a name that is not defined.
bool is_about_unknown_name(const syntax::Diagnostic& diagnostic);

}  // namespace primrec::check
