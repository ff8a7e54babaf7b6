#include "io/sim/simulated_log.h"

#include <algorithm>
#include <mutex>

#include "core/base/random.h"
#include "io/sim/imu_flaws.h"
#include "io/sim/simulated_aids.h"
#include "io/sim/simulated_camera.h"
#include "io/sim/true_camera.h"
#include "io/sim/vibration.h"

namespace boresight {
namespace {

/// The IMU runs this long before the first image and after the last.
constexpr Nanoseconds kImuMargin = kSecond / 2;
/// The number of images cached per camera, since the window asks for one just after the estimator.
constexpr std::size_t kImagesKept = 8;
/// The bias walks in straight lines between instants this far apart.
constexpr double kBiasKnotS = 0.25;

/// Keeps the random numbers of each use apart.
enum class Draw : std::uint8_t { kBias = 100, kImu };

Vector3d normalVector(Random& random, double deviation) {
  Vector3d result;
  for (double& value : result) value = deviation * random.normal();
  return result;
}

class SimulatedLog final : public Log {
 public:
  explicit SimulatedLog(Scenario scenario)
      : scenario_(std::move(scenario)),
        imu_flaws_(scenario_),
        texture_(scenario_.seed),
        kept_(kImagesKept * scenario_.cameras.size()) {
    index_.name = std::string(kSimulatedPrefix) + scenario_.name;
    index_.simulated = true;
    if (scenario_.open_air) takeToTheAir(*scenario_.open_air);
    index_.rig = scenario_.rig;
    for (std::size_t i = 0; i < scenario_.cameras.size(); ++i) addCamera(i);
    imu_period_ = fromSeconds(1.0 / scenario_.rig.imu.value().rate_hz);
    imu_count_ = (fromSeconds(scenario_.duration_s) + 2 * kImuMargin) / imu_period_ + 1;
    for (const auto& [name, kind] : {std::pair("imu0", StreamKind::kImu),
                                     {"state_groundtruth_estimate0", StreamKind::kGroundTruth}}) {
      index_.streams.push_back(
          {name, kind, static_cast<std::size_t>(imu_count_), imuTime(0), imuTime(imu_count_ - 1)});
    }
    walkBias();
    addAid("range0", StreamKind::kRange, aids_.ranges);
    addAid("baro0", StreamKind::kBarometer, aids_.pressures);
    addAid("attitude0", StreamKind::kAttitude, aids_.attitudes);
    addAid("gps0", StreamKind::kGnss, aids_.fixes);
  }

  [[nodiscard]] const LogIndex& index() const override { return index_; }

  [[nodiscard]] Image readImage(std::size_t number, std::size_t exposure) const override {
    Kept& kept = kept_.at(number * kImagesKept + exposure % kImagesKept);
    const std::scoped_lock lock(kept.mutex);
    if (kept.exposure == exposure) return kept.image;
    kept.image = cameras_[number].capture(timeOf(number, exposure), texture_);
    kept.exposure = exposure;
    return kept.image;
  }

  [[nodiscard]] std::vector<Corner> readCorners(std::size_t number,
                                                std::size_t exposure) const override {
    return cameras_.at(number).corners(timeOf(number, exposure));
  }

  [[nodiscard]] Samples readStream(const Stream& stream, Nanoseconds from,
                                   Nanoseconds to) const override {
    switch (stream.kind) {
      case StreamKind::kImu:
        return {.imu = measure(from, to)};
      case StreamKind::kRange:
        return {.ranges = aids_.between(from, to).ranges};
      case StreamKind::kBarometer:
        return {.pressures = aids_.between(from, to).pressures};
      case StreamKind::kAttitude:
        return {.attitudes = aids_.between(from, to).attitudes};
      case StreamKind::kGnss:
        return {.fixes = aids_.between(from, to).fixes};
      default:
        return {.poses = truePoses(from, to)};
    }
  }

