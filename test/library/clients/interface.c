/* Every form of call, and every way for one to fail. */
#include <gmp.h>
#include <math.h>

#include "expect.h"
#include "sample.h"

static char* text;

static int gave(int status, const char* expected) {
  const int is_right = status == SAMPLE_OK && strcmp(text, expected) == 0;
  sample_free(text);
  return is_right;
}

static void words(sample_context* context) {
  uint64_t natural = 0;
  int64_t integer = 0;
  EXPECT(sample_mul(context, 6, 7, &natural) == SAMPLE_OK && natural == 42);
  EXPECT(sample_mul(context, UINT64_MAX / 3, 3, &natural) == SAMPLE_OK && natural == UINT64_MAX);
  EXPECT(sample_mul(context, UINT64_MAX, 0, &natural) == SAMPLE_OK && natural == 0);
  EXPECT(sample_first_of(context, UINT64_MAX, 1, &natural) == SAMPLE_OK && natural == UINT64_MAX);
  EXPECT(sample_root(context, UINT64_MAX, &natural) == SAMPLE_OK && natural == UINT32_MAX);
  EXPECT(sample_primes_below(context, 100000, &natural) == SAMPLE_OK && natural == 9592);
  EXPECT(sample_nothing(context, &natural) == SAMPLE_OK && natural == 0);
  EXPECT(sample_mul(context, 1ULL << 32, 1ULL << 32, &natural) == SAMPLE_OVERFLOW && natural == 0);
  EXPECT(sample_big(context, &natural) == SAMPLE_OVERFLOW);

  EXPECT(sample_difference(context, 2, 5, &integer) == SAMPLE_OK && integer == -3);
  EXPECT(sample_difference(context, INT64_MIN, 0, &integer) == SAMPLE_OK && integer == INT64_MIN);
  EXPECT(sample_difference(context, -1, INT64_MIN, &integer) == SAMPLE_OK && integer == INT64_MAX);
  EXPECT(sample_difference(context, 0, INT64_MIN, &integer) == SAMPLE_OVERFLOW);
}

/* Short and long calls take different routes, and each is chosen by what the call before it did. */
static void loops(sample_context* context) {
  const uint64_t counts[] = {3, 3999, 4000, 4001, 100000, 100000, 5, 5, 20000, 0};
  for (size_t position = 0; position < sizeof counts / sizeof *counts; ++position) {
    uint64_t expected = 1, result = 0;
    for (uint64_t i = 0; i < counts[position]; ++i) expected = (expected * expected + i) % 1000003;
    EXPECT(sample_mix(context, counts[position], &result) == SAMPLE_OK && result == expected);
  }
}

static void texts(sample_context* context) {
  EXPECT(gave(sample_mul_text(context, "100000000000000000000", "6/2", &text), "300000000000000000000"));
  EXPECT(gave(sample_difference_text(context, "-4", "5", &text), "-9"));
  EXPECT(gave(sample_harmonic_text(context, "4", &text), "25/12"));
  EXPECT(gave(sample_reciprocal_text(context, "-2/6", &text), "-3"));
  EXPECT(gave(sample_big_text(context, &text), "1000000000000000000000000000001"));
  EXPECT(gave(sample_third_text(context, &text), "1/3"));
}

static void gmp_numbers(sample_context* context) {
  mpz_t number, expected;
  mpq_t fraction;
  mpz_inits(number, expected, NULL);
  mpq_init(fraction);
  mpz_ui_pow_ui(number, 3, 1000);
  mpz_ui_pow_ui(expected, 3, 2000);
  EXPECT(sample_mul_mpz(context, number, number, number) == SAMPLE_OK && mpz_cmp(number, expected) == 0);
  mpz_set_si(number, 4);
  EXPECT(sample_harmonic_mpq(context, number, fraction) == SAMPLE_OK && mpq_cmp_si(fraction, 25, 12) == 0);
  EXPECT(sample_reciprocal_mpq(context, fraction, fraction) == SAMPLE_OK &&
         mpq_cmp_si(fraction, 12, 25) == 0);

  mpz_set_si(number, -1);
  EXPECT(sample_harmonic_mpq(context, number, fraction) == SAMPLE_INVALID_ARGUMENT);
  EXPECT(sample_mul_mpz(context, expected, NULL, number) == SAMPLE_INVALID_ARGUMENT);
  EXPECT(sample_mul_mpz(context, expected, expected, NULL) == SAMPLE_INVALID_ARGUMENT);
  mpz_set_si(mpq_denref(fraction), 0);
  EXPECT(sample_reciprocal_mpq(context, fraction, fraction) == SAMPLE_INVALID_ARGUMENT);
  mpz_clears(number, expected, NULL);
  mpq_clear(fraction);
}

static void reals(sample_context* context) {
  const int8_t expected[] = {1, 1, -1, -1, 1, 1, 0, 1, 9};
  int8_t digits[] = {9, 9, 9, 9, 9, 9, 9, 9, 9};
  EXPECT(sample_wave_digits(context, 1, 8, digits) == SAMPLE_OK &&
         memcmp(digits, expected, sizeof digits) == 0);
  EXPECT(sample_wave_digits(context, 5, 0, NULL) == SAMPLE_OK);
  EXPECT(gave(sample_wave_integer(context, &text), "-2"));
  EXPECT(gave(sample_wave_sequence(context, 3, &text), "-11/8"));
  EXPECT(gave(sample_root2_decimal(context, 20, &text), "1.41421356237309504880"));
  EXPECT(gave(sample_third_decimal(context, 3, &text), "0.333"));
  EXPECT(gave(sample_scaled_decimal(context, "2", "1/2", 10, &text), "3.2974425414"));
}

