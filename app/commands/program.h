#pragma once

#include <iosfwd>
#include <string>
#include <vector>

namespace boresight {

/// The whole command line. Returns the exit status: 0 done, 1 failed, 2 wrong usage.
int runProgram(std::vector<std::string> arguments, std::ostream& out, std::ostream& err);

}  // namespace boresight
