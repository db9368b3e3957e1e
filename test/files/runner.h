#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace primrec::test {

// What went wrong with one file; empty if nothing did.
using Faults = std::vector<std::string>;

Faults run_file_test(const std::string& path);
Faults run_page_examples(const std::string& path);

std::vector<std::string> lines_of(const std::string& text);
// Whether `text` is `pattern`, in which `...` stands for any text.
bool matches(std::string_view pattern, std::string_view text);

}  // namespace primrec::test
