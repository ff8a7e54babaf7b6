#include <iostream>

#include <fcntl.h>
#include <unistd.h>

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
  // If a standard stream is closed, the next file that is opened takes its number, and gets what is
  // printed. A stand-in that can only be read makes such writes fail instead.
  for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; ++stream) {
    if (fcntl(stream, F_GETFD) < 0 && open("/dev/null", O_RDONLY) < 0) return 1;
  }
  return boresight::runProgram({argv + 1, argv + argc}, std::cout, std::cerr);
}
