#include "workbench/map/map_solver.h"

#include <map>

#include <ceres/loss_function.h>
#include <ceres/manifold.h>
#include <ceres/normal_prior.h>
#include <ceres/problem.h>
#include <ceres/product_manifold.h>
#include <ceres/solver.h>

#include "calib/solver/solve.h"
#include "core/rig/rig.h"
#include "workbench/map/map_costs.h"

namespace boresight {
namespace {

/// How many standard deviations an edge's drift bound stands for. In the bundle adjustment the
/// edges are weak, and only hold what the observations and the IMU leave open, such as the scale
/// from a range finder. In the pose graph they are the only relative constraints.
constexpr double kBundleEdgeSigmas = 0.3;
constexpr double kGraphEdgeSigmas = 3.0;
/// More distant points have too little parallax to be parameterised by x, y and z.
constexpr double kFurthestLandmarkM = 2000.0;

class StopWhenAsked final : public ceres::IterationCallback {
 public:
  explicit StopWhenAsked(std::function<bool()> stopped) : stopped_(std::move(stopped)) {}

  ceres::CallbackReturnType operator()(const ceres::IterationSummary& /*summary*/) override {
    return stopped_ && stopped_() ? ceres::SOLVER_TERMINATE_SUCCESSFULLY : ceres::SOLVER_CONTINUE;
  }

 private:
  std::function<bool()> stopped_;
};

/// A Ceres problem over the map's nodes. The gauge is left free, and the Levenberg-Marquardt
/// damping keeps the system solvable. `store` then aligns the result with the first node.
class MapProblem {
 public:
  explicit MapProblem(KeyframeMap& map) : map_(&map), problem_(borrowing()) {
    blocks_.reserve(map.nodes.size());
    for (const MapNode& node : map.nodes)
      problem_.AddParameterBlock(blocks_.emplace_back(node.state).pose.data(), 7, &manifold_);
  }

  [[nodiscard]] double* pose(std::size_t node) { return blocks_[node].pose.data(); }
  [[nodiscard]] double* motion(std::size_t node) { return blocks_[node].motion.data(); }

  void add(std::unique_ptr<ceres::CostFunction> cost, const std::vector<double*>& blocks,
           ceres::LossFunction* loss = nullptr) {
    problem_.AddResidualBlock(cost.release(), loss, blocks);
  }

  /// Stores the result in the map, unless it returns false.
  bool solve(ceres::LinearSolverType solver, int iterations, const std::function<bool()>& stopped) {
    StopWhenAsked callback(stopped);
    ceres::Solver::Options options;
    options.linear_solver_type = solver;
    // SuiteSparse would bring in a threaded BLAS, whose sums depend on the number of cores.
    options.sparse_linear_algebra_library_type = ceres::EIGEN_SPARSE;
    options.max_num_iterations = iterations;
    options.function_tolerance = 1e-4;
    // The start is near the optimum, so a small trust region would only slow the progress along the
    // loop's weakly constrained directions.
    options.initial_trust_region_radius = options.max_trust_region_radius = 1e10;
    options.callbacks = {&callback};
    const ceres::Solver::Summary summary = solveWithCeres("Map", options, problem_);
    if (!summary.IsSolutionUsable() || summary.termination_type == ceres::USER_SUCCESS)
      return false;
    store();
    return true;
  }

 private:
  static ceres::Problem::Options borrowing() {
    ceres::Problem::Options options;
    options.manifold_ownership = options.loss_function_ownership = ceres::DO_NOT_TAKE_OWNERSHIP;
    return options;
  }

  void store() {
    const auto solved = [&](std::size_t node) {
      return NodeBlocks::stateOf(pose(node), motion(node));
    };
    const MapNode& first = map_->nodes.front();
    const Pose moved = solved(0).world_from_body;
    Quaterniond turn = first.live.rotation * moved.rotation.conjugate();
    if (first.has_gravity) turn = nearestYaw(turn.toRotationMatrix());
    const Pose back{turn, first.live.translation - turn * moved.translation};
    for (std::size_t i = 0; i < blocks_.size(); ++i) {
      NavState& state = map_->nodes[i].state;
      const Pose corrected = back * solved(i).world_from_body;
      state.velocity =
          corrected.rotation * (state.world_from_body.rotation.conjugate() * state.velocity);
      state.world_from_body = corrected;
    }
  }

