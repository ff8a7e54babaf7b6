#include "calib/bundle/uncertainty.h"

#include <numeric>

#include <Eigen/Dense>

#include "calib/bundle/bundle_terms.h"

namespace boresight {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;
using RowMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

/// One instant's normal equations in the shared parameters, with its own poses eliminated by the
/// Schur complement.
struct SchurComplement {
  std::vector<Index> columns;  ///< Indices into the shared parameters.
  MatrixXd information;
  VectorXd gradient;
  MatrixXd poses_by_shared;  ///< The derivative of its optimal poses by those parameters.
  double cost = 0.0;
  Index freedom = -6;
};

Index columnOf(const BundleSteps& steps, std::span<const double> block) {
  return block.data() - steps.shared.data();
}

/// An observation's Jacobian, with its residuals as the last column. `places` maps its columns to
/// the instant's, which are the poses, the bow, each observation's camera, and the residuals.
struct Linearised {
  MatrixXd rows;
  std::vector<Index> places;
};

std::vector<Linearised> linearise(const Bundle& bundle, const BundleSteps& steps,
                                  std::size_t number) {
  const Instant& instant = bundle.instants[number];
  const Index common = std::ssize(steps.instants[number]) + 3;
  std::vector<Linearised> observations;
  Index next = common;
  for (const BoardObservation& observation : instant.observations) {
    const ReprojectionCost cost(bundle, instant, observation);
    std::array<RowMatrix, 5> blocks;
    std::array<double*, 5> jacobians{};
    for (std::size_t i = 0; i < blocks.size(); ++i)
      jacobians[i] =
          blocks[i].setZero(cost.num_residuals(), cost.parameter_block_sizes()[i]).data();
    VectorXd residuals = VectorXd::Zero(cost.num_residuals());
    std::ignore = cost.Evaluate(steps.blocksOf(number, observation).data(), residuals.data(),
                                jacobians.data());
    if (bundle.cameras[observation.camera].anchor) blocks[3].setZero();
    const Index own = blocks[2].cols() + 7;
    Linearised& one = observations.emplace_back(MatrixXd(residuals.size(), common + own + 1),
                                                std::vector<Index>(common + own));
    one.rows << blocks[0], blocks[1], blocks[2], blocks[3], blocks[4], residuals;
    std::iota(one.places.begin(), one.places.begin() + common, 0);
    std::iota(one.places.begin() + common, one.places.end(), std::exchange(next, next + own));
  }
  for (Linearised& one : observations) one.places.push_back(next);
  return observations;
}

SchurComplement schurComplementOf(const Bundle& bundle, const BundleSteps& steps,
                                  std::size_t number) {
  const Instant& instant = bundle.instants[number];
  SchurComplement complement;
  const auto add_columns = [&](std::span<const double> block) {
    for (Index i = 0; i < std::ssize(block); ++i)
      complement.columns.push_back(columnOf(steps, block) + i);
  };
  add_columns(steps.bow);
  for (const BoardObservation& observation : instant.observations) {
    for (const auto* blocks : {&steps.lenses, &steps.mounts, &steps.growths})
      add_columns((*blocks)[observation.camera]);
  }
  const auto own = std::ssize(steps.instants[number]);
  const auto shared = std::ssize(complement.columns);
  const LinearTerm prior = exposureTiePrior(instant);
  MatrixXd ties = MatrixXd::Zero(prior.weight.rows(), own + shared + 1);
  ties.leftCols(own) = prior.weight;
  ties.rightCols<1>() = -prior.weight * prior.centre;
  MatrixXd normal = ties.transpose() * ties;
  for (const auto& [rows, places] : linearise(bundle, steps, number)) {
    normal(places, places) += (rows.transpose() * rows).eval();
    complement.freedom += rows.rows();
  }

  const MatrixXd follow =
      -normal.topLeftCorner(own, own).ldlt().solve(normal.topRightCorner(own, shared + 1));
  const MatrixXd reduced = normal.bottomRightCorner(shared + 1, shared + 1) +
                           normal.bottomLeftCorner(shared + 1, own) * follow;
  complement.information = reduced.topLeftCorner(shared, shared);
  complement.gradient = reduced.col(shared).head(shared);
  complement.poses_by_shared = follow.leftCols(shared);
  complement.cost = reduced(shared, shared);
  return complement;
}

MatrixXd priorInformation(const Bundle& bundle, const BundleSteps& steps) {
  MatrixXd information = MatrixXd::Zero(std::ssize(steps.shared), std::ssize(steps.shared));
  const auto add = [&](std::span<const double> block, const MatrixXd& weight) {
    const Index first = columnOf(steps, block);
    information.block(first, first, weight.cols(), weight.cols()) += weight.transpose() * weight;
  };
  add(steps.bow, bowPrior(*bundle.board).weight);
  for (std::size_t i = 0; i < bundle.cameras.size(); ++i) {
    add(steps.lenses[i], lensPrior(bundle.cameras[i]).weight);
    add(steps.mounts[i], Matrix6d::Identity());  // A radian and a metre.
    add(steps.growths[i], growthPrior().weight);
  }
  return information;
}

/// Records the corner errors of an instant after `step`, which is in the instant's columns. The
/// step is applied to first order, as it was found: correlated parameters lie in a curved valley of
/// the cost, which a straight step would leave.
void holdOut(const Bundle& bundle, const BundleSteps& steps, std::size_t number,
             const VectorXd& step, Uncertainty& result) {
  const Instant& instant = bundle.instants[number];
  const std::vector<Linearised> observations = linearise(bundle, steps, number);
  for (std::size_t i = 0; i < observations.size(); ++i) {
    const BoardObservation& observation = instant.observations[i];
    const VectorXd shifts = bundle.cameras[observation.camera].noise_px * observations[i].rows *
                            step(observations[i].places).eval();
    const double* shift = shifts.data();
    for (const Vector2d& error : bundle.errors(instant, observation, observation.corners))
      result.held_out_px[observation.view].push_back(
          (error + Vector2d(std::exchange(shift, shift + 2))).norm());
  }
}

}  // namespace

