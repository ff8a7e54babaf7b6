
#include "calib/camera/camera_presentation.h"
#include "calib/result/summary.h"
#include "core/base/statistics.h"

namespace boresight {
namespace {

Json describeCamera(const CameraCalibration& calibration, std::size_t number) {
  const CameraResult& result = calibration.cameras[number];
  const Camera& camera = result.camera;
  Json entry{{"name", camera.name},
             {"images", calibration.capture.cameras[number].searched},
             {"images_with_board", calibration.capture.cameras[number].found},
             {"views", result.views},
             {"corners", result.corners},
             {"outliers", result.outliers},
             {"rms_px", camera.lens ? Json(result.rms_px) : Json()}};
  if (!camera.lens) return entry;
  const std::vector<std::string> names = lensParameterNames(camera.lens->model());
  entry.update({{"held_out_px", result.held_out_px},
                {"projection_deviation_px", result.uncertaintyQuantile(0.5)},
                {"model", kLensModelNames[camera.lens->model()]},
                {"group", camera.group}});
  for (std::size_t i = 0; i < names.size(); ++i)
    entry["parameters"][names[i]] = {{"value", camera.lens->parameters()[i]},
                                     {"deviation", result.lens_deviations[i]}};
  entry["position_m"] = {{"value", listOf(camera.body_from_camera.translation)},
                         {"deviation", listOf(result.pose_deviations.tail<3>())}};
  entry["rotation_rad"] = {{"value", listOf(logRotation(camera.body_from_camera.rotation))},
                           {"deviation", listOf(result.pose_deviations.head<3>())}};
  for (const auto& [model, error] : result.models)
    entry["held_out_px_by_model"][kLensModelNames[model]] = error ? Json(*error) : Json();
  return entry;
}

}  // namespace

std::string cameraSummary(const CameraCalibration& calibration) {
  const Capture& capture = calibration.capture;
  Json summary = beginSummary(capture.log->index(), calibration.findings);
  summary.update({{"target", formatTarget(capture.board->target())},
                  {"cameras", Json::array()},
                  {"links", Json::array()},
                  {"bow_m", listOf(calibration.bow)},
                  {"deviation_inflation", calibration.inflation},
                  {"views", Json::array()}});
  for (std::size_t i = 0; i < calibration.cameras.size(); ++i)
    summary["cameras"].push_back(describeCamera(calibration, i));
  const auto name = [&](std::size_t camera) { return calibration.cameras[camera].camera.name; };
  for (const CameraLink& link : calibration.links) {
    summary["links"].push_back({{"cameras", Json::array({name(link.first), name(link.second)})},
                                {"state", kLinkStateNames[link.state]},
                                {"views", link.shared},
                                {"views_together", link.together},
                                {"disagreement_px", median(link.disagreement_px)}});
  }
  for (std::size_t i = 0; i < calibration.views.size(); ++i) {
    const ViewResult& view = calibration.views[i];
    summary["views"].push_back(
        {{"camera", name(capture.views[i].camera)},
         {"image", capture.views[i].image},
         {"name", capture.nameOf(capture.views[i])},
         {"fate", kViewFateNames[view.fate]},
         {"corners", capture.views[i].detection.corners.size()},
         {"rms_px", view.fate == ViewFate::kUsed ? Json(view.rms_px) : Json()}});
  }
  return formatJson(summary);
}

}  // namespace boresight
