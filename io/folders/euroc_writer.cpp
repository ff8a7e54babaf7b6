#include "io/folders/euroc_writer.h"

#include <regex>

#include <fmt/core.h>
#include <fmt/format.h>

#include "core/text/files.h"
#include "io/codecs/image_file.h"
#include "io/exchange/euroc_sensor.h"
#include "io/folders/corner_table.h"
#include "io/log/trajectory_file.h"
#include "io/output/atomic_file.h"

namespace boresight {
namespace {

/// Writes a stream's table a few seconds at a time; `rows` gives the text for an interval.
void writeTable(const std::filesystem::path& file, const std::string& header, const Stream& stream,
                const std::function<std::string(Nanoseconds, Nanoseconds)>& rows) {
  constexpr Nanoseconds kPiece = 10 * kSecond;
  AtomicFile table(file);
  table.write(header);
  for (Nanoseconds from = stream.first; from <= stream.last; from += kPiece)
    table.write(rows(from, from + kPiece));
  table.commit();
}

void writeImu(const Log& log, const Stream& stream, const std::filesystem::path& folder) {
  writeTable(folder / "data.csv",
             "#timestamp [ns],w_RS_S_x [rad s^-1],w_RS_S_y [rad s^-1],w_RS_S_z [rad s^-1],a_RS_S_x "
             "[m s^-2],a_RS_S_y [m s^-2],a_RS_S_z [m s^-2]\n",
             stream, [&](Nanoseconds from, Nanoseconds to) {
               std::string text;
               for (const auto& [time, w, a] : log.readImu(from, to)) {
                 text += fmt::format("{},{},{},{},{},{},{}\n", time, w.x(), w.y(), w.z(), a.x(),
                                     a.y(), a.z());
               }
               return text;
             });
  if (log.index().rig.imu)
    writeIntoDraft(folder / "sensor.yaml", formatEurocImu(*log.index().rig.imu));
}

void writeTruth(const Log& log, const Stream& stream, const std::filesystem::path& folder) {
  writeTable(folder / "data.csv", trajectoryHeader(TrajectoryFormat::kEuroc), stream,
             [&](Nanoseconds from, Nanoseconds to) {
               std::string text;
               for (const StampedPose& pose : log.readGroundTruth(from, to))
                 text += formatPoseRow(pose, TrajectoryFormat::kEuroc);
               return text;
             });
}

void writeAids(const Log& log, const std::filesystem::path& root) {
  const auto write = [&](const char* name, StreamKind kind, const char* columns, auto member,
                         const auto& values) {
    const Stream* stream = log.index().find(kind);
    if (stream == nullptr) return;
    writeTable(root / name / "data.csv", fmt::format("#timestamp [ns],{}\n", columns), *stream,
               [&](Nanoseconds from, Nanoseconds to) {
                 const Samples samples = log.read(kind, from, to);
                 std::string text;
                 for (const auto& sample : samples.*member)
                   text += fmt::format("{},{}\n", sample.time, fmt::join(values(sample), ","));
                 return text;
               });
  };
  write("range0", StreamKind::kRange, "range [m]", &Samples::ranges,
        [](const RangeSample& sample) { return std::array{sample.range_m.value_or(0.0)}; });
  write("baro0", StreamKind::kBarometer, "pressure [Pa]", &Samples::pressures,
        [](const PressureSample& sample) { return std::array{sample.pressure_pa}; });
  write("attitude0", StreamKind::kAttitude, "q_w,q_x,q_y,q_z", &Samples::attitudes,
        [](const AttitudeSample& sample) {
          const Quaterniond& q = sample.world_from_imu;
          return std::array{q.w(), q.x(), q.y(), q.z()};
        });
  write("gps0", StreamKind::kGnss, "latitude [deg],longitude [deg],altitude [m]", &Samples::fixes,
        [](const GnssSample& fix) {
          return std::array{fix.latitude_deg, fix.longitude_deg, fix.altitude_m};
        });
}

/// Copies what the user has put among the files of an earlier simulation, such as notes or results.
void carryOverOtherFiles(const std::filesystem::path& earlier, const std::filesystem::path& draft) {
  static const std::regex kSimulated(
      R"(target\.yaml|(cam\d+|(imu|range|baro|attitude|gps|state_groundtruth_estimate)0)/)"
      R"((data\.csv|corners\.csv|sensor\.yaml|data/-?\d+\.png))");
  if (!isThere(earlier)) return;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(earlier)) {
    const std::filesystem::path name = entry.path().lexically_relative(earlier);
    if (is_directory(entry.symlink_status()) || name == kSimulatedMarker ||
        std::regex_match(name.string(), kSimulated))
      continue;
    std::error_code error;
    create_directories((draft / name).parent_path(), error);
    if (!error)
      copy(entry.path(), draft / name, std::filesystem::copy_options::copy_symlinks, error);
    if (error) failToWrite(entry.path(), error);
  }
}

}  // namespace

