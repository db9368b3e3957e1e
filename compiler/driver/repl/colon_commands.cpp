#include "compiler/driver/repl/colon_commands.h"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>

#include "compiler/driver/cli/command.h"
#include "compiler/driver/files.h"
#include "compiler/driver/repl/words.h"
#include "compiler/lower/trace.h"

namespace primrec::driver {
namespace {

using Text = std::string_view;

Invocation subcommand(Repl& repl, const std::string& name) {
  return {repl.shell(), *find_command(name), ":" + name};
}

void run_with_count(Repl& repl, const std::string& name, Text rest, const char* default_count) {
  Invocation invocation = subcommand(repl, name);
  std::vector<std::string> words = split_words(rest);
  join_expression(words, invocation.arguments(), "-n");
  words.insert(words.begin(), {"-n", default_count});
  invocation.run(std::move(words));
}

void explain(Repl& repl, Text rest) {
  Invocation invocation = subcommand(repl, "explain");
  std::vector<std::string> words = split_words(rest);
  join_expression(words, invocation.arguments(), nullptr);
  invocation.run(std::move(words));
}

check::DefinitionPtr meaning_of(Workspace& workspace, Text expression) {
  return workspace.subject_of(workspace.expression(expression));
}

void list(Repl& repl, Text rest) {
  Workspace& workspace = repl.shell().workspace();
  std::string text;
  for (const std::string& name : split_words(rest))
    text += check::text_of(*meaning_of(workspace, name)) + "\n";
  if (rest.empty())
    for (const check::DefinitionPtr& definition : workspace.environment().definitions())
      text += check::text_of(*definition) + "\n";
  if (!text.empty()) repl.shell().print(text);
}

void type(Repl& repl, Text rest) {
  const check::DefinitionPtr subject = meaning_of(repl.shell().workspace(), rest);
  const std::string signature = check::signature_of(*subject);
  repl.shell().print(subject->is_function ? signature + ", " + check::class_of(*subject)
                                          : check::class_of(*subject));
}

void trace(Repl& repl, Text rest) {
  Workspace& workspace = repl.shell().workspace();
  const check::Statement checked = workspace.expression(rest);
  workspace.statement(checked.span, [&](runtime::Context&) {
    repl.shell().print(
        lower::trace(*checked.value, [&](const ir::Function& part) { return workspace.run(part); }));
  });
}

void show_settings(Shell& shell) {
  std::string text;
  for (const auto& [name, value] : listed(shell.settings())) text += fmt::format("{:<19} {}\n", name, value);
  shell.print(text);
}

void set(Repl& repl, Text rest) {
  if (rest.empty()) return show_settings(repl.shell());
  Settings settings = repl.shell().settings();
  Arguments arguments(":set", "Change settings for the rest of the session; `default` restores one");
  declare_notation(arguments, settings);
  declare_engine(arguments, settings);
  declare_evaluation(arguments, settings);
  std::vector<std::string> words = split_words(rest);
  if (!words[0].starts_with('-')) words[0].insert(0, words[0].size() == 1 ? "-" : "--");
  if (!arguments.parse(std::move(words))) return repl.shell().print(arguments.help());
  repl.shell().apply(settings);
}

void time(Repl& repl, Text rest) {
  if (!rest.empty())
    return timed(repl.shell(), [&] { repl.enter(syntax::make_source("<expr>", rest, repl.shell().line)); });
  repl.timing = !repl.timing;
  repl.shell().console().message(repl.timing ? "timing is on" : "timing is off");
}

void more(Repl& repl, Text rest) {
  repl.print_more(rest.empty() ? std::nullopt : std::optional(read_count(rest, 1)));
}

void save(Repl& repl, Text rest) {
  replace_file(path_in(rest), repl.shell().workspace().environment().saved_text());
}

void compile(Repl& repl, Text rest) {
  std::vector<std::string> words = split_words(rest);
  // The first operand of the subcommand is a source file, but here it is usually the library.
  if (!words.empty() && (words[0].ends_with(".so") || words[0].ends_with(".o")))
    words.insert(words.begin(), "-o");
  subcommand(repl, "compile").run(std::move(words));
}

void help(Repl& repl, Text rest);

struct ColonCommand {
  Text name;
  Text operands;
  Text summary;
  void (*run)(Repl&, Text);
};

// A prefix means the first command that has it.
constexpr ColonCommand colon_commands[] = {
    {"help", "[COMMAND]", "this list, or the flags of a command", help},
    {"load", "FILE", "add a file's definitions, and run its other statements",
     [](Repl& repl, Text rest) { repl.load({path_in(rest)}); }},
    {"reload", "", "load the same files again", [](Repl& repl, Text) { repl.reload(); }},
    {"list", "[NAME...]", "show your definitions, or those named", list},
    {"type", "EXPR", "show the type and the class", type},
    {"trace", "EXPR", "unfold a call step by step", trace},
    {"explain", "EXPR", "show what the compiler made of it", explain},
    {"digits", "EXPR [COUNT]", "print signed binary digits",
     [](Repl& repl, Text rest) { run_with_count(repl, "digits", rest, "64"); }},
    {"more", "[PLACES]", "print the last real with more places", more},
    {"table", "F RANGE...", "print a function's values, as in :table gcd 1..6 4",
     [](Repl& repl, Text rest) { subcommand(repl, "table").run(split_words(rest)); }},
    {"set", "[NAME VALUE]", "show the settings, or change one, as in :set places 20", set},
    {"time", "[EXPR]", "time one statement, or switch timing on or off", time},
    {"bench", "EXPR [COUNT]", "measure digits a second",
     [](Repl& repl, Text rest) { run_with_count(repl, "bench", rest, "1000000"); }},
    {"save", "FILE", "write your definitions to a file", save},
    {"compile", "libNAME.so", "compile your definitions into a C library", compile},
    {"quit", "", "leave", [](Repl& repl, Text) { repl.quit(); }},
};

const ColonCommand* first_that_starts(Text start) {
  for (const ColonCommand& command : colon_commands)
    if (command.name.starts_with(start)) return &command;
  return nullptr;
}

const ColonCommand& find_colon_command(Text name) {
  if (const ColonCommand* command = first_that_starts(name == "?" ? "help" : name)) return *command;
  throw UsageError(fmt::format("there is no command :{}; :help lists them", name));
}

void help(Repl& repl, Text rest) {
  const auto row = [](const ColonCommand& command) {
    return fmt::format("  {:<24}{}\n", fmt::format(":{} {}", command.name, command.operands),
                       command.summary);
  };
  if (!rest.empty()) {
    const ColonCommand& command = find_colon_command(rest.substr(rest.starts_with(':')));
    const bool has_flags = find_command(command.name) || command.name == "set";
    return has_flags ? command.run(repl, "--help") : repl.shell().print(row(command));
  }
  std::string text =
      "Type a definition or an expression. `_` is the last result.\n\n"
      "  add = R(P1, C(S, P2))   a term\n"
      "  f(0) = 1                equations, a clause at a time\n"
      "  f(n+1) = 2 * f(n) + n\n"
      "  add(f(10), 1) / 3       an exact value\n"
      "  series(k: 1/fact(k))    a real number\n\n";
  for (const ColonCommand& command : colon_commands) text += row(command);
  repl.shell().print(text +
                     "\nTab completes, Ctrl-R searches the history, and Ctrl-C stops what is running.");
}

}  // namespace

void run_colon_command(Repl& repl, Text line) {
  const Text name = line.substr(0, line.find_first_of(" \t"));
  find_colon_command(name).run(
      repl, line.substr(std::min(line.size(), line.find_first_not_of(" \t", name.size()))));
}

std::vector<Text> colon_command_names() {
  std::vector<Text> names;
  for (const ColonCommand& command : colon_commands) names.push_back(command.name);
  return names;
}

Text colon_command_meant_by(Text start) {
  const ColonCommand* command = first_that_starts(start);
  return command ? command->name : "";
}

void timed(Shell& shell, FunctionRef<void()> work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  const std::chrono::duration<double, std::milli> time = std::chrono::steady_clock::now() - start;
  shell.console().message(
      fmt::format("time: {:.2f} ms, {} steps", time.count(), shell.workspace().job().steps()));
}

}  // namespace primrec::driver
