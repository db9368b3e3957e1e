#pragma once

#include <optional>
#include <span>
#include <string>

#include "compiler/check/builtin.h"

namespace primrec::check {

// Whether a value of `type` may stand where `widest` is allowed. An `rcn` or a `gcn` allows the reals too.
bool fits(Type type, Type widest);
// The narrowest type that holds both as they are.
std::optional<Type> join(Type a, Type b);
// The operands fit. One that binds variables gives the type of its body, and a range that of its variable.
Type result_of(Builtin builtin, std::span<const Type> operands);
// "a nat", "an int".
std::string with_article(Type type);

}  // namespace primrec::check
