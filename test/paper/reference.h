#pragma once

#include <gmpxx.h>

#include <string>
#include <vector>

#include "primrec/primrec.h"

namespace primrec::test {

using Rationals = std::vector<mpq_class>;

mpq_class two_to(int exponent);
Rationals sequence_of(Session& session, const std::string& number, std::size_t count);
// As `enumerate` prints them.
std::vector<std::string> first_terms(unsigned arity, std::size_t count, bool general);

}  // namespace primrec::test
