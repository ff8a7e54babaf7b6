#pragma once

#include <filesystem>
#include <memory>
#include <vector>

#include "io/bag/bag_file.h"
#include "io/binary/unpack.h"

namespace boresight {

/// By content: a ROS 1 bag, an MCAP or SQLite file, or a file packed with zstd or lz4.
[[nodiscard]] bool isBagFile(const std::filesystem::path& file);

/// The open files of a bag that may be split.
class BagParts {
 public:
  /// Scans each file in turn, and gives its number to `visit`. A file that cannot be read at all is
  /// an Error if it is the only one, and else a notice.
  BagParts(std::span<const std::filesystem::path> files,
           const std::function<std::size_t(const BagTopic&)>& wanted,
           const std::function<void(std::size_t, const BagMessage&)>& visit, Findings& notices,
           const Progress& progress);

  /// A whole message, unpacked if it was compressed on its own. Throws Malformed.
  [[nodiscard]] std::string read(std::size_t part, const MessagePlace& place,
                                 Serialisation serialisation) const;

 private:
  std::vector<std::unique_ptr<UnpackedFile>> unpacked_;
  std::vector<std::unique_ptr<BagFile>> files_;
};

}  // namespace boresight
