#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "compiler/check/definition.h"

// The C interface of a library: which functions it has, and their names. The object code, the header and the
// Python module are all written from it.
namespace primrec::aot {

// The ways to call a definition.
enum class Form : std::uint8_t { words, text, gmp, decimal, integer, digits, sequence };

struct Export {
  check::DefinitionPtr definition;
  std::string identifier;  // its name in C, without the prefix
  std::vector<Form> forms;

  bool has(Form form) const;
};

struct Interface {
  std::string prefix;  // without the underscore
  std::vector<Export> exports;

  std::string symbol(std::string_view name) const { return prefix + "_" + std::string(name); }
  std::string symbol(const Export& exported, Form form) const;
  std::string macro_prefix() const;
};

// A function that every library has. Its signature is the result and then the parameters, a letter each:
// void, int, word, double or pointer.
struct CommonFunction {
  std::string_view name;
  std::string_view signature;
};
std::span<const CommonFunction> common_functions();

// ASCII letters, digits and underscores stay. A prime becomes `_prime`, and other letters `u` and their code.
std::string c_identifier(std::string_view name);

// Throws syntax::Refusal if two things would have one name.
Interface make_interface(const std::string& prefix, std::span<const check::DefinitionPtr> definitions);

// Refuses a definition because the name that it needs in `language` belongs to `owner`.
[[noreturn]] void refuse_collision(const check::Definition& definition, std::string_view language,
                                   const std::string& name, const std::string& owner);

}  // namespace primrec::aot
