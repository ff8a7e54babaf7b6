#include <iostream>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "app/commands/program.h"

int main(int argc, char** argv) {
#ifdef __GLIBC__
  // Images are allocated and freed at every frame. By default glibc would return each to the system
  // and page-fault it in again, so its thresholds are raised.
  mallopt(M_MMAP_THRESHOLD, 16 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
  return boresight::runProgram({argv + 1, argv + argc}, std::cout, std::cerr);
}
