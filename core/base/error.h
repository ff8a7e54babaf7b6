#pragma once

#include <cstddef>
#include <filesystem>
#include <stdexcept>
#include <string>

namespace boresight {

/// Where bad input was found: a file or an option, and a 1-based line (0 for none).
struct Place {
  Place() = default;
  Place(std::string name, std::size_t number = 0) : source(std::move(name)), line(number) {}
  std::string source;
  std::size_t line = 0;

  [[nodiscard]] std::string text() const;
};

[[nodiscard]] Place inFile(const std::filesystem::path& file, std::size_t line = 0);

/// Input that cannot be used. `what()` reads "place: cause. Remedy."
class Error : public std::runtime_error {
 public:
  Error(const Place& place, const std::string& cause, const std::string& remedy);
};

}  // namespace boresight
