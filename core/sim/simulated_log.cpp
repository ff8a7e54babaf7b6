#include "core/sim/simulated_log.h"

#include <algorithm>

#include "core/base/random.h"
#include "core/sim/renderer.h"

namespace boresight {
namespace {

/// The IMU runs this long before the first image and after the last.
constexpr Nanoseconds kImuMargin = kSecond / 2;
/// The bias walks in straight lines between instants this far apart.
constexpr double kBiasKnotS = 0.25;
constexpr std::size_t kNoiseTableSize = 1U << 16U;

/// Keeps the random numbers of each use apart.
enum class Draw : std::uint8_t { kBias, kImu, kNoiseTable, kImage };

Vector3d normalVector(Random& random, double deviation) {
  Vector3d result;
  for (double& value : result) value = deviation * random.normal();
  return result;
}

class SimulatedLog final : public Log {
 public:
  explicit SimulatedLog(Scenario scenario)
      : scenario_(std::move(scenario)), texture_(scenario_.seed) {
    index_.name = std::string(kSimulatedPrefix) + scenario_.name;
    index_.simulated = true;
    index_.rig = scenario_.rig;
    for (std::size_t i = 0; i < scenario_.cameras.size(); ++i)
      addCamera(scenario_.rig.cameras[i], scenario_.cameras[i]);
    imu_period_ = fromSeconds(1.0 / scenario_.rig.imu.value().rate_hz);
    imu_count_ = (fromSeconds(scenario_.duration_s) + 2 * kImuMargin) / imu_period_ + 1;
    for (const auto& [name, kind] : {std::pair("imu0", StreamKind::kImu),
                                     {"state_groundtruth_estimate0", StreamKind::kGroundTruth}}) {
      index_.streams.push_back(
          {name, kind, static_cast<std::size_t>(imu_count_), imuTime(0), imuTime(imu_count_ - 1)});
    }
    walkBias();
    Random random = draw(Draw::kNoiseTable, 0);
    pixel_noise_.resize(kNoiseTableSize + kLargestImageSide);
    for (float& value : pixel_noise_) value = static_cast<float>(random.normal());
  }

  [[nodiscard]] const LogIndex& index() const override { return index_; }

  [[nodiscard]] Image readImage(std::size_t number, std::size_t exposure) const override {
    const Camera& camera = scenario_.rig.cameras.at(number);
    const CameraBehaviour& behaviour = scenario_.cameras[number];
    const double time_s =
        toSeconds(index_.cameras[number].times.at(exposure) + camera.time_offset - kSimulatedEpoch);
    Image image(camera.width, camera.height, behaviour.bit_depth);
    const bool dark = std::ranges::any_of(
        behaviour.dark, [&](const Interval& interval) { return interval.contains(time_s); });
    const std::vector<float> light =
        dark ? std::vector<float>(image.pixels.size(), 0.02F)
             : renderers_[number].render(scenario_.scene, texture_,
                                         scenario_.path(time_s) * camera.body_from_camera);
    const auto white = static_cast<float>((1U << static_cast<unsigned>(image.bit_depth)) - 1U);
    const auto deviation = static_cast<float>(behaviour.noise);
    Random random = draw(Draw::kImage, exposure * kMostCameras + number);
    for (int y = 0; y < image.height; ++y) {
      const float* noise = &pixel_noise_[random.bits() % kNoiseTableSize];
      const float* source = &light[static_cast<std::size_t>(y) * image.width];
      std::uint16_t* row = image.row(y);
      for (int x = 0; x < camera.width; ++x) {
        row[x] = static_cast<std::uint16_t>(
            std::min(std::max(white * (source[x] + deviation * noise[x]) + 0.5F, 0.0F), white));
      }
    }
    return image;
  }

