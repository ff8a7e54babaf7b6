#include "io/exchange/lens_refit.h"

#include <ceres/tiny_solver.h>

#include "core/camera/lens_models.h"

namespace boresight {
namespace {

std::optional<std::vector<double>> exactParameters(const Lens& lens, LensModel model) {
  std::vector<double> p = lens.parameters();
  const LensModel own = lens.model();
  const auto zero_from = [&](std::ptrdiff_t first) {
    return std::all_of(p.begin() + first, p.end(), [](double k) { return k == 0.0; });
  };
  if (own == model) return p;
  if (own == LensModel::kRadtan8 && model == LensModel::kRadtan && zero_from(8))
    return std::vector(p.begin(), p.begin() + 8);
  if (own == LensModel::kRadtan && model == LensModel::kRadtan8) {
    p.resize(12, 0.0);
    return p;
  }
  // The unified model's two parametrisations: alpha = xi / (1 + xi), and f is divided by 1 + xi.
  if (own == LensModel::kOmni && model == LensModel::kEucm && zero_from(5) && p[4] >= 0.0)
    return std::vector{
        p[0] / (1.0 + p[4]), p[1] / (1.0 + p[4]), p[2], p[3], p[4] / (1.0 + p[4]), 1.0};
  if (own == LensModel::kEucm && model == LensModel::kOmni && p[5] == 1.0 && p[4] < 0.99)
    return std::vector{p[0] / (1.0 - p[4]),
                       p[1] / (1.0 - p[4]),
                       p[2],
                       p[3],
                       p[4] / (1.0 - p[4]),
                       0.0,
                       0.0,
                       0.0,
                       0.0};
  return std::nullopt;
}

std::vector<std::vector<double>> usualShapes(LensModel model) {
  if (model == LensModel::kDs) return {{-0.2, 0.6}, {0.3, 0.5}};
  if (model == LensModel::kEucm) return {{0.6, 1.0}, {0.2, 1.0}};
  if (model == LensModel::kOmni) return {{1.0, 0.0, 0.0, 0.0, 0.0}, {2.0, 0.0, 0.0, 0.0, 0.0}};
  if (model == LensModel::kFov) return {{0.9}};
  return {std::vector(lensParameterNames(model).size() - 4, 0.0)};
}

/// Weighted pixel errors as a function of a form's free parameters, for Ceres's small solver.
class RayErrors {
 public:
  // NOLINTBEGIN(readability-identifier-naming): the solver's names.
  using Scalar = double;
  static constexpr int NUM_RESIDUALS = Eigen::Dynamic;
  static constexpr int NUM_PARAMETERS = Eigen::Dynamic;
  [[nodiscard]] int NumResiduals() const { return 2 * static_cast<int>(rays_.size()); }
  [[nodiscard]] int NumParameters() const {
    return static_cast<int>(names_.size() - form_.tail.size());
  }
  // NOLINTEND(readability-identifier-naming)

  RayErrors(std::span<const SeenRay> rays, LensForm form)
      : rays_(rays),
        form_(std::move(form)),
        names_(lensParameterNames(form_.model)),
        weights_(Eigen::ArrayXd::Ones(std::ssize(rays))) {}

  [[nodiscard]] std::vector<double> complete(const double* free) const {
    std::vector<double> all(free, free + NumParameters());
    all.insert(all.end(), form_.tail.begin(), form_.tail.end());
    return all;
  }

  bool operator()(const double* free, double* residuals, double* jacobian) const {
    constexpr double kUnseenPx = 1e5;
    const std::vector<double> p = complete(free);
    const Eigen::DiagonalMatrix<double, 2> focal(p[0], p[1]);
    const bool allowed = inRange(p);
    Eigen::Map<Eigen::Matrix2Xd> errors(residuals, 2, std::ssize(rays_));
    Eigen::Map<Eigen::MatrixXd> derivatives(jacobian, NumResiduals(), NumParameters());
    for (Eigen::Index i = 0; i < errors.cols(); ++i) {
      lens_models::PlanePoint plane;
      const bool seen = allowed && lens_models::toPlane(form_.model, rays_[i].bearing,
                                                        std::span(p).subspan(4), plane);
      const double scale = std::sqrt(weights_[i]);
      errors.col(i).setConstant(kUnseenPx);
      if (seen)
        errors.col(i) = scale * (focal * plane.value + Vector2d(p[2], p[3]) - rays_[i].pixel);
      if (jacobian == nullptr) continue;
      auto rows = derivatives.middleRows<2>(2 * i);
      rows.setZero();
      if (!seen) continue;
      rows.leftCols<4>() << Matrix2d(scale * plane.value.asDiagonal()),
          scale * Matrix2d::Identity();
      rows.rightCols(rows.cols() - 4) =
          scale * (focal * plane.by_coefficients.leftCols(rows.cols() - 4));
    }
    return true;
  }

