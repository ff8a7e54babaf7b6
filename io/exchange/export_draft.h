#pragma once

#include "core/rig/rig.h"
#include "io/exchange/export_rig.h"
#include "io/exchange/lens_refit.h"

namespace boresight {

/// A rig being adapted for export to another program. Each method changes it to meet one of that
/// program's restrictions and warns of what is lost, or throws an Error if that is impossible.
class ExportDraft {
 public:
  /// Throws an Error unless there are cameras, all calibrated. `program` is its name in messages.
  ExportDraft(std::string program, Rig rig, std::optional<double> frame_rate_hz);

  [[nodiscard]] const Rig& rig() const { return rig_; }
  [[nodiscard]] Export& result() { return result_; }

  void addFile(std::string name, std::string text) {
    result_.files.push_back({std::move(name), std::move(text)});
  }
  void warn(const std::string& text) { result_.warnings.push_back(text); }

  /// Leaves out all but the first cameras.
  void keepCameras(std::size_t most);
  void requireOneGroup() const;
  void requireOneSize() const;
  void requireImu() const;
  /// For a program in which the IMU is optional. Returns whether the rig can use it, and warns if
  /// not.
  [[nodiscard]] bool takeImu();

  /// Gives each camera a lens of one of the forms: the same lens if that can be, else the best fit
  /// over the rays up to `widest_angle` from the axis.
  void fitLenses(std::span<const LensForm> forms, double widest_angle);
  void fitLens(std::size_t camera, std::span<const LensForm> forms, double widest_angle);

  /// The first camera's offset, for a program that has only one. Warns of any that differ.
  [[nodiscard]] Nanoseconds takeOneTimeOffset();
  void dropTimeOffsets();
  /// For files that have a time offset only beside the IMU's place.
  void dropOffsetToImu();
  /// The poses of the range finder and of the airframe.
  void dropMounts();
  void dropReadouts();
  void dropMasks();
  /// For files that know cameras only by their order.
  void dropNames();
  /// For a program that subscribes to raw images only.
  void useRawTopics();
  void dropImuMatrices();
  /// For a program that takes pixels back to a plane in front of the camera.
  void warnOfWideViews();
  /// For files that must name a topic for each sensor.
  void warnOfAssumedTopics();
  /// For an estimator that tracks 8-bit images.
  void warnOfThermal();
  /// For an estimator that takes two cameras for a stereo pair.
  void warnUnlessStereo();
  /// The frame rate. If it is not known, returns a default and warns, naming the setting `key`.
  [[nodiscard]] double takeFrameRate(const std::string& key);

 private:
  void warnOfFold(const Camera& camera);

  std::string program_;
  Rig rig_;
  std::optional<double> frame_rate_hz_;
  Export result_;
};

/// The widest angle from the axis over which a lens is refitted: for a program that projects onto a
/// plane in front of the camera, and for one that works on the unit sphere.
inline constexpr double kWidestOnPlane = 89.0 * kDegree;
inline constexpr double kWidestOnSphere = 110.0 * kDegree;

/// Says which lens each camera on a rectified topic has, where that needs saying.
void noteRectifiedTopics(const Rig& rig, Export& result);

/// The name reduced to letters, digits and underscores, for a file or a topic.
[[nodiscard]] std::string plainName(std::string name);
/// The rig's own, or else the customary one.
[[nodiscard]] std::string imageTopicOf(const Camera& camera);
[[nodiscard]] std::string imuTopicOf(const Rig& rig);

/// A YAML list for each row, on lines that begin with `indent`.
[[nodiscard]] std::string formatRows(const Eigen::MatrixXd& matrix, const std::string& indent);
/// The lines of a map of rows, cols and data. With a `type`, "d" or "f", it is an OpenCV matrix.
[[nodiscard]] std::string formatMatrixMap(const std::string& key, const Eigen::MatrixXd& matrix,
                                          const std::string& type = {});

}  // namespace boresight
