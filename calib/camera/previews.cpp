#include "calib/camera/previews.h"

#include "calib/target/grey_pyramid.h"
#include "core/base/statistics.h"

namespace boresight {
namespace {

constexpr double kLongestPreviewSide = 900.0;

/// The image with its contrast stretched to the range 0 to 1.
cv::Mat1f stretched(const Image& image) {
  std::vector<std::uint16_t> some;
  for (std::size_t i = 0; i < image.pixels.size(); i += 1 + image.pixels.size() / 5003)
    some.push_back(image.pixels[i]);
  const float black = quantile(some, 0.005);
  const float span = std::max(static_cast<float>(quantile(some, 0.995)) - black, 16.0F);
  cv::Mat1f greys(image.height, image.width);
  std::ranges::transform(image.pixels, greys[0], [&](std::uint16_t value) {
    return std::clamp((static_cast<float>(value) - black) / span, 0.0F, 1.0F);
  });
  return greys;
}

Colour greyColour(double grey) { return 0x010101U * static_cast<Colour>(255.0 * grey + 0.25); }

/// `colour_at` is given positions in the camera's image.
template <typename ColourAt>
Picture drawPreview(const Camera& camera, const ColourAt& colour_at) {
  const double step = std::max(1.0, std::max(camera.width, camera.height) / kLongestPreviewSide);
  Picture picture{
      static_cast<int>(camera.width / step), static_cast<int>(camera.height / step), {}};
  picture.pixels.reserve(static_cast<std::size_t>(picture.width) * picture.height);
  for (int y = 0; y < picture.height; ++y) {
    for (int x = 0; x < picture.width; ++x)
      picture.pixels.push_back(colour_at(Vector2d((x + 0.5) * step - 0.5, (y + 0.5) * step - 0.5)));
  }
  return picture;
}

}  // namespace

Picture pictureOf(const Image& image) {
  Picture picture{image.width, image.height, std::vector<Colour>(image.pixels.size())};
  const cv::Mat1f greys = stretched(image);
  std::transform(greys[0], greys[0] + greys.total(), picture.pixels.begin(), greyColour);
  return picture;
}

Picture undistortedView(const CameraCalibration& calibration, std::size_t view) {
  const View& source = calibration.capture.views.at(view);
  const Camera& camera = calibration.cameras[source.camera].camera;
  if (!camera.lens) return {};
  // Wide enough for the middles of all four edges, up to 65 degrees from the axis.
  const Vector2d half(0.5 * camera.width, 0.5 * camera.height);
  double focal = INFINITY;
  for (const Vector2d& way : {Vector2d(1, 0), {-1, 0}, {0, 1}, {0, -1}}) {
    const Vector3d edge =
        camera.lens->unproject(half + way.cwiseProduct(half)).value_or(Vector3d::UnitX());
    focal = std::min(
        focal, std::abs(way.dot(half)) / std::tan(std::min(std::acos(edge.z()), 65.0 * kDegree)));
  }
  const cv::Mat1f greys = stretched(calibration.capture.readImage(source));
  return drawPreview(camera, [&](const Vector2d& pixel) {
    const std::optional<Vector2d> seen = camera.see(((pixel - half) / focal).homogeneous());
    return seen ? greyColour(sampleGrey(greys, *seen)) : 0;
  });
}

std::optional<std::pair<std::size_t, std::size_t>> overlayPair(const CameraCalibration& calibration,
                                                               std::size_t view) {
  const std::vector<View>& views = calibration.capture.views;
  const auto camera = [&](std::size_t i) -> const Camera& {
    return calibration.cameras[views[i].camera].camera;
  };
  std::optional<std::size_t> other;
  for (std::size_t i = 0; i < views.size() && calibration.views.at(view).fate == ViewFate::kUsed;
       ++i) {
    if (i != view && views[i].instant == views[view].instant &&
        calibration.views[i].fate == ViewFate::kUsed && camera(i).lens &&
        camera(i).group == camera(view).group &&
        (!other || camera(i).modality != camera(view).modality))
      other = i;
  }
  if (!other || !camera(view).lens) return std::nullopt;
  return camera(view).modality > camera(*other).modality ? std::pair(*other, view)
                                                         : std::pair(view, *other);
}

Picture overlaidViews(const CameraCalibration& calibration, std::size_t under, std::size_t over) {
  const Capture& capture = calibration.capture;
  const Camera& base = calibration.cameras[capture.views.at(under).camera].camera;
  const Camera& other = calibration.cameras[capture.views.at(over).camera].camera;
  const Pose other_from_base = other.body_from_camera.inverse() * base.body_from_camera;
  const Pose& board = calibration.views[under].camera_from_board;
  const Vector3d normal = board.rotation * Vector3d::UnitZ();
  const Vector3d plane = normal / normal.dot(board.translation);
  const cv::Mat1f greys = stretched(capture.readImage(capture.views[under]));
  const cv::Mat1f heat = stretched(capture.readImage(capture.views[over]));
  return drawPreview(base, [&](const Vector2d& pixel) {
    const Colour grey = greyColour(sampleGrey(greys, pixel));
    const std::optional<Vector3d> ray = base.lens.value().unproject(pixel);
    // Past the plane's horizon everything is far away.
    const std::optional<Vector2d> seen =
        ray ? other.see(other_from_base * (*ray / std::max(plane.dot(*ray), 1e-3))) : std::nullopt;
    return seen ? mix(grey, heatColour(sampleGrey(heat, *seen)), 0.6) : grey;
  });
}

}  // namespace boresight
