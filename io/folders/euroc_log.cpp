#include "io/folders/euroc_log.h"

#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "core/rig/sources.h"
#include "core/text/files.h"
#include "core/text/strings.h"
#include "io/exchange/euroc_sensor.h"
#include "io/folders/corner_table.h"
#include "io/folders/imu_table.h"
#include "io/log/image_series.h"
#include "io/log/trajectory_file.h"
#include "io/text/stamped_table.h"

namespace boresight {
namespace {

namespace fs = std::filesystem;

/// A table of a sensor other than a camera or an IMU, by the start of its folder's name.
struct AidingLayout {
  const char* prefix;
  StreamKind kind;
  std::vector<ColumnNames> columns;
  std::vector<UnitSizes> units = {};
};

std::vector<AidingLayout> aidingLayouts() {
  return {{"range", StreamKind::kRange, {{"range"}}, {lengthUnits()}},
          {"baro",
           StreamKind::kBarometer,
           {{"pressure"}},
           {{{"pa", 1.0}, {"hpa", 100.0}, {"mbar", 100.0}, {"kpa", 1000.0}}}},
          {"attitude", StreamKind::kAttitude, {{"qw"}, {"qx"}, {"qy"}, {"qz"}}},
          {"gps", StreamKind::kGnss, {{"latitude"}, {"longitude"}, {"altitude"}}}};
}

void addRow(StreamKind kind, const StampedRow& row, Samples& samples) {
  const std::vector<double>& v = row.values;
  if (kind == StreamKind::kRange) {
    samples.ranges.push_back({row.time, v[0] > 0.0 ? std::optional(v[0]) : std::nullopt});
  } else if (kind == StreamKind::kBarometer) {
    samples.pressures.push_back({row.time, v[0]});
  } else if (kind == StreamKind::kAttitude) {
    samples.attitudes.push_back({row.time, Quaterniond(v[0], v[1], v[2], v[3]).normalized()});
  } else if (kind == StreamKind::kGnss) {
    samples.fixes.push_back({row.time, v[0] != 0.0 || v[1] != 0.0, v[0], v[1], v[2]});
  } else if (v.size() == 3) {
    samples.poses.push_back({row.time, {Quaterniond::Identity(), Vector3d(v.data())}});
  } else {
    samples.poses.push_back(poseInRow(row, TrajectoryFormat::kEuroc));
  }
}

/// The folders named `prefix` and a number, in the order of that number.
std::vector<fs::path> sensorFolders(const fs::path& root, std::string_view prefix) {
  std::vector<fs::path> folders;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(root, error)) {
    const std::string name = entry.path().filename();
    if (name.starts_with(prefix) && parseNumber(name.substr(prefix.size())) &&
        entry.is_directory(error))
      folders.push_back(entry.path());
  }
  if (error)
    throw Error(inFile(root), "cannot be read: " + error.message(), "Check its permissions");
  std::ranges::sort(folders, {},
                    [](const fs::path& path) { return std::pair(path.native().size(), path); });
  return folders;
}

class EurocLog final : public Log {
 public:
  explicit EurocLog(const fs::path& folder) {
    const fs::path root = isThere(folder / "mav0") ? folder / "mav0" : folder;
    index_.name = folder.string();
    index_.simulated = isThere(root / kSimulatedMarker);
    const std::vector<fs::path> imus = sensorFolders(root, "imu");
    const std::vector<fs::path> cameras = sensorFolders(root, "cam");
    if (cameras.size() > kMostCameras) {
      throw Error(inFile(root), fmt::format("{} cameras", cameras.size()),
                  fmt::format("Use at most {}", kMostCameras));
    }
    if (!imus.empty() && isThere(imus.front() / "sensor.yaml")) {
      const YamlValue sensor = YamlValue::load(imus.front() / "sensor.yaml");
      index_.rig.imu = readEurocImu(sensor);
      body_from_imu_ = readEurocPose(sensor);
    }
    for (const fs::path& camera : cameras) addCamera(camera);
    markImported(index_.rig);
    // Clear the provenance, so that a simulated log replays the same from disk as from memory.
    if (index_.simulated) {
      for (Camera& camera : index_.rig.cameras) camera.provenance = {};
    }
    for (const fs::path& imu : imus) addImu(imu);
    for (const AidingLayout& layout : aidingLayouts()) {
      for (const fs::path& sensor : sensorFolders(root, layout.prefix))
        addTable(sensor, layout.kind, {.columns = layout.columns, .units = layout.units});
    }
    for (const char* prefix : {"state_groundtruth_estimate", "mocap", "vicon", "leica"}) {
      for (const fs::path& sensor : sensorFolders(root, prefix)) addTruth(sensor);
    }
    if (index_.streams.empty()) {
      throw Error(inFile(folder),
                  index_.notices.empty()
                      ? "there is no log in this folder"
                      : "the log is empty (" + index_.notices.front().text() + ")",
                  "Name the folder that holds mav0, or cam0 and imu0, each with a data.csv");
    }
  }

