#pragma once

#include "io/sim/scenario.h"
#include "tests/support/files.h"

namespace boresight::test {

/// Simulated recordings of one stereo rig, as a user would make them: none holds a calibration.
class AirframeLogs {
 public:
  /// The rig is the template "stereo", with a longer focal length and a late clock.
  explicit AirframeLogs(std::filesystem::path folder, double focal_px = 410.0);

  [[nodiscard]] const Rig& truth() const { return truth_; }

  // Each of these writes a log, and returns its path. The boards' logs hold corners, and no images.
  [[nodiscard]] std::string cameras() const;
  [[nodiscard]] std::string imu() const;
  [[nodiscard]] std::string rest() const;
  [[nodiscard]] std::string flight() const;

 private:
  [[nodiscard]] std::string write(const Scenario& scenario, const char* name) const;

  std::filesystem::path folder_;
  Rig truth_;
};

}  // namespace boresight::test
