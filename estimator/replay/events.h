#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/log/playback.h"
#include "estimator/report.h"

namespace boresight {

enum class EventKind : std::uint8_t {
  kStarting,
  kAtRest,
  kCoasting,
  kRestart,
  kLowTexture,
  kImuGap,
  kFrozen,
  kNoImages,
  kNoRange,
  kRangeRejected,
  kNoBarometer,
  kBarometerRejected,
  kBaroModelUnused,
  kNoHeading,
  kHeadingRejected,
  kFlatField,
  kFlatFieldDeferred,
};
inline constexpr EnumNames<EventKind, 17> kEventKindNames{
    {"starting", "at_rest", "coasting", "restart", "low_texture", "imu_gap", "frozen", "no_images",
     "no_range", "range_rejected", "no_barometer", "barometer_rejected", "baro_model_unused",
     "no_heading", "heading_rejected", "flat_field", "flat_field_deferred"}};

/// A stretch of a flight that is worth a look.
struct Event {
  EventKind kind = EventKind::kStarting;
  std::string camera;  ///< Empty if it concerns the whole rig.
  double start_s = 0.0;
  double end_s = 0.0;
  std::string message;
};

/// Turns the reports of a flight, in order, into events.
class EventLog {
 public:
  void add(const Playback& playback, const FrameReport& report);

  /// By their start.
  [[nodiscard]] const std::vector<Event>& events() const { return events_; }

  /// The time of the last report.
  [[nodiscard]] double reachedSeconds() const { return last_frame_s_; }

 private:
  /// Extends the last event of that kind and camera if it is recent, else begins one.
  void mark(const Event& event);
  void addCameras(const Rig& rig, const FrameReport& report, double now_s);
  void addAids(const FrameReport& report, double now_s);
  void addFlatField(FlatFieldDecision decision, double now_s);

  std::vector<Event> events_;
  std::vector<double> last_images_s_;
  std::vector<double> last_pauses_s_;
  double last_frame_s_ = 0.0;
  bool restarting_ = false;
};

}  // namespace boresight
