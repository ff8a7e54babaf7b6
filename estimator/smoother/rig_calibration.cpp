#include "estimator/smoother/rig_calibration.h"

#include <algorithm>
#include <utility>

#include "core/rig/rig.h"

namespace boresight {
namespace {

/// A contradiction stays in the marginalisation prior, so each misfit must be outweighed by this
/// many good solves.
constexpr std::size_t kSolvesPerMisfit = 8;
/// A divergence counts as this many misfits, and a restart leaves no more than that.
constexpr std::size_t kMisfitsOfDivergence = 3;
/// A fit counts as settled if its shake is below about kSlightShakeRad, or grows by less than
/// kSlightShakeGrowth from one solve to the next.
constexpr double kSlightShakeRad = kSlightShakeDeg * kDegree;
constexpr double kSlightShakeGrowth = 1.02;

}  // namespace

RigCalibration::RigCalibration(std::shared_ptr<const Rig> rig, const Params& params)
    : rig_(std::move(rig)), corrections_(rig_->cameras.size(), CameraCorrection::Zero()) {
  std::ranges::transform(rig_->cameras, std::back_inserter(mounts_), &Camera::body_from_camera);
  setParams(params);
}

void RigCalibration::setParams(const Params& params) {
  if (rig_->cameras.empty() ||
      !std::ranges::all_of(rig_->cameras, [](const Camera& c) { return c.lens.has_value(); }))
    return;
  const CalibrationPrior prior(*rig_, params);
  prior_ = std::make_shared<const CalibrationPrior>(prior_ ? prior.withSlabsOf(*prior_) : prior);
}

const Pose& RigCalibration::turnMount(std::size_t camera, const Quaterniond& turn) {
  const Pose correction = mountCorrection(corrections_[camera]);
  return mounts_[camera] = mounts_[camera] * correction * Pose{turn} * correction.inverse();
}

bool RigCalibration::forget() {
  if (std::ranges::all_of(corrections_, [](const auto& found) { return found.isZero(0.0); }))
    return false;
  std::ranges::transform(rig_->cameras, mounts_.begin(), &Camera::body_from_camera);
  adopt(std::vector<CameraCorrection>(corrections_.size(), CameraCorrection::Zero()));
  return true;
}

void RigCalibration::adopt(const std::vector<CameraCorrection>& corrections) {
  corrections_ = corrections;
  refined_.clear();
  unstated_ = {};
  restart();
  ++revision_;
}

void RigCalibration::restart() {
  solves_ = 0;
  misfits_ = std::min(misfits_, kMisfitsOfDivergence);
  shake_rad_ = 0.0;
}

void RigCalibration::revokeVerdicts() {
  misfits_ += kMisfitsOfDivergence;
  for (RefinedCamera& refined : refined_) refined.observed = refined.moved = {};
  unstated_ = {};
}

Lens RigCalibration::lens(std::size_t camera) const {
  return correctedLens(rig_->cameras[camera].lens.value(), corrections_[camera]);
}

Exposure RigCalibration::exposure(std::size_t camera, Nanoseconds stamp,
                                  const StampTerms& terms) const {
  const Camera& stated = rig_->cameras[camera];
  const CameraCorrection& correction = corrections_[camera];
  return {mounts_[camera],
          stamp + fromSeconds(terms.timeShift(correction)),
          {},
          {stated.readout_s + correction[kReadoutChange]},
          terms,
          correction,
          0.5 * std::hypot(stated.width, stated.height)};
}

void RigCalibration::addResiduals(const ResidualSum& cameras) {
  residuals_.chi_square += cameras.chi_square;
  residuals_.expected += cameras.expected;
}

void RigCalibration::adopt(const Window& window, const Eigen::MatrixXd& assumed) {
  corrections_ = window.corrections;
  prior_ = window.calibration_prior;
  ++revision_;
  const CalibrationVerdict verdict(window, assumed, residuals_,
                                   countSolve(window.frames.back().shake_sigma_rad));
  refined_.resize(corrections_.size());
  for (std::size_t i = 0; i < corrections_.size(); ++i) {
    refined_[i] = valuesAt(i, window.frames.back().exposures[i].stamp.elapsed_s);
    verdict.judge(i, rig_->cameras[i], refined_[i]);
  }
  unstated_ = verdict.unstatedErrors();
}

// A faulty gyroscope is at first mistaken for an error of the lens or the clock. It shows as a
// shake that keeps growing.
std::size_t RigCalibration::countSolve(double shake_rad) {
  const double before = std::exchange(shake_rad_, shake_rad);
  if (shake_rad >= kDegree * kMostShakeDeg) {
    ++misfits_;
    return 0;
  }
  if (shake_rad <= kSlightShakeGrowth * std::max(before, kSlightShakeRad)) ++solves_;
  return kSolvesPerMisfit * misfits_ < solves_ ? solves_ : 0;
}

RefinedCamera RigCalibration::valuesAt(std::size_t camera, double elapsed_s) const {
  const Camera& stated = rig_->cameras[camera];
  const CameraCorrection& correction = corrections_[camera];
  const Lens found = lens(camera);
  RefinedCamera values;
  values.time_offset_s =
      toSeconds(stated.time_offset) + StampTerms{elapsed_s}.timeShift(correction);
  values.readout_s = stated.readout_s + correction[kReadoutChange];
  values.body_from_camera = mounts_[camera] * mountCorrection(correction);
  values.focal_px = Vector2d(found.parameters().data());
  values.principal_point_px = Vector2d(&found.parameters()[2]);
  return values;
}

}  // namespace boresight
