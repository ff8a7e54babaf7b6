#pragma once

#include <sstream>

#include <nlohmann/json.hpp>

#include "app/commands/program.h"

namespace boresight::test {

struct Outcome {
  int status = 0;
  std::string out;
  std::string err;

  [[nodiscard]] nlohmann::json json() const { return nlohmann::json::parse(out); }
};

inline Outcome program(const std::vector<std::string>& arguments) {
  std::ostringstream out;
  std::ostringstream err;
  const int status = runProgram(arguments, out, err);
  return {status, out.str(), err.str()};
}

}  // namespace boresight::test
