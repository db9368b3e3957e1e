#include "compiler/check/save.h"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

#include "compiler/check/print_term.h"
#include "runtime/exact/arithmetic.h"

namespace primrec::check {
namespace {

struct Edit {
  std::uint32_t begin;
  std::uint32_t end;
  std::string text;
};

// The library names that a definition relies on, which no earlier line of the file may take.
void add_library_names(const Definition& definition, std::unordered_set<std::string_view>& names) {
  for (const DefinitionPtr& used : definition.uses)
    if (used->in_library) names.insert(used->name);
  for (const Clause& clause : definition.body->clauses) {
    for (NodeId id = 0; id < clause.tree.size(); ++id) {
      const Node& node = clause.tree[id];
      if (node.kind == Kind::builtin) names.insert(info_of(node.builtin).name());
      if (node.kind == Kind::constant_function) names.insert("const");
      if (node.kind == Kind::projection && clause.tree.text(id).starts_with("id")) names.insert("id");
    }
  }
}

// With the type that it had, which decides the types of what uses it.
std::string text_of_value(const runtime::Value& value, Type type) {
  runtime::Job job({.max_memory = runtime::unlimited});
  runtime::Context context(job);
  const std::string text = runtime::to_text(context, value);
  if (type == Type::rational && text.find('/') == std::string::npos) return text + "/1";
  return type == Type::integer && !text.starts_with('-') ? text + " - 0" : text;
}

class Writer {
 public:
  explicit Writer(std::span<const DefinitionPtr> current) {
    for (const DefinitionPtr& definition : current) {
      current_.insert(definition.get());
      visit(*definition);
    }
    choose_names();
  }

  std::string write() const {
    std::string text;
    for (const Definition* definition : order_) text += statements_of(*definition);
    for (const Definition* definition : order_)
      if (current_.contains(definition) && names_.at(definition) != definition->name)
        text += definition->name + " = " + names_.at(definition) + "\n";
    return text;
  }

 private:
  // Puts it after what it uses.
  void visit(const Definition& root) {
    std::vector<std::pair<const Definition*, std::size_t>> path;
    if (names_.try_emplace(&root).second) path.emplace_back(&root, 0);
    while (!path.empty()) {
      const auto [definition, next] = path.back();
      ++path.back().second;
      if (next == definition->uses.size()) {
        order_.push_back(definition);
        path.pop_back();
      } else if (const Definition* used = definition->uses[next].get();
                 !used->in_library && names_.try_emplace(used).second) {
        path.emplace_back(used, 0);
      }
    }
  }

  // A current definition keeps its name unless a later line needs the library's; then it gets it at the end.
  void choose_names() {
    std::unordered_set<std::string_view> needed_later;
    for (auto definition = order_.rbegin(); definition != order_.rend(); ++definition) {
      const std::string& name = (*definition)->name;
      if (current_.contains(*definition) && !needed_later.contains(name)) names_[*definition] = name;
      add_library_names(**definition, needed_later);
      add_words(**definition);
    }
    for (const Definition* definition : order_)
      if (names_[definition].empty()) names_[definition] = fresh_name(definition->name);
  }

  // A fresh name must differ from every variable too.
  void add_words(const Definition& definition) {
    for (const syntax::Span& place : definition.places) {
      const std::string_view text = syntax::text_of(place);
      syntax::Lexer lexer(text);
      for (auto token = lexer.next(); token.kind != syntax::TokenKind::end_of_text; token = lexer.next())
        if (token.kind == syntax::TokenKind::name)
          words_.insert(text.substr(token.begin, token.end - token.begin));
    }
  }

  std::string fresh_name(std::string_view name) {
    const syntax::Token first = syntax::Lexer(name).next();
    const std::string stem(first.kind == syntax::TokenKind::name ? name.substr(0, first.end) : "result");
    std::string fresh;
    do fresh = stem + "_" + std::to_string(++versions_[stem]);
    while (words_.contains(fresh));
    return fresh;
  }

  std::string reference_to(const Definition& definition) const {
    if (definition.in_library) return definition.name;
    const std::string& name = names_.at(&definition);
    return definition.body->open ? with_open_arity(name, definition.parameters.size()) : name;
  }

  std::string statements_of(const Definition& definition) const {
    const std::string& name = names_.at(&definition);
    const Body& body = *definition.body;
    if (body.known_value) return name + " = " + text_of_value(*body.known_value, definition.type) + "\n";
    std::string text;
    for (const Clause& clause : body.clauses) {
      const auto reference = [&](const Definition& used) { return reference_to(used); };
      if (body.from_mgrf && body.is_term)
        text += name + " = " + print_term(clause, clause.tree.child(clause.root, 0), reference);
      else
        text += (definition.name.empty() ? name + " = " : "") + edited(definition, clause);
      text += '\n';
    }
    return text;
  }

  // The clause as it was written, with the names that things have in the file.
  std::string edited(const Definition& definition, const Clause& clause) const {
    const std::string& source = clause.statement.source->text();
    std::vector<Edit> edits;
    const auto rename_at = [&](std::uint32_t offset) {
      syntax::Lexer lexer(source, offset);
      syntax::Token token = lexer.next();
      while (token.kind != syntax::TokenKind::name) token = lexer.next();
      edits.push_back({token.begin, token.end, names_.at(&definition)});
    };
    if (!definition.name.empty()) rename_at(clause.statement.begin);
    for (NodeId id = 0; id < clause.tree.size(); ++id) {
      const Node& node = clause.tree[id];
      if (node.kind == Kind::recursive_call) rename_at(node.begin);
      if ((node.kind == Kind::named || node.kind == Kind::constant) && !clause.mentioned_by(id).in_library)
        edits.push_back({node.begin, node.end, reference_to(clause.mentioned_by(id))});
    }
    std::ranges::sort(edits, {}, &Edit::begin);
    std::string text;
    std::uint32_t copied = clause.statement.begin;
    for (const Edit& edit : edits) {
      text += source.substr(copied, edit.begin - copied) + edit.text;
      copied = edit.end;
    }
    return text + source.substr(copied, clause.statement.end - copied);
  }

  std::unordered_set<const Definition*> current_;
  std::vector<const Definition*> order_;
  std::unordered_map<const Definition*, std::string> names_;
  std::unordered_set<std::string_view> words_;
  std::unordered_map<std::string, std::size_t> versions_;
};

}  // namespace

std::string write_program(std::span<const DefinitionPtr> definitions) { return Writer(definitions).write(); }

}  // namespace primrec::check
