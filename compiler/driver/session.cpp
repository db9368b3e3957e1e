#include <fmt/core.h>

#include "compiler/driver/workspace.h"
#include "primrec/primrec.h"
#include "runtime/exact/arithmetic.h"
#include "runtime/generalised/rcn.h"
#include "runtime/real/expansion.h"
#include "runtime/real/output.h"

namespace primrec {
namespace {

using driver::Failure;
using driver::Workspace;

runtime::Rounding runtime_rounding(Rounding rounding) {
  switch (rounding) {
    case Rounding::down: return runtime::Rounding::down;
    case Rounding::up: return runtime::Rounding::up;
    case Rounding::zero: return runtime::Rounding::zero;
    default: return runtime::Rounding::nearest;
  }
}

// Runs `work` on the value of a number that has digits.
void read(Workspace& workspace, const Number& x,
          FunctionRef<void(runtime::Context&, const runtime::Value&)> work) {
  const auto& state = Workspace::state_of(x);
  if (state.type == check::Type::ngcn || state.type == check::Type::gcn)
    throw Failure(Error::Kind::program, state.place,
                  fmt::format("this {} has no modulus, so none of its digits is certain; `primrec sequence` "
                              "prints the rationals that converge to it",
                              check::name_of(state.type)));
  workspace.statement(state.place, [&](runtime::Context& context) { work(context, state.value); });
}

void check_positions(std::uint64_t first, std::uint64_t count) {
  constexpr std::uint64_t end = std::uint64_t{1} << 62;
  if (first == 0) throw Failure(Error::Kind::program, {}, "digits are numbered from 1");
  if (first > end || count > end - first)
    throw Failure(Error::Kind::limit, {}, "the position of a digit must be below 2^62");
}

}  // namespace

Number Number::from_signed(std::int64_t integer) { return Workspace::exact_number(integer); }

Number Number::from_unsigned(std::uint64_t natural) {
  return Workspace::exact_number(runtime::Value::from_unsigned(natural));
}

bool Number::is_exact() const { return check::is_exact(state_->type); }

std::size_t Function::arity() const { return state_->definition->parameters.size(); }

Session::Session(const Options& options) : workspace_(std::make_unique<Workspace>(options)) {}
Session::Session(Session&& other) noexcept = default;
Session& Session::operator=(Session&& other) noexcept = default;
Session::~Session() = default;

void Session::load(std::string_view source, const std::string& name) {
  driver::blaming({}, [&] { workspace_->load_definitions(syntax::make_source(name, source)); });
}

void Session::load_file(const std::string& path) {
  driver::blaming({}, [&] { workspace_->load_definitions(syntax::read_source(path)); });
}

Number Session::evaluate(std::string_view expression) {
  const check::Statement checked = workspace_->expression(expression);
  return workspace_->evaluate(*checked.value, checked.span);
}

Function Session::function(std::string_view expression) {
  return workspace_->compile(workspace_->expression(expression));
}

Number Session::call(const Function& function, const std::vector<Number>& arguments) {
  return workspace_->call(function, arguments);
}

std::string Session::text(const Number& x, const Notation& notation, std::string* note) {
  if (notation.base < 2 || notation.base > 36)
    throw Failure(Error::Kind::program, {}, "the base must be from 2 to 36");
  runtime::Rounded rounded;
  read(*workspace_, x, [&](runtime::Context& context, const runtime::Value& value) {
    if (x.is_exact() && !notation.places) {
      rounded.text = runtime::to_text(context, value, notation.base);
    } else {
      rounded = runtime::to_places(context, value,
                                   {notation.places.value_or(driver::default_places), notation.base,
                                    runtime_rounding(notation.rounding)});
    }
  });
  if (note) *note = std::move(rounded.note);
  return std::move(rounded.text);
}

void Session::continued_fraction(const Number& x, std::uint64_t count, const Sink& sink) {
  read(*workspace_, x, [&](runtime::Context& context, const runtime::Value& value) {
    const char* separator = "";
    runtime::continued_fraction(context, value, count, [&](const runtime::Value& quotient) {
      sink(std::exchange(separator, " ") + runtime::to_text(context, quotient));
    });
  });
}

Number Session::integer_part(const Number& x) {
  runtime::Value part;
  read(*workspace_, x, [&](runtime::Context& context, const runtime::Value& value) {
    part = runtime::integer_part(context, value);
  });
  return Workspace::exact_number(std::move(part));
}

void Session::digits(const Number& x, std::uint64_t first, std::uint64_t count, const Sink& sink) {
  check_positions(first, count);
  read(*workspace_, x, [&](runtime::Context& context, const runtime::Value& value) {
    if (runtime::generalised::is_rcn(value))
      return runtime::generalised::write_rcn_digits(context, value, first, count, sink);
    runtime::write_digits(context, value, first, count, sink);
  });
}

void Session::unsigned_digits(const Number& x, std::uint64_t first, std::uint64_t count, const Sink& sink) {
  check_positions(first, count);
  read(*workspace_, x, [&](runtime::Context& context, const runtime::Value& value) {
    if (runtime::generalised::is_rcn(value))
      return runtime::generalised::write_unsigned_rcn_digits(context, value, first, count, sink);
    runtime::write_unsigned_digits(context, value, first, count, sink);
  });
}

void Session::cancel() { workspace_->cancel(); }

}  // namespace primrec
