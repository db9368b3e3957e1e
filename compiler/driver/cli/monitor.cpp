#include "compiler/driver/cli/monitor.h"

#include <fmt/core.h>
#include <sys/time.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <csignal>

#include "compiler/driver/files.h"

namespace primrec::driver {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::chrono::milliseconds interval{100};
constexpr double seconds_before_progress = 1;
// A single call into GMP, MPFR or LLVM cannot be stopped. A process with nothing to keep waits only so long.
constexpr suseconds_t microseconds_after_interrupt = 120'000;
constexpr double seconds_after_timeout = 1;

std::atomic<Shell*> watched_shell;

void on_interrupt(int) {
  const int saved_errno = errno;
  if (Shell* shell = watched_shell) {
    shell->session().cancel();
    const itimerval once = {{}, {0, microseconds_after_interrupt}};
    if (shell->mode != Shell::Mode::interactive) setitimer(ITIMER_REAL, &once, nullptr);
  }
  errno = saved_errno;
}

void on_interrupt_overdue(int) {
  const Shell* shell = watched_shell;
  if (shell && shell->exit_code() != exit_interrupted) write_fully(STDERR_FILENO, "interrupted\n");
  _exit(exit_interrupted);
}

void handle(int signal, void (*handler)(int)) {
  struct sigaction action{};
  action.sa_handler = handler;
  sigaction(signal, &action, nullptr);
}

std::string progress_line(const runtime::Job& job, double seconds) {
  const char* activity = job.progress.activity;
  const std::uint64_t done = job.progress.done;
  const std::uint64_t total = job.progress.total;
  std::string amount;
  if (activity && total > 0) {
    amount = fmt::format(", {:.0f}%",
                         100.0 * static_cast<double>(std::min(done, total)) / static_cast<double>(total));
  } else if (job.steps() > 0) {
    amount = fmt::format(", {:.2g} steps", static_cast<double>(job.steps()));
  }
  return fmt::format("{}{}, {:.0f} s", activity ? activity : "working", amount, seconds);
}

}  // namespace

Monitor::Monitor(Shell& shell) : shell_(shell), thread_([this] { watch(); }) {
  watched_shell = &shell;
  handle(SIGINT, on_interrupt);
  handle(SIGALRM, on_interrupt_overdue);
  // These become failed writes. Unlike SIG_IGN, a handler is not passed on to the programs that we start.
  for (const int signal : {SIGPIPE, SIGXFSZ}) handle(signal, [](int) {});
}

Monitor::~Monitor() {
  watched_shell = nullptr;
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  wake_.notify_one();
  thread_.join();
}

void Monitor::watch() {
  std::uint64_t seen_ticks = 0;
  Clock::time_point seen_since;
  std::unique_lock lock(mutex_);
  while (!wake_.wait_for(lock, interval, [&] { return stopping_; })) {
    const std::uint64_t ticks = shell_.workspace().statement_ticks();
    if (ticks != seen_ticks || ticks % 2 == 0) seen_since = Clock::now();
    seen_ticks = ticks;
    attend(std::chrono::duration<double>(Clock::now() - seen_since).count());
  }
}

void Monitor::attend(double statement_seconds) {
  Console& console = shell_.console();
  const bool slow = statement_seconds >= seconds_before_progress && console.shows_status();
  console.refresh(slow ? progress_line(shell_.workspace().job(), statement_seconds) : "");

  const double timeout = shell_.timeout_seconds();
  if (shell_.mode == Shell::Mode::command && timeout > 0 &&
      statement_seconds > timeout + seconds_after_timeout)
    shell_.abandon(fmt::format("the time limit of {} s is reached", timeout));
}

}  // namespace primrec::driver
