#pragma once

#include <map>
#include <string>
#include <vector>

#include "estimator/report.h"
#include "io/log/playback.h"
#include "workbench/events/event_kinds.h"
#include "workbench/map/loops.h"

namespace boresight {

/// A stretch of a flight that is worth a look.
struct Event {
  EventKind kind = EventKind::kStarting;
  std::string camera;  ///< Empty if it concerns the whole rig.
  double start_s = 0.0;
  double end_s = 0.0;
  std::string message;  ///< The cause.
  double size = 0.0;    ///< Merged events keep the message of the largest, or the latest of equals.
};

/// Turns the reports of a flight, in order, into events.
class EventLog {
 public:
  void add(const Playback& playback, const FrameReport& report);

  /// Adds an event for a loop that the last report's keyframe has closed.
  void addLoop(const Playback& playback, const Loop& loop);

  /// Appends those events of an earlier run that start after the last report, for display.
  void continueWith(std::span<const Event> earlier);

  /// In the order of their start.
  [[nodiscard]] const std::vector<Event>& all() const { return events_; }

 private:
  struct CameraTiming {
    double period_s;
    double last_image_s;
    double last_pause_s;
    double rejected_share = 0.0;  ///< The share of its features rejected in about the last second.
  };

  /// Extends the last event of that kind and camera if it is recent, else begins one.
  void mark(const Event& event);
  /// Marks the event once its condition has held for `least_s`, dated from when that began.
  void markIfLasting(bool holds, double least_s, Event event);
  void addStatus(const FrameReport& report, double now_s);
  void addScale(const FrameReport& report, double now_s);
  void addImu(const Playback& playback, const FrameReport& report, double now_s);
  /// Adds events for gyroscope scale errors and for cameras that move against the IMU.
  void addFoundErrors(const FrameReport& report, double now_s);
  void addAids(const FrameReport& report, double now_s);
  void addFlatField(FlatFieldDecision decision, double now_s);

  // These are in camera_events.cpp.
  void addCameras(const Playback& playback, const FrameReport& report, double now_s);
  void addTiming(const Camera& camera, const CameraReport& report, CameraTiming& timing,
                 double now_s);
  void addFixedFeatures(const std::string& name, const CameraReport& report, double now_s);
  void addOutliers(const std::string& name, const CameraReport& report, CameraTiming& timing,
                   double now_s);
  void addCalibration(const Camera& camera, const CameraReport& report, double now_s);
  void addPicture(const Camera& camera, const CameraReport& report, double now_s);

  std::vector<Event> events_;
  std::vector<CameraTiming> timings_;
  std::map<std::pair<EventKind, std::string>, double> held_since_s_;
  double last_frame_s_ = 0.0;
  bool restarting_ = false;
  std::optional<Vector3d> start_;  ///< The position at the last start.
  double furthest_m_ = 0.0;        ///< The greatest distance from `start_` so far.
  /// Exponential moving averages of the squared vibration, relative to its limit.
  double gyro_vibration_ = 0.0;
  double accel_vibration_ = 0.0;
};

}  // namespace boresight
