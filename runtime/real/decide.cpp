#include "runtime/real/decide.h"

#include "runtime/exact/arithmetic.h"
#include "runtime/multiply/large.h"
#include "runtime/real/refine.h"

namespace primrec::runtime::real {
namespace {

Location locate_exact(Context& context, const Value& x, const BallView& scale, bool add_half) {
  const IntegerView bottom(denominator(x));
  Integer top;
  large::multiply(context, top, IntegerView(numerator(x)), scale.mantissa);
  top = floor_scaled(context, BallView(top), scale.exponent + 1);
  if (add_half) mpz_add(top, top, bottom);
  Location location;
  large::divide(context, location.integer, top, top, floor_scaled(context, BallView(bottom), 1));
  location.side = mpz_sgn(top) == 0 ? Side::on : Side::above;
  return location;
}

// The scaled ball has a radius below 1/2.
Location locate_ball(Context& context, const BallView& x, const BallView& scale, bool add_half) {
  Ball scaled = Arithmetic(context, x.length() + scale.length() + 64).multiply(x, scale);
  if (add_half) scaled = offset_from(context, scaled, Ball(-1, -1));
  Location location{round_scaled(context, scaled, 0)};
  const Ball distance = offset_from(context, scaled, BallView(location.integer));
  if (distance.view().is_negative()) mpz_sub_ui(location.integer, location.integer, 1);
  if (distance.view().is_zero()) location.side = Side::on;
  if (!distance.view().lower().is_zero()) location.side = Side::above;
  return location;
}

}  // namespace

Location locate(Context& context, const Value& x, const BallView& scale, bool add_half) {
  const Node* node = node_of(x);
  if (!node) return locate_exact(context, x, scale, add_half);
  const std::int64_t bits = scale.exponent + scale.length() + 2;
  Location location = locate_ball(context, enclose(context, *node, bits)->ball, scale, add_half);
  if (location.side != Side::unknown) return location;
  refine_until(context, *node, bits, [&](const BallView& ball) {
    if (ball.accuracy() >= bits) location = locate_ball(context, ball, scale, add_half);
    return location.side != Side::unknown;
  });
  return location;
}

int sign_of(Context& context, const Value& x, const char* doubt) {
  const Node* node = node_of(x);
  if (!node) return sign(x);
  int found = 0;
  const bool settled = refine_until(context, *node, 0, [&](const BallView& ball) {
    found = ball.sign();
    return ball.is_zero() || !ball.lower().is_zero();
  });
  if (!settled) give_up(context, doubt);
  return found;
}

Value floor_of(Context& context, const Value& x) {
  Location location = locate(context, x, Ball(1), false);
  if (location.side == Side::unknown)
    give_up(context, "the number may be an integer, or on either side of it");
  return take_integer(context, location.integer);
}

}  // namespace primrec::runtime::real
