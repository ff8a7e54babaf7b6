#include "calib/target/detection_cache.h"

#include <algorithm>
#include <cstdlib>
#include <utility>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "core/text/files.h"
#include "io/diagnostics/diagnostics.h"
#include "io/output/atomic_file.h"

namespace boresight {
namespace {

namespace fs = std::filesystem;

constexpr std::uintmax_t kLargestCache = 1U << 28U;
constexpr std::size_t kMostCaches = 20;
constexpr const char* kCacheExtension = ".corners";

std::string checksumOf(std::string_view bytes) {
  return fmt::format("{:016x}", std::hash<std::string_view>()(bytes));
}

/// Another build of the program may detect differently.
std::string programStamp() {
  std::error_code error;
  return std::to_string(fs::last_write_time("/proc/self/exe", error).time_since_epoch().count());
}

void dropOldestCaches(const fs::path& folder) {
  std::vector<std::pair<fs::file_time_type, fs::path>> caches;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    if (entry.path().extension() == kCacheExtension)
      caches.emplace_back(entry.last_write_time(), entry.path());
  }
  std::ranges::sort(caches, std::greater());
  for (std::size_t i = kMostCaches; i < caches.size(); ++i) fs::remove(caches[i].second);
}

}  // namespace

fs::path userCacheFolder() {
  for (const auto& [variable, below] :
       {std::pair("XDG_CACHE_HOME", "boresight"), {"HOME", ".cache/boresight"}}) {
    if (const char* root = std::getenv(variable); root != nullptr && *root == '/')
      return fs::path(root) / below;
  }
  return {};
}

DetectionCache::DetectionCache(const fs::path& folder, const std::string& log_name,
                               const Board& board)
    : detector_(board) {
  if (folder.empty()) return;
  file_ = folder /
          (checksumOf(programStamp() + log_name + formatTarget(board.target())) + kCacheExtension);
  try {
    load(board.points().size());
  } catch (const std::exception&) {
    stored_.clear();
  }
}

void DetectionCache::load(std::size_t points) {
  const std::string bytes = readBytes(file_, kLargestCache);
  const std::string_view body = std::string_view(bytes).substr(16);
  if (!bytes.starts_with(checksumOf(body))) return;
  for (const nlohmann::json& entry : nlohmann::json::from_cbor(body)) {
    Detection& found = stored_[entry.at(0)];
    found = {{},          entry.at(1), entry.at(2),
             entry.at(3), entry.at(4), {entry.at(5).get<int>(), entry.at(6).get<int>()}};
    for (const auto& [id, x, y] : entry.at(7).get<std::vector<std::tuple<int, double, double>>>()) {
      if (id >= 0 && std::cmp_less(id, points)) found.corners.push_back({id, {x, y}});
    }
  }
}

Detection DetectionCache::find(const Image& image) {
  if (file_.empty()) return detector_.find(image);
  const std::uint64_t key =
      std::hash<std::string_view>()({reinterpret_cast<const char*>(image.pixels.data()),
                                     image.pixels.size() * sizeof(image.pixels[0])}) +
      32 * image.width + image.bit_depth;
  const auto known = stored_.find(key);
  Detection found = known != stored_.end() ? known->second : detector_.find(image);
  const std::scoped_lock lock(mutex_);
  hits_ += known != stored_.end() ? 1 : 0;
  if (known == stored_.end()) fresh_[key] = found;
  return found;
}

void DetectionCache::save() const {
  if (!file_.empty())
    logDebug(fmt::format("Detection cache {}: {} images known, {} new", file_.string(), hits_,
                         fresh_.size()));
  if (fresh_.empty()) return;
  nlohmann::json entries;
  for (const auto* detections : {&stored_, &fresh_}) {
    for (const auto& [key, found] : *detections) {
      nlohmann::json corners = nlohmann::json::array();
      for (const auto& [id, pixel] : found.corners) corners.push_back({id, pixel.x(), pixel.y()});
      entries.push_back({key, found.polarity, found.mirrored, found.blur_px, found.disc_radius_m,
                         found.extent.x(), found.extent.y(), corners});
    }
  }
  std::string body;
  nlohmann::json::to_cbor(entries, body);
  try {
    writeFile(file_, checksumOf(body) + body);
    dropOldestCaches(file_.parent_path());
  } catch (const std::exception& error) {
    logDiagnostic(DiagnosticLevel::kWarning,
                  std::string("The detection cache was not saved: ") + error.what());
  }
}

}  // namespace boresight
