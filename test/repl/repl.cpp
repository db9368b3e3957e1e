#include <doctest/doctest.h>

#include <cstdlib>

#include "test/repl/conversation.h"
#include "test/shell/shell.h"

namespace primrec::test {
namespace {

using Channel = Conversation::Channel;

const std::string control_c = "\x03";
const std::string control_d = "\x04";
const std::string control_r = "\x12";
const std::string up_arrow = "\x1b[A";
const std::string endless = "sum(i < 10^18: popcount(i * i) % 3)";

// Only a line of progress has a comma, whatever the seconds that it shows.
const std::string progress = ", ";

// What stays on the screen. On a slow machine any statement may show its progress for a while.
std::string without_erased(std::string text) {
  const std::string erase_line = "\r\x1b[K";
  for (std::size_t at = text.find(erase_line); at != std::string::npos; at = text.find(erase_line)) {
    const std::size_t line_start = text.rfind('\n', at) + 1;
    text.erase(line_start, at + erase_line.size() - line_start);
  }
  std::erase(text, '\r');
  return text;
}

// The REPL on a terminal, waiting at its prompt.
class Terminal : public Conversation {
 public:
  explicit Terminal(const std::string& variable = "NO_COLOR=1", std::vector<std::string> arguments = {})
      : Conversation(Channel::terminal, std::move(arguments), {"NO_COLOR=1", variable}) {
    expect("> ");
  }