static void bad_arguments(sample_context* context) {
  const char* const refused[] = {NULL, "", "-", "-1", "1/2", "1/0", "12x", " 1", "1/-1"};
  int8_t digit = 0;
  for (size_t position = 0; position < sizeof refused / sizeof *refused; ++position) {
    text = (char*)&digit;
    EXPECT(sample_mul_text(context, "1", refused[position], &text) == SAMPLE_INVALID_ARGUMENT && !text);
    EXPECT(strstr(sample_error(context), "argument 2 of mul: "));
  }
  EXPECT(sample_mul(context, 1, 1, NULL) == SAMPLE_INVALID_ARGUMENT);
  EXPECT(sample_mix(context, 1, NULL) == SAMPLE_INVALID_ARGUMENT);
  EXPECT(sample_root2_decimal(context, 5, NULL) == SAMPLE_INVALID_ARGUMENT);
  EXPECT(sample_wave_digits(context, 1, 1, NULL) == SAMPLE_INVALID_ARGUMENT);
  EXPECT(sample_wave_digits(context, 0, 1, &digit) == SAMPLE_INVALID_ARGUMENT);
  EXPECT(sample_wave_sequence(context, 0, &text) == SAMPLE_INVALID_ARGUMENT);
}

static void failures(sample_context* context) {
  int8_t digit = 0;
  uint64_t natural = 0;
  EXPECT(sample_reciprocal_text(context, "0", &text) == SAMPLE_ERROR &&
         strstr(sample_error(context), "zero"));
  EXPECT(sample_huge_text(context, "90", &text) == SAMPLE_LIMIT);
  EXPECT(sample_huge(context, 50, &natural) == SAMPLE_LIMIT);
  EXPECT(sample_root2_decimal(context, UINT64_MAX, &text) == SAMPLE_LIMIT);
  EXPECT(sample_wave_sequence(context, UINT64_MAX, &text) == SAMPLE_LIMIT);
  EXPECT(sample_wave_sequence(context, 1ULL << 60, &text) == SAMPLE_LIMIT);
  EXPECT(sample_wave_digits(context, UINT64_MAX, 1, &digit) == SAMPLE_LIMIT);
  EXPECT(sample_mixed_digits(context, 1ULL << 60, 1, &digit) == SAMPLE_LIMIT);
}

static void limits(sample_context* context) {
  uint64_t natural = 0;
  EXPECT(sample_context_set_max_steps(context, 100000) == SAMPLE_OK);
  for (int call = 0; call < 5; ++call) EXPECT(sample_mix(context, 60000, &natural) == SAMPLE_OK);
  EXPECT(sample_mix(context, 200000, &natural) == SAMPLE_LIMIT && strstr(sample_error(context), "steps"));
  EXPECT(sample_context_set_max_steps(context, 0) == SAMPLE_OK);
  EXPECT(sample_mix(context, 200000, &natural) == SAMPLE_OK && !*sample_error(context));

  EXPECT(sample_context_set_timeout(context, 0.01) == SAMPLE_OK);
  EXPECT(sample_endless(context, 0, &natural) == SAMPLE_LIMIT && strstr(sample_error(context), "time"));
  EXPECT(sample_context_set_timeout(context, 0) == SAMPLE_OK);
  EXPECT(sample_mix(context, 200000, &natural) == SAMPLE_OK);

  EXPECT(sample_context_set_max_memory(context, 1 << 20) == SAMPLE_OK);
  EXPECT(sample_huge_text(context, "24", &text) == SAMPLE_LIMIT && strstr(sample_error(context), "memory"));
  EXPECT(sample_context_set_max_memory(context, 0) == SAMPLE_OK);

  EXPECT(sample_context_set_lookahead(context, 200) == SAMPLE_OK);
  EXPECT(sample_unknown_decimal(context, 5, &text) == SAMPLE_UNDECIDED);
  EXPECT(gave(sample_halfway_decimal(context, 0, &text), "0") && strstr(sample_error(context), "200 bits"));

  EXPECT(sample_context_set_timeout(context, -1) == SAMPLE_INVALID_ARGUMENT);
  EXPECT(sample_context_set_timeout(context, NAN) == SAMPLE_INVALID_ARGUMENT);
  EXPECT(sample_context_set_lookahead(context, UINT64_MAX) == SAMPLE_INVALID_ARGUMENT);
  EXPECT(sample_context_set_threads(NULL, 1) == SAMPLE_INVALID_ARGUMENT);
}

static void cancellation(sample_context* context) {
  uint64_t natural = 0;
  EXPECT(sample_mul(context, 2, 3, &natural) == SAMPLE_OK);
  sample_context_cancel(context);
  EXPECT(sample_mul(context, 2, 3, &natural) == SAMPLE_CANCELLED);
  EXPECT(sample_mul(context, 2, 3, &natural) == SAMPLE_OK && !*sample_error(context));
  sample_context_cancel(context);
  sample_context_clear(context);
  EXPECT(sample_mix(context, 200000, &natural) == SAMPLE_OK);
}

int main(void) {
  void (*const parts[])(sample_context*) = {failures, words, loops, bad_arguments, texts, gmp_numbers, reals};
  sample_context* context = sample_context_new();
  EXPECT(context && !*sample_error(context) && !*sample_error(NULL));
  for (size_t part = 0; part < sizeof parts / sizeof *parts; ++part) {
    parts[part](context);
    parts[part](NULL);
  }
  limits(context);
  cancellation(context);
  sample_context_free(context);
  sample_context_free(NULL);
  sample_context_cancel(NULL);
  sample_free(NULL);
  return 0;
}
