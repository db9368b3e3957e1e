#pragma once

#include <string_view>
#include <vector>

#include "compiler/check/environment.h"

namespace primrec::expand {

// The built-ins as this folder's .pr files define them.
class Definitions {
 public:
  Definitions();

  ir::Expr call(std::string_view name, std::vector<ir::Expr> arguments);

 private:
  check::Environment environment_;
};

// Why something has no pure term.
struct Refusal {
  std::string reason;
};

}  // namespace primrec::expand
