#include <algorithm>

#include "compiler/syntax/parser.h"
#include "compiler/syntax/refusal.h"

namespace primrec::syntax {

using enum TokenKind;

const Statement* Parser::next() {
  extent_ = {};
  while (at(newline)) advance();
  if (at(end_of_text)) return nullptr;
  statement_.tree.clear();
  statement_.span.begin = token_.begin;
  defined_name_ = {};
  open_prefixes_ = 0;
  open_elements_.clear();
  try {
    statement();
    if (!at_statement_end()) unexpected("an operator or the end of the statement");
  } catch (Refusal& refusal) {
    recover(refusal.diagnostic);
    throw;
  }
  statement_.span.end = previous_.end;
  return &statement_;
}

void Parser::statement() {
  const bool at_use = at(name) && text_of(span_of(token_)) == "use" && Lexer(lexer_).next().kind == name;
  if (at_use) return use_statement();
  if (accept(keyword_import)) {
    statement_.kind = Statement::Kind::import;
    if (!at(string)) unexpected("a path in double quotation marks");
    statement_.value = leaf(NodeKind::string);
    return;
  }
  const bool asserts = accept(keyword_assert);
  statement_.kind = asserts ? Statement::Kind::assertion : Statement::Kind::expression;
  statement_.value = expression();
  if (asserts || !accept(define)) return;
  statement_.kind = Statement::Kind::definition;
  statement_.head = statement_.value;
  defined_name_ = tree().head_name(statement_.head);
  statement_.value = expression();
}

void Parser::use_statement() {
  if (notation_ != Notation::mgrf)
    refuse(span_of(token_), "'use' belongs in a .mgrf file",
           "here, write import \"base.mgrf\"; `primrec run -` reads a whole .mgrf file from a pipe");
  advance();
  statement_.kind = Statement::Kind::use;
  statement_.head = leaf(NodeKind::name);
  std::vector<NodeId> names;
  if (!accept(scope_all)) {
    expect(scope);
    const bool braced = accept(open_curly);
    do {
      if (!at(name)) unexpected("a name");
      names.push_back(leaf(NodeKind::name));
    } while (braced && accept(comma) && !at(close_curly));
    if (braced) expect(close_curly);
  }
  statement_.value = add(NodeKind::tuple, statement_.span.begin, names);
}

// Skips the rest of the statement. A bracket that stays open would swallow the rest of the file, so then the
// next line that is not indented further is taken to start a statement.
void Parser::recover(Diagnostic& diagnostic) {
  if (diagnostic.cause == Cause::limit) return resume_at(text_.size());
  const Token culprit = token_;
  while (!at_statement_end()) advance();
  if (extent_.open_brackets() == 0) return;

  const Source& source = *tree().source;
  const auto indent_of = [&](std::uint32_t offset) { return offset - source.line_start(offset); };
  const Token bracket = unclosed_bracket();
  Lexer lexer(text_, bracket.end);
  Token token = bracket;
  for (bool starts_line = false; token.kind != end_of_text;) {
    if (starts_line && token.kind != newline && !closes(token.kind) &&
        indent_of(token.begin) <= indent_of(statement_.span.begin))
      break;
    starts_line = token.kind == newline;
    token = lexer.next();
  }
  if (culprit.begin >= token.begin)
    diagnostic = {span_of(bracket), "this " + quote(spelling_of(bracket.kind)) + " is never closed"};
  resume_at(token.begin);
}

void Parser::resume_at(std::size_t offset) {
  lexer_ = Lexer(text_, static_cast<std::uint32_t>(offset));
  token_.kind = newline;
}

// The outermost bracket of the statement that is still open at the end of the text.
Token Parser::unclosed_bracket() const {
  Lexer lexer(text_, statement_.span.begin);
  StatementExtent extent;
  Token bracket;
  for (Token token = lexer.next(); token.kind != end_of_text; token = lexer.next()) {
    if (opens(token.kind) && extent.open_brackets() == 0) bracket = token;
    extent.see(token.kind);
  }
  return bracket;
}

}  // namespace primrec::syntax
