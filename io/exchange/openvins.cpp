#include "io/exchange/openvins.h"

#include <Eigen/Cholesky>
#include <fmt/core.h>

#include "core/rig/camera_masks.h"
#include "core/rig/overlaps.h"
#include "core/rig/rig_fields.h"
#include "core/rig/sources.h"
#include "io/codecs/image_file.h"
#include "io/exchange/kalibr.h"
#include "io/exchange/left_out.h"
#include "io/exchange/mask_image.h"

namespace boresight {
namespace {

/// Every key that the estimator requires, but for those that depend on the rig.
constexpr const char* kOpenVinsSettings = R"(
# The rest are starting values; Boresight's parameters have no counterpart here.
verbosity: "INFO"
gravity_mag: 9.81

# Refined in flight
calib_cam_extrinsics: true
calib_cam_intrinsics: true
calib_cam_timeoffset: true
calib_imu_intrinsics: false
calib_imu_g_sensitivity: false

# Filter
use_fej: true
integration: "rk4"
max_clones: 11
max_slam: 50
max_slam_in_update: 25
max_msckf_in_update: 40
dt_slam_delay: 1.0
feat_rep_msckf: "GLOBAL_3D"
feat_rep_slam: "ANCHORED_MSCKF_INVERSE_DEPTH"
feat_rep_aruco: "ANCHORED_MSCKF_INVERSE_DEPTH"
up_msckf_sigma_px: 1.0
up_slam_sigma_px: 1.0
up_aruco_sigma_px: 1.0
up_msckf_chi2_multipler: 1.0
up_slam_chi2_multipler: 1.0
up_aruco_chi2_multipler: 1.0

# Features
use_klt: true
num_pts: 200
fast_threshold: 20
min_px_dist: 10
grid_x: 5
grid_y: 5
knn_ratio: 0.7
histogram_method: "HISTOGRAM"
downsample_cameras: false
num_opencv_threads: 2
use_aruco: false
num_aruco: 1024
downsize_aruco: true

# Start, from rest or in motion
init_window_time: 2.0
init_imu_thresh: 1.0
init_max_disparity: 10.0
init_max_features: 50
init_dyn_use: true
init_dyn_num_pose: 6
init_dyn_min_deg: 10.0
init_dyn_min_rec_cond: 1.0e-12
init_dyn_mle_opt_calib: false
init_dyn_mle_max_iter: 50
init_dyn_mle_max_time: 0.05
init_dyn_mle_max_threads: 2
init_dyn_inflation_ori: 10.0
init_dyn_inflation_vel: 100.0
init_dyn_inflation_bg: 10.0
init_dyn_inflation_ba: 100.0
init_dyn_bias_g: [0.0, 0.0, 0.0]
init_dyn_bias_a: [0.0, 0.0, 0.0]

# Standstill
try_zupt: false
zupt_only_at_beginning: false
zupt_max_velocity: 0.1
zupt_max_disparity: 0.5
zupt_noise_multiplier: 10.0
zupt_chi2_multipler: 0.0

# Required before version 2.7, and passed over since
use_imuavg: true
use_rk4int: true
multi_threading: true

# Output
record_timing_information: false
record_timing_filepath: "openvins_timing.txt"
save_total_state: false
filepath_est: "openvins_state.txt"
filepath_std: "openvins_deviation.txt"
filepath_gt: "openvins_truth.txt"
)";

/// OpenVINS corrects by R_IMUto...^T T^-1, with T lower triangular. M = R L, so M^T M = L^T L: that
/// is Cholesky's factor with the order of the axes reversed.
std::string formatImuMatrix(const Matrix3d& matrix, const char* triangle_key,
                            const char* rotation_key) {
  const Matrix3d lower =
      Matrix3d((matrix.transpose() * matrix).reverse().llt().matrixU()).reverse();
  const Matrix3d triangle = lower.triangularView<Eigen::Lower>().solve(Matrix3d::Identity());
  return fmt::format("  {}:\n{}  {}:\n{}", triangle_key, formatRows(triangle.array() + 0.0, "    "),
                     rotation_key,
                     formatRows((matrix * triangle).transpose().array() + 0.0, "    "));
}

std::string formatImuChain(const Rig& rig) {
  const Imu& imu = rig.imu.value();
  const ImuCorrection correction = imu.correction.value_or(ImuCorrection{});
  return fmt::format("%YAML:1.0\n\nimu0:\n  rostopic: {}\n  update_rate: {}\n  time_offset: 0.0\n",
                     yamlString(imuTopicOf(rig)), formatReal(imu.rate_hz)) +
         formatImuNoise(imu.noise, "  ") + "  T_i_b:\n" +
         formatRows(Eigen::Matrix4d::Identity(), "    ") + "  model: \"kalibr\"\n" +
         formatImuMatrix(correction.gyro_matrix, "Tw", "R_IMUtoGYRO") +
         formatImuMatrix(correction.accel_matrix, "Ta", "R_IMUtoACC") + "  Tg:\n" +
         formatRows(Matrix3d::Zero(), "    ");
}

/// OpenVINS uses no feature where its image is brighter than 127. With `downsample_cameras` that
/// image is of half the size.
void readMaskImage(const std::filesystem::path& file, Camera& camera, Findings& notices) {
  const Image image = readImageFile(file);
  const bool halved = image.width == camera.width / 2 && image.height == camera.height / 2;
  if (!halved && (image.width != camera.width || image.height != camera.height)) {
    throw Error(inFile(file),
                fmt::format("the mask is {} x {}, but the images of {} are {} x {}", image.width,
                            image.height, camera.name, camera.width, camera.height),
                "Save it at their size");
  }
  const TracedMasks traced = traceMasks(image);
  camera.masks = scaledMasks(traced.masks, halved ? 2.0 : 1.0);
  if (traced.tolerance_px > kFinestTracePx) {
    notices.push_back(inputWarning(
        "coarse_mask", inFile(file),
        fmt::format("it has more detail than {} polygons of {} corners hold, so the masks of {} "
                    "are widened by about {:g} px",
                    kMostMasks, kMostMaskCorners, camera.name, traced.tolerance_px)));
  }
}

bool usesMasks(const YamlValue& root) {
  const std::optional<YamlValue> flag = root.find("use_mask");
  if (!flag || flag->isEmpty()) return false;
  const std::string word = lowercase(trimmed(flag->text()));
  if (word == "true" || word == "1") return true;
  if (word == "false" || word == "0") return false;
  flag->refuseChoice({"true", "false"});
}

/// A mask that cannot be read does not keep the calibration from being used.
void readMaskImages(const YamlValue& root, const std::filesystem::path& folder, Rig& rig,
                    Findings& notices) {
  // The chain may have more cameras than the estimator is set to use.
  const std::optional<YamlValue> count = root.find("max_cameras");
  for (std::size_t i = 0; i < rig.cameras.size(); ++i) {
    const std::string key = fmt::format("mask{}", i);
    try {
      if (!root.find(key) && count && static_cast<double>(i) >= count->number()) continue;
      readMaskImage(folder / root.at(key).text(), rig.cameras[i], notices);
    } catch (const Error& error) {
      notices.push_back(inputWarning(
          "bad_mask", {}, fmt::format("{} {} gets no mask", error.what(), rig.cameras[i].name)));
    }
  }
}

/// With `use_mask`, OpenVINS needs an image for every camera.
std::vector<ExportFile> maskImagesOf(const Rig& rig) {
  std::vector<ExportFile> files;
  if (std::ranges::all_of(rig.cameras, [](const Camera& camera) { return camera.masks.empty(); }))
    return files;
  files.reserve(rig.cameras.size());
  for (const Camera& camera : rig.cameras)
    files.push_back({fmt::format("mask{}.png", files.size()),
                     encodePng(paintMasks(camera.masks, camera.width, camera.height))});
  return files;
}

}  // namespace

