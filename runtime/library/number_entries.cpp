// The calls that read a number. If it is the result of a function, the arguments come as text.
#include "runtime/exact/arithmetic.h"
#include "runtime/generalised/approximants.h"
#include "runtime/library/call.h"
#include "runtime/library/convert.h"
#include "runtime/real/expansion.h"

namespace primrec::runtime::library {
namespace {

Value number(Context& context, const Export& callee, const char* const* arguments) {
  return evaluate(context, callee, read_texts(context, callee, arguments));
}

void require_position(std::uint64_t position, const char* what) {
  if (position == 0) throw Rejection(Status::invalid_argument, std::string(what) + " are numbered from 1");
}

}  // namespace

extern "C" {

Status primrec_library_decimal(Handle* handle, const Export* callee, const char* const* arguments,
                               std::uint64_t places, char** text) noexcept {
  return run_text_call(handle, text, [&](Context& context) {
    Rounded rounded = to_places(context, number(context, *callee, arguments), {.places = places});
    if (handle && !rounded.note.empty()) handle->note(rounded.note);
    return std::move(rounded.text);
  });
}

Status primrec_library_integer(Handle* handle, const Export* callee, const char* const* arguments,
                               char** text) noexcept {
  return run_text_call(handle, text, [&](Context& context) {
    return to_text(context, integer_part(context, number(context, *callee, arguments)));
  });
}

Status primrec_library_digits(Handle* handle, const Export* callee, const char* const* arguments,
                              std::uint64_t first, std::uint64_t count, std::int8_t* digits) noexcept {
  return run_call(handle, [&](Context& context) {
    require_position(first, "digits");
    if (count != 0) require_place(digits);
    fill_digits(context, number(context, *callee, arguments), first, {digits, count});
  });
}

Status primrec_library_sequence(Handle* handle, const Export* callee, const char* const* arguments,
                                std::uint64_t index, char** text) noexcept {
  return run_text_call(handle, text, [&](Context& context) {
    require_position(index, "the rationals of a sequence");
    return to_text(context, approximant(context, number(context, *callee, arguments), index));
  });
}
}

}  // namespace primrec::runtime::library
