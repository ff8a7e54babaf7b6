#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "core/base/notice.h"
#include "core/geometry/trajectory.h"
#include "core/image/corner.h"
#include "core/image/image.h"
#include "core/rig/rig.h"

namespace boresight {

enum class StreamKind : std::uint8_t {
  kCamera,
  kImu,
  kRange,
  kBarometer,
  kAttitude,
  kGnss,
  kGroundTruth
};
inline constexpr EnumNames<StreamKind, 7> kStreamKindNames{
    {"camera", "imu", "range", "barometer", "attitude", "gnss", "ground_truth"}};

struct Stream {
  std::string name;
  StreamKind kind = StreamKind::kCamera;
  std::size_t count = 0;
  Nanoseconds first = 0;
  Nanoseconds last = 0;

  /// The mean rate; zero for a single sample.
  [[nodiscard]] double rateHz() const {
    return last > first ? static_cast<double>(count - 1) / toSeconds(last - first) : 0.0;
  }
};

struct CameraStream {
  std::string name;
  int width = 0;
  int height = 0;
  int bit_depth = 8;
  std::vector<Nanoseconds> times;  ///< Strictly increasing, and never empty.
  bool false_colour = false;       ///< Its pictures were drawn in a rainbow palette.
  bool has_images = true;  ///< Otherwise only a target's corners, and its size may be a guess.

  [[nodiscard]] Stream summary() const {
    return {name, StreamKind::kCamera, times.size(), times.front(), times.back()};
  }
};

/// What is known about a log once it is open.
struct LogIndex {
  std::string name;
  bool simulated = false;
  /// False if the images' times are nominal, and only say which were taken together.
  bool stamped = true;
  std::vector<Stream> streams;
  std::vector<CameraStream> cameras;
  /// The calibration that the log holds, with one camera for each camera stream.
  Rig rig;
  Notices notices;

  /// The first stream of that kind, or null.
  [[nodiscard]] const Stream* find(StreamKind kind) const;
  [[nodiscard]] bool hasImages() const {
    return std::ranges::any_of(cameras, &CameraStream::has_images);
  }
};

/// A recording. Samples stay on disk until asked for, and any thread may ask at any time.
class Log {
 public:
  Log() = default;
  Log(const Log&) = delete;
  Log& operator=(const Log&) = delete;
  virtual ~Log() = default;

  [[nodiscard]] virtual const LogIndex& index() const = 0;
  /// Throws an Error for an image that is damaged or not of its stream's size.
  [[nodiscard]] virtual Image readImage(std::size_t camera, std::size_t number) const = 0;
  /// Where a user finds that image.
  [[nodiscard]] virtual std::string imageName(std::size_t camera, std::size_t number) const;
  /// What a stream without images has in their place, by id.
  [[nodiscard]] virtual std::vector<Corner> readCorners(std::size_t /*camera*/,
                                                        std::size_t /*number*/) const {
    return {};
  }
  /// The samples with from <= time < to.
  [[nodiscard]] virtual std::vector<ImuSample> readImu(Nanoseconds from, Nanoseconds to) const = 0;
  /// The IMU's true poses with from <= time < to.
  [[nodiscard]] virtual Trajectory readGroundTruth(Nanoseconds from, Nanoseconds to) const = 0;
};

}  // namespace boresight