  KeyframeMap* map_;
  std::vector<NodeBlocks> blocks_;
  ceres::ProductManifold<ceres::EigenQuaternionManifold, ceres::EuclideanManifold<3>> manifold_;
  ceres::Problem problem_;
};

struct BundleObservation {
  std::size_t node;
  std::size_t camera;
  Pose body_from_camera;  ///< At the time when the pixel's row was exposed.
  Observation seen;
  float range_m;
};

/// For each camera, the online calibration's correction at its last view.
std::vector<CameraCorrection> lastCorrections(const KeyframeMap& map, std::size_t cameras) {
  std::vector<CameraCorrection> corrections(cameras, CameraCorrection::Zero());
  for (const MapNode& node : map.nodes) {
    for (const MapView& view : node.views) corrections[view.camera] = view.exposure.applied;
  }
  return corrections;
}

/// The observations, grouped by landmark, of each landmark that more than one node saw.
std::vector<std::vector<BundleObservation>> gatherObservations(const KeyframeMap& map,
                                                               const Rig& rig) {
  const std::vector<CameraCorrection> corrections = lastCorrections(map, rig.cameras.size());
  std::map<TrackId, std::vector<BundleObservation>> by_id;
  for (std::size_t node = 0; node < map.nodes.size(); ++node) {
    for (const MapView& view : map.nodes[node].views) {
      const Camera& camera = rig.cameras[view.camera];
      const CameraCorrection& correction = corrections[view.camera];
      const Lens lens = correctedLens(camera.lens.value(), correction);
      // The time offset drifts, so each view keeps its own; the rest of the calibration is the
      // latest.
      Exposure exposure = view.exposure;
      exposure.shutter.readout_s += correction[kReadoutChange] - exposure.applied[kReadoutChange];
      exposure.applied = correction;
      const Vector2d centre = lens.project(Vector3d::UnitZ()).value();
      for (const MapObservation& observation : view.observations) {
        Observation seen{.from_centre_px = observation.pixel.cast<double>() - centre};
        const std::optional<Vector3d> bearing =
            lens.unproject(observation.pixel.cast<double>(), &seen.pixel_by_bearing);
        if (!bearing || observation.range_m > kFurthestLandmarkM) continue;
        seen.bearing = *bearing;
        by_id[observation.id].push_back(
            {node, view.camera, exposure.bodyFromRow(camera.readoutShare(observation.pixel.y())),
             seen, observation.range_m});
      }
    }
  }
  std::vector<std::vector<BundleObservation>> landmarks;
  for (auto& [id, observations] : by_id) {
    if (observations.front().node != observations.back().node &&
        !std::isnan(observations.front().range_m))
      landmarks.push_back(std::move(observations));
  }
  return landmarks;
}

/// A landmark's initial position, from its last observation with a range, which is the most
/// accurate.
Vector3d firstGuess(const KeyframeMap& map, std::span<const BundleObservation> observations) {
  const BundleObservation& last = *std::ranges::find_if(
      observations.rbegin(), observations.rend(),
      [](const BundleObservation& observation) { return !std::isnan(observation.range_m); });
  return map.nodes[last.node].state.world_from_body *
         (last.body_from_camera * (last.range_m * last.seen.bearing));
}

}  // namespace

void solvePoseGraph(KeyframeMap& map) {
  MapProblem problem(map);
  for (const MapEdge& edge : map.edges)
    problem.add(edgeCost(edge, kGraphEdgeSigmas),
                {problem.pose(edge.earlier), problem.pose(edge.later)});
  for (std::size_t i = 0; i < map.nodes.size(); ++i) {
    if (map.nodes[i].has_gravity) problem.add(tiltCost(map.nodes[i].live), {problem.pose(i)});
  }
  problem.solve(ceres::SPARSE_NORMAL_CHOLESKY, 30, {});
}

std::size_t adjustBundle(KeyframeMap& map, const Rig& rig, const Params& params,
                         const std::function<bool()>& stopped) {
  const std::vector<std::vector<BundleObservation>> landmarks = gatherObservations(map, rig);
  std::vector<Vector3d> points;
  points.reserve(landmarks.size());
  std::vector<Eigen::Vector4d> corrections(rig.cameras.size(), Eigen::Vector4d::Zero());
  ceres::CauchyLoss loss(params.smoother.robust_scale);
  MapProblem problem(map);
  for (const std::vector<BundleObservation>& observations : landmarks) {
    Vector3d& point = points.emplace_back(firstGuess(map, observations));
    for (const BundleObservation& observation : observations) {
      problem.add(
          mapReprojectionCost(observation.seen, observation.body_from_camera,
                              params.smoother.pixel_noise_px),
          {problem.pose(observation.node), point.data(), corrections[observation.camera].data()},
          &loss);
    }
  }
  Eigen::Vector4d sigmas;
  sigmas << Vector3d::Constant(kDegree * params.start.camera_turn_deg),
      0.01 * params.start.focal_error_percent;
  const ceres::Matrix stiffness = sigmas.cwiseMax(1e-6).cwiseInverse().asDiagonal();
  for (Eigen::Vector4d& correction : corrections)
    problem.add(std::make_unique<ceres::NormalPrior>(stiffness, Eigen::Vector4d::Zero()),
                {correction.data()});
  for (const MapEdge& edge : map.edges) {
    const MapNode& later = map.nodes[edge.later];
    problem.add(edgeCost(edge, kBundleEdgeSigmas),
                {problem.pose(edge.earlier), problem.pose(edge.later)});
    if (edge.is_loop || !later.motion) continue;
    problem.add(inertialCost(later.motion),
                {problem.pose(edge.earlier), problem.motion(edge.earlier), problem.pose(edge.later),
                 problem.motion(edge.later)});
  }
  return problem.solve(ceres::SPARSE_SCHUR, 12, stopped) ? points.size() : 0;
}

}  // namespace boresight
