#include <fmt/core.h>

#include <algorithm>

#include "compiler/check/resolver.h"
#include "compiler/syntax/refusal.h"

namespace primrec::check {
namespace {

// The loop's state holds this many earlier values.
constexpr std::uint64_t max_distance = 1000;

}  // namespace

// The argument as a pattern over the variable of that position, if it has such a form.
std::optional<Pattern> Resolver::as_pattern(NodeId argument, std::size_t position) const {
  const std::optional<Offset> offset = read_offset(syntax_, argument);
  if (!offset) return std::nullopt;
  if (offset->name.empty()) return Pattern{true, offset->amount};
  const auto variable = variables_.find(offset->name);
  if (variable == variables_.end() || variable->second != position) return std::nullopt;
  return Pattern{false, offset->amount};
}

NodeId Resolver::recursive_call(NodeId id) {
  const auto arguments = syntax_.arguments(id);
  const std::vector<Pattern>& patterns = clause_.patterns;
  if (arguments.size() != patterns.size())
    refuse(id, fmt::format("{} takes {}, but is given {}", syntax::quote(own_name_),
                           syntax::counted(patterns.size(), "argument"), arguments.size()));
  std::optional<std::uint32_t> position;
  std::optional<NodeId> stray;
  std::uint64_t distance = 0;
  for (std::uint32_t i = 0; i < arguments.size(); ++i) {
    const std::optional<Pattern> passed = as_pattern(arguments[i], i);
    if (passed == patterns[i]) continue;
    if (!position && passed && passed->is_literal == patterns[i].is_literal &&
        passed->offset < patterns[i].offset) {
      position = i;
      distance = patterns[i].offset - passed->offset;
    } else if (!stray) {
      stray = arguments[i];
    }
  }
  if (position && stray)
    refuse_recursion(*stray, fmt::format("while argument {} steps back the others must stay as they are, but "
                                         "one becomes {}",
                                         *position + 1, quoted_text(*stray)));
  if (stray) refuse_recursion(*stray, quoted_text(*stray) + " does not step back from a pattern such as n+1");
  if (!position) refuse_recursion(id, syntax::quote(own_name_) + " calls itself with the same arguments");
  if (clause_.distance > 0 && clause_.position != position)
    refuse_recursion(id, fmt::format("{} recurses on both argument {} and argument {}",
                                     syntax::quote(own_name_), clause_.position + 1, *position + 1));
  if (distance > max_distance)
    syntax::refuse_over_limit(syntax_.span(id),
                              fmt::format("a recursion may step back by {} at most", max_distance));
  clause_.position = *position;
  clause_.distance = std::max(clause_.distance, static_cast<std::uint32_t>(distance));
  return add({.kind = Kind::recursive_call, .index = distance}, id);
}

void Resolver::refuse_recursion(NodeId id, const std::string& reason) const {
  refuse(
      id, "this is not primitive recursion: " + reason,
      fmt::format("write equations such as {0}(0, x) = ... and {0}(n+1, x) = ... {0}(n, x) ..., or keep what "
                  "changes in the state of a fold",
                  syntax::excerpt(own_name_)));
}

}  // namespace primrec::check