  [[nodiscard]] std::vector<ImuSample> readImu(Nanoseconds from, Nanoseconds to) const override {
    const Imu& imu = scenario_.rig.imu.value();
    std::vector<ImuSample> samples;
    for (std::int64_t i = firstImuAt(from); i < firstImuAt(to); ++i) {
      const PathMotion motion = motionOn(scenario_.path, toSeconds(imuTime(i) - kSimulatedEpoch));
      const double knot = toSeconds(imuTime(i) - imuTime(0)) / kBiasKnotS;
      const ImuBias& before = bias_knots_[static_cast<std::size_t>(knot)];
      const ImuBias& after = bias_knots_[static_cast<std::size_t>(knot) + 1];
      const double share = knot - std::floor(knot);
      Random random = draw(Draw::kImu, i);
      samples.push_back({imuTime(i),
                         motion.gyro + before.gyro + share * (after.gyro - before.gyro) +
                             normalVector(random, imu.noise.gyro * std::sqrt(imu.rate_hz)),
                         motion.accel + before.accel + share * (after.accel - before.accel) +
                             normalVector(random, imu.noise.accel * std::sqrt(imu.rate_hz))});
    }
    return samples;
  }

  [[nodiscard]] Trajectory readGroundTruth(Nanoseconds from, Nanoseconds to) const override {
    Trajectory poses;
    for (std::int64_t i = firstImuAt(from); i < firstImuAt(to); ++i) {
      poses.push_back({imuTime(i), scenario_.path(toSeconds(imuTime(i) - kSimulatedEpoch))});
    }
    return poses;
  }

 private:
  [[nodiscard]] Random draw(Draw use, std::uint64_t number) const {
    return Random(scenario_.seed, number << 8U | static_cast<std::uint64_t>(use));
  }
  [[nodiscard]] Nanoseconds imuTime(std::int64_t number) const {
    return kSimulatedEpoch - kImuMargin + number * imu_period_;
  }
  [[nodiscard]] std::int64_t firstImuAt(Nanoseconds time) const {
    return std::min((std::max(time, imuTime(0)) - imuTime(0) + imu_period_ - 1) / imu_period_,
                    imu_count_);
  }

  void addCamera(const Camera& camera, const CameraBehaviour& behaviour) {
    CameraStream stream{camera.name, camera.width, camera.height, behaviour.bit_depth, {}};
    for (int i = 0; i == 0 || i < scenario_.duration_s * behaviour.rate_hz; ++i) {
      stream.times.push_back(kSimulatedEpoch +
                             fromSeconds(behaviour.delay_s + i / behaviour.rate_hz) -
                             camera.time_offset);
    }
    index_.streams.push_back(stream.summary());
    index_.cameras.push_back(std::move(stream));
    renderers_.emplace_back(camera);
  }

  void walkBias() {
    const ImuNoise& noise = scenario_.rig.imu.value().noise;
    Random random = draw(Draw::kBias, 0);
    ImuBias bias{normalVector(random, scenario_.gyro_bias_rad_s),
                 normalVector(random, scenario_.accel_bias_m_s2)};
    bias_knots_.resize(static_cast<std::size_t>(toSeconds(imu_count_ * imu_period_) / kBiasKnotS) +
                       2);
    for (ImuBias& knot : bias_knots_) {
      knot = bias;
      bias.gyro += normalVector(random, noise.gyro_walk * std::sqrt(kBiasKnotS));
      bias.accel += normalVector(random, noise.accel_walk * std::sqrt(kBiasKnotS));
    }
  }

  Scenario scenario_;
  Texture texture_;
  LogIndex index_;
  std::vector<Renderer> renderers_;
  Nanoseconds imu_period_ = 0;
  std::int64_t imu_count_ = 0;
  std::vector<ImuBias> bias_knots_;
  std::vector<float> pixel_noise_;  ///< Each row of an image takes a run from a random place.
};

}  // namespace

std::shared_ptr<const Log> simulate(Scenario scenario) {
  return std::make_shared<SimulatedLog>(std::move(scenario));
}

}  // namespace boresight
