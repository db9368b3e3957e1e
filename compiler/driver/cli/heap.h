#pragma once

#include <cstddef>

// Left to itself, malloc has each large temporary faulted in anew, a small page at a time, and that can take
// longer than the arithmetic. The cure changes the whole process, so it is not for a library.
namespace primrec::driver {

// Makes the heap grow in long strides and keep what is freed, unless address space is short.
void tune_heap();

// Asks for huge pages under a large new block and the heap after it, and returns the block.
void* in_huge_pages(void* block, std::size_t size);

}  // namespace primrec::driver
