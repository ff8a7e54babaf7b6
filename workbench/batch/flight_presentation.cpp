#include "workbench/batch/flight_presentation.h"

#include <fmt/format.h>

#include "calib/camera/lens_fit.h"
#include "core/base/statistics.h"
#include "io/log/trajectory_file.h"
#include "workbench/batch/flight_findings.h"
#include "workbench/batch/flight_json.h"

namespace boresight {
namespace {

constexpr std::size_t kMostFlightPoints = 2000;

std::string verdictOn(const JudgedValue& judged) {
  if (judged.significant) return "changed";
  if (!judged.observed) return "not observed";
  if (std::isnan(judged.change)) return "measured";
  return std::abs(judged.change) > kSignificantDeviations * judged.deviation
             ? "within the model's error"
             : "as in the rig";
}

/// What the calibration has for that value, such as "1.2 ms".
std::string describeSolved(const Camera& camera, CameraValue value) {
  const Lens& lens = camera.lens.value();
  const auto shown = [](const Eigen::VectorXd& numbers, int decimals, const char* unit) {
    const Eigen::VectorXd rounded =
        numbers.unaryExpr([decimals](double number) { return roundedTo(decimals, number); });
    return fmt::format("{:.{}f}{}", fmt::join(rounded.begin(), rounded.end(), ", "), decimals,
                       unit);
  };
  const auto one = [](double number) { return Eigen::VectorXd::Constant(1, number); };
  const PerCameraValue<std::string> texts{
      {shown(one(1e3 * toSeconds(camera.time_offset)), 1, " ms"),
       shown(one(1e3 * camera.readout_s), 1, " ms"),
       shown(anglesOf(camera.body_from_camera.rotation) / kDegree, 1, "°"),
       shown(1e3 * camera.body_from_camera.translation, 0, " mm"),
       shown(one(centralFocalPx(lens)), 1, " px"),
       shown(Vector2d(&lens.parameters()[2]), 1, " px")}};
  return texts[value];
}

Table changesTable(const FlightCalibration& calibration) {
  Table table{{"Value", "Result", "Change ± 1σ", "Verdict"}, {}};
  const auto add = [&](const std::string& name, const std::string& result, CameraValue unit,
                       const JudgedValue& judged) {
    table.rows.push_back(
        {name, result, describeChange(unit, judged.change, judged.deviation), verdictOn(judged)});
  };
  for (const FlightCamera& one : calibration.cameras) {
    for (const CameraValue value : kCameraValues) {
      JudgedValue judged = one.judged.values[value];
      // A camera that has no calibration states no readout time either.
      if (!one.before.lens && value == CameraValue::kReadout)
        judged = {judged.deviation, NAN, judged.observed};
      const std::string solved = describeSolved(one.camera, value);
      add(one.camera.name + ": " + titleOf(value), solved, value, judged);
      if (!judged.observed && std::isfinite(judged.change) && !calibration.guessed &&
          one.before.lens && solved != describeSolved(one.before, value))
        table.rows.back().back() = "partly observed";
    }
    add(one.camera.name + ": distortion", {}, CameraValue::kPrincipalPoint, one.judged.distortion);
  }
  for (const JudgedPair& pair : calibration.pairs) {
    const std::string names = calibration.cameras[pair.first].camera.name + " to " +
                              calibration.cameras[pair.second].camera.name;
    add(names + ": baseline", fmt::format("{:.1f} mm", 1e3 * pair.length_m), CameraValue::kPosition,
        pair.baseline);
    add(names + ": rotation", {}, CameraValue::kRotation, pair.rotation);
  }
  const auto add_gain = [&](const std::string& name, const JudgedValue& gain) {
    table.rows.push_back(
        {"IMU: " + name,
         calibration.matrices_taken ? fmt::format("× {:.3f}", 1.0 + gain.change) : "not applied",
         fmt::format("{:.2f} ± {:.2f}%", 100.0 * gain.change, 100.0 * gain.deviation),
         calibration.before.imu || !gain.observed ? verdictOn(gain) : "measured"});
  };
  for (std::size_t i = 0; i < 3; ++i)
    add_gain(fmt::format("gyroscope's scale about {}", "xyz"[i]), calibration.gyro_axes.at(i));
  add_gain("accelerometer's scale", calibration.accel_scale);
  for (std::size_t i = 0; i < 3; ++i) {
    if (const JudgedValue& axis = calibration.accel_axes.at(i); axis.significant)
      add_gain(fmt::format("accelerometer's scale along {}", "xyz"[i]), axis);
  }
  if (calibration.matrices_taken)
    table.rows.push_back({"IMU: scale and misalignment as a whole", "", "", "changed"});
  return table;
}

ResultSection flightOverview(const FlightCalibration& calibration) {
  ResultSection section{"Summary"};
  if (!calibration.solved) return section;
  Table table{{"Camera", "Model", "Views", "Features", "RMS"}, {}};
  for (const FlightCamera& one : calibration.cameras)
    table.rows.push_back(
        {one.camera.name, kLensModelNames[one.camera.lens.value().model()],
         std::to_string(one.views), std::to_string(one.errors.count),
         one.errors.count > 0 ? fmt::format("{:.2f} px", one.errors.rmsPx()) : "–"});
  section.tables = {table};
  if (const std::optional<HeldOutCheck>& check = calibration.held_out) {
    Table& held = section.tables.emplace_back(
        Table{{fmt::format("The last {:.0f} s, with", check->length_s), "RMS", "Cost"}, {}});
    for (const auto& [name, fit] :
         {std::pair("a calibration from the earlier part", check->from_rest),
          {"a calibration from this part", check->from_itself},
          {"the result", check->from_all},
          {"the present rig", check->stated}}) {
      if (std::isfinite(fit.cost))
        held.rows.push_back({name, fmt::format("{:.2f} px", fit.rms_px),
                             fmt::format("{:.2f} ×", fit.cost / check->from_itself.cost)});
    }
  }
  section.charts = {reprojectionChart(calibration)};
  return section;
}

Table flightCameraTable(const FlightCamera& one, bool placed) {
  const Camera& camera = one.camera;
  const Camera& before = one.before;
  const Eigen::VectorXd& deviations = one.judged.deviations;
  ParameterRows rows(before.lens.has_value(), camera.name + " in the IMU's frame");
  const auto old = [](bool known, double value) {
    return known ? std::optional(value) : std::nullopt;
  };
  const Vector6d now = stepBetween({}, camera.body_from_camera);
  const Vector6d then = stepBetween({}, before.body_from_camera);
  for (int axis = 0; axis < 3; ++axis)
    rows.add(fmt::format("Position {} (mm)", "xyz"[axis]), 1e3 * now[3 + axis],
             1e3 * deviations[kMountShift + axis], old(placed, 1e3 * then[3 + axis]));
  for (int axis = 0; axis < 3; ++axis)
    rows.add(fmt::format("Rotation vector {} (°)", "xyz"[axis]), now[axis] / kDegree,
             deviations[kMountTurn + axis] / kDegree, old(placed, then[axis] / kDegree));
  rows.add("Time offset (ms)", 1e3 * toSeconds(camera.time_offset),
           1e3 * deviations[kTimeOffsetPart], old(placed, 1e3 * toSeconds(before.time_offset)));
  rows.add("Readout time (ms)", 1e3 * camera.readout_s, 1e3 * deviations[kReadoutPart],
           1e3 * before.readout_s);
  const Lens& lens = camera.lens.value();
  const bool same_model = before.lens && before.lens->model() == lens.model();
  const std::vector<std::string> names = lensParameterNames(lens.model());
  for (std::size_t i = 0; i < names.size(); ++i)
    rows.add(names[i] + (i < 4 ? " (px)" : ""), lens.parameters()[i],
             deviations[kLensPart + static_cast<int>(i)],
             same_model ? std::optional(before.lens->parameters()[i]) : std::nullopt);
  return rows.table();
}

ResultSection flightImuSection(const FlightCalibration& calibration) {
  Table matrices{{"Less the identity (%)", "x", "y", "z"}, {}};
  const auto add = [&](const char* sensor, const Matrix3d& matrix, const Matrix3d& deviations) {
    for (int row = 0; row < 3; ++row) {
      std::vector<std::string>& cells = matrices.rows.emplace_back(
          std::vector{fmt::format("{} matrix, row {}", sensor, row + 1)});
      const Vector3d change = (matrix - Matrix3d::Identity()).row(row);
      for (int axis = 0; axis < 3; ++axis)
        cells.push_back(deviations(row, axis) > 0.0
                            ? fmt::format("{:.2f} ± {:.2f}", 100.0 * change[axis],
                                          100.0 * deviations(row, axis))
                            : "0");
    }
  };
  add("Gyroscope", calibration.gyro_matrix, calibration.gyro_deviations);
  add("Accelerometer", calibration.accel_matrix, calibration.accel_deviations);
  Table noise{{"Noise density", "In flight", "± 1σ", "In the rig"}, {}};
  const auto add_noise = [&](const char* name, double ImuNoise::* density, double share) {
    noise.rows.push_back({name, fmt::format("{:.2e}", calibration.noise.*density),
                          fmt::format("{:.0f}%", 100.0 * share),
                          calibration.before.imu
                              ? fmt::format("{:.2e}", calibration.before.imu->noise.*density)
                              : "–"});
  };
  add_noise("Gyroscope (rad/s/√Hz)", &ImuNoise::gyro, calibration.noise_shares[0]);
  add_noise("Accelerometer (m/s²/√Hz)", &ImuNoise::accel, calibration.noise_shares[1]);
  return {"IMU",
          {matrices, noise},
          {calibration.matrices_taken ? "The matrices go into the rig, on top of its correction."
                                      : "No entry is significant, so the rig's correction stays.",
           calibration.before.imu
               ? "The rig keeps its own noise, which the parameters scale."
               : "The rig had no noise, and takes that in flight with typical random walks.",
           fmt::format("The cameras shake against the IMU by {:.3f}° about each axis.",
                       calibration.shake_rad / kDegree)}};
}

ResultSection pathSection(const FlightCalibration& calibration) {
  Table table{{"Flight", "Poses", "Restarts", "Revisits", "Path ± 1σ"}, {}};
  Chart chart{.title = "The estimated path from above, m", .x_label = "m", .same_scale = true};
  for (const FlightPath& path : calibration.paths) {
    const std::string name = std::filesystem::path(path.name).filename();
    table.rows.push_back({name, fmt::format("{} of {}", path.poses.size(), path.frames),
                          std::to_string(path.restarts), std::to_string(path.revisits),
                          fmt::format("{:.3g} m", path.deviation_m)});
    Curve& curve = chart.curves.emplace_back(name, chart.curves.size());
    for (std::size_t i = 0; i < path.poses.size(); i += 1 + path.poses.size() / kMostFlightPoints)
      curve.points.emplace_back(path.poses[i].world_from_body.translation.head<2>());
  }
  const Vector3d rates = calibration.excitation.independentRates() / kDegree;
  const Vector3d& push = calibration.excitation.push;
  return {"Motion",
          {table},
          {fmt::format("About the IMU's x, y and z the rig turns at {:.0f}, {:.0f} and {:.0f} °/s, "
                       "and along them it "
                       "accelerates by {:.2f}, {:.2f} and {:.2f} m/s² (RMS).",
                       rates.x(), rates.y(), rates.z(), push.x(), push.y(), push.z())},
          {chart}};
}

}  // namespace

Chart reprojectionChart(const FlightCalibration& calibration) {
  Chart chart{"Reprojection error of each view, px RMS", "s"};
  for (const FlightCamera& one : calibration.cameras) {
    Curve& curve =
        chart.curves.emplace_back(one.camera.name, chart.curves.size(), CurveStyle::kDots);
    for (std::size_t i = 0; i < one.errors_px.size();
         i += 1 + one.errors_px.size() / kMostFlightPoints)
      curve.points.push_back(one.errors_px[i]);
  }
  return chart;
}

Presentation presentFlight(const FlightCalibration& calibration) {
  std::vector<std::string> sources;
  sources.reserve(calibration.logs.size());
  for (const std::shared_ptr<const Log>& log : calibration.logs)
    sources.push_back(sourceText(log->index()));
  Presentation result{"Calibration from a flight",
                      joinNames(sources),
                      calibration.findings,
                      {flightOverview(calibration)},
                      flightCalibrationJson(calibration)};
  if (!calibration.solved) return result;
  ResultSection cameras{"Cameras"};
  for (const FlightCamera& one : calibration.cameras)
    cameras.tables.push_back(flightCameraTable(one, !findFlightFault(calibration.before)));
  const ResultSection changes{
      "Changes",
      {changesTable(calibration)},
      {fmt::format("A change is significant beyond {} deviations, which count the rig's own and "
                   "the error that a usual lens model leaves. Each deviation is by the flight "
                   "alone, on the worst axis.",
                   kSignificantDeviations)}};
  result.sections.insert(result.sections.end(), {changes, cameras, flightImuSection(calibration),
                                                 pathSection(calibration)});
  if (calibration.verdict() == Verdict::kFailed) return result;
  result.apply = [calibration](const Rig& rig) { return applyFlightCalibration(rig, calibration); };
  for (std::size_t i = 0; i < calibration.paths.size(); ++i) {
    const FlightPath& path = calibration.paths[i];
    if (path.poses.empty()) continue;
    std::string text = trajectoryHeader(TrajectoryFormat::kTum);
    for (const StampedPose& pose : path.poses) text += formatPoseRow(pose, TrajectoryFormat::kTum);
    result.files.push_back({batchTrajectoryFile(i), text});
  }
  return result;
}

}  // namespace boresight
