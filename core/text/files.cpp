#include "core/text/files.h"

#include <cerrno>

#include <fmt/core.h>

#include "core/base/error.h"

namespace boresight {
namespace {

std::error_code lastError() { return {errno, std::generic_category()}; }

}  // namespace

std::ifstream openForReading(const std::filesystem::path& file) {
  std::error_code error;
  const auto status = std::filesystem::status(file, error);
  if (status.type() == std::filesystem::file_type::not_found) {
    throw Error(inFile(file), "no such file", "Check the path");
  }
  if (!error && !std::filesystem::is_regular_file(status)) {
    throw Error(inFile(file), "this is a folder or a device", "Name a file");
  }
  std::ifstream stream(file, std::ios::binary);
  if (!stream) {
    throw Error(inFile(file), "cannot be read: " + lastError().message(), "Check its permissions");
  }
  return stream;
}

std::string readBytes(const std::filesystem::path& file, std::uintmax_t max_bytes) {
  std::ifstream stream = openForReading(file);
  const std::uintmax_t size = std::filesystem::file_size(file);
  if (size > max_bytes) {
    throw Error(inFile(file),
                fmt::format("{} MiB is past the limit of {} MiB for this kind of file", size >> 20U,
                            max_bytes >> 20U),
                "Check that it is the file you meant");
  }
  std::string bytes(size, '\0');
  if (!stream.read(bytes.data(), static_cast<std::streamsize>(size))) {
    throw Error(inFile(file), "reading stopped before the end",
                "Check the disk, and copy the file again");
  }
  return bytes;
}

}  // namespace boresight
