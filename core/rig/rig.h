#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/base/names.h"
#include "core/camera/lens.h"
#include "core/image/box.h"
#include "core/image/mask.h"
#include "core/inertial/imu.h"
#include "core/rig/provenance.h"

namespace boresight {

inline constexpr std::size_t kMostCameras = 32;
inline constexpr double kLongestReadoutS = 0.2;

enum class Modality : std::uint8_t { kVisual, kThermal };
inline constexpr EnumNames<Modality, 2> kModalityNames{{"visual", "thermal"}};

/// One kind of image for which a calibration file has a lens: raw or rectified, at one resolution.
struct CameraMode {
  Lens lens;
  int width = 0;  ///< Zero if the file does not say.
  int height = 0;
  bool rectified = false;
  Pose device_from_camera = {};  ///< The device's frame is any that all of its modes share.
};

struct Camera {
  std::string name;
  std::string topic;  ///< The stream of a log that it binds to; may be empty.
  Modality modality = Modality::kVisual;
  int width = 0;
  int height = 0;
  std::optional<Lens> lens;  ///< Empty until calibrated.
  Pose body_from_camera;
  Nanoseconds time_offset = 0;  ///< t_imu = t_camera + time_offset, at the middle row.
  /// Until the cameras are placed against the IMU, poses hold only between those of one group.
  int group = 0;
  /// From the exposure of the top row to that of the bottom one: zero for a global shutter, and
  /// negative for a sensor that is read upwards.
  double readout_s = 0.0;
  PerCameraValue<Provenance> provenance = {};
  std::vector<Mask> masks = {};
  /// For an imported camera whose lens depends on the stream that it reads: all that its file
  /// offers, the present lens included. A rig file does not store them.
  std::vector<CameraMode> modes = {};

  /// The share of the readout by which a row is exposed after the middle one: -1/2 to 1/2.
  [[nodiscard]] double readoutShare(double row) const { return row / (height - 1) - 0.5; }
  [[nodiscard]] Box imageBox() const { return {0, 0, width, height}; }
  /// The pixel of a point in this camera's frame, if it falls inside the image.
  [[nodiscard]] std::optional<Vector2d> see(const Vector3d& point,
                                            Matrix23d* by_point = nullptr) const;

  /// Bearings along the edge of its view, clockwise from the top-left corner and equally many for
  /// each side. A camera without a lens is given a horizontal view of 90 degrees.
  [[nodiscard]] std::vector<Vector3d> viewOutline() const;
};

/// Features inside the parent's box are tracked into the child, which detects outside its own.
struct Overlap {
  std::string parent;
  std::string child;
  Box parent_box;
  Box child_box;

  bool operator==(const Overlap&) const = default;
};

/// What the cameras' poses are given in.
enum class BodyFrame : std::uint8_t {
  kImu,
  kCameras,  ///< A frame fixed to the cameras: where the IMU sits is not known.
};
inline constexpr EnumNames<BodyFrame, 2> kBodyFrameNames{{"imu", "cameras"}};

struct Rig {
  std::vector<Camera> cameras;
  BodyFrame body = BodyFrame::kImu;
  std::optional<Imu> imu;
  /// A forest. Where it is not stated, it is computed from the calibration.
  std::optional<std::vector<Overlap>> overlaps;
  /// The range finder measures along its z axis. If its pose is not stated, it is the first
  /// camera's.
  std::optional<Pose> body_from_range_finder = {};
  /// False for a format that cannot say which cameras are thermal.
  bool states_modality = true;
  /// False for a format that has the IMU's noise but not its rate, which is then only assumed.
  bool states_imu_rate = true;

  [[nodiscard]] std::optional<std::size_t> findCamera(const std::string& name) const;
  /// As findCamera, but an unknown name is an Error.
  [[nodiscard]] std::size_t cameraNumber(const std::string& name) const;
  [[nodiscard]] std::vector<std::string> cameraNames() const;
  /// Whether the pose between the two is known.
  [[nodiscard]] bool places(const Camera& a, const Camera& b) const {
    return body == BodyFrame::kImu || a.group == b.group;
  }
  /// Drops every other camera. One that loses its stated parent is linked anew from the
  /// calibration. An unknown name is an Error.
  void keepCameras(const std::vector<std::string>& names);
};

/// What is wrong with a rig, in the words of an Error.
struct RigFault {
  std::string cause;
  std::string remedy;
};

/// What the rig lacks for estimating its motion, if anything.
[[nodiscard]] std::optional<RigFault> findFlightFault(const Rig& rig);

}  // namespace boresight
