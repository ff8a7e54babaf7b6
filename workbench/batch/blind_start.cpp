#include "workbench/batch/blind_start.h"

#include <Eigen/Eigenvalues>
#include <ceres/autodiff_cost_function.h>
#include <ceres/problem.h>
#include <ceres/rotation.h>
#include <ceres/sphere_manifold.h>
#include <fmt/core.h>

#include "calib/bundle/lens_start.h"
#include "calib/inertial/rate_alignment.h"
#include "calib/solver/solve.h"
#include "core/base/statistics.h"
#include "core/inertial/preintegration.h"
#include "io/diagnostics/diagnostics.h"
#include "workbench/batch/image_turns.h"
#include "workbench/replay/runner.h"

namespace boresight {
namespace {

constexpr std::size_t kFewestPairs = 15;
constexpr std::size_t kMostPairs = 100;
constexpr std::size_t kMostMatches = 50;

/// What the images and the gyroscope can tell of a camera without a map.
struct CameraGuess {
  double focal_px = 0.0;
  double alpha = 0.0;  ///< Of the unified model: 0 for a pinhole, and about 0.6 for a fisheye.
  RigidRateFit rates = {};
  double error_px = INFINITY;  ///< The median distance of a match from its epipolar curve.
};

/// The distances of a pair's matches from their epipolar curves, under the gyroscope's rotation.
/// The unknowns are a step of the guess, and the direction in which the camera has travelled.
struct EpipolarTerm {
  /// The logarithm of the focal length, alpha, the mount's rotation, the offset and the bias.
  static constexpr int kSize = 9;

  const ImagePair* pair;
  const CameraGuess* guess;
  Vector2d centre;
  Vector3d turn;            ///< The IMU's rotation vector from the first image to the second.
  Vector3d turn_by_offset;  ///< The rate at the second image, less that at the first.

  template <typename T>
  bool operator()(const T* step, const T* direction, T* residuals) const {
    using Vector = Eigen::Matrix<T, 3, 1>;
    using std::exp, std::sqrt;
    const T focal = guess->focal_px * exp(step[0]);
    const T alpha = guess->alpha + step[1];
    const Vector of_imu =
        turn + turn_by_offset * step[5] - toSeconds(pair->to - pair->from) * Vector(step + 6);
    const Vector back = -Vector(step + 2);
    Vector in_camera;
    ceres::AngleAxisRotatePoint(back.data(), of_imu.data(), in_camera.data());
    in_camera = guess->rates.imu_from_camera.conjugate().cast<T>() * in_camera;
    Eigen::Matrix<T, 3, 3> rotation;
    ceres::AngleAxisToRotationMatrix(in_camera.data(), rotation.data());
    const Vector travel(direction);
    for (const auto& [first, second] : pair->pixels) {
      const Vector before = unifiedBearing<T>(Vector2d(first - centre).cast<T>() / focal, alpha);
      const Vector after =
          rotation * unifiedBearing<T>(Vector2d(second - centre).cast<T>() / focal, alpha);
      const Vector normal = travel.cross(before);
      const T error = focal * normal.dot(after) /
                      sqrt(0.5 * (normal.squaredNorm() + travel.cross(after).squaredNorm()) + 1e-3);
      // Its square is a loss that grows only linearly beyond a pixel.
      *residuals++ = error / sqrt(sqrt(1.0 + error * error));
    }
    return true;
  }
};

Lens lensOfGuess(const CameraGuess& guess, const Vector2d& centre) {
  return {LensModel::kEucm,
          {guess.focal_px, guess.focal_px, centre.x(), centre.y(), guess.alpha, 1.0}};
}

class CameraGuesser {
 public:
  CameraGuesser(const Camera& camera, std::vector<ImagePair> pairs, const MeanRates& gyro)
      : camera_(&camera),
        centre_(0.5 * (camera.width - 1), 0.5 * (camera.height - 1)),
        pairs_(std::move(pairs)),
        gyro_(&gyro) {
    for (ImagePair& pair : pairs_) {
      const std::size_t count = std::min(pair.pixels.size(), kMostMatches);
      for (std::size_t i = 0; i < count; ++i)
        pair.pixels[i] = pair.pixels[i * pair.pixels.size() / count];
      pair.pixels.resize(count);
    }
  }

  /// Under that lens the images' turning gives the rotation and the offset, which start a fit.
  [[nodiscard]] CameraGuess tryLens(double focal_px, double alpha) const {
    CameraGuess guess{focal_px, alpha};
    const std::vector<CameraTurn> turns = turnsOfPairs(pairs_, lensOfGuess(guess, centre_));
    const OffsetRange range{-kWidestOffset / 2, kWidestOffset / 2, 10 * kMillisecond};
    const std::vector<RigidRateFit> fits =
        fitRigidPeaks(turns, *gyro_, correlateRates(turns, *gyro_, range));
    if (fits.empty()) return guess;
    guess.rates = fits.front();
    for (int round = 0; round < 2; ++round) refine(guess);
    logDebug(
        fmt::format("{} from {:.0f} px: {:.0f} px, alpha {:.2f}, {:.1f} ms, an error of {:.3f} px",
                    camera_->name, focal_px, guess.focal_px, guess.alpha,
                    1e3 * toSeconds(guess.rates.offset), guess.error_px));
    return guess;
  }

