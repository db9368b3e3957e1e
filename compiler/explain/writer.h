#pragma once

#include <optional>
#include <string>
#include <unordered_map>
#include <unordered_set>

#include "compiler/explain/explain.h"
#include "compiler/optimize/algebra/forms.h"

namespace primrec::explain {

using ir::Expr;
using ir::Op;
using ir::Type;
using optimize::Exprs;

// How tightly a piece of text holds together, loosest first.
enum class Level : std::uint8_t {
  clause,
  disjunction,
  conjunction,
  negation,
  comparison,
  sum,
  product,
  sign,
  power,
  atom
};

struct Text {
  std::string words;
  Level level = Level::atom;
  bool is_natural = false;  // to the checker, which infers less than the IR does

  // In brackets, if it is looser than its place needs.
  std::string at(Level needed) const { return level < needed ? "(" + words + ")" : words; }
};

// Hands out names that clash with no other, and hide no part of the library that the text uses.
class Names {
 public:
  explicit Names(const ir::Function& function);
  std::string take(const std::string& wanted);
  // The first of these that is free, or else one with a number.
  std::string take_one_of(std::initializer_list<const char*> wanted);
  void release(const std::string& name) { taken_.erase(name); }

 private:
  std::unordered_set<std::string> taken_;
  std::unordered_map<std::string, std::size_t> last_numbers_;
};

using FunctionNames = std::unordered_map<ir::Function, std::string>;

// Writes one definition.
class Writer {
 public:
  Writer(Names& names, const FunctionNames& functions, const Naming& naming)
      : names_(names), functions_(functions), naming_(naming) {}

  // With a comment before it for each of its loops.
  std::string definition(const ir::Function& function, std::span<const std::string> parameters,
                         bool is_helper);

 private:
  class Scope;

  // operators.cpp
  Text write(const Expr& expr);
  Text write_node(const Expr& expr);
  Text write_natural(const Expr& expr);
  Text write_as(const Expr& expr, Type type) { return type == Type::nat ? write_natural(expr) : write(expr); }
  Text write_arithmetic(const Expr& expr);
  Text write_comparison(const Expr& expr, bool negated);
  Text write_choice(const Expr& expr);
  Text write_call(const Expr& expr);
  Text write_kernel(const Expr& expr);
  Text infix(const Expr& left, const char* symbol, const Expr& right, Level level);
  Text applied(std::string_view name, std::span<const Expr> operands, bool needs_naturals);

  // binders.cpp
  Text write_shared(const Exprs& roots, FunctionRef<Text()> body);
  Text write_component(const Expr& component);
  Text write_loop(const ir::Loop& loop);
  Text write_fold(ir::Loop loop, const std::string& range);
  std::string name_components(Scope& scope, const Expr& fold);
  Text write_search(const Expr& search);
  std::string write_closure(const Expr& closure, const std::string& range = "", Type type = Type::real);
  void note_loop(const std::string& index, const ir::Origin& origin, std::string_view how);

  Names& names_;
  const FunctionNames& functions_;
  const Naming& naming_;
  std::unordered_map<Expr, Text> bound_;
  std::string comments_;
};

// What the language calls an operation or a kernel that is written `name(operands)`; otherwise the IR's own
// name.
std::string library_name(const Expr& node);
// Such as ", by bisection"; empty for a plain loop.
std::string_view method_text(std::uint64_t method);

}  // namespace primrec::explain
