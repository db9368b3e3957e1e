#pragma once

#include <atomic>
#include <memory>
#include <optional>
#include <string_view>

#include "compiler/check/environment.h"
#include "compiler/driver/failure.h"
#include "compiler/engine/engine.h"
#include "compiler/optimize/pipeline.h"
#include "primrec/primrec.h"

namespace primrec {

struct Number::State {
  runtime::Value value;
  check::Type type;
  syntax::Span place = {};  // blamed for what goes wrong while it is printed
};

struct Function::State {
  check::DefinitionPtr definition;
  syntax::Span place;
  runtime::Ref<const runtime::Code> code;
};

}  // namespace primrec

namespace primrec::driver {

inline constexpr std::uint64_t default_places = 50;

// What stands behind a Session: the definitions, and the phases with their caches. All of it throws Failure.
class Workspace {
 public:
  explicit Workspace(const Options& options);

  static Workspace& of(Session& session) { return *session.workspace_; }
  static const Number::State& state_of(const Number& number) { return *number.state_; }
  static const Function::State& state_of(const Function& function) { return *function.state_; }
  static Number number(Number::State state);
  // Of the narrowest type that holds it.
  static Number exact_number(runtime::Value value);

  check::Environment& environment() { return environment_; }
  optimize::Optimizer& optimizer() { return *optimizer_; }
  const runtime::Job& job() const { return job_; }
  double llvm_seconds() const { return engine_->compile_seconds(); }

  // Between statements only.
  void configure(const Options& options);
  void clear_caches();

  // Runs `work` under the limits, and blames `place` for what fails. Inside another statement it is a part of
  // that one, and shares its limits.
  void statement(const syntax::Span& place, FunctionRef<void(runtime::Context&)> work);
  // Rises at the start and the end of each statement, so it is odd while one runs. Any thread may read it.
  std::uint64_t statement_ticks() const { return statement_ticks_.load(std::memory_order_relaxed); }

  // Interrupts the running statement, or else the next. Safe in a signal handler.
  void cancel();
  // Throws if there is a cancellation that no statement has met.
  void heed_cancel();
  void withdraw_cancel() { cancel_requested_ = false; }

  // Each adds the definitions and gives the statements, or throws all the errors. A series is refused at
  // once.
  std::vector<check::Statement> load_files(const std::vector<std::string>& paths);
  std::vector<check::Statement> enter(const syntax::SourcePtr& statement);
  // For when only some of the definitions will be used, so a series is not looked into until it is.
  void load_definitions(const syntax::SourcePtr& source);

  check::Statement expression(std::string_view text);
  // For a name its definition, not a call to it; otherwise the expression itself.
  check::DefinitionPtr subject_of(const check::Statement& expression);
  Number evaluate(const check::Definition& expression, const syntax::Span& place);
  bool holds(const check::Statement& assertion);
  // Makes `_` stand for it.
  void set_last_result(const check::Statement& expression, const Number& value);
  // Inside a statement: optimises and runs a function without parameters.
  runtime::Value run(const ir::Function& function);
  Function compile(const check::Statement& expression);
  Number call(const Function& function, const std::vector<Number>& arguments);

 private:
  void begin_statement();
  void end_statement();
  check::Overseer overseer();
  check::Overseer vetting_overseer();

  Options options_;
  check::Environment environment_;
  std::optional<optimize::Optimizer> optimizer_;
  std::optional<engine::Engine> engine_;
  runtime::Job job_;
  std::optional<runtime::Context> context_;  // of the running statement
  std::atomic<std::uint64_t> statement_ticks_ = 0;
  std::atomic<bool> cancel_requested_ = false;
};

// Its statements, or a Failure with its errors.
std::vector<check::Statement> statements_of(check::Checked checked);

}  // namespace primrec::driver
