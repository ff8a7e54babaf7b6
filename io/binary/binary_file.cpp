#include "io/binary/binary_file.h"

#include <cerrno>

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include "core/text/files.h"

namespace boresight {

BinaryFile::BinaryFile(const std::filesystem::path& file, const std::filesystem::path& name)
    : place_(inFile(name.empty() ? file : name)) {
  size_ = openForReading(file).seekg(0, std::ios::end).tellg();
  descriptor_ = open(file.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor_ < 0) {
    throw Error(place_, "cannot be read: " + std::generic_category().message(errno),
                "Check its permissions");
  }
}

BinaryFile::~BinaryFile() { close(descriptor_); }

std::string BinaryFile::read(std::uint64_t offset, std::uint64_t size) const {
  std::string bytes(std::min(size, size_ - std::min(offset, size_)), '\0');
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t got =
        pread(descriptor_, &bytes[done], bytes.size() - done, static_cast<off_t>(offset + done));
    if (got < 0 && errno == EINTR) continue;
    if (got <= 0) {
      throw Error(
          place_,
          fmt::format("reading stopped at byte {}: {}", offset + done,
                      got == 0 ? "the file has shrunk" : std::generic_category().message(errno)),
          "Check the disk, and copy the file again");
    }
    done += got;
  }
  return bytes;
}

std::uint64_t BinaryFile::writtenSize() const {
  constexpr std::uint64_t kShortestRun = 512;
  constexpr std::uint64_t kStep = 1U << 16U;
  std::uint64_t end = size_;
  while (end > 0) {
    const std::uint64_t start = end - std::min(end, kStep);
    const std::size_t last = read(start, end - start).find_last_not_of('\0');
    end = start + (last == std::string::npos ? 0 : last + 1);
    if (end > start) break;
  }
  return size_ - end < kShortestRun ? size_ : end;
}

void BinaryFile::setReadAhead(bool on) const {
  posix_fadvise(descriptor_, 0, 0, on ? POSIX_FADV_NORMAL : POSIX_FADV_RANDOM);
}

std::string headOfFile(const std::filesystem::path& file) {
  try {
    return BinaryFile(file).read(0, 16);
  } catch (const Error&) {
    return {};
  }
}

std::string formatBytes(std::uint64_t size) {
  if (size < 10'000) return fmt::format("{} bytes", size);
  const auto bytes = static_cast<double>(size);
  if (size < 1'000'000) return fmt::format("{:.0f} kB", bytes / 1e3);
  return size < 1'000'000'000 ? fmt::format("{:.1f} MB", bytes / 1e6)
                              : fmt::format("{:.2f} GB", bytes / 1e9);
}

}  // namespace boresight
