#pragma once

#include "compiler/optimize/algebra/forms.h"

namespace primrec::optimize {

// A loop whose result is set by the last step that passes a test. Both parts count steps back from the end.
struct LastEvent {
  Least scan;
  Expr value;
};

std::optional<LastEvent> as_last_event(const ir::Loop& loop);

}  // namespace primrec::optimize
