#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>

// Files that the binary carries, so that it compiles libraries wherever it is copied.
namespace primrec::aot {

std::string_view runtime_archive();
std::string_view header_template();
std::string_view python_template();
// The modules of Python's standard library, separated by spaces and newlines.
std::string_view python_module_names();

// Replaces each `@name@` of a template. The values are not searched in turn.
std::string fill_in(std::string_view text,
                    std::initializer_list<std::pair<std::string_view, std::string_view>> values);

}  // namespace primrec::aot
