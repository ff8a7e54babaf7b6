#pragma once

#include <functional>

#include <Eigen/Dense>
#include <gtest/gtest.h>

#include "core/base/random.h"
#include "core/geometry/pose.h"

namespace boresight::test {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// Compares `analytic` with the central differences of `f` around a step of zero.
[[nodiscard]] ::testing::AssertionResult isJacobian(
    const MatrixXd& analytic, const std::function<VectorXd(const VectorXd&)>& f,
    double tolerance = 1e-5);

[[nodiscard]] VectorXd randomVector(Random& random, int size, double deviation = 1.0);
[[nodiscard]] Pose randomPose(Random& random);
/// Metres plus radians.
[[nodiscard]] double distance(const Pose& a, const Pose& b);

}  // namespace boresight::test
