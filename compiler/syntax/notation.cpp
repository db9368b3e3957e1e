#include "compiler/syntax/notation.h"

#include "compiler/syntax/refusal.h"

namespace primrec::syntax {
namespace {

bool is_capitalised(std::string_view name) { return !name.empty() && name[0] >= 'A' && name[0] <= 'Z'; }

bool only_mgrf_allows(const Statement& statement) {
  const Tree& tree = statement.tree;
  if (statement.kind == Statement::Kind::use) return true;
  if (statement.kind == Statement::Kind::definition) return tree.is(statement.head, NodeKind::subscript);
  return tree.is(statement.value, TokenKind::equal) &&
         tree.is(tree.child(statement.value, 1), NodeKind::bottom);
}

// `Name := Term`.
bool defines_as_mgrf_does(const Statement& statement) {
  const Tree& tree = statement.tree;
  if (statement.kind != Statement::Kind::definition || !tree.is(statement.head, NodeKind::name)) return false;
  const Token sign = Lexer(tree.source->text(), tree[statement.head].end).next();
  return is_capitalised(tree.text(statement.head)) && text_of({tree.source, sign.begin, sign.end}) == ":=" &&
         is_capitalised(tree.text(statement.value));
}

bool is_test(const Statement& statement) {
  return statement.kind == Statement::Kind::expression &&
         statement.tree.is(statement.value, TokenKind::equal);
}

// The first statement that only one notation would have decides.
bool reads_as_mgrf(const SourcePtr& source) {
  Parser parser(source, Notation::mgrf);
  bool has_definition = false;
  try {
    while (const Statement* statement = parser.next()) {
      if (only_mgrf_allows(*statement)) return true;
      if (defines_as_mgrf_does(*statement))
        has_definition = true;
      else if (!is_test(*statement))
        return false;
    }
  } catch (const Refusal&) {
    return has_definition;
  }
  return has_definition;
}

}  // namespace

Notation notation_of(const SourcePtr& source) {
  const std::string name = lower_case(source->name());
  const bool is_mgrf = name.ends_with(".mgrf") || (!name.ends_with(".pr") && reads_as_mgrf(source));
  return is_mgrf ? Notation::mgrf : Notation::primrec;
}

}  // namespace primrec::syntax