Rig readOpenVins(const YamlValue& root, const std::filesystem::path& folder, Findings& notices) {
  const YamlValue cameras = YamlValue::load(folder / root.at("relative_config_imucam").text());
  const YamlValue imu = YamlValue::load(folder / root.at("relative_config_imu").text());
  std::ignore = cameras.at("cam0");
  std::ignore = imu.at("imu0");
  Rig rig = readKalibr(cameras, notices);
  rig.imu = readKalibr(imu, notices).imu;
  // It reads the first camera's offset for all, so the others' are often left out.
  for (Camera& camera : rig.cameras) {
    if (cameras.at(camera.name).find("timeshift_cam_imu")) continue;
    camera.time_offset = rig.cameras.front().time_offset;
    copyProvenance(rig.cameras.front(), camera, std::array{CameraValue::kTimeOffset});
  }
  noteLeftOut(root,
              {{"max_clones", "the estimator's settings"}, {"gravity_mag", "the size of gravity"}},
              notices);
  if (usesMasks(root)) readMaskImages(root, folder, rig, notices);
  return rig;
}

void writeOpenVins(ExportDraft& draft) {
  draft.requireImu();
  const std::array<LensForm, 2> forms{{{LensModel::kRadtan}, {LensModel::kKb4}}};
  draft.fitLenses(forms, kWidestOnPlane);
  draft.warnOfWideViews();
  std::ignore = draft.takeOneTimeOffset();
  draft.warnOfThermal();
  draft.useRawTopics();
  draft.warnOfAssumedTopics();
  const Rig& rig = draft.rig();
  const std::vector<Overlap> overlaps = effectiveOverlaps(rig);
  const bool stereo = rig.cameras.size() == 2 && !overlaps.empty() &&
                      rig.cameras[0].imageBox() == rig.cameras[1].imageBox();
  if (!stereo && !overlaps.empty())
    draft.warn(
        "OpenVINS matches only within a rig of two equal cameras, so here it tracks each camera on "
        "its own.");
  if (!stereo && rig.cameras.size() == 2)
    draft.warn(
        "With exactly two cameras, OpenVINS pairs their images and gives both the first one's "
        "stamp. "
        "They must be triggered together.");
  if (rig.imu.value().correction.value_or(ImuCorrection{}).hasMatrices())
    draft.warn(
        "OpenVINS applies the IMU's scale and misalignment only from version 2.7 on. Earlier "
        "versions "
        "pass over them without a word.");
  // It drops images that come sooner than this rate allows, so there is room for jitter.
  const double track_hz = std::ceil(1.1 * draft.takeFrameRate("track_frequency"));
  const std::vector<ExportFile> masks = maskImagesOf(rig);
  std::string mask_keys = fmt::format("use_mask: {}\n", !masks.empty());
  for (std::size_t i = 0; i < masks.size(); ++i)
    mask_keys += fmt::format("mask{}: {}\n", i, yamlString(masks[i].name));
  draft.addFile(
      "estimator_config.yaml",
      fmt::format("%YAML:1.0\n\nrelative_config_imucam: "
                  "\"kalibr_imucam_chain.yaml\"\nrelative_config_imu: \"kalibr_imu_chain.yaml\"\n"
                  "max_cameras: {}\nuse_stereo: {}\ntrack_frequency: {}\n{}{}",
                  rig.cameras.size(), stereo, formatReal(track_hz), mask_keys, kOpenVinsSettings));
  std::string chain = "%YAML:1.0\n";
  for (std::size_t i = 0; i < rig.cameras.size(); ++i) {
    const Camera& camera = rig.cameras[i];
    chain +=
        fmt::format("\ncam{}:\n  T_imu_cam:\n{}  timeshift_cam_imu: {}\n{}", i,
                    formatRows(camera.body_from_camera.matrix(), "    "),
                    formatReal(toSeconds(camera.time_offset)), formatChainCamera(rig, overlaps, i));
  }
  draft.addFile("kalibr_imucam_chain.yaml", chain);
  draft.addFile("kalibr_imu_chain.yaml", formatImuChain(rig));
  for (const ExportFile& mask : masks) draft.addFile(mask.name, mask.text);
}

}  // namespace boresight