Uncertainty assess(const Bundle& bundle) {
  const BundleSteps steps(bundle);
  MatrixXd information = priorInformation(bundle, steps);
  std::vector<SchurComplement> complements;
  for (std::size_t i = 0; i < bundle.instants.size(); ++i) {
    const SchurComplement& one = complements.emplace_back(schurComplementOf(bundle, steps, i));
    information(one.columns, one.columns) += one.information;
  }
  const VectorXd unit = information.diagonal().cwiseSqrt().cwiseInverse();
  const MatrixXd covariance =
      unit.asDiagonal() * (unit.asDiagonal() * information * unit.asDiagonal())
                              .ldlt()
                              .solve(MatrixXd(unit.asDiagonal()));

  // Without an instant the solution moves by (1 - C S)^-1 C g, where C is the covariance and S and
  // g are the instant's information and gradient. For independent errors of unit variance, the dot
  // product of g with that move has the expectation trace(C S).
  Uncertainty result;
  double pull = 0.0;
  double leverage = 0.0;
  double cost = 0.0;
  double freedom = 0.0;
  MatrixXd jackknife = MatrixXd::Zero(covariance.rows(), covariance.cols());
  for (std::size_t i = 0; i < complements.size(); ++i) {
    const SchurComplement& one = complements[i];
    const VectorXd scale = unit(one.columns);
    const MatrixXd own = scale.cwiseInverse().asDiagonal() * covariance(one.columns, one.columns);
    const MatrixXd hat = own * one.information * scale.asDiagonal();
    const VectorXd change =
        scale.asDiagonal() *
        (MatrixXd::Identity(hat.rows(), hat.cols()) - hat).partialPivLu().solve(own * one.gradient);
    VectorXd step(one.poses_by_shared.rows() + change.size() + 1);
    step << one.poses_by_shared * change, change, 0.0;
    holdOut(bundle, steps, i, step, result);
    pull += one.gradient.dot(change);
    jackknife(one.columns, one.columns) += (change * change.transpose()).eval();
    leverage += hat.trace();
    cost += one.cost;
    freedom += static_cast<double>(one.freedom);
  }
  const double variance = cost / std::max(freedom - leverage, 1.0);
  const double factor = std::max(variance, pull / leverage);
  result.inflation = std::sqrt(factor / variance);
  // The jackknife covariance is specific to each camera and parameter, but is noisy with few
  // instants. So it is blended in as their number grows.
  const auto count = static_cast<double>(complements.size());
  const double trust = std::clamp((count - 8.0) / 16.0, 0.0, 1.0);
  const auto block = [&](std::span<const double> numbers) -> MatrixXd {
    const auto columns = Eigen::seqN(columnOf(steps, numbers), std::ssize(numbers));
    const MatrixXd plain = covariance(columns, columns);
    const MatrixXd spread = (1.0 - 1.0 / count) * jackknife(columns, columns);
    const double own = std::max(variance, spread.diagonal().cwiseQuotient(plain.diagonal()).mean());
    return (1.0 - trust) * factor * plain + trust * (0.3 * own * plain + 0.7 * spread);
  };
  for (std::size_t i = 0; i < bundle.cameras.size(); ++i) {
    result.cameras.push_back({block(steps.lenses[i])});
    if (!bundle.cameras[i].anchor) result.cameras.back().mount = block(steps.mounts[i]);
  }
  result.bow_deviation = block(steps.bow).diagonal().cwiseSqrt();
  return result;
}

