#include <algorithm>
#include <cctype>

#include "compiler/explain/writer.h"
#include "compiler/ir/reach.h"

namespace primrec::explain {
namespace {

// A name of the program's own, unless it is none or would read as a term.
std::string plain_name(const std::string& name, const char* otherwise) {
  const auto is_letter = [](unsigned char letter) {
    return std::isalnum(letter) != 0 || letter == '_' || letter >= 0x80;
  };
  const bool is_name = !name.empty() && std::all_of(name.begin(), name.end(), is_letter) &&
                       std::isdigit(static_cast<unsigned char>(name[0])) == 0;
  const bool is_term = is_name && std::string_view("ZSPCRM").find(name[0]) != std::string_view::npos &&
                       name.find_first_not_of("0123456789", 1) == std::string::npos;
  return is_name && !is_term ? name : otherwise;
}

}  // namespace

std::string as_source(const ir::Function& function, const Naming& naming) {
  const std::vector<ir::Function> reachable = ir::reachable_functions({&function, 1});
  std::unordered_set<ir::Function> called;
  for (const ir::Function& user : reachable)
    for (const Expr& node : ir::post_order(user.results()))
      if (node.is(Op::call) || node.is(Op::global)) called.insert(node.function());

  Names names(function);
  FunctionNames functions{{function, names.take(plain_name(naming.function, "f"))}};
  std::string text;
  for (const ir::Function& helper : reachable) {
    if (!called.contains(helper)) continue;
    functions.emplace(helper, names.take(plain_name(helper.origin().name, "helper")));
    text += Writer(names, functions, naming).definition(helper, {}, true);
  }
  return text + Writer(names, functions, naming).definition(function, naming.parameters, false);
}

}  // namespace primrec::explain
