#include "compiler/driver/workspace.h"

#include <fmt/core.h>

#include <algorithm>
#include <iterator>

#include "compiler/check/types.h"
#include "compiler/lower/lower.h"
#include "compiler/syntax/refusal.h"
#include "compiler/words/word.h"
#include "runtime/exact/arithmetic.h"

namespace primrec::driver {
namespace {

// So that a small memory limit, which is meant for numbers, does not refuse an ordinary file.
constexpr std::uint64_t least_room_for_a_program = std::uint64_t{64} << 20;

engine::Mode mode_of(Engine engine) {
  if (engine == Engine::jit) return engine::Mode::jit;
  return engine == Engine::interpreter ? engine::Mode::interpreter : engine::Mode::automatic;
}

runtime::Limits limits_of(const Options& options) {
  return {.max_steps = options.max_steps.value_or(runtime::unlimited),
          .max_memory = options.max_memory.value_or(runtime::default_max_memory()),
          .timeout_seconds = options.timeout_seconds,
          .lookahead = options.lookahead,
          .threads = options.threads};
}

template <class Element>
void append(std::vector<Element>& list, std::vector<Element> more) {
  if (list.empty())
    list = std::move(more);
  else
    std::ranges::move(more, std::back_inserter(list));
}

bool fits(const runtime::Value& value, check::Type type, check::Type wanted) {
  if (wanted == check::Type::nat) return value.is_integer() && runtime::sign(value) >= 0;
  if (wanted == check::Type::integer) return value.is_integer();
  return type <= wanted;
}

}  // namespace

std::vector<check::Statement> statements_of(check::Checked checked) {
  if (!checked.ok()) throw Failure(std::move(checked.diagnostics));
  return std::move(checked.statements);
}

Workspace::Workspace(const Options& options) : options_(options), job_(limits_of(options)) { clear_caches(); }

Number Workspace::number(Number::State state) {
  return Number(std::make_shared<const Number::State>(std::move(state)));
}

Number Workspace::exact_number(runtime::Value value) {
  const check::Type type = !value.is_integer()         ? check::Type::rational
                           : runtime::sign(value) >= 0 ? check::Type::nat
                                                       : check::Type::integer;
  return number({std::move(value), type});
}

void Workspace::configure(const Options& options) {
  const bool same_code = options.engine == options_.engine && options.optimize == options_.optimize;
  options_ = options;
  job_.limits = limits_of(options);
  if (!same_code) clear_caches();
}

void Workspace::clear_caches() {
  job_.clear_caches();
  optimizer_.emplace(optimize::Options{.enabled = options_.optimize});
  engine_.emplace(mode_of(options_.engine));
}

void Workspace::cancel() {
  cancel_requested_ = true;
  job_.cancel();
}

void Workspace::heed_cancel() {
  if (cancel_requested_) statement({}, [](runtime::Context& context) { context.poll(); });
}

void Workspace::begin_statement() {
  optimizer_->age();
  engine_->age();
  job_.begin();
  if (cancel_requested_) job_.cancel();
  context_.emplace(job_);
  ++statement_ticks_;
}

void Workspace::end_statement() {
  context_.reset();
  ++statement_ticks_;
}

void Workspace::statement(const syntax::Span& place, FunctionRef<void(runtime::Context&)> work) {
  const auto run_work = [&] {
    if (cancel_requested_) context_->poll();
    work(*context_);
  };
  if (context_) return blaming(place, run_work);
  begin_statement();
  try {
    blaming(place, run_work);
  } catch (const Error& error) {
    if (error.kind() == Error::Kind::interrupted) withdraw_cancel();
    end_statement();
    throw;
  } catch (...) {
    end_statement();
    throw;
  }
  end_statement();
}

// The limits are for each statement's evaluation, so checking is bound only by the size of what it keeps.
check::Overseer Workspace::overseer() {
  check::Overseer overseer;
  overseer.charge = [this, total = std::uint64_t{0}](const syntax::Span& place, std::uint64_t bytes) mutable {
    heed_cancel();
    const std::uint64_t limit = std::max(job_.limits.max_memory, least_room_for_a_program);
    if ((total += bytes) > limit)
      throw Failure(
          Error::Kind::limit, place,
          fmt::format("the memory limit is reached: the program up to here takes over {} MiB", limit >> 20));
  };
  return overseer;
}

check::Overseer Workspace::vetting_overseer() {
  check::Overseer vetting = overseer();
  vetting.vet = [this](const check::Definition& definition, const syntax::Span& place) {
    try {
      statement(place, [&](runtime::Context&) { optimizer_->optimize(lower::lower(definition)); });
    } catch (const Failure& failure) {
      if (failure.kind() != Error::Kind::program) throw;
      throw syntax::Refusal(failure.diagnostics().front());
    }
  };
  return vetting;
}

std::vector<check::Statement> Workspace::load_files(const std::vector<std::string>& paths) {
  const check::Overseer vetting = vetting_overseer();
  check::Checked all;
  for (const std::string& path : paths) {
    check::Checked checked = environment_.load_file(path, vetting);
    append(all.diagnostics, std::move(checked.diagnostics));
    append(all.statements, std::move(checked.statements));
  }
  return statements_of(std::move(all));
}

std::vector<check::Statement> Workspace::enter(const syntax::SourcePtr& statement) {
  return statements_of(environment_.enter(statement, vetting_overseer()));
}

void Workspace::load_definitions(const syntax::SourcePtr& source) {
  statements_of(environment_.load(source, overseer()));
}

check::Statement Workspace::expression(std::string_view text) {
  check::Statement result;
  statement({}, [&](runtime::Context&) {
    result = statements_of(words::looks_like_word(text)
                               ? words::as_expression(words::read_word(text))
                               : environment_.expression(syntax::make_source("<expr>", text), overseer()))
                 .front();
  });
  return result;
}

check::DefinitionPtr Workspace::subject_of(const check::Statement& expression) {
  const check::DefinitionPtr named = environment_.find(syntax::text_of(expression.span));
  return named ? named : expression.value;
}

runtime::Value Workspace::run(const ir::Function& function) {
  const ir::Function optimized = optimizer_->optimize(function);
  const ir::Expr& result = optimized.result();
  if (result.is(ir::Op::constant)) return result.value();

  // A call on constants needs no code of its own, so a run of such statements compiles only the callee.
  const auto is_constant = [](const ir::Expr& operand) { return operand.is(ir::Op::constant); };
  const bool direct = result.is(ir::Op::call) && std::ranges::all_of(result.operands(), is_constant);
  std::vector<runtime::Value> arguments;
  if (direct)
    for (const ir::Expr& operand : result.operands()) arguments.push_back(operand.value());
  return engine_->load(direct ? result.function() : optimized)->call(*context_, arguments);
}

Number Workspace::evaluate(const check::Definition& expression, const syntax::Span& place) {
  if (const std::size_t arity = expression.parameters.size(); arity > 0)
    throw Failure(
        Error::Kind::program, place,
        "this is a function, which has no value until it gets its " + syntax::counted(arity, "argument"));
  runtime::Value value;
  statement(place, [&](runtime::Context&) { value = run(lower::lower(expression)); });
  return number({std::move(value), expression.type, place});
}

bool Workspace::holds(const check::Statement& assertion) {
  return !state_of(evaluate(*assertion.value, assertion.span)).value.is_zero();
}

void Workspace::set_last_result(const check::Statement& expression, const Number& value) {
  environment_.set_last_result(expression.value, state_of(value).value);
}

Function Workspace::compile(const check::Statement& expression) {
  Function::State state{expression.value, expression.span, {}};
  statement(expression.span, [&](runtime::Context&) {
    state.code = engine_->load(optimizer_->optimize(lower::lower(*expression.value)));
  });
  return Function(std::make_shared<const Function::State>(std::move(state)));
}

Number Workspace::call(const Function& function, const std::vector<Number>& arguments) {
  const Function::State& callee = state_of(function);
  if (!check::takes(*callee.definition, arguments.size()))
    throw Failure(Error::Kind::program, callee.place,
                  fmt::format("this takes {}, but is given {}", syntax::counted(function.arity(), "argument"),
                              arguments.size()));
  runtime::Value result;
  statement(callee.place, [&](runtime::Context& context) {
    std::vector<runtime::Value> values;
    for (const check::Parameter& parameter : callee.definition->parameters) {
      const Number::State& argument = state_of(arguments[values.size()]);
      runtime::Value value =
          check::is_exact(argument.type) ? runtime::lowest_terms(context, argument.value) : argument.value;
      if (!fits(value, argument.type, parameter.type))
        throw Failure(Error::Kind::program, callee.place,
                      fmt::format("argument {} must be {}, but is {}", values.size() + 1,
                                  check::with_article(parameter.type), check::with_article(argument.type)));
      values.push_back(std::move(value));
    }
    result = callee.code->call(context, values);
  });
  return number({std::move(result), callee.definition->type, callee.place});
}

}  // namespace primrec::driver