  [[nodiscard]] Camera cameraOf(const CameraGuess& guess) const {
    Camera camera = *camera_;
    camera.lens = lensOfGuess(guess, centre_);
    camera.body_from_camera = {guess.rates.imu_from_camera};
    camera.time_offset += guess.rates.offset;
    camera.group = 0;
    camera.provenance.items.fill({ValueSource::kTyped});
    return camera;
  }

 private:
  [[nodiscard]] std::optional<EpipolarTerm> termOf(const ImagePair& pair,
                                                   const CameraGuess& guess) const {
    constexpr Nanoseconds kHalf = 20 * kMillisecond;
    constexpr int kPieces = 8;
    const Nanoseconds from = pair.from + guess.rates.offset;
    const Nanoseconds span = pair.to - pair.from;
    const std::optional<Vector3d> first = gyro_->between(from - kHalf, from + kHalf);
    const std::optional<Vector3d> last = gyro_->between(from + span - kHalf, from + span + kHalf);
    if (!first || !last) return std::nullopt;
    Quaterniond rotation = Quaterniond::Identity();
    for (int i = 0; i < kPieces; ++i) {
      const Vector3d rate =
          gyro_->between(from + span * i / kPieces, from + span * (i + 1) / kPieces).value();
      rotation *= expRotation((rate - guess.rates.bias) * toSeconds(span) / kPieces);
    }
    return EpipolarTerm{&pair, &guess, centre_, logRotation(rotation), *last - *first};
  }

  /// The direction that is most nearly perpendicular to the normals of all epipolar planes.
  [[nodiscard]] Vector3d travelOf(const EpipolarTerm& term) const {
    const CameraGuess& guess = *term.guess;
    const Quaterniond rotation = expRotation(guess.rates.imu_from_camera.conjugate() * term.turn);
    Matrix3d scatter = Matrix3d::Zero();
    for (const auto& [first, second] : term.pair->pixels) {
      const Vector3d normal =
          unifiedBearing<double>((first - centre_) / guess.focal_px, guess.alpha)
              .cross(rotation *
                     unifiedBearing<double>((second - centre_) / guess.focal_px, guess.alpha));
      scatter += normal * normal.transpose() / (normal.norm() + 1e-4);
    }
    return Eigen::SelfAdjointEigenSolver<Matrix3d>(scatter).eigenvectors().col(0);
  }

  void refine(CameraGuess& guess) const {
    constexpr int kSize = EpipolarTerm::kSize;
    std::vector<double> values(kSize + 3 * kMostPairs);
    ceres::Problem problem;
    ceres::Solver::Options options;
    options.linear_solver_ordering = std::make_shared<ceres::ParameterBlockOrdering>();
    const std::size_t count = std::min(pairs_.size(), kMostPairs);
    for (std::size_t i = 0; i < count; ++i) {
      const std::optional<EpipolarTerm> term = termOf(pairs_[i * pairs_.size() / count], guess);
      if (!term) continue;
      double* direction = &values[kSize + 3 * i];
      Vector3d::Map(direction) = travelOf(*term);
      problem.AddResidualBlock(
          new ceres::AutoDiffCostFunction<EpipolarTerm, ceres::DYNAMIC, kSize, 3>(
              new EpipolarTerm(*term), static_cast<int>(term->pair->pixels.size())),
          nullptr, values.data(), direction);
      problem.SetManifold(direction, new ceres::SphereManifold<3>);
      options.linear_solver_ordering->AddElementToGroup(direction, 0);
    }
    guess.error_px = INFINITY;
    if (problem.NumResidualBlocks() < static_cast<int>(kFewestPairs)) return;
    options.linear_solver_ordering->AddElementToGroup(values.data(), 1);
    options.linear_solver_type = ceres::DENSE_SCHUR;
    options.max_num_iterations = 12;
    options.function_tolerance = 1e-3;
    std::vector<double> errors;
    if (!solveWithCeres("First guess of a camera", options, problem).IsSolutionUsable() ||
        !problem.Evaluate({}, nullptr, &errors, nullptr, nullptr))
      return;
    // Images of any motion fit a focal length near zero, in which they show no angles.
    const double focal_px = guess.focal_px * std::exp(values[0]);
    if (!(focal_px > 0.12 * camera_->width && focal_px < 20.0 * camera_->width) ||
        !(std::abs(values[5]) < 1.0))
      return;
    guess.focal_px = focal_px;
    guess.alpha = std::clamp(guess.alpha + values[1], 0.02, 0.75);
    guess.rates.imu_from_camera = expRotation(Vector3d(&values[2])) * guess.rates.imu_from_camera;
    guess.rates.offset += fromSeconds(values[5]);
    guess.rates.bias += Vector3d(&values[6]);
    for (double& error : errors) error = std::abs(error);
    guess.error_px = median(errors);
  }

