#pragma once

#include <string_view>

#include "compiler/syntax/lexer.h"
#include "compiler/syntax/source.h"

namespace primrec::syntax {

// Throws the Refusal for a token that the grammar does not allow after `previous`, with a hint where the two
// look like another language's notation or a common slip.
[[noreturn]] void refuse_token(const SourcePtr& source, const Token& previous, const Token& token,
                               std::string_view expected);

}  // namespace primrec::syntax
