#include "compiler/aot/embedded.h"

#include <algorithm>

// The assembler reads the file. Nothing touches its pages until they are needed.
#define PRIMREC_EMBED(name, path)                                               \
  __asm__(".pushsection .rodata.primrec_" #name                                 \
          ", \"a\"\n"                                                           \
          "primrec_" #name "_begin: .incbin \"" path                            \
          "\"\n"                                                                \
          "primrec_" #name                                                      \
          "_end:\n"                                                             \
          ".popsection");                                                       \
  extern "C" [[gnu::visibility("hidden")]] const char primrec_##name##_begin[]; \
  extern "C" [[gnu::visibility("hidden")]] const char primrec_##name##_end[];   \
  std::string_view name() { return {primrec_##name##_begin, primrec_##name##_end}; }

namespace primrec::aot {

PRIMREC_EMBED(runtime_archive, PRIMREC_RUNTIME_ARCHIVE)
PRIMREC_EMBED(header_template, PRIMREC_TEMPLATES "/header.h.in")
PRIMREC_EMBED(python_template, PRIMREC_TEMPLATES "/module.py.in")
PRIMREC_EMBED(python_module_names, PRIMREC_TEMPLATES "/python_modules.txt")

std::string fill_in(std::string_view text,
                    std::initializer_list<std::pair<std::string_view, std::string_view>> values) {
  std::string filled;
  for (std::size_t mark; (mark = text.find('@')) != std::string_view::npos;) {
    filled += text.substr(0, mark);
    text.remove_prefix(mark + 1);
    const std::string_view name = text.substr(0, text.find('@'));
    const auto* found = std::ranges::find(values, name, [](const auto& value) { return value.first; });
    filled += found == values.end() ? "@" : found->second;
    if (found != values.end()) text.remove_prefix(name.size() + 1);
  }
  return filled.append(text);
}

}  // namespace primrec::aot
