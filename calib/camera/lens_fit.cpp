#include "calib/camera/lens_fit.h"

#include "calib/bundle/lens_start.h"
#include "calib/bundle/uncertainty.h"
#include "core/base/statistics.h"

namespace boresight {
namespace {

/// Places each view anew with the lens as it is, and leaves out those that still do not fit.
void relocateViews(Bundle& bundle, const std::vector<BoardObservation>& observations) {
  const std::optional<Lens> lens = lensOf(bundle.cameras[0].lens);
  if (!lens) return;
  std::vector<BoardPose> poses;
  std::vector<double> errors;
  for (const BoardObservation& observation : observations) {
    const BoardPose& pose =
        poses.emplace_back(locateBoard(*bundle.board, bundle.shape(0), *lens, observation.corners));
    errors.push_back(pose.error_px);
  }
  const double worst_px = 6.0 * median(errors) + 0.002 * bundle.cameras[0].size.norm();
  bundle.instants.clear();
  for (std::size_t i = 0; i < observations.size(); ++i) {
    if (!(errors[i] < worst_px)) continue;
    Instant instant{{{poses[i].camera_from_board}}, {observations[i]}};
    std::erase_if(instant.observations[0].corners, [&](const Corner& corner) {
      return !lens->project(poses[i].camera_from_board *
                            placeOf(*bundle.board, corner.id, bundle.shape(0)));
    });
    bundle.instants.push_back(std::move(instant));
  }
}

bool settle(Bundle& bundle, int rounds) {
  for (int round = 0; round < rounds; ++round) {
    bundle.measureNoise();
    if (bundle.instants.size() < kLeastViews || !adjust(bundle, 25)) return false;
  }
  return true;
}

/// Whether the lens is one to one wherever the bundle has corners.
bool reachesCorners(const Bundle& bundle) {
  const std::optional<Lens> lens = lensOf(bundle.cameras[0].lens);
  std::size_t count = 0;
  std::size_t missed = 0;
  for (const Instant& instant : bundle.instants) {
    for (const Corner& corner : instant.observations[0].corners) {
      const Vector3d point =
          instant.exposures[0].rig_from_board * placeOf(*bundle.board, corner.id, bundle.shape(0));
      ++count;
      missed += lens && lens->project(point) ? 0 : 1;
    }
  }
  return 200 * missed <= count;
}

/// The RMS error of views that were left out, with each corner's counted up to `cap_px`.
double heldOutError(const Bundle& bundle, double cap_px) {
  double sum = 0.0;
  double count = 0.0;
  for (const auto& [view, errors] : assess(bundle).held_out_px) {
    for (const double error : errors) sum += square(error < cap_px ? error : cap_px);
    count += static_cast<double>(errors.size());
  }
  return std::sqrt(sum / count);
}

/// The share of the image for which the lens has rays.
double validShare(const BundleCamera& camera) {
  constexpr int kSteps = 16;
  const Lens lens = lensOf(camera.lens).value();
  int valid = 0;
  for (int i = 0; i < kSteps * kSteps; ++i) {
    const Eigen::Array2i step(i % kSteps, i / kSteps);
    valid += lens.unproject(camera.size.array() * step.cast<double>() / (kSteps - 1)) ? 1 : 0;
  }
  return valid / square(kSteps);
}

}  // namespace

std::optional<Lens> lensOf(const LensGuess& guess) {
  try {
    return Lens(guess.model, guess.parameters);
  } catch (const Error&) {
    return std::nullopt;
  }
}

LensFit fitLens(const Capture& capture, std::size_t camera, std::optional<LensModel> model) {
  std::vector<BoardObservation> observations;
  for (std::size_t i = 0; i < capture.views.size(); ++i) {
    const View& view = capture.views[i];
    if (view.camera == camera && view.usable())
      observations.push_back({i, 0, 0, spreadCorners(view.detection.corners, kFewCorners)});
  }
  if (observations.size() < kLeastViews) return {};
  const Vector2d size(capture.cameras[camera].camera.width, capture.cameras[camera].camera.height);
  Bundle start{capture.board.get(),
               Vector3d::Zero(),
               {{startLens(*capture.board, size, observations), size, {}}},
               {}};
  start.cameras[0].name = capture.cameras[camera].camera.name;
  for (int round = 0; round < 2; ++round) {
    relocateViews(start, observations);
    if (!settle(start, 1)) return {};
  }
  start.measureNoise();

  LensFit fit;
  std::vector<std::pair<double, Bundle>> solved;
  for (const LensModel candidate :
       model ? std::span(&*model, 1) : std::span<const LensModel>(kCalibratedModels)) {
    Bundle bundle = start;
    bundle.cameras[0].lens = convertLens(start.cameras[0].lens, candidate);
    ModelScore& score = fit.scores.emplace_back(candidate);
    if (!settle(bundle, 2) || !reachesCorners(bundle)) continue;
    score.held_out_px = heldOutError(bundle, 10.0 * start.cameras[0].noise_px);
    solved.emplace_back(*score.held_out_px, std::move(bundle));
  }
  if (solved.empty()) return fit;
  const double best_px =
      std::ranges::min_element(solved, {}, [](const auto& entry) { return entry.first; })->first;
  std::erase_if(solved, [&](const auto& entry) { return entry.first > 1.03 * best_px + 0.002; });
  fit.bundle = std::ranges::max_element(solved, {}, [](const auto& entry) {
                 return validShare(entry.second.cameras[0]);
               })->second;
  return fit;
}

double centralFocalPx(const Lens& lens, Eigen::VectorXd* by_parameters) {
  constexpr double kStep = 1e-3;
  const Vector2d centre(&lens.parameters()[2]);
  Eigen::Matrix2Xd jacobian = Eigen::Matrix2Xd::Zero(2, std::ssize(lens.parameters()));
  const Vector2d pixel = lens.project({kStep, 0.0, 1.0}, nullptr, &jacobian).value_or(centre);
  jacobian(0, 2) = 0.0;
  if (by_parameters != nullptr) *by_parameters = jacobian.row(0).transpose() / kStep;
  return (pixel.x() - centre.x()) / kStep;
}

}  // namespace boresight
