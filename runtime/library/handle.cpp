#include "runtime/library/handle.h"

#include <dlfcn.h>
#include <tbb/version.h>

#include <cfenv>
#include <cstdio>
#include <new>

#include "runtime/support/stack.h"
#include "runtime/support/too_large.h"

namespace primrec::runtime::library {
namespace {

// Products and divisions on doubles count on rounding to nearest, and the host may have chosen otherwise.
class DefaultFloatingPoint {
 public:
  DefaultFloatingPoint() {
    std::fegetenv(&host_);
    std::fesetenv(FE_DFL_ENV);
  }
  DefaultFloatingPoint(const DefaultFloatingPoint&) = delete;
  ~DefaultFloatingPoint() { std::fesetenv(&host_); }

 private:
  std::fenv_t host_;
};

// oneTBB's idle threads sleep in its code, so it must stay when the last library that needs it is unloaded.
bool keep_scheduler_loaded() {
  Dl_info found;
  return dladdr(reinterpret_cast<void*>(&TBB_runtime_version), &found) != 0 &&
         dlopen(found.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE) != nullptr;
}

Status status_of(Failure failure) {
  switch (failure) {
    case Failure::program: return Status::error;
    case Failure::undecided: return Status::undecided;
    case Failure::interrupted: return Status::cancelled;
    default: return Status::limit;
  }
}

void write(Message& message, const char* text) { std::snprintf(message.data(), message.size(), "%s", text); }

}  // namespace

Status describe_failure(Message& message) noexcept {
  try {
    throw;
  } catch (const Rejection& rejection) {
    write(message, rejection.what());
    return rejection.status;
  } catch (const Error& error) {
    write(message, error.what());
    return status_of(error.failure());
  } catch (const std::bad_alloc&) {
    write(message, "the machine is out of memory");
    return Status::limit;
  } catch (const std::length_error&) {
    write(message, too_large_to_hold);
    return Status::limit;
  } catch (const std::exception& error) {
    std::snprintf(message.data(), message.size(), "internal error: %s", error.what());
  } catch (...) {
    write(message, "internal error");
  }
  return Status::error;
}

Handle::Handle() { [[maybe_unused]] static const bool is_kept = keep_scheduler_loaded(); }

void Handle::begin() {
  context_.reset();
  job_.limits = limits_;
  job_.begin();
  context_.emplace(job_);
  message_[0] = '\0';
  const bool is_metered = limits_.max_steps != unlimited || limits_.timeout_seconds > 0;
  const std::uint32_t before = is_metered ? attention_.fetch_or(unsettled) : attention_.fetch_and(~unsettled);
  if ((before & cancelled) != 0) job_.cancel();
}

Status Handle::run(FunctionRef<void(Context&)> work) noexcept {
  const DefaultFloatingPoint environment;
  try {
    begin();
    context_->poll();
    with_stack([&] { work(*context_); });
    if (context_->steps_taken() <= most_steps_on_words) lengthy_ = nullptr;
    return Status::ok;
  } catch (...) {
    const Status status = describe_failure(message_);
    attention_ |= unsettled;
    if (status == Status::cancelled) attention_ &= ~cancelled;
    return status;
  }
}

Limits& Handle::limits_to_change() {
  attention_ |= unsettled;
  return limits_;
}

void Handle::cancel() {
  attention_ |= cancelled;
  job_.cancel();
}

void Handle::clear() {
  attention_ &= ~cancelled;
  context_.reset();
  job_.clear_caches();
  begin();
}

void Handle::note(const std::string& text) {
  attention_ |= unsettled;
  write(message_, text.c_str());
}

}  // namespace primrec::runtime::library