 private:
  void takeToTheAir(const OpenAir& air) {
    scenario_.path = [flight = scenario_.openAirFlight()](double time_s) {
      return flight.poseAt(time_s);
    };
    aids_ = simulateAids(scenario_, kSimulatedEpoch);
    if (air.vibration > 0.0)
      vibration_.emplace(scenario_.path, scenario_.duration_s, air.vibration, scenario_.seed);
  }

  template <typename Sample>
  void addAid(const char* name, StreamKind kind, const std::vector<Sample>& samples) {
    if (!samples.empty())
      index_.streams.push_back(
          {name, kind, samples.size(), samples.front().time, samples.back().time});
  }
  [[nodiscard]] std::vector<ImuSample> measure(Nanoseconds from, Nanoseconds to) const {
    const Imu& imu = scenario_.rig.imu.value();
    std::vector<ImuSample> samples;
    for (std::int64_t i = firstImuAt(from); i < firstImuAt(to); ++i) {
      const double time_s = toSeconds(imuTime(i) - kSimulatedEpoch);
      const PathMotion motion = imu_flaws_.sense(time_s, motionOn(scenario_.path, time_s));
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
      if (vibration_) vibration_->shake(time_s, samples.back());
      imu_flaws_.clip(samples.back());
    }
    return samples;
  }

  [[nodiscard]] Trajectory truePoses(Nanoseconds from, Nanoseconds to) const {
    Trajectory poses;
    for (std::int64_t i = firstImuAt(from); i < firstImuAt(to); ++i) {
      poses.push_back({imuTime(i), scenario_.path(toSeconds(imuTime(i) - kSimulatedEpoch))});
    }
    return poses;
  }

  struct Kept {
    std::mutex mutex;
    std::optional<std::size_t> exposure;
    Image image;
  };
  [[nodiscard]] double timeOf(std::size_t number, std::size_t exposure) const {
    return toSeconds(exposures_.at(number).at(exposure));
  }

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

  void addCamera(std::size_t number) {
    const Camera& camera = scenario_.rig.cameras.at(number);
    const CameraBehaviour& behaviour = scenario_.cameras[number];
    CameraStream stream{camera.name,
                        camera.width,
                        camera.height,
                        camera.modality == Modality::kThermal ? 16 : behaviour.bit_depth,
                        {}};
    std::vector<Nanoseconds>& exposures = exposures_.emplace_back();
    // No stamp overtakes its neighbour, however large the jitter.
    const Nanoseconds most_jitter = fromSeconds(0.45 / behaviour.rate_hz);
    for (int i = 0; i == 0 || i < scenario_.duration_s * behaviour.rate_hz; ++i) {
      const double time_s = behaviour.delay_s + i / behaviour.rate_hz;
      if (i > 0 && anyContains(behaviour.stopped, time_s)) continue;
      exposures.push_back(fromSeconds(time_s));
      stream.times.push_back(kSimulatedEpoch + exposures.back() - camera.time_offset -
                             clockError(scenario_, time_s) +
                             std::clamp(stampJitter(scenario_, time_s), -most_jitter, most_jitter));
    }
    stream.has_images = !scenario_.corner_noise_px;
    index_.streams.push_back(stream.summary());
    index_.cameras.push_back(std::move(stream));
    cameras_.emplace_back(scenario_, number);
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
  ImuFlaws imu_flaws_;
  Texture texture_;
  mutable std::vector<Kept> kept_;
  LogIndex index_;
  std::vector<SimulatedCamera> cameras_;
  /// For each camera, when its images are due, in the scenario's time.
  std::vector<std::vector<Nanoseconds>> exposures_;
  Nanoseconds imu_period_ = 0;
  std::int64_t imu_count_ = 0;
  std::vector<ImuBias> bias_knots_;
  Samples aids_;
  std::optional<RotorVibration> vibration_;
};

}  // namespace

std::shared_ptr<const Log> simulate(Scenario scenario) {
  return std::make_shared<SimulatedLog>(std::move(scenario));
}

}  // namespace boresight
