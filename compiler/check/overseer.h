#pragma once

#include <cstdint>
#include <functional>

#include "compiler/check/definition.h"

namespace primrec::check {

// The say that a caller has while a text is checked. A Refusal from either is an error of that statement; any
// other exception stops the checking, and a file then adds nothing.
struct Overseer {
  // Told roughly how much more memory the checked program holds, a clause at a time.
  std::function<void(const syntax::Span&, std::uint64_t bytes)> charge = [](const syntax::Span&,
                                                                            std::uint64_t) {};
  // Shown each definition and expression that a later phase may refuse, before it is accepted.
  std::function<void(const Definition&, const syntax::Span&)> vet = [](const Definition&,
                                                                       const syntax::Span&) {};
};

}  // namespace primrec::check
