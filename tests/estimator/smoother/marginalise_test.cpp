#include "estimator/smoother/marginalise.h"

#include "tests/estimator/smoother/synthetic_window.h"

namespace boresight::test {
namespace {

// As weak a prior on depths as marginalisation itself uses, so that the two can be compared.
constexpr CostModel kPlainCost{0.3, 2.0, 30.0, 30.0};

Window solvedWindow() {
  Window window = syntheticWindow(7, 40);
  Solver().solve(window, {.cost = kPlainCost, .iterations = 100, .least_gain = 1e-10});
  return window;
}

MatrixXd newestCovariance(const Window& window) {
  const NormalEquations system(window, kPlainCost, window.persistentCount());
  return system.hessian.llt()
      .solve(MatrixXd::Identity(system.hessian.rows(), system.hessian.rows()))
      .bottomRightCorner<kFrameSize, kFrameSize>();
}

/// The variances of `changed` in units of those of `original`, along their common axes.
VectorXd varianceRatios(const MatrixXd& changed, const MatrixXd& original) {
  return Eigen::GeneralizedSelfAdjointEigenSolver<MatrixXd>(changed, original).eigenvalues();
}

TEST(Marginalise, LosesAndInventsNothingWhileLandmarksPersist) {
  Window window = solvedWindow();
  const NavState optimum = window.frames.back().state;
  const MatrixXd covariance = newestCovariance(window);
  for (int i = 0; i < 3; ++i) EXPECT_TRUE(marginaliseOldest(window, kPlainCost, 100));
  ASSERT_EQ(window.frames.size(), 4);
  ASSERT_GT(window.persistentCount(), 15);
  EXPECT_LT((varianceRatios(newestCovariance(window), covariance).array() - 1.0).abs().maxCoeff(),
            1e-3);

  Random random(19);
  for (WindowFrame& frame : window.frames)
    frame.state = retract(frame.state, randomVector(random, kStateSize, 1e-3));
  Solver().solve(window, {.cost = kPlainCost, .iterations = 100, .least_gain = 1e-10});
  EXPECT_LT(difference(window.frames.back().state, optimum).norm(), 1e-4);
}

TEST(Marginalise, NeverCountsAnObservationTwice) {
  for (const std::size_t persistent : {0, 5}) {
    Window window = solvedWindow();
    const MatrixXd covariance = newestCovariance(window);
    for (int i = 0; i < 3; ++i) EXPECT_TRUE(marginaliseOldest(window, kPlainCost, persistent));
    EXPECT_EQ(window.persistentCount(), persistent);
    EXPECT_GT(varianceRatios(newestCovariance(window), covariance).minCoeff(), 0.999);
  }
}

TEST(Marginalise, LearnsNothingOfHeadingOrPositionAsTheEstimateMoves) {
  Window window = solvedWindow();
  window.prior = std::make_shared<const Prior>();
  Random random(20);
  for (int i = 0; i < 4; ++i) {
    for (WindowFrame& frame : window.frames)
      frame.state = retract(frame.state, randomVector(random, kStateSize, 2e-3));
    EXPECT_TRUE(marginaliseOldest(window, kPlainCost, 10));
  }
  const NormalEquations system(window, kPlainCost, window.persistentCount());
  const auto information = [&](int part) {
    VectorXd direction = VectorXd::Zero(system.gradient.size());
    for (std::size_t frame = 0; frame < window.frames.size(); ++frame)
      direction[system.frameIndex(frame) + part] = 1.0;
    return direction.dot(system.hessian.selfadjointView<Eigen::Lower>() * direction);
  };
  for (const int unobservable : {kTurn + 2, +kShift, kShift + 1, kShift + 2})
    EXPECT_LT(std::abs(information(unobservable)), 1e-3) << unobservable;
  EXPECT_GT(information(kTurn), 1e4);
}

TEST(Marginalise, MovingTheOriginKeepsTheCost) {
  Window window = solvedWindow();
  EXPECT_TRUE(marginaliseOldest(window, kPlainCost, 10));
  Random random(21);
  const double at_optimum = windowCost(window, kPlainCost);
  for (WindowFrame& frame : window.frames)
    frame.state = retract(frame.state, randomVector(random, kStateSize, 1e-4));
  const double before = windowCost(window, kPlainCost);
  moveOrigin(window, {30, -20, 5});
  EXPECT_NEAR(windowCost(window, kPlainCost), before, 0.01 * (before - at_optimum));
}

}  // namespace
}  // namespace boresight::test
