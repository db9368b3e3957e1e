#include "compiler/syntax/parser.h"

#include "compiler/syntax/refusal.h"
#include "compiler/syntax/unexpected.h"

namespace primrec::syntax {

Precedence precedence_of(TokenKind kind) {
  using enum TokenKind;
  switch (kind) {
    case keyword_or: return Precedence::disjunction;
    case keyword_and: return Precedence::conjunction;
    case plus:
    case minus:
    case monus: return Precedence::sum;
    case star:
    case slash:
    case double_slash:
    case percent: return Precedence::product;
    case caret: return Precedence::power;
    default: return compares(kind) ? Precedence::comparison : Precedence::none;
  }
}

Parser::Parser(SourcePtr source, Notation notation, std::uint32_t offset)
    : text_(source->text()), notation_(notation), lexer_(text_, offset) {
  constexpr std::size_t usual_node_count = 16;
  statement_.span.source = source;
  statement_.tree.source = std::move(source);
  statement_.tree.reserve(usual_node_count);
  token_.kind = TokenKind::newline;
}

void Parser::advance() {
  previous_ = token_;
  extent_.see(token_.kind);
  token_ = lexer_.next();
  while (at(TokenKind::newline) && extent_.goes_on()) token_ = lexer_.next();
}

bool Parser::accept(TokenKind kind) {
  if (!at(kind)) return false;
  advance();
  return true;
}

void Parser::expect(TokenKind kind) {
  if (!accept(kind)) unexpected(quote(spelling_of(kind)));
}

void Parser::unexpected(std::string_view expected) const {
  refuse_token(tree().source, previous_, token_, expected);
}

}  // namespace primrec::syntax
