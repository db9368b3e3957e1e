#pragma once

#include <functional>
#include <string>
#include <vector>

// What the benchmarks share. A benchmark is a program:
//
//   int main(int argc, char** argv) {
//     bench::Report report("Constants, beside Arb", argc, argv);
//     report.compare("pi, 10^6 places", bench::process({bench::primrec(), "eval", "pi", "-d", "1000000"}),
//                    bench::process({bench::peer("arb_pi"), "1000000"}), bench::at_most(1.1));
//   }
namespace primrec::bench {

struct Sample {
  double seconds = 0;
  double peak_bytes = 0;  // of whole processes only
};

using Trial = std::function<Sample()>;
using Command = std::vector<std::string>;

// The time of one call, as the mean of `calls` calls in a row.
Trial timed(std::function<void()> work, int calls = 1);
// A whole process, which must succeed. Its peak counts this process's present memory, so keep that small.
Trial process(Command command, std::string output_file = "/dev/null");
std::string output_of(const Command& command);
// Ends the benchmark unless the condition holds: a fast wrong answer is no result.
void require(bool condition, const std::string& claim);

std::string primrec();
std::string peer(const std::string& name);
// From the top of the source tree.
std::string source_file(const std::string& path);
// In the build tree.
std::string scratch_file(const std::string& name);

// Makes the compiler compute a value that nothing reads.
template <class T>
void keep(const T& value) {
  __asm__ volatile("" : : "r"(&value) : "memory");
}

// A bound on ours / peer.
struct Target {
  enum class Kind { none, at_most, at_least } kind = Kind::none;
  double ratio = 0;
};
inline Target at_most(double ratio) { return {Target::Kind::at_most, ratio}; }
inline Target at_least(double ratio) { return {Target::Kind::at_least, ratio}; }

enum class Unit { seconds, bytes, count };

// Prints a table, a row at a time. The program's arguments are `[--runs N] [TEXT...]`, where each TEXT
// selects the rows whose names contain it.
class Report {
 public:
  Report(const std::string& title, int argc, char** argv);

  bool wants(const std::string& name) const;
  // The median of each trial. They run in turn, so that a change in the machine's speed hits all alike.
  // Unless --runs says otherwise, slow trials get 3 runs and quick ones up to 41.
  std::vector<Sample> measure(const std::vector<Trial>& trials) const;
  // Measures and prints a row, if it is wanted; and a row of peak memory, if that has a target.
  void compare(const std::string& name, const Trial& ours, const Trial& peer, Target time = {},
               Target memory = {}) const;
  // A peer of 0 means that there is none.
  void row(const std::string& name, double ours, double peer, Target target = {},
           Unit unit = Unit::seconds) const;

 private:
  std::vector<std::string> selectors_;
  int runs_ = 0;
};

}  // namespace primrec::bench
