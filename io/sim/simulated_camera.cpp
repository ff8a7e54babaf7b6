#include "io/sim/simulated_camera.h"

#include <algorithm>

#include <opencv2/imgproc.hpp>

#include "core/base/random.h"
#include "io/sim/photometry.h"
#include "io/sim/true_camera.h"

namespace boresight {
namespace {

constexpr std::size_t kNoiseTableSize = 1U << 16U;
/// Blur is the mean of sharp pictures about this far apart.
constexpr double kBlurStepPx = 1.5;
constexpr int kMostBlurSteps = 8;
constexpr double kTypicalDepthM = 2.0;
constexpr float kDarkLight = 0.02F;

// An uncooled microbolometer indoors, in counts.
constexpr double kThermalLevel = 8000.0;
constexpr double kThermalSpan = 300.0;
constexpr double kThermalDrift = 40.0;
constexpr double kThermalNoise = 2.5;
constexpr double kThermalPixelPattern = 1.5;
constexpr double kThermalColumnPattern = 1.5;
constexpr double kThermalRowPattern = 1.0;
constexpr double kHotPixelShare = 1e-4;
constexpr double kHotPixelCounts = 60.0;
constexpr double kThermalLagS = 0.01;

/// Keeps the random numbers of each use apart; an image's are numbered by its time. The
/// calibration's error has stream zero.
enum Use : std::uint8_t { kSensor = 1, kExposure, kFirstImage };

/// One of the sharp pictures that are averaged into a blurred image. Their weighted mean time is
/// the stamp.
struct SubExposure {
  double offset_s;
  double weight;
};

std::vector<SubExposure> uniformSubExposures(int count, double span_s) {
  std::vector<SubExposure> sub_exposures;
  sub_exposures.reserve(count);
  for (int i = 0; i < count; ++i)
    sub_exposures.push_back({span_s * (i - 0.5 * (count - 1)) / count, 1.0});
  return sub_exposures;
}

/// A bolometer's response decays exponentially. Each sub-exposure lies at the centroid of a slice
/// of that curve, and the slices widen as it decays.
std::vector<SubExposure> decayingSubExposures(int count) {
  const auto beyond = [count](int edge) {  // The weight, and its moment in time constants.
    const double weight = std::pow(1.0 - 1.0 * edge / count, 3);
    return Vector2d(weight, edge < count ? weight * (1.0 - std::log(weight)) : 0.0);
  };
  std::vector<SubExposure> sub_exposures;
  for (int i = 0; i < count; ++i) {
    const Vector2d slice = beyond(i) - beyond(i + 1);
    sub_exposures.push_back({kThermalLagS * (1.0 - slice[1] / slice[0]), slice[0]});
  }
  return sub_exposures;
}

/// The Fourier transform of the weights with which an image gathers light around its stamp.
std::complex<double> exposureResponse(bool thermal, double exposure_s, double rad_s) {
  if (thermal)
    return std::polar(1.0, rad_s * kThermalLagS) / std::complex(1.0, rad_s * kThermalLagS);
  const double half_angle = 0.5 * rad_s * exposure_s;
  return half_angle > 0.0 ? std::sin(half_angle) / half_angle : 1.0;
}

}  // namespace

SimulatedCamera::SimulatedCamera(const Scenario& scenario, std::size_t number)
    : scenario_(&scenario),
      behaviour_(&scenario.cameras.at(number)),
      seed_(scenario.cameraSeed(number)),
      true_camera_(trueCamera(scenario, number, 0.0)),
      stamp_error_(true_camera_.time_offset - clockError(scenario, 0.0) -
                   scenario.rig.cameras[number].time_offset),
      scene_(scenario.scene),
      renderer_(true_camera_),
      terrain_(scenario.seed),
      noise_(kNoiseTableSize + true_camera_.width),
      fixed_pattern_(true_camera_.width, 0.0F) {
  if (scenario.poster) poster_renderer_.emplace(true_camera_);
  const FlawSizes& flaws = scenario.flaws;
  if (scenario.open_air) {
    terrain_renderer_.emplace(true_camera_, flaws.moving_objects
                                                ? std::optional(GroundPatches(scenario.seed))
                                                : std::nullopt);
  } else if (flaws.moving_objects) {
    std::ranges::move(circlingBoxes(scenario.path, scenario.seed),
                      std::back_inserter(scene_.blocks));
  }
  if (flaws.camera_vibration_rad > 0.0)
    vibration_.emplace(scenario.path, scenario.duration_s, 0.0, scenario.seed);
  if (flaws.vignetting > 0.0) vignette_ = vignette(true_camera_, flaws.vignetting);
  Random random(seed_, kSensor);
  for (float& value : noise_) value = static_cast<float>(random.normal());
  if (true_camera_.modality != Modality::kThermal) return;
  // A thermal camera sees the same shapes with another texture, and with inverted brightness.
  for (Block& block : scene_.blocks) block.brightness = 1.0F - block.brightness;
  scene_.texel_m *= 1.7F;
  fixed_pattern_.resize(static_cast<std::size_t>(true_camera_.width) * true_camera_.height);
  for (std::size_t i = 0; i < fixed_pattern_.size(); ++i) {
    fixed_pattern_[i] = static_cast<float>(kThermalColumnPattern * noise_[i % true_camera_.width] +
                                           kThermalPixelPattern * random.normal());
    if (scenario.open_air) {  // In the cold and the wind, rows show too, and a few pixels are hot.
      const float row = noise_[kNoiseTableSize - 1 - i / true_camera_.width];
      fixed_pattern_[i] += static_cast<float>(
          kThermalRowPattern * row + (random.uniform() < kHotPixelShare ? kHotPixelCounts : 0.0));
    }
    fixed_pattern_[i] *= static_cast<float>(behaviour_->fixed_pattern);
  }
}

Pose SimulatedCamera::poseAt(double time_s) const {
  return scenario_->path(time_s + toSeconds(stamp_error_)) * true_camera_.body_from_camera;
}

SimulatedShutter SimulatedCamera::shutterAt(double time_s, double offset_s) const {
  const double middle_s = time_s + offset_s + toSeconds(stamp_error_);
  if (!vibration_) {
    return {true_camera_,
            [this](double at_s) { return scenario_->path(at_s) * true_camera_.body_from_camera; },
            middle_s};
  }
  // The vibration is too fast for the few sub-exposures of an image to sample. So each gets its
  // mean over the row's exposure, and its blur, a fraction of a pixel, is left out.
  auto turn = vibration_->mountTurnAround(
      time_s + toSeconds(stamp_error_), scenario_->flaws.camera_vibration_rad, [&](double rad_s) {
        return exposureResponse(true_camera_.modality == Modality::kThermal, behaviour_->exposure_s,
                                rad_s);
      });
  return {true_camera_,
          [this, turn = std::move(turn), offset_s](double at_s) {
            return scenario_->path(at_s) * Pose{expRotation(turn(at_s - offset_s))} *
                   true_camera_.body_from_camera;
          },
          middle_s};
}

std::vector<float> SimulatedCamera::render(const SimulatedShutter& shutter,
                                           const Texture& texture) const {
  if (terrain_renderer_) return terrain_renderer_->render(terrain_, texture, shutter);
  std::vector<float> light = renderer_.render(scene_, texture, shutter);
  if (poster_renderer_) poster_renderer_->draw(scenario_->poster.value(), shutter, light);
  return light;
}

std::vector<float> SimulatedCamera::gatherLight(double time_s, const Texture& texture) const {
  const bool thermal = true_camera_.modality == Modality::kThermal;
  const double span_s = thermal ? 3.0 * kThermalLagS : behaviour_->exposure_s;
  const Pose moved = poseAt(time_s - 0.5 * span_s).inverse() * poseAt(time_s + 0.5 * span_s);
  const double depth_m =
      terrain_renderer_ ? std::max(poseAt(time_s).translation.z(), kTypicalDepthM) : kTypicalDepthM;
  const double blur_px = (logRotation(moved.rotation).norm() + moved.translation.norm() / depth_m) *
                         true_camera_.lens.value().parameters()[0];
  const int steps =
      static_cast<int>(std::clamp(std::round(blur_px / kBlurStepPx), 1.0, 1.0 * kMostBlurSteps));
  // A board needs more sub-exposures: its corners are found to hundredths of a pixel, which
  // resolves the shape of the thermal tail.
  const std::vector<SubExposure> sub_exposures =
      thermal ? decayingSubExposures(poster_renderer_ ? 2 * steps - 1 : steps)
              : uniformSubExposures(steps, span_s);
  std::vector<float> light(static_cast<std::size_t>(true_camera_.width) * true_camera_.height);
  double gathered = 0.0;
  for (const SubExposure& sub_exposure : sub_exposures) {
    gathered += sub_exposure.weight;
    const auto weight = static_cast<float>(sub_exposure.weight / gathered);
    std::ranges::transform(
        light, render(shutterAt(time_s, sub_exposure.offset_s), texture), light.begin(),
        [weight](float mean, float value) { return mean + weight * (value - mean); });
  }
  if (behaviour_->blur_px > 0.0) {
    const cv::Mat1f picture(true_camera_.height, true_camera_.width, light.data());
    cv::GaussianBlur(picture, picture, {}, behaviour_->blur_px);
  }
  return light;
}

/// Like an automatic exposure, it wanders, and every few seconds it jumps.
double SimulatedCamera::exposureGain(double time_s) const {
  constexpr double kJumpEveryS = 2.7;
  const double phase = Random(seed_, kExposure).uniform(0.0, 2.0 * kPi);
  const double jump =
      Random(seed_ + static_cast<std::uint64_t>(std::abs(time_s + phase) / kJumpEveryS), kExposure)
          .uniform(-1.0, 1.0);
  return 1.0 + 0.5 * behaviour_->exposure_swing * (std::sin(0.9 * time_s + phase) + jump);
}

double SimulatedCamera::shownTime(double time_s) const {
  for (const Interval& freeze : behaviour_->frozen) {
    if (freeze.contains(time_s)) time_s = freeze.start_s;
  }
  return time_s;
}

std::vector<Corner> SimulatedCamera::corners(double time_s) const {
  time_s = shownTime(time_s);
  const Poster& poster = scenario_->poster.value();
  const SimulatedShutter shutter = shutterAt(time_s, 0.0);
  const double noise_px = scenario_->corner_noise_px.value();
  Random random(seed_, kFirstImage + static_cast<std::uint64_t>(fromSeconds(time_s)));
  std::vector<Corner> found;
  if (anyContains(behaviour_->dark, time_s)) return found;
  for (int id = 0; id < std::ssize(poster.points); ++id) {
    const Vector2d& at = poster.points[id].at;
    if (const auto pixel = shutter.see(poster.world_from_board, {at.x(), at.y(), 0.0}))
      found.push_back({id, *pixel + noise_px * Vector2d{random.normal(), random.normal()}});
  }
  return found;
}

Image SimulatedCamera::capture(double time_s, const Texture& texture) const {
  time_s = shownTime(time_s);
  const bool thermal = true_camera_.modality == Modality::kThermal;
  Image image(true_camera_.width, true_camera_.height, thermal ? 16 : behaviour_->bit_depth);
  std::vector<float> light = anyContains(behaviour_->dark, time_s)
                                 ? std::vector<float>(image.pixels.size(), kDarkLight)
                                 : gatherLight(time_s, texture);
  if (!vignette_.empty())
    std::ranges::transform(light, vignette_, light.begin(), std::multiplies());
  // The noise is added after the curve: shot noise grows as the root of the light, which a gamma
  // near two makes even.
  const bool curved = !thermal && scenario_->flaws.gamma != 1.0;
  if (curved) encodeGamma(light, exposureGain(time_s), scenario_->flaws.gamma);
  const double linear_gain = curved ? 1.0 : exposureGain(time_s);

  const double white = (1U << static_cast<unsigned>(image.bit_depth)) - 1U;
  const auto gain = static_cast<float>(thermal ? kThermalSpan : white * linear_gain);
  const auto offset = static_cast<float>(
      0.5 + (thermal ? kThermalLevel + kThermalDrift * std::sin(0.3 * time_s) : 0.0));
  const auto deviation =
      static_cast<float>(thermal ? kThermalNoise * behaviour_->noise / CameraBehaviour{}.noise
                                 : white * behaviour_->noise);
  const auto limit = static_cast<float>(white);
  Random random(seed_, kFirstImage + static_cast<std::uint64_t>(fromSeconds(time_s)));
  const std::size_t width = image.width;
  for (int y = 0; y < image.height; ++y) {
    const float* noise = &noise_[random.bits() % kNoiseTableSize];
    const float* source = &light[y * width];
    const float* pattern = &fixed_pattern_[y * width % fixed_pattern_.size()];
    std::uint16_t* row = image.row(y);
    for (std::size_t x = 0; x < width; ++x) {
      row[x] = static_cast<std::uint16_t>(std::min(
          std::max(gain * source[x] + deviation * noise[x] + pattern[x] + offset, 0.0F), limit));
    }
  }
  return image;
}

}  // namespace boresight
