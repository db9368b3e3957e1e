/* Contexts on separate threads, null contexts on all at once, and cancellation from another. */
#include <pthread.h>

#include "expect.h"
#include "sample.h"

enum { thread_count = 4, digit_count = 3000000, places = 60000 };

typedef struct {
  int8_t wave[digit_count];
  int8_t mixed[1000];
  uint64_t primes;
  uint64_t mixes;
  char* euler;
  char* offset;
} Results;

static Results results[thread_count + 1];

static void compute(sample_context* context, Results* own) {
  char* text = NULL;
  EXPECT(sample_wave_digits(context, 1, digit_count, own->wave) == SAMPLE_OK);
  EXPECT(sample_mixed_digits(context, 100, sizeof own->mixed, own->mixed) == SAMPLE_OK);
  EXPECT(sample_euler_decimal(context, places, &own->euler) == SAMPLE_OK);
  EXPECT(sample_offset_text(context, "5", &own->offset) == SAMPLE_OK);
  EXPECT(sample_primes_below(context, 20000, &own->primes) == SAMPLE_OK);
  EXPECT(sample_reciprocal_text(context, "0", &text) == SAMPLE_ERROR &&
         strstr(sample_error(context), "zero"));
  for (uint64_t count = 0, mix = 0; count < 1000; ++count) {
    EXPECT(sample_mix(context, count % 16, &mix) == SAMPLE_OK);
    own->mixes += mix;
  }
}

static void* work(void* own) {
  sample_context* context = ((Results*)own - results) % 2 ? sample_context_new() : NULL;
  compute(context, own);
  sample_context_free(context);
  return NULL;
}

static void agree_with_one_thread(void) {
  pthread_t threads[thread_count];
  for (int index = 0; index < thread_count; ++index)
    EXPECT(pthread_create(&threads[index], NULL, work, &results[index]) == 0);
  for (int index = 0; index < thread_count; ++index) pthread_join(threads[index], NULL);

  Results* alone = &results[thread_count];
  sample_context* context = sample_context_new();
  sample_context_set_threads(context, 1);
  compute(context, alone);
  sample_context_free(context);
  for (Results* own = results; own <= alone; ++own) {
    EXPECT(memcmp(own->wave, alone->wave, sizeof own->wave) == 0);
    EXPECT(memcmp(own->mixed, alone->mixed, sizeof own->mixed) == 0);
    EXPECT(own->primes == alone->primes && own->mixes == alone->mixes);
    EXPECT(strcmp(own->euler, alone->euler) == 0 && strcmp(own->offset, alone->offset) == 0);
    sample_free(own->euler);
    sample_free(own->offset);
  }
}

static void* cancel(void* context) {
  sample_context_cancel(context);
  return NULL;
}

/* The cancellation comes sometimes before the call and sometimes during it, and is never lost. */
static void cancel_from_another_thread(void) {
  sample_context* context = sample_context_new();
  for (int round = 0; round < 50; ++round) {
    pthread_t thread;
    uint64_t result = 0;
    EXPECT(pthread_create(&thread, NULL, cancel, context) == 0);
    EXPECT(sample_endless(context, 0, &result) == SAMPLE_CANCELLED);
    pthread_join(thread, NULL);
    EXPECT(sample_mix(context, 100000, &result) == SAMPLE_OK);
  }
  sample_context_free(context);
}

/* Smaller than the scratch space that GMP takes from the stack. */
static void run_on_a_small_stack(void) {
  pthread_attr_t attributes;
  pthread_t thread;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, 48 << 10);
  EXPECT(pthread_create(&thread, &attributes, work, results) == 0);
  pthread_join(thread, NULL);
  pthread_attr_destroy(&attributes);
  sample_free(results->euler);
  sample_free(results->offset);
}

int main(void) {
  agree_with_one_thread();
  cancel_from_another_thread();
  run_on_a_small_stack();
  return 0;
}
