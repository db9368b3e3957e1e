#pragma once

#include <string>

#include "compiler/driver/workspace.h"

namespace primrec::driver {

// The paper's word for a PRCN or an SPRCN. Call it inside a statement.
std::string emit_word(Workspace& workspace, const check::Definition& number);

}  // namespace primrec::driver
