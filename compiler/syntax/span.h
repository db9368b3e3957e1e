#pragma once

#include <cstdint>
#include <memory>
#include <stdexcept>
#include <string>

namespace primrec::syntax {

class Source;

// A place in the user's text, as byte offsets. It is nowhere if `source` is null.
struct Span {
  std::shared_ptr<const Source> source;
  std::uint32_t begin = 0;
  std::uint32_t end = 0;
};

// A refusal of the program by a phase after the checker.
class CompileError : public std::runtime_error {
 public:
  CompileError(Span place, const std::string& message)
      : std::runtime_error(message), span(std::move(place)) {}
  Span span;
};

}  // namespace primrec::syntax