  /// Lawson's algorithm: multiplying the weights by the errors leads least squares to the minimax
  /// fit.
  void reweigh(const Eigen::VectorXd& free) {
    Eigen::Matrix2Xd errors(2, rays_.size());
    (*this)(free.data(), errors.data(), nullptr);
    weights_ = weights_.sqrt() * errors.colwise().norm().transpose().array() + 1e-12;
    weights_ /= weights_.mean();
  }

 private:
  [[nodiscard]] bool inRange(const std::vector<double>& p) const {
    for (std::size_t i = 4; i < p.size(); ++i) {
      const auto [min, max] = lensParameterRange(form_.model, names_[i]);
      if (!(p[i] >= min && p[i] < max)) return false;
    }
    return true;
  }

  std::span<const SeenRay> rays_;
  LensForm form_;
  std::vector<std::string> names_;
  Eigen::ArrayXd weights_;
};

/// With the distortion fixed, each axis's focal length and centre follow from a linear regression.
Eigen::VectorXd startFrom(std::span<const SeenRay> rays, LensModel model,
                          const std::vector<double>& shape, int free) {
  std::array<Matrix2d, 2> normal{Matrix2d::Zero(), Matrix2d::Zero()};
  std::array<Vector2d, 2> sums{Vector2d::Zero(), Vector2d::Zero()};
  for (const SeenRay& ray : rays) {
    lens_models::PlanePoint plane;
    if (!lens_models::toPlane(model, ray.bearing, shape, plane)) continue;
    for (int axis = 0; axis < 2; ++axis) {
      const Vector2d row(plane.value[axis], 1.0);
      normal.at(axis) += row * row.transpose();
      sums.at(axis) += row * ray.pixel[axis];
    }
  }
  const Vector2d x = normal[0].inverse() * sums[0];
  const Vector2d y = normal[1].inverse() * sums[1];
  Eigen::VectorXd start(free);
  start.head<4>() << x[0], y[0], x[1], y[1];
  std::copy_n(shape.begin(), free - 4, start.begin() + 4);
  return start;
}

std::optional<Lens> lensIfValid(const LensForm& form, std::vector<double> parameters) {
  try {
    Lens lens(form.model, std::move(parameters));
    return form.allows(lens) ? std::optional(std::move(lens)) : std::nullopt;
  } catch (const Error&) {
    return std::nullopt;
  }
}

}  // namespace

std::optional<Lens> exactlyAs(const Lens& lens, const LensForm& form) {
  const std::optional<std::vector<double>> parameters = exactParameters(lens, form.model);
  if (!parameters || !std::equal(form.tail.rbegin(), form.tail.rend(), parameters->rbegin()))
    return std::nullopt;
  return lensIfValid(form, *parameters);
}

std::vector<SeenRay> raysOf(const Camera& camera, int cells, double widest_angle) {
  std::vector<SeenRay> rays;
  for (int row = 0; row <= cells; ++row) {
    for (int column = 0; column <= cells; ++column) {
      const Vector2d pixel((camera.width - 1.0) * column / cells,
                           (camera.height - 1.0) * row / cells);
      const std::optional<Vector3d> bearing = camera.lens.value().unproject(pixel);
      if (bearing && bearing->z() >= std::cos(widest_angle)) rays.push_back({*bearing, pixel});
    }
  }
  return rays;
}

double worstErrorPx(const Lens& lens, std::span<const SeenRay> rays) {
  double worst = 0.0;
  for (const SeenRay& ray : rays) {
    const std::optional<Vector2d> pixel = lens.project(ray.bearing);
    if (!pixel) return INFINITY;
    worst = std::max(worst, (*pixel - ray.pixel).norm());
  }
  return worst;
}

std::optional<Lens> fitLensTo(std::span<const SeenRay> rays, const LensForm& form,
                              const std::vector<double>& start) {
  constexpr int kRounds = 8;
  constexpr std::size_t kFewestRays = 16;
  if (rays.size() < kFewestRays) return std::nullopt;
  std::optional<Lens> best;
  double least_px = INFINITY;
  for (std::vector<double> shape :
       start.empty() ? usualShapes(form.model) : std::vector<std::vector<double>>{start}) {
    std::ranges::copy_backward(form.tail, shape.end());
    RayErrors errors(rays, form);
    Eigen::VectorXd free = startFrom(rays, form.model, shape, errors.NumParameters());
    for (int round = 0; round < kRounds; ++round) {
      ceres::TinySolver<RayErrors> solver;
      solver.options.max_num_iterations = round == 0 ? 100 : 10;
      solver.Solve(errors, &free);
      std::optional<Lens> lens = lensIfValid(form, errors.complete(free.data()));
      if (const double worst_px = lens ? worstErrorPx(*lens, rays) : INFINITY;
          worst_px < least_px) {
        least_px = worst_px;
        best = std::move(lens);
      }
      errors.reweigh(free);
    }
  }
  return best;
}

}  // namespace boresight
