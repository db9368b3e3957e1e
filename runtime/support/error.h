#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

namespace primrec::runtime {

enum class Failure : std::uint8_t {
  program,  // division by zero, a broken modulus, an argument outside a domain
  steps,
  memory,
  time,
  undecided,
  interrupted,
};

// How every evaluation fails. It never crosses generated code or the C interface.
class Error : public std::runtime_error {
 public:
  Error(Failure failure, const std::string& message) : std::runtime_error(message), failure_(failure) {}
  Failure failure() const { return failure_; }

 private:
  Failure failure_;
};

}  // namespace primrec::runtime
