#include "estimator/smoother/chain_cholesky.h"

#include <Eigen/Cholesky>
#include <gtest/gtest.h>

#include "estimator/smoother/frozen_landmarks.h"
#include "estimator/smoother/marginalise.h"
#include "tests/estimator/smoother/synthetic_window.h"

namespace boresight::test {
namespace {

void expectTheDenseSolution(const Window& window, const CostModel& model) {
  const NormalEquations system(window, model, window.persistentCount());
  ChainCholesky chain;
  Eigen::VectorXd step;
  ASSERT_TRUE(chain.solve(system, window.frames.size(), step));
  const Eigen::LLT<Eigen::MatrixXd> dense(system.hessian);
  EXPECT_TRUE(step.isApprox(dense.solve(-system.gradient), 1e-5));
  const Eigen::Index newest = system.frameIndex(window.frames.size() - 1);
  const Eigen::MatrixXd inverse = dense.solve(Eigen::MatrixXd::Identity(step.size(), step.size()));
  EXPECT_TRUE(chain.newestCovariance().isApprox(inverse.block<6, 6>(newest, newest), 1e-5));
  const Eigen::MatrixXd columns = chain.calibrationCovariance();
  const Eigen::Index size = columns.cols();
  EXPECT_TRUE(columns.topRows(size).isApprox(inverse.topLeftCorner(size, size), 1e-5));
  EXPECT_LT((columns.bottomRows<6>() - inverse.block(newest, 0, 6, size)).norm(),
            1e-5 * inverse.middleRows<6>(newest).norm());
}

TEST(ChainCholesky, AgreesWithADenseFactorUnderEveryKindOfPrior) {
  const CostModel model{0.3, 2.0};
  expectTheDenseSolution(syntheticWindow(1, 24), model);
  for (const std::size_t persistent : {0U, 6U}) {
    Window window = syntheticWindow(7, 24);
    window.frames[3].steady_sigma_m_s = 0.5;
    window.frames[5].at_rest = true;
    expectTheDenseSolution(window, model);
    for (int i = 0; i < 2; ++i) EXPECT_TRUE(marginaliseOldest(window, model, persistent));
    moveOrigin(window, {3.0, -2.0, 1.0});
    ASSERT_EQ(window.persistentCount(), persistent);
    expectTheDenseSolution(window, model);
    FrozenLandmarks frozen;
    window.landmarks.back().tracked = false;
    frozen.freeze(window, model);
    ASSERT_FALSE(frozen.empty());
    expectTheDenseSolution(window, model);
  }
}

TEST(ChainCholesky, RefusesASystemThatIsNotPositiveDefinite) {
  const Window window = syntheticWindow(3, 24);
  for (const int part : {kShift, kVelocity}) {
    NormalEquations system(window, {}, 0);
    system.hessian.diagonal()[system.frameIndex(1) + part] = -1.0;
    Eigen::VectorXd step;
    EXPECT_FALSE(ChainCholesky().solve(system, window.frames.size(), step));
  }
}

}  // namespace
}  // namespace boresight::test