  [[nodiscard]] const LogIndex& index() const override { return index_; }

  [[nodiscard]] Image readImage(std::size_t camera, std::size_t number) const override {
    if (!images_.at(camera)) return Log::readImage(camera, number);
    return images_[camera]->read(number, index_.cameras[camera]);
  }
  [[nodiscard]] std::string imageName(std::size_t camera, std::size_t number) const override {
    return images_.at(camera) ? images_[camera]->name(number) : Log::imageName(camera, number);
  }

  [[nodiscard]] std::vector<Corner> readCorners(std::size_t camera,
                                                std::size_t number) const override {
    return corners_.at(camera).at(number);
  }

  [[nodiscard]] Samples readStream(const Stream& stream, Nanoseconds from,
                                   Nanoseconds to) const override {
    if (stream.kind == StreamKind::kImu) return {.imu = imus_.at(stream.name).read(from, to)};
    Samples samples;
    tables_.at(stream.name).read(from, to, [&](const StampedRow& row) {
      addRow(stream.kind, row, samples);
    });
    for (StampedPose& pose : samples.poses)
      pose.world_from_body = pose.world_from_body * tracked_from_imu_.at(stream.name);
    return samples;
  }

 private:
  bool hasTable(const fs::path& folder) {
    if (isThere(folder / "data.csv")) return true;
    addOrCount(index_.notices, inputWarning("missing_file", inFile(folder / "data.csv"),
                                            "no such file; the sensor is left out"));
    return false;
  }

  void reportEmpty(const fs::path& folder, const char* file = "data.csv") {
    addOrCount(index_.notices, inputWarning("empty_stream", inFile(folder / file),
                                            "no samples; the sensor is left out"));
  }

  void addTable(const fs::path& folder, StreamKind kind, const TableLayout& layout) {
    if (!hasTable(folder)) return;
    try {
      StampedTable table(folder / "data.csv", layout, index_.notices);
      if (table.count() > 0) {
        index_.streams.push_back(
            {folder.filename(), kind, table.count(), table.first(), table.last()});
        tables_.emplace(folder.filename(), std::move(table));
        return;
      }
      reportEmpty(folder);
    } catch (const Error& error) {
      reportUnreadable(error);
    }
  }

  /// A flight can be replayed without such a sensor.
  void reportUnreadable(const Error& error) {
    addOrCount(index_.notices,
               inputWarning("unreadable_stream", {},
                            fmt::format("{} The sensor is left out", error.what())));
  }

  /// A tracker follows its own marker, which the sensor.yaml places on the body. A Leica station
  /// gives only that marker's position.
  void addTruth(const fs::path& folder) {
    const std::string name = folder.filename();
    const bool positions_only = name.starts_with("leica");
    Pose body_from_marker;
    try {
      if (isThere(folder / "sensor.yaml")) {
        const YamlValue sensor = YamlValue::load(folder / "sensor.yaml");
        if (sensor.find("T_BS")) body_from_marker = readEurocPose(sensor);
      } else if (positions_only || name.starts_with("vicon")) {
        index_.notices.push_back(
            inputWarning("missing_file", inFile(folder / "sensor.yaml"),
                         "no such file; the marker is taken to be at the body's origin"));
      }
    } catch (const Error& error) {
      reportUnreadable(error);
      return;
    }
    TableLayout layout = poseLayout(TrajectoryFormat::kEuroc);
    if (positions_only)
      layout = {.columns = {layout.columns.begin(), layout.columns.begin() + 3},
                .units = layout.units};
    addTable(folder, StreamKind::kGroundTruth, layout);
    if (!tables_.contains(name)) return;
    tracked_from_imu_[name] = positions_only ? Pose{} : body_from_marker.inverse() * body_from_imu_;
    if (positions_only)
      index_.streams.back().marker = body_from_imu_.inverse() * body_from_marker.translation;
  }

