// Prints what `primrec digits NAME -n COUNT` does for the numbers of functions.pr.
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static unsigned modular(uint64_t i) { return i * i % 7 % 3; }

static unsigned bits(uint64_t i) {
  const unsigned length = i < 5 ? 0 : 64 - __builtin_clzll(i / 5);
  return (__builtin_popcountll(i) + (i >> 3 & 1) + length) % 2;
}

static unsigned hash(uint64_t i) {
  return (uint32_t)((i * 6364136223846793005U + 1442695040888963407U) >> 40) % 3;
}

static unsigned early_exit(uint64_t i) {
  const uint32_t n = (uint32_t)i, root = (uint32_t)sqrt(n);
  for (uint32_t d = 2; d <= root; ++d)
    if (n % d == 1) return d % 3;
  return (root + 1) % 3;
}

static unsigned inner_loop(uint64_t i) {
  uint32_t x = (uint32_t)i % 65521;
  for (uint32_t k = 0; k < 16; ++k) x = (x * x + k) % 65521;
  return x % 3;
}

static unsigned digit_sum(uint64_t i) {
  unsigned sum = 0;
  for (uint32_t rest = (uint32_t)i; rest != 0; rest /= 10) sum += rest % 10;
  return sum % 7 % 3;
}

static unsigned checked_loop(uint64_t i) {
  for (int k = 0; k < 100; ++k) i = i % 2 == 0 ? i / 2 : 3 * i + 1;
  return i <= 4;
}

static unsigned carried(uint64_t i) {
  static uint64_t state = 1;
  state = (state * 48271 + i - 1) % 2147483647;
  return state % 3;
}

static unsigned carried_word(uint64_t i) {
  static uint64_t state = 1;
  (void)i;
  state = state * 6364136223846793005U + 1442695040888963407U;
  return (uint32_t)(state >> 40) % 3;
}

static uint8_t* is_prime;

static unsigned sum_of_primes(uint64_t i) {
  for (uint64_t p = 2; p <= i; ++p)
    if (is_prime[p] && is_prime[2 * i - p]) return 1;
  return 0;
}

static uint8_t* is_squarefree;

static unsigned tabulated(uint64_t i) {
  unsigned sum = 0;
  for (int k = 0; k < 32; ++k) sum += is_squarefree[i + k];
  return sum % 3;
}

static void tabulate(uint32_t top) {
  is_squarefree = malloc(top + 1);
  for (uint32_t n = 0; n <= top; ++n) {
    const uint32_t root = (uint32_t)sqrt(n);
    uint32_t d = 2;
    while (d <= root && n % (d * d) != 0) ++d;
    is_squarefree[n] = d > root;
  }
}

static void sieve(uint64_t top) {
  is_prime = memset(malloc(top + 1), 1, top + 1);
  for (uint64_t p = 2; p * p <= top; ++p)
    if (is_prime[p])
      for (uint64_t multiple = p * p; multiple <= top; multiple += p) is_prime[multiple] = 0;
}

static inline __attribute__((always_inline)) int print(unsigned digit(uint64_t), uint64_t count) {
  static char text[1 << 16];
  puts("0");
  for (uint64_t done = 0; done < count; done += sizeof text) {
    const uint64_t length = count - done < sizeof text ? count - done : sizeof text;
    for (uint64_t k = 0; k < length; ++k) {
      const unsigned value = digit(done + k + 1);
      text[k] = value == 0 ? '0' : value == 1 ? '+' : '-';
    }
    fwrite(text, 1, length, stdout);
  }
  return puts("") < 0;
}

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  const char* name = argv[1];
  const uint64_t count = strtoull(argv[2], NULL, 10);
  if (strcmp(name, "modular") == 0) return print(modular, count);
  if (strcmp(name, "bits") == 0) return print(bits, count);
  if (strcmp(name, "hash") == 0) return print(hash, count);
  if (strcmp(name, "early_exit") == 0) return print(early_exit, count);
  if (strcmp(name, "inner_loop") == 0) return print(inner_loop, count);
  if (strcmp(name, "digit_sum") == 0) return print(digit_sum, count);
  if (strcmp(name, "carried_word") == 0) return print(carried_word, count);
  if (strcmp(name, "checked_loop") == 0) return print(checked_loop, count);
  if (strcmp(name, "carried") == 0) return print(carried, count);
  if (strcmp(name, "tabulated") == 0) {
    tabulate(count + 32);
    return print(tabulated, count);
  }
  sieve(2 * count);
  return print(sum_of_primes, count);
}
