#pragma once

#include "compiler/words/term.h"

// The order of the terms of one arity: by their number of nodes, and then as a dictionary orders their
// symbols. compiler/prelude/universal.pr follows the same order.
namespace primrec::words {

enum class Recursiveness : std::uint8_t { primitive, general };

inline Symbol first_symbol(std::uint32_t arity) { return {Symbol::Kind::zero, arity}; }
// There is no last one: a composition may have any number of parts.
Symbol next_symbol(const Symbol& symbol, Recursiveness recursiveness);

// Turns a term into the next.
void advance(Term& term, Recursiveness recursiveness);

}  // namespace primrec::words
