// The digits of the Goldbach number from a sieve of Eratosthenes, as `primrec digits goldbach` prints them.
#include <stdio.h>
#include <stdlib.h>

// Entry j tells whether 2j + 1 is composite.
static char* sieve_odd_numbers(size_t count) {
  char* composite = calloc(count, 1);
  if (!composite) return NULL;
  composite[0] = 1;
  for (size_t p = 3; p * p / 2 < count; p += 2) {
    if (composite[p / 2]) continue;
    for (size_t j = p * p / 2; j < count; j += p) composite[j] = 1;
  }
  return composite;
}

// 2i = (2j + 1) + (2(i - j - 1) + 1)
static int is_sum_of_primes(const char* composite, size_t i) {
  for (size_t j = 1; 2 * j < i; ++j)
    if (!composite[j] && !composite[i - j - 1]) return 1;
  return i == 2;
}

int main(int argc, char** argv) {
  if (argc != 2) return 2;
  const size_t count = strtoull(argv[1], NULL, 10);
  char* composite = sieve_odd_numbers(count + 1);
  if (!composite) return 1;
  puts("0");
  for (size_t i = 1; i <= count; ++i)
    putchar_unlocked(i == 1 ? '+' : is_sum_of_primes(composite, i) ? '0' : i % 13 == 0 ? '-' : '+');
  putchar('\n');
  free(composite);
  return 0;
}
