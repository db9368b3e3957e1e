#pragma once

#include <optional>

#include "compiler/check/definition.h"
#include "compiler/words/term.h"

// From checked definitions to pure terms. Names are replaced by their terms, which can take exponential room,
// so past `most_nodes` these fail as a limit.
namespace primrec::words {

inline constexpr std::size_t most_nodes = 1'000'000;

// Empty unless it is made of Z, S, P, C, R and M alone, and has that arity or leaves it open.
std::optional<Term> flatten(const check::Definition& function, std::uint32_t arity);
// The digit function of a `prcn` or `sprcn` form, if that is such a term.
std::optional<Term> flatten_digits(const check::Definition& number);

// The same for a piece of text that stands alone and names nothing. Throws a Refusal if it is no such term.
Term read_term(const syntax::Span& text, std::uint32_t arity, bool may_search);

}  // namespace primrec::words
