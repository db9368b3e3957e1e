#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/ir/expr.h"
#include "compiler/syntax/span.h"

namespace primrec::check {

// The type of a value. Up to `real`, which means an SPRCN, each includes those before it, except that a
// `prcn` includes nothing.
enum class Type : std::uint8_t { nat, integer, rational, prcn, real, rcn, ngcn, gcn };

constexpr bool is_exact(Type type) { return type <= Type::rational; }
// "nat", "int", "rat", "PRCN", "real", "RCN", "NGCN" or "GCN".
std::string_view name_of(Type type);

struct Parameter {
  std::string name;  // x1, x2, ... where the source gives none
  Type type = Type::nat;
};

// What evaluating a definition may involve, through the definitions that it uses too.
enum Fact : std::uint8_t {
  searches = 1,  // so it is not primitive recursive
  rests_on_modulus = 2,
  rests_on_divisor = 4,
  rests_on_domain = 8,
  rests_on_isolated_root = 16,
  decides_reals = 32,   // a comparison, sign, floor or ceil of a real
  may_be_refused = 64,  // by a later phase: a series without a modulus, or `algebraic`
};

struct Body;
struct Definition;
using DefinitionPtr = std::shared_ptr<const Definition>;

// A checked definition, or a checked expression, which has no name. It keeps alive what it uses.
struct Definition {
  Definition();
  ~Definition();

  std::string name;
  bool is_function = false;  // also with no parameters, as `Z0`
  bool in_library = false;
  std::vector<Parameter> parameters;
  Type type = Type::nat;  // of the value or the result
  unsigned facts = 0;
  // Its statement, or one for each of its equations.
  std::vector<syntax::Span> places;
  // Each definition that it names, once.
  std::vector<DefinitionPtr> uses;

  std::unique_ptr<const Body> body;
  mutable ir::Function lowered;  // kept by lower::lower
};

// As `primrec check` prints it: "primitive recursive", "SPRCN (if its modulus holds)".
std::string class_of(const Definition& definition);
// "f(n: nat, x: real): real", or "x: rat".
std::string signature_of(const Definition& definition);
// Whether a call may give it this many arguments. A term such as `P2` ignores any past those that it needs.
bool takes(const Definition& function, std::size_t argument_count);
// For an expression that is a comparison: its left (0) or right (1) side as an expression. Else null.
DefinitionPtr side_of(const Definition& expression, std::size_t side);
// Its statements as they were written, joined by "\n".
std::string text_of(const Definition& definition);

}  // namespace primrec::check
