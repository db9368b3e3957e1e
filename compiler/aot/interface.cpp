#include "compiler/aot/interface.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <unordered_map>

#include "compiler/aot/linker.h"
#include "compiler/syntax/refusal.h"
#include "compiler/syntax/unicode.h"

namespace primrec::aot {
namespace {

using check::Type;

constexpr CommonFunction common[] = {
    {"context_new", "p"},
    {"context_free", "vp"},
    {"context_cancel", "vp"},
    {"context_clear", "vp"},
    {"context_set_threads", "ipi"},
    {"context_set_timeout", "ipd"},
    {"context_set_max_steps", "ipw"},
    {"context_set_max_memory", "ipw"},
    {"context_set_lookahead", "ipw"},
    {"error", "pp"},
    {"free", "vp"},
};

constexpr std::string_view macros[] = {"OK",        "ERROR",     "INVALID_ARGUMENT", "LIMIT",
                                       "UNDECIDED", "CANCELLED", "OVERFLOW",         "PRIMREC_H"};

std::vector<Form> forms_of(const check::Definition& definition) {
  Type widest = definition.type;
  for (const check::Parameter& parameter : definition.parameters) widest = std::max(widest, parameter.type);
  std::vector<Form> forms;
  if (widest <= Type::integer) forms.push_back(Form::words);
  if (check::is_exact(definition.type)) {
    forms.insert(forms.end(), {Form::text, Form::gmp});
    if (definition.is_function) return forms;
  }
  if (definition.type != Type::ngcn && definition.type != Type::gcn)
    forms.insert(forms.end(), {Form::decimal, Form::integer, Form::digits});
  forms.push_back(Form::sequence);
  return forms;
}

std::string_view suffix_of(Form form, Type result) {
  switch (form) {
    case Form::words: return "";
    case Form::text: return "_text";
    case Form::gmp: return result == Type::rational ? "_mpq" : "_mpz";
    case Form::decimal: return "_decimal";
    case Form::integer: return "_integer";
    case Form::digits: return "_digits";
    default: return "_sequence";
  }
}

void refuse_collisions(const Interface& interface) {
  const std::string header = "the library's own interface";
  std::unordered_map<std::string, std::string> owners = {{interface.symbol("context"), header}};
  for (const CommonFunction& function : common) owners.emplace(interface.symbol(function.name), header);
  for (const std::string_view macro : macros)
    owners.emplace(fmt::format("{}_{}", interface.macro_prefix(), macro), header);
  for (const Export& exported : interface.exports)
    for (const Form form : exported.forms) {
      const std::string symbol = interface.symbol(exported, form);
      if (const std::string library = dependency_that_defines(symbol); !library.empty())
        refuse_collision(*exported.definition, "C", symbol, library);
      const auto [known, is_new] = owners.emplace(symbol, syntax::quote(exported.definition->name));
      if (!is_new) refuse_collision(*exported.definition, "C", symbol, known->second);
    }
}

}  // namespace

bool Export::has(Form form) const { return std::ranges::count(forms, form) != 0; }

std::string Interface::symbol(const Export& exported, Form form) const {
  return symbol(exported.identifier).append(suffix_of(form, exported.definition->type));
}

std::string Interface::macro_prefix() const {
  std::string upper = prefix;
  for (char& character : upper) character = static_cast<char>(std::toupper(character));
  return upper;
}

std::span<const CommonFunction> common_functions() { return common; }

std::string c_identifier(std::string_view name) {
  std::string identifier;
  while (!name.empty()) {
    const auto [code, length] = syntax::first_character(name);
    name.remove_prefix(length);
    if (code >= 0x80) {
      identifier += fmt::format("u{:04x}", static_cast<std::uint32_t>(code));
    } else if (code == '\'') {
      identifier += "_prime";
    } else {
      identifier += std::isalnum(static_cast<int>(code)) ? static_cast<char>(code) : '_';
    }
  }
  return identifier;
}

Interface make_interface(const std::string& prefix, std::span<const check::DefinitionPtr> definitions) {
  Interface interface = {prefix, {}};
  for (const check::DefinitionPtr& definition : definitions)
    interface.exports.push_back({definition, c_identifier(definition->name), forms_of(*definition)});
  refuse_collisions(interface);
  return interface;
}

void refuse_collision(const check::Definition& definition, std::string_view language, const std::string& name,
                      const std::string& owner) {
  syntax::refuse(definition.places.empty() ? syntax::Span() : definition.places.front(),
                 fmt::format("{} needs the {} name {}, which collides with {}",
                             syntax::quote(definition.name), language, syntax::quote(name), owner),
                 "rename it, or leave it out by naming the others after --export");
}

}  // namespace primrec::aot
