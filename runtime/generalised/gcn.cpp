#include "runtime/generalised/gcn.h"

#include <deque>
#include <vector>

#include "runtime/exact/arithmetic.h"

namespace primrec::runtime::generalised {
namespace {

using Form = Gcn::Form;

bool is_gcn(const Value& x) { return x.is(Object::Kind::other) && dynamic_cast<const Gcn*>(x.object()); }

// One use of a GCN in an expression. A GCN that is used twice runs twice.
struct Process {
  Process(Context& context, const Gcn& running, Process* user)
      : number(running), parent(user), charge(context, sizeof(Process)) {}

  const Gcn& number;
  Process* parent;
  Charge charge;
  Value latest;
  std::unique_ptr<Source> source;
  std::array<Process*, 2> operands = {};  // each is made on its first turn
  std::size_t whose_turn = 0;

  Value latest_of(std::size_t index) const { return operands[index] ? operands[index]->latest : 0; }
};

class Scheduler final : public Approximants {
 public:
  explicit Scheduler(const Gcn& number) : number_(number) {}

  Value next(Context& context) override {
    if (processes_.empty()) {
      start(context, number_, nullptr);
      return 0;
    }
    Process* process = &take_turn(context);
    // With no other operand waiting, a search may run at full speed.
    while (has_rivals_ && process->source->keeps_searching(context)) process = &take_turn(context);
    process->latest = process->source->next(context);
    while ((process = process->parent)) process->latest = combined(context, *process);
    return processes_.front().latest;
  }

 private:
  Process& start(Context& context, const Gcn& number, Process* parent) {
    Process& process = processes_.emplace_back(context, number, parent);
    if (number.form() == Form::program) process.source = run_program(number.program());
    if (number.form() == Form::converted) process.source = run_converted(context, number.operand(0));
    if (number.form() == Form::sum || number.form() == Form::product) has_rivals_ = true;
    return process;
  }

  // Each sum or product gives its turns to its two operands alternately.
  Process& take_turn(Context& context) {
    Process* process = &processes_.front();
    while (!process->source) {
      context.step();
      const std::size_t side = process->whose_turn;
      if (process->number.form() != Form::negation) process->whose_turn = 1 - side;
      Process*& operand = process->operands[side];
      if (!operand) operand = &start(context, process->number.operand(side).as<Gcn>(), process);
      process = operand;
    }
    return *process;
  }

  static Value combined(Context& context, const Process& process) {
    switch (process.number.form()) {
      case Form::negation: return negate(context, process.latest_of(0));
      case Form::sum: return add(context, process.latest_of(0), process.latest_of(1));
      default: return multiply(context, process.latest_of(0), process.latest_of(1));
    }
  }

  const Gcn& number_;
  std::deque<Process> processes_;
  bool has_rivals_ = false;
};

}  // namespace

Gcn::Gcn(Context& context, Program program)
    : Object(Kind::other),
      form_(Form::program),
      program_(std::move(program)),
      charge_(context, sizeof(Gcn)) {}

Gcn::Gcn(Context& context, Form form, Value first, Value second)
    : Object(Kind::other),
      form_(form),
      operands_{std::move(first), std::move(second)},
      charge_(context, sizeof(Gcn)) {}

// A loop can build a chain of sums that is too long to release by recursion.
Gcn::~Gcn() {
  std::vector<Value> pending;
  const auto take_operands = [&](Gcn& number) {
    for (Value& operand : number.operands_)
      if (is_gcn(operand)) pending.push_back(std::move(operand));
  };
  take_operands(*this);
  while (!pending.empty()) {
    const Value last = std::move(pending.back());
    pending.pop_back();
    if (last.object()->unique()) take_operands(last.as<Gcn>());
  }
}

std::unique_ptr<Approximants> Gcn::approximants() const { return std::make_unique<Scheduler>(*this); }

Value as_gcn(Context& context, const Value& x) {
  return is_gcn(x) ? x : Value(make<Gcn>(context, Form::converted, x));
}

}  // namespace primrec::runtime::generalised