double focalUncertainty(const Lens& lens, const MatrixXd& covariance) {
  Eigen::Matrix2Xd right;
  Eigen::Matrix2Xd left;
  const std::optional<Vector2d> a = lens.project({1e-3, 0.0, 1.0}, nullptr, &right);
  const std::optional<Vector2d> b = lens.project({-1e-3, 0.0, 1.0}, nullptr, &left);
  const VectorXd by_lens = (right - left).row(0) / (a.value() - b.value()).x();
  return std::sqrt(by_lens.dot(covariance * by_lens));
}

Eigen::ArrayXXd projectionUncertainty(const Lens& lens, const Vector2d& size,
                                      const MatrixXd& covariance, const Eigen::ArrayXXd& weights) {
  struct Ray {
    Index cell;
    Matrix23d by_turn;
    Eigen::Matrix2Xd by_lens;
  };
  std::vector<Ray> rays;
  Matrix3d normal = 1e-9 * Matrix3d::Identity();
  Eigen::Matrix3Xd coupling = Eigen::Matrix3Xd::Zero(3, covariance.cols());
  const Eigen::Array2d cell_size = size.array() / Eigen::Array2d(weights.rows(), weights.cols());
  for (Index cell = 0; cell < weights.size(); ++cell) {
    const Eigen::Array2d place(cell % weights.rows(), cell / weights.rows());
    const std::optional<Vector3d> bearing = lens.unproject((place + 0.5) * cell_size - 0.5);
    Ray ray{cell, {}, {}};
    if (!bearing || !lens.project(*bearing, &ray.by_turn, &ray.by_lens)) continue;
    ray.by_turn *= skew(*bearing);
    normal += weights(cell) * ray.by_turn.transpose() * ray.by_turn;
    coupling += weights(cell) * ray.by_turn.transpose() * ray.by_lens;
    rays.push_back(ray);
  }
  const Eigen::Matrix3Xd turn_by_lens = normal.inverse() * coupling;
  Eigen::ArrayXXd deviations = Eigen::ArrayXXd::Constant(weights.rows(), weights.cols(), NAN);
  for (const Ray& ray : rays) {
    const Eigen::Matrix2Xd left = ray.by_lens - ray.by_turn * turn_by_lens;
    deviations(ray.cell) = std::sqrt(std::abs((left * covariance * left.transpose()).trace()));
  }
  return deviations;
}

}  // namespace boresight
