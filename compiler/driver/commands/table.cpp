#include <fmt/core.h>

#include "compiler/driver/cli/command.h"
#include "compiler/syntax/refusal.h"
#include "runtime/exact/arithmetic.h"

namespace primrec::driver {
namespace {

// The first `..` outside brackets, or npos.
std::size_t find_dots(std::string_view text) {
  int depth = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    depth += (text[i] == '(' || text[i] == '[') - (text[i] == ')' || text[i] == ']');
    if (depth == 0 && text.substr(i, 2) == "..") return i;
  }
  return std::string_view::npos;
}

// The values of one argument: first, first + 1, and so on up to last.
class Column {
 public:
  Column(Session& session, std::string_view range)
      : first_(session.evaluate(range.substr(0, find_dots(range)))),
        label_of_first_(session.text(first_)),
        current_(first_),
        label_(label_of_first_) {
    const std::size_t dots = find_dots(range);
    if (dots == std::string_view::npos) return;
    last_ = session.evaluate(range.substr(dots + 2));
    if (!first_.is_exact() || !last_->is_exact())
      throw UsageError(fmt::format("the ends of the range {} must be exact", range));
  }

  const Number& current() const { return current_; }
  const std::string& label() const { return label_; }
  bool empty(runtime::Context& context) const { return last_ && passes_last(context, value_of(first_)); }

  // False if it has started over.
  bool advance(runtime::Context& context) {
    if (!last_) return false;
    runtime::Value next = runtime::add(context, value_of(current_), 1);
    const bool over = passes_last(context, next);
    label_ = over ? label_of_first_ : runtime::to_text(context, next);
    current_ = over ? first_ : Workspace::exact_number(std::move(next));
    return !over;
  }

 private:
  static const runtime::Value& value_of(const Number& number) { return Workspace::state_of(number).value; }
  bool passes_last(runtime::Context& context, const runtime::Value& value) const {
    return runtime::compare(context, value, value_of(*last_)) > 0;
  }

  Number first_;
  std::optional<Number> last_;
  std::string label_of_first_;
  Number current_;
  std::string label_;
};

class Table : public Command {
  void declare(Arguments& arguments, Settings& settings) override {
    arguments.operand("F", "A function: a name or a term", function_);
    arguments.operands("RANGE", "For each argument, FIRST..LAST or one value", ranges_, Need::optional);
    declare_notation(arguments, settings);
    declare_engine(arguments, settings);
  }

  void run(Shell& shell) override {
    shell.workspace().statement({}, [&](runtime::Context& context) {
      const Function function = shell.session().function(function_);
      if (!check::takes(*Workspace::state_of(function).definition, ranges_.size()))
        throw UsageError(fmt::format("{} needs a range for each of its {}, but got {}",
                                     syntax::excerpt(function_),
                                     syntax::counted(function.arity(), "argument"), ranges_.size()));
      std::vector<Column> columns;
      for (const std::string& range : ranges_) {
        if (range.starts_with("..") || range.ends_with(".."))
          throw UsageError("the range " + range + " needs both its ends");
        columns.emplace_back(shell.session(), range);
      }
      for (const Column& column : columns)
        if (column.empty(context)) return;
      do {
        context.poll();
        print_row(shell, function, columns);
      } while (advance(context, columns));
    });
  }

  static bool advance(runtime::Context& context, std::vector<Column>& columns) {
    for (auto column = columns.rbegin(); column != columns.rend(); ++column)
      if (column->advance(context)) return true;
    return false;
  }

  static void print_row(Shell& shell, const Function& function, const std::vector<Column>& columns) {
    std::vector<Number> arguments;
    arguments.reserve(columns.size());
    std::string row;
    for (const Column& column : columns) {
      arguments.push_back(column.current());
      row.append(column.label()).push_back(',');
    }
    shell.write_number(shell.session().call(function, arguments),
                       [&](std::string_view text) { row += text; });
    shell.print(row);
  }

  std::string function_;
  std::vector<std::string> ranges_;
};

}  // namespace

std::unique_ptr<Command> make_table() { return std::make_unique<Table>(); }

}  // namespace primrec::driver
