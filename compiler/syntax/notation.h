#pragma once

#include "compiler/syntax/parser.h"

namespace primrec::syntax {

// By the file's ending. With neither .pr nor .mgrf, as for a pipe, it is by how the text reads.
Notation notation_of(const SourcePtr& source);

}  // namespace primrec::syntax
