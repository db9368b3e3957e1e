#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace primrec::driver {

class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

enum class Need : std::uint8_t { optional, required };

// The operands and flags of one command. It keeps CLI11 in one file, and lets an operand start with a minus.
class Arguments {
 public:
  // Gets each value as it is given. It throws UsageError with the reason, to which the flag's name is added.
  using Reader = std::function<void(const std::string&)>;

  Arguments(const std::string& command, const std::string& summary);
  ~Arguments();

  void operand(const std::string& name, const std::string& help, std::string& value,
               Need need = Need::required);
  void operands(const std::string& name, const std::string& help, std::vector<std::string>& values,
                Need need);

  // Names are as in "-n,--count".
  void flag(const std::string& names, const std::string& help, bool& is_given);
  void option(const std::string& names, const std::string& value_name, const std::string& help, Reader reader,
              Need need = Need::optional);
  void count(const std::string& names, const std::string& value_name, const std::string& help,
             std::uint64_t& value, Need need = Need::optional);
  // Takes the words up to the next flag.
  void list(const std::string& names, const std::string& value_name, const std::string& help,
            std::vector<std::string>& values);
  // The flags declared from now on stand under this heading in the help.
  void group(const std::string& heading);

  bool is_flag(const std::string& word) const;
  // Whether the next word belongs to this one.
  bool takes_value(const std::string& word) const;

  // False if the words ask for help. Throws UsageError.
  bool parse(std::vector<std::string> words);
  std::string help() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

// These throw UsageError.

// 1000000, 1_000_000, 1e6 or 10^6.
std::uint64_t read_count(std::string_view text, std::uint64_t lowest = 0, std::uint64_t highest = UINT64_MAX);
// A count of bytes, or a number with K, M, G or T, which are powers of 1024.
std::uint64_t read_bytes(const std::string& text);
double read_seconds(const std::string& text);
// The position of the text among the choices.
std::size_t read_choice(std::string_view text, const std::vector<std::string_view>& choices);

}  // namespace primrec::driver