  void addImu(const fs::path& folder) {
    if (!hasTable(folder)) return;
    ImuTable table(folder / "data.csv", index_.notices);
    const Stream stream = table.summary(folder.filename());
    if (stream.count == 0) {
      reportEmpty(folder);
      return;
    }
    index_.streams.push_back(stream);
    if (isThere(folder / "sensor.yaml"))
      index_.streams.back().unplaced = !readEurocPose(YamlValue::load(folder / "sensor.yaml"))
                                            .matrix()
                                            .isApprox(body_from_imu_.matrix(), 1e-6);
    imus_.emplace(stream.name, std::move(table));
  }

  std::unique_ptr<ImageFiles> listImages(const fs::path& folder, CameraStream& stream) {
    auto files = std::make_unique<ImageFiles>(folder / "data");
    const TableLayout layout{.columns = {},
                             .text_column = ColumnNames{"filename", "file", "image"}};
    const StampedTable table(
        folder / "data.csv", layout, index_.notices, [&](const StampedRow& row) {
          if (!isThere(folder / "data" / row.text)) {
            addOrCount(index_.notices,
                       inputWarning("missing_image", inFile(folder / "data.csv", row.line),
                                    excerpt(row.text) + " is listed but not there; image skipped"));
            return;
          }
          stream.times.push_back(row.time);
          files->add(row.text);
        });
    if (table.count() == 0) reportEmpty(folder);
    if (!stream.times.empty()) files->probe(stream);
    return files;
  }

  void addCamera(const fs::path& folder) {
    CameraStream stream;
    stream.name = folder.filename();
    std::unique_ptr<ImageFiles> files;
    CornerTable corners;
    if (isThere(folder / kCornerFile) &&
        !(isThere(folder / "data.csv") && isThere(folder / "data"))) {
      corners = readCornerTable(folder / kCornerFile, stream, index_.notices);
      if (corners.empty()) reportEmpty(folder, kCornerFile);
    } else if (hasTable(folder)) {
      files = listImages(folder, stream);
    }
    if (stream.times.empty()) return;

    Camera camera = uncalibratedCamera(stream);
    bool states_modality = false;
    if (isThere(folder / "sensor.yaml")) {
      const YamlValue sensor = YamlValue::load(folder / "sensor.yaml");
      camera = readEurocCamera(sensor);
      states_modality = sensor.find("modality").has_value();
      camera.body_from_camera = body_from_imu_.inverse() * camera.body_from_camera;
      if (!files) std::tie(stream.width, stream.height) = std::pair(camera.width, camera.height);
    }
    if (states_modality) {
      stream.modality = camera.modality;
    } else {
      camera.modality = stream.modality;
      noteModality(stream, index_);
    }
    camera.name = stream.name;
    index_.rig.cameras.push_back(std::move(camera));
    index_.streams.push_back(stream.summary());
    index_.cameras.push_back(std::move(stream));
    images_.push_back(std::move(files));
    corners_.push_back(std::move(corners));
  }

  LogIndex index_;
  Pose body_from_imu_;
  std::vector<std::unique_ptr<ImageFiles>> images_;  ///< Null for a camera that has only corners.
  std::vector<CornerTable> corners_;
  std::map<std::string, Pose> tracked_from_imu_;  ///< For each stream of true poses.
  std::map<std::string, ImuTable> imus_;
  std::map<std::string, StampedTable> tables_;
};

}  // namespace

bool isEurocLog(const fs::path& folder) {
  std::error_code error;
  if (!fs::is_directory(folder, error)) return false;
  const auto has_table = [](const fs::path& sensor) {
    return isThere(sensor / "data.csv") || isThere(sensor / "sensor.yaml") ||
           isThere(sensor / kCornerFile);
  };
  return isThere(folder / "mav0") || !sensorFolders(folder, "imu").empty() ||
         std::ranges::any_of(sensorFolders(folder, "cam"), has_table);
}

std::shared_ptr<const Log> openEurocLog(const fs::path& folder) {
  return std::make_shared<EurocLog>(folder);
}

}  // namespace boresight