  // What it prints between the line and the next prompt.
  std::string enter(const std::string& keys, const std::string& prompt = "> ") {
    type(keys + "\n");
    expect("\n");
    std::string answer = expect(prompt);
    answer.resize(answer.size() - prompt.size());
    return without_erased(answer);
  }
};

TEST_CASE("the REPL takes definitions, clauses and open brackets, and outlives errors") {
  Terminal terminal;
  CHECK(terminal.enter("f(0) = 1") == "");
  CHECK(terminal.enter("f(n+1) = 2 * f(n)") == "");
  CHECK(terminal.enter("f(", ". ") == "");
  CHECK(terminal.enter("10)") == "1024\n");
  CHECK(terminal.enter("1/0").find("error:") != std::string::npos);
  CHECK(terminal.enter("_ ∸ 24") == "1000\n");
  terminal.type(control_d);
  CHECK(terminal.exit_code() == 0);
}

TEST_CASE("Ctrl-C stops an evaluation that shows progress, and keeps the definitions") {
  for (const char* engine : {"jit", "interpreter"}) {
    Terminal terminal("NO_COLOR=1", {"--engine", engine});
    terminal.enter("kept = 41");
    terminal.enter("x = prcn(0, i: sum(j < i^6: popcount(j * j)) % 2)");
    terminal.type(std::string(engine) == "jit" ? "x\n" : endless + "\n");
    terminal.expect(progress);
    terminal.type(control_c);
    terminal.expect("interrupted");
    terminal.expect("> ");
    CHECK(terminal.enter("kept + 1") == "42\n");
    CHECK(terminal.enter(":digits x 2") == "0\n0+\n");
    terminal.type(":quit\n");
    CHECK(terminal.exit_code() == 0);
  }
}

TEST_CASE("Ctrl-C at the prompt forgets the statement so far") {
  Terminal terminal;
  terminal.enter("(1 +", ". ");
  terminal.type("2 + 3");
  terminal.expect("3");
  terminal.type(control_c);
  terminal.expect("> ");
  CHECK(terminal.enter("7") == "7\n");
}

TEST_CASE("a line goes on after Ctrl-Z") {
  Terminal terminal;
  // With no shell above it the process is not stopped, and at once draws the line again.
  terminal.type("6 *\x1a");
  terminal.expect("> 6 *");
  CHECK(terminal.enter(" 7") == "42\n");
}

TEST_CASE("Ctrl-C ends a command with 130") {
  Conversation command(Channel::terminal, {"eval", endless});
  command.expect(progress);
  command.type(control_c);
  command.expect("interrupted");
  CHECK(command.exit_code() == 130);
}

TEST_CASE("Tab completes names, commands, settings and files") {
  const TemporaryFolder folder;
  write_file(folder / "long name.pr", "from_file = 8\n");
  Terminal terminal("HOME=" + folder.path());
  terminal.enter("seventeen = 17");
  terminal.enter("αβ'γ = 5");
  CHECK(terminal.enter("αβ'\t") == "5\n");
  CHECK(terminal.enter(":set loo\t 500") == "");
  CHECK(terminal.enter(":help rel\t").find("same files again") != std::string::npos);
  CHECK(terminal.enter("seve\t + isq\t(9)") == "20\n");
  CHECK(terminal.enter(":ty\t 1/2") == "rat\n");
  terminal.enter(":l ~/lo\t");
  CHECK(terminal.enter("from_file") == "8\n");
  terminal.type("asi\t");
  terminal.expect("n");
  terminal.type("\t");
  terminal.expect("asinh");
}

TEST_CASE("a pasted block may hold tabs and several statements") {
  Terminal terminal;
  terminal.enter("kept = 1");  // the one completion of k
  terminal.type("g(n) =\tsum(k < n:\n\t\tk\t* k)\n\ng(100)\n");
  terminal.expect("328350");
  terminal.expect("> ");
  CHECK(terminal.enter("\x1b[200~g(3)\x1b[201~") == "5\n");
}

TEST_CASE("the history lasts between sessions, and can be searched") {
  const TemporaryFolder home;
  for (const char* line : {"111 × 3", "2 + 2"}) {
    Terminal earlier("HOME=" + home.path());
    earlier.enter("0");
    earlier.enter(line);
  }
  Terminal terminal("HOME=" + home.path());
  CHECK(terminal.enter(up_arrow) == "4\n");
  CHECK(terminal.enter(up_arrow + up_arrow + up_arrow) == "333\n");
  terminal.type(control_r + "2 +\n");
  CHECK(without_erased(terminal.expect("4\r\n")).ends_with("\n4\n"));
}

TEST_CASE("errors are in colour on a terminal, unless NO_COLOR is set") {
  Conversation coloured(Channel::terminal, {"eval", "nowhere"});
  CHECK(without_erased(coloured.expect("^")).find("\x1b[") != std::string::npos);
  Conversation plain(Channel::terminal, {"eval", "nowhere"}, {"NO_COLOR=1"});
  CHECK(without_erased(plain.expect("^")).find("\x1b[") == std::string::npos);
}

TEST_CASE("a program on the other end of a pipe gets each answer as it is ready") {
  Conversation program(Channel::pipe, {"--json"});
  program.type("f(n) = n + 1\nf(1)\n");
  CHECK(program.expect("\n") == "{\"line\":2,\"value\":\"2\"}\n");
  program.type("f(2)\n" + endless + "\n");
  CHECK(program.expect("\n") == "{\"line\":3,\"value\":\"3\"}\n");
}

TEST_CASE("memory stays flat over 10,000 redefinitions") {
  Conversation program(Channel::pipe, {}, {"ASAN_OPTIONS=quarantine_size_mb=0"});
  int version = 0;
  const auto redefine = [&](int batches) {
    for (int batch = 0; batch < batches; ++batch) {
      std::string text;
      for (int i = 0; i < 100; ++i) {
        const std::string number = std::to_string(++version);
        text += "f(n) = sum(k < n: popcount(k + " + number + "))\nx = sqrt(f(9) + " + number + ")\nx < 0\n";
      }
      program.type(text + "987\n");
      REQUIRE(program.expect("987\n").find("error") == std::string::npos);
    }
    return program.resident_kibibytes();
  };
  const long warmed_up = redefine(20);
  // The kernel may round the heap up by a huge page at any time. Keeping the definitions would take over 20
  // MB.
  CHECK(redefine(100) - warmed_up < 5000);
}

}  // namespace
}  // namespace primrec::test