void writeEurocLog(const Log& log, const std::filesystem::path& folder, const Executor& executor,
                   const std::function<void(double)>& progress,
                   const std::optional<Target>& target) {
  const LogIndex& index = log.index();
  const std::filesystem::path root = folder / "mav0";
  if (std::filesystem::exists(root) && !std::filesystem::exists(root / kSimulatedMarker)) {
    throw Error(inFile(root), "a recorded log is already there", "Choose another folder");
  }
  const Draft whole(root);
  const std::filesystem::path& draft = whole.path();
  if (target) writeIntoDraft(draft / "target.yaml", formatTarget(*target));
  if (index.simulated)
    writeIntoDraft(draft / kSimulatedMarker,
                   fmt::format("This log is simulated: {}\n", index.name));
  if (const Stream* imu = index.find(StreamKind::kImu)) writeImu(log, *imu, draft / "imu0");
  if (const Stream* truth = index.find(StreamKind::kGroundTruth))
    writeTruth(log, *truth, draft / "state_groundtruth_estimate0");

  writeAids(log, draft);

  // Names that the layout allows are kept, gaps and all, since a rig binds by them.
  const bool keep_names = std::ranges::all_of(index.cameras, [](const CameraStream& stream) {
    return stream.name.size() > 3 && stream.name.starts_with("cam") &&
           stream.name.find_first_not_of("0123456789", 3) == std::string::npos;
  });
  for (std::size_t camera = 0; camera < index.cameras.size(); ++camera) {
    constexpr std::size_t kBatch = 16;
    const CameraStream& stream = index.cameras[camera];
    const std::filesystem::path sensor =
        draft / (keep_names ? stream.name : fmt::format("cam{}", camera));
    if (index.rig.cameras[camera].lens)
      writeIntoDraft(sensor / "sensor.yaml",
                     formatEurocCamera(index.rig.cameras[camera], stream.summary().rateHz()));
    if (!stream.has_images) {
      writeCornerTable(sensor / kCornerFile, log, camera);
      continue;
    }
    std::string table = "#timestamp [ns],filename\n";
    for (const Nanoseconds time : stream.times) table += fmt::format("{0},{0}.png\n", time);
    writeIntoDraft(sensor / "data.csv", table);
    std::filesystem::create_directory(sensor / "data");
    for (std::size_t first = 0; first < stream.times.size(); first += kBatch) {
      executor.forEach(std::min(kBatch, stream.times.size() - first), [&](std::size_t i) {
        writeIntoDraft(sensor / "data" / fmt::format("{}.png", stream.times[first + i]),
                       encodePng(log.readImage(camera, first + i)));
      });
      const double share = static_cast<double>(first) / static_cast<double>(stream.times.size());
      if (progress)
        progress((static_cast<double>(camera) + share) / static_cast<double>(index.cameras.size()));
    }
  }
  carryOverOtherFiles(root, draft);
  placeFolder(whole, root);
}

}  // namespace boresight
