#include <iostream>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "app/commands/program.h"

int main(int argc, char** argv) {
#ifdef __GLIBC__
  // Images come and go at every frame. By default each is given back to the system and faulted in
  // again.
  mallopt(M_MMAP_THRESHOLD, 16 << 20);
  mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
  return boresight::runProgram({argv + 1, argv + argc}, std::cout, std::cerr);
}
