#include "calib/camera/tables.h"

#include <fmt/core.h>

#include "calib/camera/lens_change.h"

namespace boresight {
namespace {

const Camera* calibratedIn(const Rig& rig, const std::string& name) {
  const std::optional<std::size_t> number = rig.findCamera(name);
  return number && rig.cameras[*number].lens ? &rig.cameras[*number] : nullptr;
}

void addPoseRows(const CameraCalibration& calibration, const CameraResult& result,
                 const Rig& previous, ParameterRows& rows) {
  const Camera& first =
      std::ranges::find(calibration.cameras, result.camera.group, [](const CameraResult& other) {
        return other.camera.group;
      })->camera;
  if (&first == &result.camera) return;
  const Camera* first_before = calibratedIn(previous, first.name);
  const Camera* own_before = calibratedIn(previous, result.camera.name);
  const Vector6d now = stepBetween({}, result.camera.body_from_camera);
  std::optional<Vector6d> before;
  if (first_before != nullptr && own_before != nullptr &&
      previous.places(*first_before, *own_before))
    before =
        stepBetween({}, first_before->body_from_camera.inverse() * own_before->body_from_camera);
  for (const int i : {3, 4, 5, 0, 1, 2}) {
    const double unit = i < 3 ? 1.0 / kDegree : 1e3;
    rows.add(fmt::format("{}{} in {} ({})", i < 3 ? "Turn about " : "", "xyz"[i % 3], first.name,
                         i < 3 ? "°" : "mm"),
             unit * now[i], unit * result.pose_deviations[i],
             before ? std::optional(unit * (*before)[i]) : std::nullopt);
  }
}

}  // namespace

Table summaryTable(const CameraCalibration& calibration) {
  Table table{
      {"Camera", "Model", "Views", "Corners", "Rejected", "RMS", "Held out", "Projection ±"}, {}};
  for (const CameraResult& result : calibration.cameras) {
    const std::optional<Lens>& lens = result.camera.lens;
    const auto pixels = [&](double value) { return lens ? fmt::format("{:.2f} px", value) : "–"; };
    table.rows.push_back({result.camera.name, lens ? kLensModelNames[lens->model()] : "–",
                          std::to_string(result.views), std::to_string(result.corners),
                          std::to_string(result.outliers), pixels(result.rms_px),
                          pixels(result.held_out_px), pixels(result.uncertaintyQuantile(0.5))});
  }
  return table;
}

Table parameterTable(const CameraCalibration& calibration, std::size_t camera,
                     const Rig& previous) {
  const CameraResult& result = calibration.cameras.at(camera);
  const Camera* before = calibratedIn(previous, result.camera.name);
  ParameterRows rows(before != nullptr);
  if (!result.camera.lens) return rows.table();
  const Lens& lens = *result.camera.lens;
  const std::optional<LensChange> change =
      before != nullptr ? lensChange(result, *before) : std::nullopt;
  rows.addChange("Model", before != nullptr ? kLensModelNames[before->lens->model()] : "",
                 kLensModelNames[lens.model()],
                 change ? fmt::format("{:.2f} px RMS", change->rms_px) : "–");
  const std::vector<std::string> names = lensParameterNames(lens.model());
  for (std::size_t i = 0; i < names.size(); ++i) {
    // Only the principal point is comparable between different models.
    const bool comparable = change && (before->lens->model() == lens.model() || i == 2 || i == 3);
    rows.add(i < 4 ? names[i] + " (px)" : names[i], lens.parameters()[i], result.lens_deviations[i],
             comparable ? std::optional(before->lens->parameters()[i]) : std::nullopt);
  }
  addPoseRows(calibration, result, previous, rows);
  return rows.table();
}

std::string modelChoiceText(const CameraResult& camera) {
  if (camera.models.size() < 2) return {};
  std::vector<std::string> parts;
  parts.reserve(camera.models.size());
  for (const auto& [model, error] : camera.models)
    parts.push_back(kLensModelNames[model] +
                    (error ? fmt::format(" {:.3f} px", *error) : " does not fit"));
  return "Error on views left out: " + joinNames(parts) + ".";
}

}  // namespace boresight
