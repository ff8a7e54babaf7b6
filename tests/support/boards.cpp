#include "tests/support/boards.h"

#include <opencv2/imgproc.hpp>

#include "io/board/pattern.h"

namespace boresight::test {
namespace {

class LogWithoutImages final : public Log {
 public:
  explicit LogWithoutImages(const std::vector<Camera>& cameras) {
    for (const Camera& camera : cameras)
      index_.cameras.push_back({camera.name, camera.width, camera.height, 8, {0}});
  }
  [[nodiscard]] const LogIndex& index() const override { return index_; }

 private:
  LogIndex index_;
};

/// The dark share of each pixel, or a half where there is no board.
cv::Mat1d shadesOf(const Board& board, const Camera& camera, const Pose& camera_from_board,
                   bool mirrored) {
  constexpr int kSamples = 34;  // A Fibonacci lattice.
  const Pattern pattern(board);
  const Pose from_camera = camera_from_board.inverse();
  const auto hit = [&](double x, double y) -> Vector2d {
    const Vector3d ray =
        from_camera.rotation * camera.lens.value().unproject({x, y}).value_or(Vector3d::Zero());
    const double distance = -from_camera.translation.z() / ray.z();
    const Vector2d at =
        (from_camera.translation + (distance > 0.0 ? distance : NAN) * ray).head<2>();
    return {mirrored ? -at.x() : at.x(), at.y()};
  };
  cv::Mat1d shades(camera.height, camera.width, 0.5);
  for (int y = 0; y < camera.height; ++y) {
    for (int x = 0; x < camera.width; ++x) {
      const Vector2d at = hit(x, y);
      if (!(at.cwiseAbs().array() < pattern.halfSize().array() + pattern.margin()).all()) continue;
      Matrix2d axes;
      axes << hit(x + 0.5, y) - hit(x - 0.5, y), hit(x, y + 0.5) - hit(x, y - 0.5);
      if (!axes.allFinite()) continue;
      shades(y, x) = pattern.darkness(at, axes.cwiseAbs().rowwise().sum());
      if (shades(y, x) < 1e-9 || shades(y, x) > 1.0 - 1e-9) continue;
      shades(y, x) = 0.0;
      for (int i = 0; i < kSamples; ++i) {
        const Vector2d offset((i + 0.5) / kSamples - 0.5,
                              (i * 21 % kSamples + 0.5) / kSamples - 0.5);
        shades(y, x) += pattern.darkness(at + axes * offset, Vector2d::Constant(1e-7)) / kSamples;
      }
    }
  }
  return shades;
}

}  // namespace

Camera cameraWith(const std::string& name, int width, int height, LensModel model,
                  const std::vector<double>& parameters) {
  Camera camera;
  camera.name = name;
  camera.width = width;
  camera.height = height;
  camera.lens = Lens(model, parameters);
  return camera;
}

Camera usualCamera(const std::string& name) {
  return cameraWith(name, 480, 360, LensModel::kRadtan,
                    {380.0, 379.0, 243.0, 177.0, -0.25, 0.07, 0.001, -0.0005});
}

Pose boardAt(const Vector3d& position, const Vector3d& angles) {
  return {rotationFromAngles(angles) * expRotation({kPi, 0.0, 0.0}), position};
}

Pose randomBoardPose(const Board& board, const Camera& camera, Random& random) {
  const Vector2d pixel(random.uniform(0.2, 0.8) * camera.width,
                       random.uniform(0.2, 0.8) * camera.height);
  const Vector3d bearing = camera.lens.value().unproject(pixel).value_or(Vector3d::UnitZ());
  const double view = std::min(std::acos(camera.viewOutline()[12].z()), 1.1);
  const Vector3d angles{random.uniform(-0.6, 0.6), random.uniform(-0.6, 0.6),
                        random.uniform(-0.5, 0.5)};
  return Pose{rotationBetween(Vector3d::UnitZ(), bearing)} *
         boardAt({0.0, 0.0, random.uniform(1.6, 2.6) * board.halfSize().x() / view}, angles);
}

Image photograph(const Board& board, const Camera& camera, const Pose& camera_from_board,
                 const Look& look) {
  cv::Mat1d shades = shadesOf(board, camera, camera_from_board, look.mirrored);
  cv::GaussianBlur(shades, shades, {}, look.blur_px);
  Random random(7);
  Image image(camera.width, camera.height, look.bit_depth);
  const double white = (1U << static_cast<unsigned>(look.bit_depth)) - 1U;
  for (int x = 0; x < camera.width; ++x) {
    const double stripe = look.stripes * random.normal();
    for (int y = 0; y < camera.height; ++y) {
      const double from_spot =
          std::hypot(x - 0.45 * camera.width, y - 0.55 * camera.height) / camera.width;
      const double grey = look.light + (look.dark - look.light) * shades(y, x) + stripe +
                          look.noise * random.normal() +
                          look.hot_spot / (1.0 + 20.0 * from_spot * from_spot);
      image.row(y)[x] = static_cast<std::uint16_t>(std::clamp(std::round(grey), 0.0, white));
    }
  }
  for (int i = 0; i < look.dead_pixels; ++i)
    image.pixels[random.bits() % image.pixels.size()] = static_cast<std::uint16_t>(i % 2 * white);
  return image;
}

Detection trueCorners(const Board& board, const Camera& camera, const Pose& camera_from_board,
                      const Vector3d& bow) {
  Detection detection;
  for (int id = 0; id < std::ssize(board.points()); ++id) {
    const Vector2d& at = board.points()[id].at;
    const Vector2d unit = at.cwiseQuotient(board.halfSize());
    const double z = bow.dot(Vector3d(unit.x() * unit.x(), unit.prod(), unit.y() * unit.y()));
    if (const auto pixel = camera.see(camera_from_board * Vector3d(at.x(), at.y(), z)))
      detection.corners.push_back({id, *pixel});
  }
  return detection;
}

Capture cornersOnly(const Target& target, const std::vector<Camera>& cameras, std::size_t instants,
                    const std::function<Pose(std::size_t, std::size_t)>& pose, double noise_px,
                    std::uint64_t seed, const Vector3d& bow) {
  Capture capture{
      std::make_shared<LogWithoutImages>(cameras), std::make_shared<Board>(target), {}, {}, {}};
  for (const Camera& camera : cameras) {
    capture.cameras.push_back({camera, capture.cameras.size(), std::nullopt, instants});
    capture.cameras.back().camera.lens.reset();
    capture.cameras.back().camera.body_from_camera = {};
  }
  Random random(seed);
  for (std::size_t instant = 0; instant < instants; ++instant) {
    for (std::size_t i = 0; i < cameras.size(); ++i) {
      Detection seen = trueCorners(*capture.board, cameras[i],
                                   cameras[i].body_from_camera.inverse() * pose(instant, i), bow);
      if (seen.corners.size() < 2 * leastCorners(*capture.board)) continue;
      for (Corner& corner : seen.corners)
        corner.pixel += noise_px * Vector2d{random.normal(), random.normal()};
      capture.views.push_back({i, instant, instant, seen});
      ++capture.cameras[i].found;
    }
  }
  return capture;
}

std::string findingOf(const Findings& findings, const std::string& kind) {
  const auto found = std::ranges::find(findings, kind, &Finding::kind);
  return found == findings.end() ? "" : found->message;
}

}  // namespace boresight::test
