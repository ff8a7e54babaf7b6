#include "io/exchange/rectification.h"

#include "io/exchange/opencv_lens.h"

namespace boresight {
namespace {

CameraInfo infoOfCamera(const Camera& camera) {
  const Lens& lens = camera.lens.value();
  CameraInfo info;
  info.name = camera.name;
  info.width = camera.width;
  info.height = camera.height;
  info.matrix = cameraMatrixOf(lens);
  info.projection << info.matrix, Vector3d::Zero();
  info.distortion.assign(lens.parameters().begin() + 4, lens.parameters().end());
  info.model = lens.model() == LensModel::kKb4 ? "equidistant" : "rational_polynomial";
  if (exactlyAs(lens, {LensModel::kRadtan8, {0.0, 0.0, 0.0}})) {
    info.model = "plumb_bob";
    info.distortion.resize(5, 0.0);
  }
  return info;
}

}  // namespace

std::vector<CameraInfo> cameraInfosOf(ExportDraft& draft) {
  const std::array<LensForm, 4> forms{{{LensModel::kRadtan},
                                       {LensModel::kRadtan8, {0.0, 0.0, 0.0}},
                                       {LensModel::kKb4},
                                       {LensModel::kRadtan8}}};
  draft.fitLenses(forms, kWidestOnPlane);
  draft.warnOfWideViews();
  if (std::ranges::count(draft.rig().cameras, Modality::kThermal, &Camera::modality) > 0)
    draft.warn("The files do not say which cameras are thermal.");
  std::vector<CameraInfo> infos;
  std::ranges::transform(draft.rig().cameras, std::back_inserter(infos), infoOfCamera);
  return infos;
}

bool rectifyPair(const Camera& left, const Camera& right, CameraInfo& left_info,
                 CameraInfo& right_info) {
  constexpr double kWidestTurn = 30.0 * kDegree;
  const Pose left_from_right = left.body_from_camera.inverse() * right.body_from_camera;
  const double baseline_m = left_from_right.translation.norm();
  if (baseline_m < 1e-4 || left.imageBox() != right.imageBox()) return false;
  const Vector3d x = left_from_right.translation / baseline_m;
  const Vector3d y =
      (Vector3d::UnitZ() + left_from_right.rotation * Vector3d::UnitZ()).cross(x).normalized();
  const Matrix3d rectified_from_left = (Matrix3d() << x, y, x.cross(y)).finished().transpose();
  const Matrix3d rectified_from_right = rectified_from_left * left_from_right.rotation;
  if (!(std::min(rectified_from_left.trace(), rectified_from_right.trace()) >
        1.0 + 2.0 * std::cos(kWidestTurn)))
    return false;
  const Matrix3d mean = 0.5 * (left_info.matrix + right_info.matrix);
  left_info.rectification = rectified_from_left;
  right_info.rectification = rectified_from_right;
  left_info.projection << cameraMatrix(mean(1, 1), mean(1, 1), mean(0, 2), mean(1, 2)),
      Vector3d::Zero();
  right_info.projection = left_info.projection;
  right_info.projection(0, 3) = -mean(1, 1) * baseline_m;
  return true;
}

}  // namespace boresight
