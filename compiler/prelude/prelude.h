#pragma once

#include <span>
#include <string_view>

// The library definitions that are written in the language. Each starts a line, and lines that continue it
// are indented. They may use each other in any order. A name that starts with _ is hidden from programs.
namespace primrec::prelude {

struct File {
  std::string_view name;
  std::string_view text;
};

std::span<const File> files();

}  // namespace primrec::prelude
