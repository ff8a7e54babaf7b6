#include "io/log/trajectory_file.h"

#include <fmt/format.h>

#include "core/text/strings.h"
#include "io/output/atomic_file.h"

namespace boresight {
namespace {

constexpr std::size_t kKittiWidth = 12;

ColumnNames positionNames(const std::string& axis) {
  return {"t" + axis,
          "p" + axis,
          axis,
          "prsr" + axis,
          "fieldposeposition" + axis,
          "fieldposeposeposition" + axis};
}

/// PX4 numbers the parts, from w.
ColumnNames quaternionNames(const std::string& part) {
  return {"q" + part, "qrs" + part, fmt::format("q{}", std::string_view("wxyz").find(part)),
          "fieldposeorientation" + part, "fieldposeposeorientation" + part};
}

Trajectory readKitti(TableReader& reader) {
  Trajectory poses;
  while (reader.next()) {
    // Poses pair up by their row, so none can be skipped.
    const auto refuse = [&](const std::string& cause) {
      return Error(
          reader.lines().place(), cause,
          "Each row of a KITTI file is a 3x4 matrix; mend this one, or cut both files here");
    };
    if (reader.cells().size() != kKittiWidth)
      throw refuse(fmt::format("{} of 12 numbers are there", reader.cells().size()));
    Eigen::Matrix<double, 3, 4, Eigen::RowMajor> matrix;
    for (std::size_t i = 0; i < kKittiWidth; ++i)
      matrix.data()[i] = parseNumber(reader.cells()[i]).value_or(NAN);
    const std::optional<Pose> pose = poseFromMatrix(matrix);
    if (!pose) throw refuse("this is not a rigid transform of finite numbers");
    poses.push_back({static_cast<Nanoseconds>(poses.size()) * kSecond, *pose});
  }
  return poses;
}

}  // namespace

TableLayout poseLayout(TrajectoryFormat format) {
  const bool tum = format == TrajectoryFormat::kTum;
  TableLayout layout{{positionNames("x"), positionNames("y"), positionNames("z")},
                     tum ? kSecond : 1};
  for (const char part : std::string_view(tum ? "xyzw" : "wxyz"))
    layout.columns.push_back(quaternionNames({part}));
  layout.units.assign(3, lengthUnits());
  layout.reject = [](std::span<const double> v) -> const char* {
    if (Vector3d(v.data()).norm() > 1e9)
      return "the position is more than a million kilometres away";
    return unitQuaternion(v[3], v[4], v[5], v[6]) ? nullptr
                                                  : "the quaternion is not of unit length";
  };
  return layout;
}

StampedPose poseInRow(const StampedRow& row, TrajectoryFormat format) {
  const std::vector<double>& v = row.values;
  const Quaterniond rotation = format == TrajectoryFormat::kTum
                                   ? Quaterniond(v[6], v[3], v[4], v[5])
                                   : Quaterniond(v[3], v[4], v[5], v[6]);
  return {row.time, {rotation.normalized(), Vector3d(v.data())}};
}

TrajectoryFile readTrajectory(const std::filesystem::path& file) {
  TrajectoryFile result;
  TableReader reader(file);
  if (reader.width() == kKittiWidth && !reader.hasColumn(timeColumnNames())) {
    result.format = TrajectoryFormat::kKitti;
    result.poses = readKitti(reader);
  } else {
    // The two differ in the quaternion's order, and EuRoC alone counts whole nanoseconds.
    Findings repeated_below;
    result.format =
        reader.timeUnit(0, reader.separator() == ' ' ? kSecond : 1, repeated_below) == kSecond
            ? TrajectoryFormat::kTum
            : TrajectoryFormat::kEuroc;
    if (reader.separator() == ' ' && !reader.hasColumn(quaternionNames("w")))
      result.format = TrajectoryFormat::kTum;
    if (result.format == TrajectoryFormat::kEuroc && reader.width() == 8 &&
        !reader.hasColumn(quaternionNames("w"))) {
      result.notices.push_back(inputWarning(
          "guessed_columns", inFile(file),
          "the columns have no known headings, so the quaternion is read with w first, as in "
          "EuRoC's files. Otherwise head them qx, qy, qz, qw"));
    }
    const StampedTable table(
        file, poseLayout(result.format), result.notices,
        [&](const StampedRow& row) { result.poses.push_back(poseInRow(row, result.format)); });
  }
  if (result.poses.empty())
    throw Error(inFile(file), "there is no pose in this file",
                "Name a TUM, KITTI or EuRoC trajectory");
  return result;
}

void writeTrajectory(const std::filesystem::path& file, std::span<const StampedPose> poses,
                     TrajectoryFormat format) {
  AtomicFile output(file);
  output.write(trajectoryHeader(format));
  for (const StampedPose& pose : poses) output.write(formatPoseRow(pose, format));
  output.commit();
}

std::string trajectoryHeader(TrajectoryFormat format) {
  if (format == TrajectoryFormat::kKitti) return {};
  if (format == TrajectoryFormat::kTum) return "# timestamp tx ty tz qx qy qz qw\n";
  return "#timestamp [ns],p_RS_R_x [m],p_RS_R_y [m],p_RS_R_z [m],q_RS_w [],q_RS_x [],q_RS_y "
         "[],q_RS_z []\n";
}

std::string formatPoseRow(const StampedPose& pose, TrajectoryFormat format) {
  const auto& [q, t] = pose.world_from_body;
  if (format == TrajectoryFormat::kKitti) {
    const Eigen::Matrix<double, 4, 4, Eigen::RowMajor> matrix = pose.world_from_body.matrix();
    return fmt::format("{:.9f}\n", fmt::join(std::span(matrix.data(), kKittiWidth), " "));
  }
  if (format == TrajectoryFormat::kTum) {
    return fmt::format("{} {:.9f}\n", formatSeconds(pose.time),
                       fmt::join(std::array{t.x(), t.y(), t.z(), q.x(), q.y(), q.z(), q.w()}, " "));
  }
  return fmt::format("{},{:.9f}\n", pose.time,
                     fmt::join(std::array{t.x(), t.y(), t.z(), q.w(), q.x(), q.y(), q.z()}, ","));
}

}  // namespace boresight
