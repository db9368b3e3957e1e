#pragma once

#include "compiler/ir/expr.h"

namespace primrec::ir {

// Throws std::logic_error unless the function and all that it uses are closed and well typed. An integer may
// stand where a nat is promised, since the proof that it is not negative may rest on a condition.
void verify(const Function& function);

}  // namespace primrec::ir
