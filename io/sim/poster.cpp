#include "io/sim/poster.h"

#include <algorithm>
#include <utility>

namespace boresight {
namespace {

constexpr double kInk = 0.08;
constexpr double kPaper = 0.75;

Vector3d axisOf(const Camera& camera) {
  return camera.body_from_camera.rotation * Vector3d::UnitZ();
}

/// Half the angle across and down that all cameras of one facing see, up to a fisheye's 70 degrees.
Vector2d sharedHalfView(const Rig& rig, const Camera& first) {
  Vector2d half_view = Vector2d::Constant(70.0 * kDegree);
  for (const Camera& camera : rig.cameras) {
    if (axisOf(camera).dot(axisOf(first)) < 0.9) continue;
    const std::vector<double>& lens = camera.lens.value().parameters();
    const Vector2d reach(0.5 * camera.width / lens[0], 0.5 * camera.height / lens[1]);
    half_view = half_view.cwiseMin(reach);
  }
  return half_view;
}

}  // namespace

// The board stands upright in the hall and faces along -x.
Poster::Poster(const Target& shown, Waving how)
    : target(shown),
      points(Board(shown).points()),
      pattern(Board(shown)),
      world_from_board{Quaterniond(Matrix3d{{0, 0, -1}, {-1, 0, 0}, {0, 1, 0}}), {2.0, 0.0, 2.5}},
      waving(how) {}

double Poster::turnS() const { return waving == Waving::kSlow ? 100.0 : 30.0; }

std::vector<std::size_t> facings(const Rig& rig) {
  std::vector<std::size_t> firsts;
  for (std::size_t i = 0; i < rig.cameras.size(); ++i) {
    if (std::ranges::none_of(firsts, [&](std::size_t first) {
          return axisOf(rig.cameras[first]).dot(axisOf(rig.cameras[i])) >= 0.9;
        }))
      firsts.push_back(i);
  }
  return firsts;
}

Path Poster::wave(const Rig& rig) const {
  std::vector<Pose> camera_from_body;
  for (const std::size_t first : facings(rig))
    camera_from_body.push_back(rig.cameras[first].body_from_camera.inverse());
  const Vector2d half_view = sharedHalfView(rig, rig.cameras.front());
  // From here the board fills about two thirds of the view.
  const double distance_m = 1.45 * pattern.halfSize().cwiseQuotient(half_view).maxCoeff();
  const double pace = waving == Waving::kSlow ? 0.3 : 1.3;
  return [=, board = world_from_board, turn_s = turnS()](double time_s) {
    const double t = pace * time_s;
    // Rates without a common period, in rad/s, reach every combination of place and tilt.
    const Quaterniond side = rotationFromAngles(
        {0.5 * std::sin(0.83 * t + 1.0), 0.6 * std::sin(0.61 * t), 0.5 * std::sin(1.31 * t)});
    const Quaterniond glance = rotationFromAngles({kPi + 0.5 * half_view.y() * std::sin(1.9 * t),
                                                   0.55 * half_view.x() * std::sin(1.47 * t), 0.0});
    const double range_m = distance_m * (1.0 + 0.2 * std::sin(1.07 * t + 2.0));
    constexpr double kChangeS = 3.0;
    Pose mount = camera_from_body.front();
    for (std::size_t i = 1; i < camera_from_body.size(); ++i) {
      const double since_s = time_s - static_cast<double>(i) * turn_s;
      mount = interpolate(mount, camera_from_body[i], smoothStep(since_s / kChangeS + 0.5));
    }
    return board * Pose{side * glance, side * Vector3d(0.0, 0.0, range_m)} * mount;
  };
}

PosterRenderer::PosterRenderer(const Camera& camera)
    : width_(camera.width),
      height_(camera.height),
      thermal_(camera.modality == Modality::kThermal) {
  bearings_.reserve(static_cast<std::size_t>(width_ + 1) * (height_ + 1));
  for (int y = 0; y <= height_; ++y) {
    for (int x = 0; x <= width_; ++x) {
      bearings_.emplace_back(camera.lens.value()
                                 .unproject({x - 0.5, y - 0.5})
                                 .value_or(Vector3d::Zero())
                                 .cast<float>());
    }
  }
}

void PosterRenderer::draw(const Poster& poster, const SimulatedShutter& shutter,
                          std::vector<float>& light) const {
  const Pose board_from_world = poster.world_from_board.inverse();
  const Vector2d sheet = poster.pattern.halfSize().array() + poster.pattern.margin();
  const auto row_of_hits = [&](int y) {
    const Pose board_from_camera = board_from_world * shutter.poseOf(y - 0.5);
    const Matrix3d rotation = board_from_camera.rotation.toRotationMatrix();
    const Vector3d& origin = board_from_camera.translation;
    Eigen::Matrix2Xd hits(2, width_ + 1);
    for (int x = 0; x <= width_; ++x) {
      const Vector3d ray = rotation * bearings_[y * (width_ + 1) + x].cast<double>();
      const double distance = ray.z() * origin.z() < 0.0 ? -origin.z() / ray.z() : NAN;
      hits.col(x) = (origin + distance * ray).head<2>();
    }
    return hits;
  };
  Eigen::Matrix2Xd below = row_of_hits(0);
  for (int y = 0; y < height_; ++y) {
    const Eigen::Matrix2Xd above = std::exchange(below, row_of_hits(y + 1));
    for (int x = 0; x < width_; ++x) {
      const Vector2d at =
          0.25 * (above.col(x) + above.col(x + 1) + below.col(x) + below.col(x + 1));
      if (!(at.cwiseAbs().array() < 1.1 * sheet.array()).all()) continue;
      // A box on the board with the spread of the pixel's footprint.
      const Vector2d half = 0.5 * ((above.col(x + 1) - above.col(x)).cwiseAbs2() +
                                   (below.col(x) - above.col(x)).cwiseAbs2())
                                      .cwiseSqrt();
      const double cover =
          (0.5 + 0.5 * (sheet - at.cwiseAbs()).array() / half.array()).max(0.0).min(1.0).prod();
      const double dark = poster.pattern.darkness(at, half);
      double shade = kPaper + (kInk - kPaper) * dark;
      if (thermal_) {
        const Vector2d from_lamp = at.cwiseQuotient(sheet) - Vector2d(0.2, -0.3);
        shade = (1.0 + 0.6 * dark) * (0.7 + 0.6 / (1.0 + 3.0 * from_lamp.squaredNorm()));
      }
      float& pixel = light[y * width_ + x];
      pixel += static_cast<float>(cover * (shade - pixel));
    }
  }
}

}  // namespace boresight
