#pragma once

#include <cstdint>
#include <mutex>
#include <span>
#include <string>
#include <vector>

#include "core/image/corner.h"
#include "core/image/image.h"
#include "core/rig/rig.h"
#include "io/log/samples.h"
#include "io/report/finding.h"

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
  bool chosen = false;  ///< Among several of its kind, by the user or the rig.
  /// For a stream that comes from a second log: its axes against those of the first log's IMU.
  Quaterniond log_from_sensor = Quaterniond::Identity();
  /// For an attitude stream that gives the attitude of one particular IMU: that IMU's stream.
  std::string imu = {};
  std::size_t clipped = 0;  ///< The samples that an IMU has itself flagged as clipped.
  /// For an IMU or a range finder: the log's own calibration places another one, and not this.
  bool unplaced = false;
  /// For ground truth without attitudes: where the point that was tracked lies in the IMU's frame.
  std::optional<Vector3d> marker = {};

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
  Modality modality = Modality::kVisual;  ///< A guess from its name and its pictures.

  /// The median time between images; a second if there is only one.
  [[nodiscard]] Nanoseconds usualPeriod() const;
  [[nodiscard]] Stream summary() const {
    return {name, StreamKind::kCamera, times.size(), times.front(), times.back()};
  }
};

/// A second log of the same flight, whose streams have been put on the first one's clock.
struct JoinedSource {
  std::string name;
  std::string method;      ///< How the clocks were aligned, in plain words.
  Nanoseconds offset = 0;  ///< What was added to its stamps, in the middle of the shared time.
  double drift = 0.0;

  [[nodiscard]] std::string text() const { return name + ": " + method; }
};

/// What is known about a log once it is open.
struct LogIndex {
  std::string name;
  bool simulated = false;
  /// False if the images' times are nominal, and only say which were taken together.
  bool stamped = true;
  /// The times count from the first image, as a video's do, and so are of no clock.
  bool from_first_image = false;
  std::vector<Stream> streams;
  std::vector<CameraStream> cameras;
  /// The calibration that the log holds, with one camera for each camera stream.
  Rig rig;
  Findings notices;
  /// Unix time minus the log's time, if its GNSS receiver gives that.
  std::optional<Nanoseconds> to_unix_time;
  std::vector<JoinedSource> joined;

  /// The first stream of that kind, which is the one that is used, or null.
  [[nodiscard]] const Stream* find(StreamKind kind) const;
  /// Throws an Error with that remedy if there is no camera.
  void requireCameras(const std::string& remedy) const;
  [[nodiscard]] bool hasImages() const {
    return std::ranges::any_of(cameras, &CameraStream::has_images);
  }
};

/// What the IMU's first seconds show, which costs little even on a long log.
struct ImuTiming {
  double rate_hz = 0.0;           ///< The usual rate, which gaps do not lower; zero without an IMU.
  std::optional<Finding> bursts;  ///< If its stamps seem to be times of arrival.
};

/// A recording. Images stay on disk until asked for, and any thread may ask at any time.
class Log {
 public:
  Log() = default;
  Log(const Log&) = delete;
  Log& operator=(const Log&) = delete;
  virtual ~Log() = default;

  [[nodiscard]] virtual const LogIndex& index() const = 0;
  /// Throws an Error for an image that is damaged or not of its stream's size.
  [[nodiscard]] virtual Image readImage(std::size_t camera, std::size_t number) const;
  /// Where a user finds that image.
  [[nodiscard]] virtual std::string imageName(std::size_t camera, std::size_t number) const;
  /// For a stream without images, the target's corners, sorted by id.
  [[nodiscard]] virtual std::vector<Corner> readCorners(std::size_t /*camera*/,
                                                        std::size_t /*number*/) const {
    return {};
  }
  /// The samples of one of the index's streams, with from <= time < to.
  [[nodiscard]] virtual Samples readStream(const Stream& /*stream*/, Nanoseconds /*from*/,
                                           Nanoseconds /*to*/) const {
    return {};
  }

  /// The same for the stream of that kind that is used; none if there is no such stream.
  [[nodiscard]] Samples read(StreamKind kind, Nanoseconds from, Nanoseconds to) const;
  [[nodiscard]] std::vector<ImuSample> readImu(Nanoseconds from, Nanoseconds to) const {
    return read(StreamKind::kImu, from, to).imu;
  }
  /// It is measured when it is first asked for.
  [[nodiscard]] const ImuTiming& imuTiming() const;
  /// The IMU's true poses.
  [[nodiscard]] Trajectory readGroundTruth(Nanoseconds from, Nanoseconds to) const {
    return read(StreamKind::kGroundTruth, from, to).poses;
  }

 private:
  mutable std::once_flag imu_measured_;
  mutable ImuTiming imu_timing_;
};

}  // namespace boresight
