#pragma once

#include <initializer_list>
#include <string_view>
#include <vector>

#include "compiler/syntax/diagnostic.h"
#include "compiler/syntax/tree.h"

namespace primrec::syntax {

// A .mgrf file adds `use` and `term^arity`.
enum class Notation : std::uint8_t { primrec, mgrf };

// Loosest first.
enum class Precedence : std::uint8_t {
  none,
  disjunction,
  conjunction,
  negation,
  comparison,
  sum,
  product,
  sign,
  power,
  atom,
};

// Of a binary operator; `none` for any other token.
Precedence precedence_of(TokenKind kind);

// Reads a text a statement at a time. It knows the grammar only: what a name means is the checker's business.
class Parser {
 public:
  Parser(SourcePtr source, Notation notation, std::uint32_t offset = 0);

  // The next statement, valid until the next call; null at the end. Throws a Refusal for one that is
  // malformed, and then goes on after it, unless it was over a limit.
  const Statement* next();
  // After a Refusal: the name that the statement was defining, if it got that far.
  std::string_view defined_name() const { return defined_name_; }

 private:
  // parse_statement.cpp
  void statement();
  void use_statement();
  void recover(Diagnostic& diagnostic);
  void resume_at(std::size_t offset);
  Token unclosed_bracket() const;

  // parse_expression.cpp
  NodeId expression(Precedence loosest = Precedence::disjunction);
  NodeId nested_expression(Precedence loosest);
  NodeId operand(Precedence loosest);
  NodeId conditional();
  NodeId let();
  NodeId postfix();
  NodeId atom();
  NodeId bracketed(NodeKind kind, std::uint32_t begin, std::initializer_list<NodeId> leading);
  NodeId argument();
  NodeId range_or_value();
  NodeId leaf(NodeKind kind);
  NodeId add(NodeKind kind, std::uint32_t begin, std::span<const NodeId> children, TokenKind operation = {});

  // parser.cpp
  bool at(TokenKind kind) const { return token_.kind == kind; }
  bool at_statement_end() const { return at(TokenKind::newline) || at(TokenKind::end_of_text); }
  void advance();
  bool accept(TokenKind kind);
  void expect(TokenKind kind);
  [[noreturn]] void unexpected(std::string_view expected) const;
  Span span_of(const Token& token) const { return {tree().source, token.begin, token.end}; }
  const Tree& tree() const { return statement_.tree; }

  std::string_view text_;
  Notation notation_;
  Lexer lexer_;
  StatementExtent extent_;
  Token previous_;
  Token token_;
  Statement statement_;
  std::string_view defined_name_;
  std::uint32_t open_prefixes_ = 0;
  std::vector<NodeId> open_elements_;  // of every bracket being read
};

}  // namespace primrec::syntax
