#include "calib/inertial/imu_presentation.h"

#include <fmt/format.h>

namespace boresight {
namespace {

constexpr std::size_t kMostPlotted = 2000;

std::string withError(double value, double deviation) {
  return withDecimalsOf(value, deviation) + " ± " + withDecimalsOf(deviation, deviation);
}

Chart correlationChart(const ImuCalibration& calibration) {
  Chart chart{"Correlation of the camera's and the gyroscope's rate of turn", "time offset (s)"};
  for (std::size_t i = 0; i < calibration.cameras.size(); ++i) {
    const PlacedCamera& one = calibration.cameras[i];
    if (std::ranges::any_of(one.correlation,
                            [](const Vector2d& point) { return point.allFinite(); }))
      chart.curves.push_back({one.camera.name, i, CurveStyle::kLine, one.correlation});
  }
  return chart;
}

ResultSection overview(const ImuCalibration& calibration) {
  ResultSection section{"Summary"};
  if (const Chart chart = correlationChart(calibration); !chart.curves.empty())
    section.charts.push_back(chart);
  if (!calibration.solved) return section;
  Table table{{"Camera", "Views", "Corners", "RMS", "Position ±", "Turn ±", "Time offset (ms)"},
              {}};
  for (const PlacedCamera& one : calibration.cameras) {
    table.rows.push_back(
        {one.camera.name, std::to_string(one.views), std::to_string(one.corners),
         fmt::format("{:.2f} px", one.rms_px),
         fmt::format("{:.2f} mm", 1e3 * one.deviations.pose.tail<3>().maxCoeff()),
         fmt::format("{:.3f}°", one.deviations.pose.head<3>().maxCoeff() / kDegree),
         withError(1e3 * toSeconds(one.camera.time_offset), 1e3 * one.deviations.offset_s)});
  }
  section.tables.push_back(table);
  section.notes.emplace_back(
      "IMU time = camera time + offset. Deviations are 1σ on the worst axis; they take the board's "
      "size as right, and the lenses too unless those are refined.");
  return section;
}

Table cameraTable(const PlacedCamera& one, const Rig& previous) {
  const std::optional<std::size_t> number = previous.findCamera(one.camera.name);
  const Camera* before = number ? &previous.cameras[*number] : nullptr;
  const bool placed = before != nullptr && previous.body == BodyFrame::kImu;
  const bool refined = one.deviations.lens.size() > 0;
  const auto old = [&](double value) { return placed ? std::optional(value) : std::nullopt; };
  ParameterRows rows(placed || (refined && before != nullptr),
                     one.camera.name + " in the IMU's frame");
  const Vector6d now = stepBetween({}, one.camera.body_from_camera);
  const Vector6d then = placed ? stepBetween({}, before->body_from_camera) : now;
  for (const int i : {3, 4, 5, 0, 1, 2}) {
    const double unit = i < 3 ? 1.0 / kDegree : 1e3;
    rows.add(fmt::format("{}{} ({})", i < 3 ? "Rotation vector " : "Position ", "xyz"[i % 3],
                         i < 3 ? "°" : "mm"),
             unit * now[i], unit * one.deviations.pose[i], old(unit * then[i]));
  }
  rows.add("Time offset (ms)", 1e3 * toSeconds(one.camera.time_offset),
           1e3 * one.deviations.offset_s, old(placed ? 1e3 * toSeconds(before->time_offset) : 0.0));
  const Lens& lens = one.camera.lens.value();
  const std::vector<std::string> names = lensParameterNames(lens.model());
  for (Eigen::Index i = 0; i < one.deviations.lens.size(); ++i) {
    const bool known = before != nullptr && before->lens && before->lens->model() == lens.model();
    rows.add(i < 4 ? names[i] + " (px)" : names[i], lens.parameters()[i], one.deviations.lens[i],
             known ? std::optional(before->lens->parameters()[i]) : std::nullopt);
  }
  return rows.table();
}

ResultSection imuSection(const ImuCalibration& calibration) {
  const ImuCorrection& correction = calibration.imu.correction.value();
  const ChainDeviations& deviations = calibration.deviations;
  Table table{{"", "x", "y", "z"}, {}};
  const auto add = [&](const std::string& name, const Vector3d& values, const Vector3d& errors) {
    std::vector<std::string>& row = table.rows.emplace_back(std::vector{name});
    for (int axis = 0; axis < 3; ++axis)
      row.push_back(errors[axis] > 0.0 ? withError(values[axis], errors[axis])
                                       : fmt::format("{:g}", values[axis]));
  };
  add("Gyroscope bias (°/s)", correction.bias.gyro / kDegree, deviations.bias.gyro / kDegree);
  add("Accelerometer bias (m/s²)", correction.bias.accel, deviations.bias.accel);
  add("Gravity on the board's axes (m/s²)", calibration.gravity,
      Vector3d::Constant(kGravity * deviations.gravity_rad));
  for (int row = 0; row < 3 && calibration.options.imu_intrinsics; ++row)
    add(fmt::format("Gyroscope matrix, row {}", row + 1), correction.gyro_matrix.row(row),
        deviations.gyro_matrix.row(row));
  for (int row = 0; row < 3 && calibration.options.imu_intrinsics; ++row)
    add(fmt::format("Accelerometer matrix, row {}", row + 1), correction.accel_matrix.row(row),
        deviations.accel_matrix.row(row));
  return {"IMU",
          {table},
          {"Corrected = matrix × measured − bias; the biases are the recording's means.",
           fmt::format("By the accelerometer the board is {}% of its stated size.",
                       withError(100.0 * deviations.measured_scale, 100.0 * deviations.scale)),
           fmt::format("In motion the gyroscope strays {:.1f} times and the accelerometer {:.1f} "
                       "times as far as their noise "
                       "values say, and they were weighed accordingly.",
                       calibration.gyro_excess, calibration.accel_excess)}};
}

ResultSection signalSection(const ImuCalibration& calibration, const std::string& title,
                            Vector3d ImuSample::* sensor, double unit,
                            const std::string& unit_name) {
  Chart signal{
      fmt::format("Measured (lines) and predicted from the solved motion (dots), {}", unit_name),
      "s"};
  Chart error{fmt::format("Predicted less measured, {}", unit_name), "s"};
  const std::size_t stride = 1 + calibration.signal_pairs.size() / kMostPlotted;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const std::string name(1, "xyz"[axis]);
    Curve measured{name, axis};
    Curve predicted{"", axis, CurveStyle::kDots};
    Curve difference{name, axis, CurveStyle::kDots};
    bool unbroken = true;
    for (std::size_t i = 0; i < calibration.signal_pairs.size(); ++i) {
      const SignalPair& pair = calibration.signal_pairs[i];
      unbroken = unbroken && pair.continues;
      if (i % stride != 0) continue;
      const Vector2d both =
          Vector2d((pair.measured.*sensor).data()[axis], (pair.predicted.*sensor).data()[axis]) /
          unit;
      if (!std::exchange(unbroken, true)) measured.points.emplace_back(NAN, NAN);
      measured.points.emplace_back(pair.time_s, both[0]);
      if (i % (3 * stride) == 0) predicted.points.emplace_back(pair.time_s, both[1]);
      difference.points.emplace_back(pair.time_s, both[1] - both[0]);
    }
    signal.curves.insert(signal.curves.end(), {measured, predicted});
    error.curves.push_back(difference);
  }
  return {title, {}, {}, {signal, error}};
}

ResultSection motionSection(const ImuCalibration& calibration) {
  Table table{{"While the board is seen by", "About x", "About y", "About z", "Along x", "Along y",
               "Along z"},
              {}};
  Chart errors{"Reprojection error of each view, px RMS", "s"};
  std::vector<std::string> notes;
  for (std::size_t i = 0; i < calibration.cameras.size(); ++i) {
    const PlacedCamera& one = calibration.cameras[i];
    std::vector<std::string>& row = table.rows.emplace_back(std::vector{one.camera.name});
    for (const double rate : one.excitation.independentRates())
      row.push_back(fmt::format("{:.0f} °/s", rate / kDegree));
    for (const double push : one.excitation.push) row.push_back(fmt::format("{:.2f} m/s²", push));
    Curve& curve = errors.curves.emplace_back(one.camera.name, i, CurveStyle::kDots);
    for (std::size_t k = 0; k < one.errors_px.size(); k += 1 + one.errors_px.size() / kMostPlotted)
      curve.points.push_back(one.errors_px[k]);
    for (const std::string& advice :
         {turnAdvice(one.excitation, &one.camera), pushAdvice(one.excitation)}) {
      if (!advice.empty()) notes.push_back(fmt::format("For {}, {}.", one.camera.name, advice));
    }
  }
  if (notes.empty()) notes.emplace_back("Every axis was excited.");
  notes.front().insert(0, fmt::format("RMS on the IMU's axes; {:.0f} °/s and {} m/s² are enough. ",
                                      Excitation::kAmpleTurn / kDegree, Excitation::kAmplePush));
  return {"Motion", {table}, notes, {errors}};
}

}  // namespace

Presentation presentImu(const ImuCalibration& calibration, const Rig& previous) {
  Presentation result{"Camera-IMU calibration",
                      sourceText(calibration.log->index()),
                      calibration.findings,
                      {overview(calibration)},
                      imuSummary(calibration)};
  if (calibration.verdict() != Verdict::kFailed)
    result.apply = [calibration](const Rig& rig) { return applyImuCalibration(rig, calibration); };
  if (!calibration.solved) return result;
  ResultSection cameras{"Cameras"};
  for (const PlacedCamera& one : calibration.cameras)
    cameras.tables.push_back(cameraTable(one, previous));
  result.sections.insert(
      result.sections.end(),
      {cameras, imuSection(calibration), motionSection(calibration),
       signalSection(calibration, "Gyroscope", &ImuSample::gyro, kDegree, "°/s"),
       signalSection(calibration, "Accelerometer", &ImuSample::accel, 1.0, "m/s²")});
  return result;
}

}  // namespace boresight
