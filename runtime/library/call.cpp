#include "runtime/library/call.h"

#include <cstring>

#include "runtime/library/convert.h"
#include "runtime/library/loan.h"

namespace primrec::runtime::library {
namespace {

constinit thread_local Message thread_message = {};

}  // namespace

Status run_call(Handle* handle, FunctionRef<void(Context&)> work) noexcept {
  if (handle) return handle->run(work);
  const Loan loan;
  if (!loan.handle()) {
    std::strcpy(thread_message.data(), "the machine is out of memory");
    return Status::limit;
  }
  const Status status = loan.handle()->run(work);
  if (status != Status::ok) thread_message = loan.handle()->message();
  loan.handle()->clear();
  return status;
}

Status run_text_call(Handle* handle, char** text, FunctionRef<std::string(Context&)> work) noexcept {
  char* made = nullptr;
  const Status status = run_call(handle, [&](Context& context) {
    require_place(text);
    made = to_c_string(work(context));
  });
  if (text) *text = made;
  return status;
}

const char* message_of(const Handle* handle) { return (handle ? handle->message() : thread_message).data(); }

Value evaluate(Context& context, const Export& callee, Arguments arguments) {
  if (callee.arity == 0) return kernels::run_once.run(context, {callee.code, 1});
  return callee.code->as<Code>().call(context, arguments);
}

void require_place(const void* result) {
  if (!result) throw Rejection(Status::invalid_argument, "the pointer for the result is null");
}

}  // namespace primrec::runtime::library
