#pragma once

#include <functional>
#include <string>
#include <vector>

#include "compiler/ir/expr.h"

// Both take the result of Optimizer::closed_form.
namespace primrec::explain {

struct Naming {
  std::string function = "f";
  std::vector<std::string> parameters;  // x, y, z, ... where missing
  // `file:line:column`, or empty for a span that has no place.
  std::function<std::string(syntax::Span)> place;
};

// A program in the language that defines the function, with a comment for each loop that remains.
std::string as_source(const ir::Function& function, const Naming& naming);
// A picture of the graph, for Graphviz.
std::string as_dot(const ir::Function& function, const Naming& naming);

}  // namespace primrec::explain
