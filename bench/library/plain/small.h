#pragma once

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

uint64_t plain_product(uint64_t a, uint64_t b);
uint64_t plain_cantor(uint64_t a, uint64_t b);
uint64_t plain_mix(uint64_t a, uint64_t b);
uint64_t plain_steps(uint64_t a, uint64_t b);
uint64_t plain_root(uint64_t a, uint64_t b);

#ifdef __cplusplus
}
#endif
