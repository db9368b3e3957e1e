// real_expressions NAME SIZE prints one of the benchmark's numbers, computed with MPFR or Arb.
#include <arb.h>
#include <mpfr.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static long bits_for(long places) { return (long)((double)places * 3.3219280948873624) + 64; }

// The number has `whole` digits before its point.
static void print_ball(const arb_t x, long whole, long places) {
  char* text = arb_get_str(x, whole + places, ARB_STR_NO_RADIUS);
  puts(text);
  flint_free(text);
}

static void nested_by_mpfr(long places) {
  mpfr_t x;
  mpfr_init2(x, bits_for(places));
  mpfr_set_ui(x, 1, MPFR_RNDN);
  mpfr_cos(x, x, MPFR_RNDN);
  mpfr_tan(x, x, MPFR_RNDN);
  mpfr_sin(x, x, MPFR_RNDN);
  mpfr_printf("%.*Rf\n", (int)places, x);
  mpfr_clear(x);
}

static void nested_by_arb(arb_t x, long places) {
  const long bits = bits_for(places);
  arb_one(x);
  arb_cos(x, x, bits);
  arb_tan(x, x, bits);
  arb_sin(x, x, bits);
  print_ball(x, 0, places);
}

static void exp_log_by_arb(arb_t x, arb_t y, long places) {
  const long bits = bits_for(places);
  arb_sqrt_ui(x, 2, bits);
  arb_exp(x, x, bits);
  arb_sqrt_ui(y, 3, bits);
  arb_log(y, y, bits);
  arb_add(x, x, y, bits);
  print_ball(x, 1, places);
}

static void logistic_by_arb(arb_t x, arb_t y, long steps) {
  for (long bits = 64;; bits *= 2) {
    arb_set_d(x, 0.5);
    for (long step = 0; step < steps && arb_rel_accuracy_bits(x) > 0; ++step) {
      arb_sub_ui(y, x, 1, bits);
      arb_mul(x, x, y, bits);
      arb_mul_si(x, x, -3999, bits);
      arb_div_ui(x, x, 1000, bits);
    }
    if (arb_rel_accuracy_bits(x) >= bits_for(100)) break;
  }
  print_ball(x, 0, 100);
}

static void roots_by_arb(arb_t x, arb_t y, long terms) {
  const long bits = bits_for(60);
  for (long k = 1; k <= terms; ++k) {
    arb_sqrt_ui(y, (ulong)k, bits);
    arb_add(x, x, y, bits);
  }
  print_ball(x, 9, 50);
}

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  const long size = atol(argv[2]);
  arb_t x, y;
  arb_init(x);
  arb_init(y);
  if (strcmp(argv[1], "nested-mpfr") == 0) nested_by_mpfr(size);
  if (strcmp(argv[1], "nested") == 0) nested_by_arb(x, size);
  if (strcmp(argv[1], "exp-log") == 0) exp_log_by_arb(x, y, size);
  if (strcmp(argv[1], "logistic") == 0) logistic_by_arb(x, y, size);
  if (strcmp(argv[1], "roots") == 0) roots_by_arb(x, y, size);
  arb_clear(x);
  arb_clear(y);
}
