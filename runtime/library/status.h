#pragma once

#include <stdexcept>
#include <string>

namespace primrec::runtime::library {

// What the functions of a compiled library return. The numbers are part of every header ever written.
enum class Status : int {
  ok = 0,
  error = 1,
  invalid_argument = 2,
  limit = 3,
  undecided = 4,
  cancelled = 5,
  overflow = 6,
};

// A failure that only the C interface can have.
class Rejection : public std::runtime_error {
 public:
  Rejection(Status cause, const std::string& message) : std::runtime_error(message), status(cause) {}
  Status status;
};

}  // namespace primrec::runtime::library
