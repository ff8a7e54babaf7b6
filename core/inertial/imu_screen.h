#pragma once

#include <optional>
#include <span>
#include <utility>

#include "core/base/queue.h"
#include "core/inertial/imu.h"

namespace boresight {

/// What was found wrong with a gyroscope or an accelerometer, in its own unit.
struct SensorFaults {
  double spike = 0.0;       ///< How far a lone sample leapt; zero if none did.
  double clipped_at = 0.0;  ///< The reading that an axis could not exceed; zero if none did.
  bool frozen = false;      ///< It repeats one reading, or the accelerometer reads zero.
};

struct ImuFaults {
  SensorFaults gyro;
  SensorFaults accel;
};

struct ScreenedSample {
  ImuSample sample;  ///< With a guess in place of each reading that is missing.
  ImuDoubt doubt;    ///< The extra noise variance due to those guesses.
};

/// Finds spikes and clipped or frozen samples, and treats them as missing.
///
/// A missing reading is replaced by an estimate, such as the recent mean, and its noise is inflated
/// so that the cameras decide the motion. A spike is a single sample that leaps away from quiet
/// neighbours. A real impact rings on for several samples, and so passes.
class ImuScreen {
 public:
  /// A suspect sample waits for this many more. Others pass at once.
  static constexpr std::size_t kLookAhead = 2;

  /// Takes raw, finite samples in the order of time.
  void add(const ImuSample& sample) { waiting_.push(sample); }
  /// The oldest sample, once it has been judged. With `mend` off it is judged but not changed.
  [[nodiscard]] std::optional<ScreenedSample> next(bool mend = true);

  /// Returns the faults in the samples judged since the last call.
  [[nodiscard]] ImuFaults takeFaults() { return std::exchange(faults_, {}); }

 private:
  class Sensor {
   public:
    /// In the sensor's unit.
    struct Limits {
      double least_range;  ///< The smallest full-scale range of any sensor.
      double usual_range;  ///< The widest that most sensors have.
      double least_spike;
      double change_per_s;  ///< The assumed rate of change of a missing signal.
      bool can_read_zero;
    };
    struct Reading {
      Vector3d value;
      Vector3d doubt = Vector3d::Zero();  ///< As in ImuDoubt.
    };

    explicit Sensor(const Limits& limits) : limits_(limits) {}

    /// `ahead` holds the reading to be judged, and those that have come since.
    [[nodiscard]] bool needsMore(std::span<const Vector3d> ahead) const;
    [[nodiscard]] Reading judge(std::span<const Vector3d> ahead, double step_s,
                                SensorFaults& faults);

   private:
    [[nodiscard]] double leapLimit() const;
    /// How far the signal may have moved from its last mean after being missing for `span_s`.
    [[nodiscard]] double strayAfter(double span_s) const;
    [[nodiscard]] bool atPeak(double reading, int axis) const;
    [[nodiscard]] bool isSpike(std::span<const Vector3d> ahead) const;
    [[nodiscard]] bool isClipped(std::span<const Vector3d> ahead, int axis);
    [[nodiscard]] bool isFrozen(const Vector3d& reading, double step_s);
    /// The density that brings the variance of the fault's integral up to (sigma * span)^2.
    [[nodiscard]] double doubtFor(int axis, double sigma, double span_s, double step_s);
    void learn(const Vector3d& reading, double step_s);

    Limits limits_;
    std::optional<Vector3d> last_raw_;
    /// The next three fields cover only the good readings.
    std::optional<Vector3d> last_;
    Vector3d mean_ = Vector3d::Zero();
    double step_variance_ = 0.0;  ///< The mean squared change between consecutive readings.
    double learned_ = 0.0;        ///< The number of readings behind `step_variance_`.

    Vector3d peak_ = Vector3d::Zero();  ///< The largest size that each axis has read.
    Eigen::Vector3i times_at_peak_ = Eigen::Vector3i::Zero();
    Vector3d clipped_s_ = Vector3d::Zero();
    Vector3d booked_variance_ = Vector3d::Zero();

    int repeats_ = 0;
    double repeated_s_ = 0.0;
    /// The fraction of a working sensor's readings that repeat the last.
    double repeat_share_ = 0.5;
    double changes_ = 0.0;  ///< The number of readings behind `repeat_share_`.
    Vector3d mean_before_repeats_ = Vector3d::Zero();
  };

  Queue<ImuSample> waiting_;
  std::optional<Nanoseconds> last_time_;
  // The least ranges are a little under the smallest that sensors are set to: 125 deg/s and 2 g.
  Sensor gyro_{{2.0, 2000.0 * kDegree, 1.0, 3.0, true}};
  Sensor accel_{{1.9 * kGravity, 16.0 * kGravity, 2.0 * kGravity, 10.0, false}};
  ImuFaults faults_;
};

}  // namespace boresight
