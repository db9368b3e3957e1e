#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "compiler/aot/bindings.h"
#include "compiler/aot/embedded.h"
#include "compiler/syntax/unicode.h"

namespace primrec::aot {
namespace {

using check::Type;

std::string printable(std::string_view text) {
  std::string kept;
  while (!text.empty()) {
    const auto [code, length] = syntax::first_character(text);
    const bool is_blanked = code == syntax::stray_byte || syntax::is_control(code);
    kept += is_blanked ? " " : text.substr(0, length);
    text.remove_prefix(length);
  }
  return kept;
}

// Parts the pairs that would open or close a comment, or start a trigraph.
std::string comment_text(std::string_view text) {
  std::string parted;
  for (const char character : printable(text)) {
    const std::string pair = {parted.empty() ? ' ' : parted.back(), character};
    if (pair == "/*" || pair == "*/" || pair == "??") parted += ' ';
    parted += character;
  }
  return parted;
}

// A name longer than `n` or `x1` might be a keyword, or a macro of the program that includes the header.
std::string parameter_text(std::string_view type, const std::string& name) {
  const auto is_digit = [](char character) { return syntax::is_digit(character); };
  const bool is_safe =
      name[0] >= 'a' && name[0] <= 'z' && std::all_of(name.begin() + 1, name.end(), is_digit);
  if (is_safe) return std::string(type) + name;
  return fmt::format("{}{}/* {} */", type, type.ends_with('*') ? " " : "", comment_text(name));
}

std::string_view argument_type(Form form, Type type) {
  if (form == Form::words) return type == Type::nat ? "uint64_t " : "int64_t ";
  if (form == Form::gmp) return type <= Type::integer ? "mpz_srcptr " : "mpq_srcptr ";
  return "const char *";
}

std::string_view last_parameters(Form form, Type result) {
  switch (form) {
    case Form::words: return result == Type::nat ? "uint64_t *result" : "int64_t *result";
    case Form::text: return "char **result";
    case Form::gmp: return result == Type::rational ? "mpq_ptr result" : "mpz_ptr result";
    case Form::decimal: return "uint64_t places, char **text";
    case Form::integer: return "char **text";
    case Form::digits: return "uint64_t from, uint64_t count, int8_t *digits";
    default: return "uint64_t index, char **text";
  }
}

std::string declaration(const Interface& interface, const Export& exported, Form form) {
  std::string text =
      fmt::format("int {}({} *, ", interface.symbol(exported, form), interface.symbol("context"));
  for (const check::Parameter& parameter : exported.definition->parameters)
    text += parameter_text(argument_type(form, parameter.type), parameter.name) + ", ";
  text += fmt::format("{});\n", last_parameters(form, exported.definition->type));
  return form == Form::gmp ? "#ifdef __GNU_MP_VERSION\n" + text + "#endif\n" : text;
}

}  // namespace

std::vector<std::string> documentation(const check::Definition& definition) {
  std::vector<std::string> lines = {check::signature_of(definition), "Class: " + check::class_of(definition),
                                    ""};
  const std::string text = check::text_of(definition);
  for (std::size_t start = 0; start < text.size();) {
    const std::size_t end = std::min(text.find('\n', start), text.size());
    lines.push_back("    " + printable(text.substr(start, end - start)));
    start = end + 1;
  }
  return lines;
}

std::string c_header(const Interface& interface, const std::string& file) {
  std::string declarations;
  for (const Export& exported : interface.exports) {
    const char* margin = "\n/*";
    for (const std::string& line : documentation(*exported.definition))
      declarations +=
          fmt::format("{}{}{}\n", std::exchange(margin, " *"), line.empty() ? "" : " ", comment_text(line));
    declarations += " */\n";
    for (const Form form : exported.forms) declarations += declaration(interface, exported, form);
  }
  return fill_in(header_template(), {{"file", comment_text(file)},
                                     {"prefix", interface.prefix},
                                     {"PREFIX", interface.macro_prefix()},
                                     {"declarations", declarations}});
}

}  // namespace primrec::aot
