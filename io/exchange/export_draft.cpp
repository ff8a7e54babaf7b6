#include "io/exchange/export_draft.h"

#include <fmt/core.h>

#include "core/base/statistics.h"
#include "core/rig/camera_modes.h"
#include "core/rig/overlaps.h"
#include "core/rig/topics.h"
#include "core/text/yaml.h"

namespace boresight {
namespace {

constexpr int kFittedCells = 28;
constexpr int kCheckedCells = 101;

double millisecondsOf(Nanoseconds time) { return 1e3 * toSeconds(time); }

}  // namespace

ExportDraft::ExportDraft(std::string program, Rig rig, std::optional<double> frame_rate_hz)
    : program_(std::move(program)), rig_(std::move(rig)), frame_rate_hz_(frame_rate_hz) {
  if (rig_.cameras.empty()) throw Error({}, "the rig has no camera", "Add a camera calibration");
  for (const Camera& camera : rig_.cameras) {
    if (!camera.lens)
      throw Error({camera.name}, "the camera is not calibrated",
                  "Calibrate it, or leave it out of the export. If a file has it under another "
                  "name, give both one name");
  }
  noteRectifiedTopics(rig_, result_);
}

void ExportDraft::keepCameras(std::size_t most) {
  if (rig_.cameras.size() <= most) return;
  const std::vector<std::string> names = rig_.cameraNames();
  const std::span<const std::string> kept = std::span(names).first(most);
  rig_.keepCameras({kept.begin(), kept.end()});
  warn(
      fmt::format("{} takes at most {} cameras, so the files have {} and not {}. Choose the "
                  "cameras to export if you want others.",
                  program_, most, joinNames(kept), joinNames(std::span(names).subspan(most))));
}

void ExportDraft::requireOneGroup() const {
  for (const Camera& camera : rig_.cameras) {
    if (rig_.places(rig_.cameras.front(), camera)) continue;
    throw Error({},
                fmt::format("the pose between {} and {} is not known, and {} needs it",
                            rig_.cameras.front().name, camera.name, program_),
                "Calibrate the cameras against the IMU, or export only those that were calibrated "
                "together");
  }
}

void ExportDraft::requireOneSize() const {
  const Camera& first = rig_.cameras.front();
  for (const Camera& camera : rig_.cameras) {
    if (camera.imageBox() == first.imageBox()) continue;
    throw Error(
        {},
        fmt::format("{} has one image size for both cameras, but {} is {} x {} and {} is {} x {}",
                    program_, first.name, first.width, first.height, camera.name, camera.width,
                    camera.height),
        "Export one camera, or two of one size");
  }
}

void ExportDraft::requireImu() const {
  if (const std::optional<RigFault> fault = findFlightFault(rig_))
    throw Error({}, fmt::format("{} needs an IMU, but {}", program_, fault->cause), fault->remedy);
}

bool ExportDraft::takeImu() {
  const std::optional<RigFault> fault = findFlightFault(rig_);
  if (fault) {
    warn(fmt::format("The files are for {} without an IMU, because {}.", program_, fault->cause));
    dropOffsetToImu();
  }
  return !fault;
}

void ExportDraft::fitLenses(std::span<const LensForm> forms, double widest_angle) {
  for (std::size_t camera = 0; camera < rig_.cameras.size(); ++camera)
    fitLens(camera, forms, widest_angle);
}

void ExportDraft::fitLens(std::size_t camera, std::span<const LensForm> forms,
                          double widest_angle) {
  Camera& own = rig_.cameras[camera];
  const LensModel from = own.lens.value().model();
  if (std::ranges::any_of(forms,
                          [&](const LensForm& form) {
                            return form.model == from && form.tail.empty() &&
                                   form.allows(own.lens.value());
                          }) &&
      from != LensModel::kRadtan8)
    return;
  for (const LensForm& form : forms) {
    if (std::optional<Lens> same = exactlyAs(own.lens.value(), form)) {
      own.lens = std::move(same);
      return;
    }
  }
  // Stay clear of the edge of the valid domain, where the model folds over and is unrealistic.
  widest_angle = std::min(widest_angle, own.lens->validAngle() - 2.0 * kDegree);
  const std::vector<SeenRay> fitted = raysOf(own, kFittedCells, widest_angle);
  const std::vector<SeenRay> checked = raysOf(own, kCheckedCells, widest_angle);
  std::optional<Lens> best;
  double least_px = INFINITY;
  for (const LensForm& form : forms) {
    // A free rational fit can hide a pole between the rays, and others invert it poorly.
    if (form.model == LensModel::kRadtan8 && form.tail.empty()) continue;
    std::optional<Lens> lens = fitLensTo(fitted, form);
    // A later form must be clearly better.
    if (const double worst_px = lens ? worstErrorPx(*lens, checked) : INFINITY;
        worst_px < 0.9 * least_px) {
      least_px = worst_px;
      best = std::move(lens);
    }
  }
  if (!best) {
    throw Error(
        {own.name},
        fmt::format("no lens model of {} fits its {} lens", program_, kLensModelNames[from]),
        "Calibrate the camera as kb4, or leave it out of the export");
  }
  const bool narrowed =
      std::ssize(checked) < std::ptrdiff_t{kCheckedCells + 1} * (kCheckedCells + 1);
  std::vector<double> errors_px;
  errors_px.reserve(checked.size());
  for (const SeenRay& ray : checked) errors_px.push_back(worstErrorPx(*best, {&ray, 1}));
  warn(fmt::format(
      "{} cannot hold the {} lens of {}, so it is refitted as {}. The worst error is {:.3f} px{}, "
      "and the median {:.3f} px.{}",
      program_, kLensModelNames[from], own.name, kLensModelNames[best->model()], least_px,
      narrowed ? fmt::format(" within {:.0f} degrees of the axis", widest_angle / kDegree) : "",
      median(errors_px),
      least_px > 1.0 ? " That is a poor fit; calibrate the camera in that model instead." : ""));
  result_.refits.push_back({own.name, from, best->model(), least_px});
  own.lens = std::move(best);
}

Nanoseconds ExportDraft::takeOneTimeOffset() {
  // Cameras that are triggered together are calibrated to within this of each other.
  constexpr Nanoseconds kNegligible = kMillisecond / 100;
  const Camera& first = rig_.cameras.front();
  for (const Camera& camera : rig_.cameras) {
    if (std::abs(camera.time_offset - first.time_offset) < kNegligible) continue;
    warn(fmt::format(
        "{} has one time offset for all cameras, which is that of {}. The one of {} differs by "
        "{:.3f} ms and is lost.",
        program_, first.name, camera.name, millisecondsOf(camera.time_offset - first.time_offset)));
  }
  return first.time_offset;
}

void ExportDraft::dropTimeOffsets() {
  for (const Camera& camera : rig_.cameras) {
    if (camera.time_offset == 0) continue;
    warn(fmt::format(
        "{} has no time offset. Add {:.3f} ms to the stamps of {} before they reach it.", program_,
        millisecondsOf(camera.time_offset), camera.name));
  }
}

void ExportDraft::dropOffsetToImu() {
  if (const Nanoseconds offset = rig_.cameras.front().time_offset; offset != 0)
    warn(fmt::format(
        "Without the IMU's place the files have no time offset, so the {:.3f} ms of {} are lost.",
        millisecondsOf(offset), rig_.cameras.front().name));
}

void ExportDraft::dropMounts() {
  if (rig_.body_from_range_finder) warn("The files do not hold the range finder's pose.");
  if (rig_.imu && rig_.imu->airframe_from_imu)
    warn("The files do not say how the IMU sits in the airframe.");
}

void ExportDraft::warnOfAssumedTopics() {
  std::vector<std::string> assumed;
  for (const Camera& camera : rig_.cameras) {
    if (camera.topic.empty()) assumed.push_back(imageTopicOf(camera));
  }
  if (rig_.imu && rig_.imu->topic.empty()) assumed.push_back(imuTopicOf(rig_));
  if (!assumed.empty())
    warn(fmt::format(
        "Where the rig names no topic, the files have {}. Check that against the drivers.",
        joinWithAnd(assumed)));
}

void ExportDraft::dropReadouts() {
  for (const Camera& camera : rig_.cameras) {
    if (camera.readout_s == 0.0) continue;
    warn(fmt::format(
        "{} has no readout time, so it takes {} for a global shutter. Its {:.3f} ms are lost.",
        program_, camera.name, 1e3 * camera.readout_s));
  }
}

void ExportDraft::dropMasks() {
  std::vector<std::string> masked;
  for (const Camera& camera : rig_.cameras) {
    if (!camera.masks.empty()) masked.push_back(camera.name);
  }
  if (!masked.empty())
    warn(fmt::format("The files for {} hold no masks, so those of {} are dropped.", program_,
                     joinNames(masked)));
}

void ExportDraft::dropNames() {
  std::size_t number = 0;
  if (std::ranges::all_of(rig_.cameras, [&](const Camera& camera) {
        return camera.name == fmt::format("cam{}", number++);
      }))
    return;
  warn(fmt::format("{} knows cameras only by their order. Give it the images in the order {}.",
                   program_, joinNames(rig_.cameraNames())));
}

void ExportDraft::useRawTopics() {
  for (Camera& camera : rig_.cameras) {
    const std::size_t raw_size = withoutTransport(camera.topic).size();
    if (raw_size == camera.topic.size()) continue;
    camera.topic.resize(raw_size);
    warn(
        fmt::format("{} takes raw images, so it is set to {}. Republish the compressed ones there.",
                    program_, camera.topic));
  }
}

void ExportDraft::dropImuMatrices() {
  if (rig_.imu && rig_.imu->correction.value_or(ImuCorrection{}).hasMatrices())
    warn("The files lack the IMU's scale and misalignment, which the cameras' poses rest on.");
}

void ExportDraft::warnOfFold(const Camera& camera) {
  constexpr double kLeastShare = 0.005;
  const double share = 1.0 - static_cast<double>(raysOf(camera, kCheckedCells, kPi).size()) /
                                 square(kCheckedCells + 1.0);
  if (share >= kLeastShare)
    warn(fmt::format(
        "The lens of {} folds over at {:.0f} degrees from the axis, so {} cannot undistort the "
        "outer {:.1f}% of its images. "
        "Mask that, or calibrate again with the board in the corners.",
        camera.name, camera.lens.value().validAngle() / kDegree, program_, 100.0 * share));
}

void ExportDraft::warnOfWideViews() {
  std::vector<std::string> wide;
  for (const Camera& camera : rig_.cameras) {
    if (std::ranges::any_of(camera.viewOutline(),
                            [](const Vector3d& ray) { return ray.z() <= 0.0; }))
      wide.push_back(camera.name);
    else
      warnOfFold(camera);
  }
  if (!wide.empty())
    warn(fmt::format(
        "The images of {} reach 90 degrees from the axis, where {} cannot undistort a pixel. Mask "
        "or crop whatever shows there.",
        joinWithAnd(wide), program_));
}

void ExportDraft::warnOfThermal() {
  for (const Camera& camera : rig_.cameras) {
    if (camera.modality == Modality::kThermal)
      warn(fmt::format(
          "{} is thermal. {} does not know that, and needs its images stretched to 8 bits.",
          camera.name, program_));
  }
}

void ExportDraft::warnUnlessStereo() {
  constexpr double kShortestBaselineM = 1e-4;
  if (rig_.cameras.size() != 2) return;
  if ((rig_.cameras[0].body_from_camera.translation - rig_.cameras[1].body_from_camera.translation)
          .norm() < kShortestBaselineM)
    warn(
        fmt::format("{} takes two cameras for a stereo pair, but these have no baseline. Calibrate "
                    "them together.",
                    program_));
  if (!effectiveOverlaps(rig_).empty()) return;
  warn(
      fmt::format("{} takes two cameras for a stereo pair, but {} and {} are not linked by an "
                  "overlap. Export one of them, or a pair.",
                  program_, rig_.cameras[0].name, rig_.cameras[1].name));
}

double ExportDraft::takeFrameRate(const std::string& key) {
  constexpr double kUsualRateHz = 30.0;
  if (!frame_rate_hz_)
    warn(fmt::format("The frame rate was not given, so {} is set for {:.0f} Hz.", key,
                     kUsualRateHz));
  return frame_rate_hz_.value_or(kUsualRateHz);
}

void noteRectifiedTopics(const Rig& rig, Export& result) {
  for (const Camera& camera : rig.cameras) {
    if (const CameraMode* mode = presentMode(camera);
        mode != nullptr && mode->rectified && !camera.modes.front().rectified)
      result.warnings.push_back(camera.name +
                                " reads rectified images, so it has its file's lens for those.");
    if (hasRawLensFor(camera, camera.topic))
      result.warnings.push_back(
          fmt::format("{} is rectified by its name, but the lens of {} distorts, as a raw camera's "
                      "does. Check the topic.",
                      camera.topic, camera.name));
  }
}

std::string plainName(std::string name) {
  constexpr std::size_t kLongest = 100;
  std::ranges::replace_if(
      name, [](unsigned char c) { return c >= 0x80 || std::isalnum(c) == 0; }, '_');
  return name.substr(0, kLongest);
}

std::string imageTopicOf(const Camera& camera) {
  return camera.topic.empty() ? fmt::format("/{}/image_raw", plainName(camera.name)) : camera.topic;
}

std::string imuTopicOf(const Rig& rig) {
  return rig.imu && !rig.imu->topic.empty() ? rig.imu->topic : "/imu0";
}

std::string formatRows(const Eigen::MatrixXd& matrix, const std::string& indent) {
  std::string text;
  for (const Eigen::VectorXd row : matrix.rowwise())
    text += fmt::format("{}- {}\n", indent, yamlList({row.data(), row.data() + row.size()}));
  return text;
}

std::string formatMatrixMap(const std::string& key, const Eigen::MatrixXd& matrix,
                            const std::string& type) {
  std::string data;
  for (const Eigen::VectorXd row : matrix.rowwise()) {
    const std::string list = yamlList({row.data(), row.data() + row.size()});
    data += (data.empty() ? "" : ",\n         ") + list.substr(1, list.size() - 2);
  }
  return fmt::format("{}:{}\n  rows: {}\n  cols: {}\n{}  data: [{}]\n", key,
                     type.empty() ? "" : " !!opencv-matrix", matrix.rows(), matrix.cols(),
                     type.empty() ? "" : "  dt: " + type + '\n', data);
}

}  // namespace boresight
