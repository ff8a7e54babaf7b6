#include <iostream>

#include "app/commands/program.h"

int main(int argc, char** argv) {
  return boresight::runProgram({argv + 1, argv + argc}, std::cout, std::cerr);
}
