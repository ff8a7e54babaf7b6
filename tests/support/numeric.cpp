#include "tests/support/numeric.h"

namespace boresight::test {

::testing::AssertionResult isJacobian(const MatrixXd& analytic,
                                      const std::function<VectorXd(const VectorXd&)>& f,
                                      double tolerance) {
  constexpr double kStep = 1e-6;
  MatrixXd numeric(analytic.rows(), analytic.cols());
  for (Eigen::Index i = 0; i < numeric.cols(); ++i) {
    const VectorXd step = kStep * VectorXd::Unit(numeric.cols(), i);
    numeric.col(i) = (f(step) - f(-step)) / (2.0 * kStep);
    // Column by column, so that a small one cannot hide behind a large one.
    if (!((numeric.col(i) - analytic.col(i)).norm() <= tolerance * (1.0 + numeric.col(i).norm()))) {
      return ::testing::AssertionFailure() << "column " << i << ": " << analytic.col(i).transpose()
                                           << " against " << numeric.col(i).transpose();
    }
  }
  return ::testing::AssertionSuccess();
}

VectorXd randomVector(Random& random, int size, double deviation) {
  VectorXd result(size);
  for (double& value : result) value = deviation * random.normal();
  return result;
}

Pose randomPose(Random& random) {
  return {expRotation(randomVector(random, 3)), randomVector(random, 3, 2.0)};
}

double distance(const Pose& a, const Pose& b) {
  return (a.translation - b.translation).norm() + a.rotation.angularDistance(b.rotation);
}

}  // namespace boresight::test
