#include "runtime/generalised/program.h"

#include "runtime/exact/closure.h"

namespace primrec::runtime::generalised {
namespace {

// A call cannot be suspended. So the candidates of an output are counted first, with fuel that doubles, and
// the output is computed only once that many turns have passed.
class RunningProgram final : public Source {
 public:
  explicit RunningProgram(const Program& program)
      : outputs_(program.outputs), counter_(program.counter), wrapper_(program.bound, program.jumps) {}

  bool keeps_searching(Context& context) override {
    if (counter_.is_zero()) return false;
    if (search_.spent == search_.known && !search_.ends) count_ahead(context);
    if (search_.spent == search_.known) return false;
    ++search_.spent;
    return true;
  }

  Value next(Context& context) override {
    context.step();
    search_ = {};
    return wrapper_.pass(context, outputs_.as<Closure>().call(context, {index_++}));
  }

 private:
  // Of the candidates that the next output tries.
  struct Search {
    std::int64_t spent = 0;
    std::int64_t known = 0;    // there are at least so many
    bool ends = false;         // and no more
    bool fails_ahead = false;  // a later one is an error, which must wait for its turn
  };

  void count_ahead(Context& context) {
    if (!search_.fails_ahead) {
      try {
        return count(context, 2 * search_.known + 1);
      } catch (const Error& error) {
        if (error.failure() != Failure::program) throw;
        search_.fails_ahead = true;
      }
    }
    count(context, search_.known + 1);
  }

  void count(Context& context, std::int64_t fuel) {
    const std::int64_t left = counter_.as<Closure>().call(context, {index_, fuel}).small();
    search_.known = fuel - left;
    search_.ends = left != 0;
  }

  Value outputs_;
  Value counter_;
  Wrapper wrapper_;
  std::int64_t index_ = 0;
  Search search_;
};

// Its own sequence is bounded and jumps a bounded number of times, so it needs no wrapper.
class Converted final : public Source {
 public:
  explicit Converted(std::unique_ptr<Approximants> elements) : elements_(std::move(elements)) {}

  bool keeps_searching(Context& /*context*/) override { return false; }
  Value next(Context& context) override { return elements_->next(context); }

 private:
  std::unique_ptr<Approximants> elements_;
};

}  // namespace

std::unique_ptr<Source> run_program(const Program& program) {
  return std::make_unique<RunningProgram>(program);
}

std::unique_ptr<Source> run_converted(Context& context, const Value& x) {
  return std::make_unique<Converted>(approximants_of(context, x));
}

}  // namespace primrec::runtime::generalised
