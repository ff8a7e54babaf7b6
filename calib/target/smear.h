#pragma once

#include <functional>

#include <Eigen/Core>

namespace boresight {

/// For a sensor with a first-order lag: how far the image moves at a pixel in one time constant.
using Smear = std::function<Eigen::Vector2d(const Eigen::Vector2d&)>;

}  // namespace boresight
