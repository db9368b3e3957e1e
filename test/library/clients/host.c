/* A host with its own use of GMP, MPFR and rounding, which loads two libraries and unloads them in turn. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fenv.h>
#include <mpfr.h>
#include <signal.h>
#include <stdint.h>

#include "expect.h"

typedef int (*WordFunction)(void*, uint64_t, uint64_t, uint64_t*);
typedef int (*RootFunction)(void*, uint64_t, uint64_t*);
typedef int (*DecimalFunction)(void*, uint64_t, char**);

/* ISO C has no cast from an object pointer to a function pointer. */
#define BIND(function, library, name) EXPECT(*(void**)&(function) = dlsym(library, name))

static void* allocate(size_t size) { return malloc(size); }

static void* open_library(const char* path) {
  void* library = dlopen(path, RTLD_NOW | RTLD_GLOBAL);
  EXPECT(library);
  return library;
}

static void close_library(void* library, const char* path) {
  EXPECT(dlclose(library) == 0);
  EXPECT(!dlopen(path, RTLD_NOW | RTLD_NOLOAD));
}

static uint64_t product(void* library, const char* name) {
  WordFunction mul = NULL;
  uint64_t result = 0;
  BIND(mul, library, name);
  EXPECT(mul(NULL, 6, 7, &result) == 0);
  return result;
}

/* Long enough for large products and a second thread. */
static char* decimal(void* library, const char* name, uint64_t places) {
  DecimalFunction function = NULL;
  char* text = NULL;
  BIND(function, library, name);
  EXPECT(function(NULL, places, &text) == 0);
  return text;
}

static void release(void* library, const char* name, char* text) {
  void (*function)(void*) = NULL;
  BIND(function, library, name);
  function(text);
}

static void use_both(void) {
  void* sample = open_library("./libsample.so");
  void* other = open_library("./libother.so");
  EXPECT(product(sample, "sample_mul") == 42 && product(other, "other_mul") == 43);
  release(sample, "sample_free", decimal(sample, "sample_euler_decimal", 100000));
  close_library(sample, "./libsample.so");
  char* text = decimal(other, "other_mixed_decimal", 10);
  EXPECT(strcmp(text, "23.1406926328") == 0);
  release(other, "other_free", text);
  close_library(other, "./libother.so");
}

static void take_roots_near_squares(RootFunction root, int rounding) {
  fesetround(rounding);
  for (uint64_t k = 1, result = 0; k < 1ULL << 32; k += k / 50 + 1) {
    EXPECT(root(NULL, k * k - 1, &result) == 0 && result == k - 1);
    EXPECT(root(NULL, k * k, &result) == 0 && result == k);
  }
}

static void ignore_the_rounding_mode(void) {
  void* sample = open_library("./libsample.so");
  RootFunction root = NULL;
  BIND(root, sample, "sample_root");
  take_roots_near_squares(root, FE_UPWARD);
  take_roots_near_squares(root, FE_DOWNWARD);
  take_roots_near_squares(root, FE_TONEAREST);
  char* nearest = decimal(sample, "sample_root2_decimal", 300000);
  fesetround(FE_UPWARD);
  char* upward = decimal(sample, "sample_root2_decimal", 300000);
  EXPECT(fegetround() == FE_UPWARD && strcmp(nearest, upward) == 0);
  fesetround(FE_TONEAREST);
  release(sample, "sample_free", nearest);
  release(sample, "sample_free", upward);
  close_library(sample, "./libsample.so");
}

int main(void) {
  static struct sigaction before[32];
  for (int number = 1; number < 32; ++number) sigaction(number, NULL, &before[number]);
  mp_set_memory_functions(allocate, NULL, NULL);
  mpfr_set_emin(-3);
  mpfr_set_emax(3);
  mpfr_set_default_prec(77);
  mpfr_flags_restore(MPFR_FLAGS_ERANGE, MPFR_FLAGS_ALL);

  for (int round = 0; round < 10; ++round) use_both();
  ignore_the_rounding_mode();

  void* (*allocator)(size_t) = NULL;
  mp_get_memory_functions(&allocator, NULL, NULL);
  EXPECT(allocator == allocate);
  EXPECT(mpfr_get_emin() == -3 && mpfr_get_emax() == 3 && mpfr_get_default_prec() == 77);
  EXPECT(mpfr_flags_save() == MPFR_FLAGS_ERANGE);
  for (int number = 1; number < 32; ++number) {
    struct sigaction after;
    EXPECT(sigaction(number, NULL, &after) == 0 && after.sa_handler == before[number].sa_handler);
  }
  return 0;
}
