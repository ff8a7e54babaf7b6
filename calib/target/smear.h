#pragma once

#include <functional>

#include <Eigen/Core>

namespace boresight {

/// For a pixel of a sensor that forgets exponentially, how far the picture moves there in one time
/// constant.
using Smear = std::function<Eigen::Vector2d(const Eigen::Vector2d&)>;

}  // namespace boresight