  const Camera* camera_;
  Vector2d centre_;
  std::vector<ImagePair> pairs_;
  const MeanRates* gyro_;
};

/// A guessed offset is off by tens of milliseconds, so cameras on one trigger would no longer share
/// their frames. Each offset within that error of the median is therefore set to the median.
void joinNearOffsets(std::vector<Camera>& cameras) {
  constexpr Nanoseconds kGuessError = 60 * kMillisecond;
  std::vector<double> offsets_s;
  offsets_s.reserve(cameras.size());
  for (const Camera& camera : cameras) offsets_s.push_back(toSeconds(camera.time_offset));
  const Nanoseconds usual = fromSeconds(median(offsets_s));
  for (Camera& camera : cameras) {
    if (std::abs(camera.time_offset - usual) < kGuessError) camera.time_offset = usual;
  }
}

}  // namespace

std::optional<Rig> guessRig(const Playback& playback, const Executor& executor,
                            const Progress& progress, Findings& findings) {
  // Focal lengths over the image's width, each with an alpha: a fisheye, a wide and a narrow lens.
  constexpr std::array kLenses{std::pair(0.35, 0.55), std::pair(0.65, 0.3), std::pair(1.3, 0.1)};
  constexpr double kWorstErrorPx = 1.0;
  Rig rig = playback.rig();
  std::vector<ImuSample> samples = playback.log().readImu(
      playback.frameTime(0) - kSecond, playback.frameTime(playback.frameCount() - 1) + kSecond);
  if (const std::optional<ImuCorrection>& correction = rig.imu.value().correction)
    std::ranges::transform(samples, samples.begin(), *correction);
  const MeanRates gyro(samples);
  std::vector<std::vector<ImagePair>> pairs(rig.cameras.size());
  // In pieces, since only this thread may report the progress.
  std::vector<PairTracker> trackers;
  trackers.reserve(rig.cameras.size());
  for (std::size_t i = 0; i < rig.cameras.size(); ++i)
    trackers.emplace_back(playback, i, 140 * kMillisecond);
  constexpr std::size_t kPiece = 20;
  for (std::size_t first = 0; first < playback.frameCount(); first += kPiece) {
    partOf(progress, 0.0, 0.7)(
        "Following the images' turns",
        static_cast<double>(first) / static_cast<double>(playback.frameCount()));
    executor.forEach(trackers.size(), [&](std::size_t i) {
      trackers[i].track(first, std::min(first + kPiece, playback.frameCount()), pairs[i]);
    });
  }
  for (std::size_t i = 0; i < rig.cameras.size(); ++i) {
    partOf(progress, 0.7, 1.0)("Guessing the lenses",
                               static_cast<double>(i) / static_cast<double>(pairs.size()));
    const Camera& camera = playback.rig().cameras[i];
    if (pairs[i].size() < kFewestPairs) {
      findings.push_back({.severity = Severity::kError,
                          .kind = "no_texture",
                          .message = fmt::format(
                              "Too few features can be followed in {}. Record where it sees sharp, "
                              "textured things, or leave it out.",
                              camera.name),
                          .camera = camera.name});
      return std::nullopt;
    }
    const CameraGuesser guesser(camera, std::move(pairs[i]), gyro);
    std::array<CameraGuess, kLenses.size()> guesses;
    executor.forEach(kLenses.size(), [&](std::size_t k) {
      guesses.at(k) = guesser.tryLens(kLenses.at(k).first * camera.width, kLenses.at(k).second);
    });
    const CameraGuess best = std::ranges::min(guesses, {}, &CameraGuess::error_px);
    if (!(best.error_px < kWorstErrorPx * std::max(1.0, camera.width / 640.0))) {
      findings.push_back({.severity = Severity::kError,
                          .kind = "no_correlation",
                          .message = fmt::format(
                              "With no lens, rotation or time offset does {} turn as the gyroscope "
                              "does. Check the gyroscope's unit and axes, and that both are on one "
                              "rigid mount and one clock.",
                              camera.name),
                          .camera = camera.name});
      return std::nullopt;
    }
    rig.cameras[i] = guesser.cameraOf(best);
  }
  joinNearOffsets(rig.cameras);
  rig.body = BodyFrame::kImu;
  // Nothing can be matched between cameras until the distance between them is known.
  rig.overlaps.emplace();
  return rig;
}

}  // namespace boresight
