#include "compiler/driver/cli/arguments.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <algorithm>
#include <cctype>

namespace primrec::driver {
namespace {

// Goes before a word such as `-pi` or `[a]`, so that CLI11 does not take it for a flag or a list.
constexpr char shield = ' ';

bool needs_shield(std::string_view word) { return word.size() > 1 && (word[0] == '-' || word[0] == '['); }

std::string unshielded(const std::string& word) {
  return word.starts_with(shield) && needs_shield(word.substr(1)) ? word.substr(1) : word;
}

class Formatter : public CLI::Formatter {
  std::string make_option_opts(const CLI::Option* option) const override {
    return option->get_type_name().empty() ? "" : " " + option->get_type_name();
  }
};

}  // namespace

struct Arguments::State {
  State(const std::string& command, const std::string& summary) : app(summary, command) {}

  CLI::Option* add(const std::string& names, const std::string& value_name, const std::string& help,
                   Reader reader, Need need) {
    const auto read_all = [name = names.substr(0, names.find(',')),
                           reader = std::move(reader)](const CLI::results_t& values) {
      try {
        for (const std::string& value : values) reader(unshielded(value));
      } catch (const UsageError& error) {
        throw UsageError(name + ": " + error.what());
      }
      return true;
    };
    return app.add_option(names, read_all, help)
        ->type_name(value_name)
        ->required(need == Need::required)
        ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
  }

  CLI::App app;
};

Arguments::Arguments(const std::string& command, const std::string& summary)
    : state_(std::make_unique<State>(command, summary)) {
  state_->app.formatter(std::make_shared<Formatter>());
  state_->app.set_help_flag("-h,--help", "Print this help");
  state_->app.allow_extras();
}

Arguments::~Arguments() = default;

void Arguments::operand(const std::string& name, const std::string& help, std::string& value, Need need) {
  state_->add(name, "", help, [&value](const std::string& word) { value = word; }, need);
}

void Arguments::operands(const std::string& name, const std::string& help, std::vector<std::string>& values,
                         Need need) {
  const auto append = [&values](const std::string& word) { values.push_back(word); };
  state_->add(name, "", help, append, need)->expected(1, -1)->allow_extra_args();
}

void Arguments::flag(const std::string& names, const std::string& help, bool& is_given) {
  state_->app.add_flag_callback(names, [&is_given] { is_given = true; }, help);
}

void Arguments::option(const std::string& names, const std::string& value_name, const std::string& help,
                       Reader reader, Need need) {
  state_->add(names, value_name, help, std::move(reader), need);
}

void Arguments::count(const std::string& names, const std::string& value_name, const std::string& help,
                      std::uint64_t& value, Need need) {
  option(names, value_name, help, [&value](const std::string& text) { value = read_count(text); }, need);
}

void Arguments::list(const std::string& names, const std::string& value_name, const std::string& help,
                     std::vector<std::string>& values) {
  const auto append = [&values](const std::string& word) { values.push_back(word); };
  state_->add(names, value_name + "...", help, append, Need::optional)->expected(1, -1)->allow_extra_args();
}

void Arguments::group(const std::string& heading) { state_->app.option_defaults()->group(heading); }

bool Arguments::is_flag(const std::string& word) const {
  if (word.starts_with("--")) return word.size() == 2 || std::isalpha(static_cast<unsigned char>(word[2]));
  // A letter of ours, alone or with a number, as in -d5 and -O0. So -fact(3) is an operand.
  return word.size() >= 2 && word[0] == '-' && state_->app.get_option_no_throw(word.substr(0, 2)) &&
         word.find_first_not_of("0123456789", 2) == std::string::npos;
}

bool Arguments::takes_value(const std::string& word) const {
  const CLI::Option* option = word.starts_with('-') ? state_->app.get_option_no_throw(word) : nullptr;
  return option && option->get_expected_min() > 0;
}

bool Arguments::parse(std::vector<std::string> words) {
  for (std::string& word : words) {
    if (word == "--") break;
    if (needs_shield(word) && !is_flag(word)) word.insert(0, 1, shield);
  }
  std::ranges::reverse(words);
  std::string fault;
  try {
    state_->app.parse(words);
  } catch (const CLI::CallForHelp&) {
    return false;
  } catch (const CLI::ParseError& error) {
    fault = error.what();
  }
  for (const std::string& extra : state_->app.remaining()) {
    if (extra == "--") continue;
    const std::string word = unshielded(extra);
    if (word.size() > 1 && word[0] == '-') throw UsageError("unknown flag '" + word + "'");
    throw UsageError("unexpected '" + word + "'; put quotes round an operand that has spaces");
  }
  if (!fault.empty()) throw UsageError(fault);
  return true;
}

std::string Arguments::help() const { return state_->app.help(); }

}  // namespace primrec::driver
