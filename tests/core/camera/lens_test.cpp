#include "core/camera/lens.h"

#include "tests/support/files.h"
#include "tests/support/numeric.h"

namespace boresight::test {
namespace {

Lens lensWith(LensModel model, const std::vector<double>& coefficients) {
  std::vector<double> parameters{400, 410, 320, 240};
  std::ranges::copy(coefficients, std::back_inserter(parameters));
  return {model, parameters};
}

struct LensCase {
  LensModel model;
  std::vector<double> coefficients;
  /// Of the point (0.5, -0.3, 1.2), from the published formulas evaluated apart from this code.
  std::array<double, 2> pixel;
};

std::ostream& operator<<(std::ostream& out, const LensCase& each) {
  return out << kLensModelNames[each.model];
}

class EachLens : public ::testing::TestWithParam<LensCase> {
 protected:
  Lens lens = lensWith(GetParam().model, GetParam().coefficients);

  /// On the axis, next to it, and all over the valid cone.
  [[nodiscard]] std::vector<Vector3d> points() const {
    std::vector<Vector3d> result{{0, 0, 2}, {1e-7, 0, 1}};
    Random random(3);
    for (int i = 0; i < 200; ++i) {
      const Quaterniond turn = expRotation({0, 0, random.uniform(0, 7)}) *
                               expRotation({random.uniform(0, 0.97) * lens.validAngle(), 0, 0});
      result.push_back(turn * Vector3d(0, 0, random.uniform(0.5, 20)));
    }
    return result;
  }
};

INSTANTIATE_TEST_SUITE_P(
    , EachLens,
    ::testing::Values(
        LensCase{LensModel::kRadtan, {-0.28, 0.02, 0.002, -0.001}, {475.4339763, 144.5436323}},
        LensCase{LensModel::kRadtan8,
                 {0.5, 0.1, 0.002, -0.001, 0.01, 0.8, 0.2, 0.03},
                 {475.6217013, 144.4281814}},
        LensCase{LensModel::kKb4, {0.01, -0.02, 0.004, -0.001}, {475.3351158, 144.4689038}},
        LensCase{LensModel::kDs, {-0.2, 0.58}, {514.1481931, 120.5988612}},
        LensCase{LensModel::kEucm, {0.62, 1.05}, {475.3852064, 144.4380981}},
        LensCase{LensModel::kOmni, {1.7, -0.06, 0.17, 0.001, 0.0005}, {377.5827615, 204.6016687}},
        LensCase{LensModel::kFov, {0.92}, {487.2968625, 137.1124295}}),
    [](const auto& each) { return kLensModelNames[each.param.model]; });

TEST_P(EachLens, ProjectsAsPublished) {
  EXPECT_LT((lens.project({0.5, -0.3, 1.2}).value() - Vector2d(GetParam().pixel.data())).norm(),
            1e-6);
}

TEST_P(EachLens, JacobianByPoint) {
  for (const Vector3d& point : points()) {
    Matrix23d jacobian;
    ASSERT_TRUE(lens.project(point, &jacobian));
    EXPECT_TRUE(isJacobian(
        jacobian, [&](const VectorXd& d) { return VectorXd(lens.project(point + d).value()); }));
  }
}

TEST_P(EachLens, JacobianByParameters) {
  const std::vector<Vector3d> all = points();
  for (const Vector3d& point : std::span(all).first(12)) {
    Eigen::Matrix2Xd jacobian;
    ASSERT_TRUE(lens.project(point, nullptr, &jacobian));
    EXPECT_TRUE(isJacobian(
        jacobian,
        [&](const VectorXd& d) {
          std::vector<double> parameters = lens.parameters();
          Eigen::Map<VectorXd>(parameters.data(), d.size()) += d;
          return VectorXd(Lens(lens.model(), parameters).project(point).value());
        },
        1e-4));
  }
}

TEST_P(EachLens, UnprojectUndoesProject) {
  for (const Vector3d& point : points()) {
    const std::optional<Vector3d> bearing = lens.unproject(lens.project(point).value());
    ASSERT_TRUE(bearing) << point.transpose();
    EXPECT_LT((bearing.value() - point.normalized()).norm(), 1e-7);
  }
}

TEST_P(EachLens, NothingOutsideTheValidRegion) {
  EXPECT_FALSE(lens.project(expRotation({lens.validAngle() + 0.002, 0, 0}) * Vector3d::UnitZ()));
  EXPECT_FALSE(lens.project(Vector3d::Zero()));
  EXPECT_FALSE(lens.project({NAN, 0, 1}));
  EXPECT_FALSE(lens.unproject({1e7, 0}));
  EXPECT_FALSE(lens.unproject({NAN, 0}));
}

TEST(Lens, ValidConeEndsWhereTheMapFoldsOver) {
  // r (1 + k1 r^2) peaks at r^2 = -1 / (3 k1); the unified model folds at cos = -1 / xi.
  EXPECT_NEAR(lensWith(LensModel::kRadtan, {-0.3, 0, 0, 0}).validAngle(),
              std::atan(std::sqrt(1 / 0.9)), 0.3 * kDegree);
  EXPECT_NEAR(lensWith(LensModel::kOmni, {2, 0, 0, 0, 0}).validAngle(), 120 * kDegree,
              0.6 * kDegree);
}

TEST(Lens, ImpossibleParametersAreNamed) {
  EXPECT_THAT(errorOf([] { lensWith(LensModel::kDs, {0.1, 1.5}); }), HasSubstr("alpha is 1.5"));
  EXPECT_THAT(errorOf([] { lensWith(LensModel::kKb4, {0.1}); }), HasSubstr("k1, k2, k3, k4"));
}

}  // namespace
}  // namespace boresight::test
