#include <fmt/core.h>

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

#include "compiler/aot/bindings.h"
#include "compiler/aot/embedded.h"
#include "compiler/syntax/refusal.h"

namespace primrec::aot {
namespace {

using check::Type;

constexpr std::string_view keywords =
    "False None True and as assert async await break class continue def del elif else except finally for "
    "from "
    "global if import in is lambda nonlocal not or pass raise return try while with yield";
// What the module's own code needs to find, apart from the names that start with an underscore.
constexpr std::string_view own_names =
    "Any Context Error Fraction Number Real bytes context float int list str";

bool is_listed(std::string_view words, const std::string& word) {
  std::string padded = fmt::format(" {} ", words);
  std::ranges::replace(padded, '\n', ' ');
  return padded.find(" " + word + " ") != std::string::npos;
}

std::string python_name(std::string_view name) {
  const std::string identifier = c_identifier(name);
  const bool is_taken =
      identifier[0] == '_' || is_listed(keywords, identifier) || is_listed(own_names, identifier);
  // Two underscores at each end would make it one of Python's own.
  return identifier.starts_with("__") ? "u" + identifier : is_taken ? identifier + "_" : identifier;
}

std::string escaped(std::string_view text) {
  std::string result;
  for (const char character : text) {
    if (character == '\\' || character == '"') result += '\\';
    result += character;
  }
  return result;
}

// A file's name may hold any bytes.
std::string path_literal(std::string_view file) {
  std::string bytes;
  for (const unsigned char byte : escaped(file))
    bytes +=
        byte >= ' ' && byte <= '~' ? std::string(1, static_cast<char>(byte)) : fmt::format("\\x{:02x}", byte);
  return "b\"" + bytes + "\"";
}

std::string docstring(const check::Definition& definition, std::string_view indent) {
  std::string text;
  for (const std::string& line : documentation(definition))
    text += fmt::format("{}{}{}\n", line.empty() ? "" : indent, text.empty() ? R"(""")" : "", escaped(line));
  return text + fmt::format("{}\"\"\"\n", indent);
}

// As they are declared, and as they are passed on. Each ends in a comma, or starts with one.
struct Parameters {
  std::string declared;
  std::string passed;
};

Parameters parameters_of(const check::Definition& definition) {
  Parameters parameters;
  std::unordered_set<std::string> used;
  for (const check::Parameter& parameter : definition.parameters) {
    std::string name = python_name(parameter.name);
    while (!used.insert(name).second) name += '_';
    const bool is_integer = parameter.type <= Type::integer;
    parameters.declared += fmt::format("{}: {}, ", name, is_integer ? "int" : "int | Fraction | str");
    parameters.passed += fmt::format(", {}({})", is_integer ? "_integer" : "_rational", name);
  }
  return parameters;
}

std::string binding(const Interface& interface, const Export& exported, const std::string& name) {
  const check::Definition& definition = *exported.definition;
  const auto [declared, passed] = parameters_of(definition);
  if (exported.has(Form::gmp)) {
    const bool is_integer = definition.type <= Type::integer;
    return fmt::format(
        "def {}({}*, context: Context | None = None) -> {}:\n{}"
        "    return _exact(\"{}\", context{}).{}()\n",
        name, declared, is_integer ? "int" : "Fraction", docstring(definition, "    "),
        interface.symbol(exported, Form::gmp), passed, is_integer ? "integer" : "fraction");
  }
  const char* kind = exported.has(Form::digits) ? "Real" : "Number";
  const std::string number = fmt::format("{}(\"{}\"{})", kind, interface.symbol(exported.identifier), passed);
  if (!definition.is_function) return fmt::format("{} = {}\n{}", name, number, docstring(definition, ""));
  return fmt::format("def {}({}) -> {}:\n{}    return {}\n", name, declared.substr(0, declared.size() - 2),
                     kind, docstring(definition, "    "), number);
}

}  // namespace

bool python_reserves(const std::string& module) {
  return is_listed(keywords, module) || is_listed(python_module_names(), module);
}

std::string python_module(const Interface& interface, const std::string& file) {
  std::unordered_map<std::string, std::string> owners;
  std::string definitions;
  for (const Export& exported : interface.exports) {
    const std::string name = python_name(exported.definition->name);
    const auto [known, is_new] = owners.emplace(name, syntax::quote(exported.definition->name));
    if (!is_new) refuse_collision(*exported.definition, "Python", name, known->second);
    definitions += "\n\n" + binding(interface, exported, name);
  }
  return fill_in(python_template(),
                 {{"file", path_literal(file)}, {"prefix", interface.prefix}, {"definitions", definitions}});
}

}  // namespace primrec::aot
