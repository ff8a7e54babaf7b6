#pragma once

#include <filesystem>
#include <map>
#include <mutex>

#include "calib/target/detector.h"

namespace boresight {

/// The user's folder for Boresight's caches; empty if they have none.
[[nodiscard]] std::filesystem::path userCacheFolder();

/// Caches detections by a hash of the image's pixels, for the next run on the same log and target.
/// A cache that is damaged, out of date or cannot be written only costs time.
class DetectionCache {
 public:
  /// An empty `folder` disables the cache. It keeps a reference to the board.
  DetectionCache(const std::filesystem::path& folder, const std::string& log_name,
                 const Board& board);

  /// Thread-safe.
  [[nodiscard]] Detection find(const Image& image);
  [[nodiscard]] std::size_t hits() const { return hits_; }
  void save() const;

 private:
  void load(std::size_t points);

  Detector detector_;
  std::filesystem::path file_;
  std::mutex mutex_;
  std::map<std::uint64_t, Detection> stored_;
  std::map<std::uint64_t, Detection> fresh_;
  std::size_t hits_ = 0;
};

}  // namespace boresight
