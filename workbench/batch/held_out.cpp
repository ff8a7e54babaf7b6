#include "workbench/batch/held_out.h"

#include "workbench/batch/batch_problem.h"
#include "workbench/batch/feature_errors.h"
#include "workbench/batch/lens_fold.h"

namespace boresight {
namespace {

constexpr std::size_t kFewestHeldOutFrames = 10;

/// The part with another batch's calibration, as far as a rig can state it.
HeldOutCheck::Fit fitWith(Batch part, Batch source) {
  for (std::size_t i = 0; i < part.cameras.size(); ++i) {
    foldRadialShapes(source, i);
    source.cameras[i].noise_px = part.cameras[i].noise_px;
  }
  part.cameras = source.cameras;
  part.gyro_matrix = source.gyro_matrix;
  part.accel_matrix = source.accel_matrix;
  const double cost = BatchProblem(part, {.calibration = false, .rough = true}).solve(10, {});
  return {featureErrors(part).all.rmsPx(), cost};
}

}  // namespace

std::optional<HeldOutCheck> checkHeldOut(const Batch& batch, std::span<const Camera> stated,
                                         const Executor& executor, const Progress& progress) {
  const std::size_t cut = batch.frames.size() * 3 / 4;
  if (batch.frames.size() - cut < kFewestHeldOutFrames) return std::nullopt;
  Batch rest = batch.slice(0, cut);
  const Batch part = batch.slice(cut, batch.frames.size());
  if (rest.landmarks.empty() || part.landmarks.empty() ||
      !std::isfinite(BatchProblem(rest, {}).solve(8, progress)))
    return std::nullopt;
  HeldOutCheck check;
  for (std::size_t i = 1; i < part.frames.size(); ++i) {
    if (part.frames[i].linked)
      check.length_s += toSeconds(part.frames[i].time - part.frames[i - 1].time);
  }
  std::vector<std::function<void()>> fits{[&] { check.from_rest = fitWith(part, rest); },
                                          [&] { check.from_all = fitWith(part, batch); },
                                          [&] {
                                            Batch alone = part;
                                            BatchProblem(alone, {.rough = true}).solve(8, {});
                                            check.from_itself = fitWith(alone, alone);
                                          }};
  if (!stated.empty()) {
    fits.emplace_back([&] {
      Batch as_stated = part;
      as_stated.cameras = {stated.begin(), stated.end()};
      as_stated.gyro_matrix = as_stated.accel_matrix = Matrix3d::Identity();
      check.stated = fitWith(part, as_stated);
    });
  }
  executor.forEach(fits.size(), [&](std::size_t i) { fits[i](); });
  return check;
}

}  // namespace boresight
