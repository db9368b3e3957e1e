#include "compiler/lower/trace_term.h"

#include <algorithm>

#include "compiler/syntax/parser.h"
#include "compiler/syntax/refusal.h"
#include "runtime/exact/arithmetic.h"
#include "runtime/exact/integer.h"

namespace primrec::lower {
namespace {

using check::Builtin;
using check::Kind;
using check::NodeId;
using syntax::Precedence;
using Form = TraceTerm::Form;

constexpr std::size_t longest_line = 300;

std::string text_of(const runtime::Value& value) {
  constexpr std::uint64_t longest_bits = 3 * longest_line;
  const std::uint64_t bits = bit_count(numerator(value)) + bit_count(denominator(value));
  if (bits > longest_bits) return "<a number of about " + std::to_string(bits * 30103 / 100000) + " digits>";
  runtime::Job job;
  runtime::Context context(job);
  return to_text(context, value);
}

Precedence precedence_of(const runtime::Value& value) {
  return !value.is_integer() ? Precedence::product : sign(value) < 0 ? Precedence::sign : Precedence::atom;
}

Precedence precedence_of(const check::Node& node) {
  if (node.kind == Kind::conditional || node.kind == Kind::let) return Precedence::none;
  if (node.kind != Kind::builtin || !is_operator(node.builtin)) return Precedence::atom;
  if (node.builtin == Builtin::negate) return Precedence::sign;
  if (node.builtin == Builtin::logical_not) return Precedence::negation;
  return precedence_of(syntax::Lexer(info_of(node.builtin).name()).next().kind);
}

Precedence precedence_of(const TraceTerm& term) {
  if (term.form == Form::value) return precedence_of(term.value);
  return term.form == Form::operation || term.form == Form::opaque ? precedence_of(term.source())
                                                                   : Precedence::atom;
}

class Printer {
 public:
  void print(const TraceTerm& term, bool bracketed = false) {
    if (text.size() > longest_line) return;
    if (bracketed) text += '(';
    switch (term.form) {
      case Form::value: text += text_of(term.value); break;
      case Form::operation: print_operation(term); break;
      case Form::call: print_call(term.frame->definition->name, term); break;
      case Form::application: print_call(function_name(term), term); break;
      case Form::opaque: print_source(term); break;
    }
    if (bracketed) text += ')';
  }

  std::string text;

 private:
  // A term that is the whole of a definition goes by that name.
  static std::string function_name(const TraceTerm& term) {
    const auto& [definition, clause, arguments, variables] = *term.frame;
    const bool is_whole = definition->body->is_term && term.node == clause->tree.child(clause->root, 0);
    return is_whole && !definition->name.empty() ? definition->name
                                                 : syntax::excerpt(clause->tree.text(term.node));
  }

  void print_call(std::string_view name, const TraceTerm& term) {
    text += std::string(name) + "(";
    for (const TraceTerm& part : term.parts) {
      if (&part != &term.parts.front()) text += ", ";
      print(part);
    }
    text += ')';
  }

  void print_operation(const TraceTerm& term) {
    if (term.source().kind == Kind::conditional) {
      for (const auto& [keyword, position] : {std::pair("if ", 0), {" then ", 1}, {" else ", 2}}) {
        text += keyword;
        print(term.parts[position]);
      }
      return;
    }
    const Builtin builtin = term.source().builtin;
    const std::string name(info_of(builtin).name());
    if (!is_operator(builtin)) return print_call(name, term);
    const Precedence own = precedence_of(term);
    const bool is_binary = term.parts.size() == 2;
    if (is_binary) {
      const Precedence left = precedence_of(term.parts[0]);
      print(term.parts[0],
            left < own || (left == own && (own == Precedence::power || own == Precedence::comparison)));
    }
    text += own >= Precedence::sign ? name : (is_binary ? " " : "") + name + " ";
    print(term.parts.back(), precedence_of(term.parts.back()) <= own);
  }

  // As it was written, with values for the variables of the patterns.
  void print_source(const TraceTerm& term) {
    const check::Clause& clause = *term.frame->clause;
    const std::string_view source = clause.tree.source->text();
    const std::uint32_t end = term.source().end;
    std::uint32_t copied = term.source().begin;
    for (NodeId id = 0; id <= term.node && text.size() <= longest_line; ++id) {
      const check::Node& node = clause.tree[id];
      if (node.begin < copied || node.end > end) continue;
      std::string replacement;
      if (node.kind == Kind::variable && node.index < clause.patterns.size()) {
        const runtime::Value& value = term.frame->variables[node.index];
        replacement = precedence_of(value) == Precedence::atom ? text_of(value) : "(" + text_of(value) + ")";
      } else if (node.kind == Kind::recursive_call) {
        replacement = recursive_call_text(*term.frame, node.index);
      } else {
        continue;
      }
      print_tokens(source.substr(copied, node.begin - copied));
      text += replacement;
      copied = node.end;
    }
    print_tokens(source.substr(copied, end - copied));
  }

  static std::string recursive_call_text(const Frame& frame, std::uint64_t distance) {
    std::string arguments;
    for (const runtime::Value& argument : frame.arguments_back_by(distance))
      arguments += (arguments.empty() ? "" : ", ") + text_of(argument);
    return frame.definition->name + "(" + arguments + ")";
  }

  // Without comments and line ends.
  void print_tokens(std::string_view source) {
    syntax::Lexer lexer(source);
    for (syntax::Token token, previous; text.size() <= longest_line; previous = token) {
      token = lexer.next();
      const bool is_line_end = token.kind == syntax::TokenKind::newline;
      if ((is_line_end || token.begin > previous.end) && !text.ends_with(' ')) text += ' ';
      if (token.kind == syntax::TokenKind::end_of_text) return;
      if (!is_line_end) text += source.substr(token.begin, token.end - token.begin);
    }
  }
};

}  // namespace

std::vector<runtime::Value> Frame::arguments_back_by(std::uint64_t distance) const {
  runtime::Job job({.max_memory = runtime::unlimited});
  runtime::Context context(job);
  std::vector<runtime::Value> earlier = arguments;
  earlier[clause->position] =
      subtract(context, earlier[clause->position], runtime::Value::from_unsigned(distance));
  return earlier;
}

std::string to_text(const TraceTerm& term) {
  Printer printer;
  printer.print(term);
  if (printer.text.size() <= longest_line) return std::move(printer.text);
  std::size_t end = longest_line;
  while (syntax::is_continuation_byte(printer.text[end])) --end;
  return printer.text.substr(0, end) + " ...";
}

}  // namespace primrec::lower
