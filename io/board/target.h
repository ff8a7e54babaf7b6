#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "core/base/names.h"
#include "core/text/yaml.h"

namespace boresight {

enum class TargetType : std::uint8_t {
  kAprilgrid,
  kCheckerboard,
  kCirclegrid,
  kCharuco,
  kArucoGrid
};
inline constexpr EnumNames<TargetType, 5> kTargetTypeNames{
    {"aprilgrid", "checkerboard", "circlegrid", "charuco", "aruco_grid"}};
inline constexpr EnumNames<TargetType, 5> kTargetTypeTitles{
    {"AprilGrid", "chessboard", "circle grid", "ChArUco board", "ArUco grid"}};

inline constexpr int kMostTargetCells = 60;
inline constexpr int kNoMarker = -1;

/// A calibration target as its file describes it. `targetFields` says which numbers a type uses.
struct Target {
  TargetType type = TargetType::kAprilgrid;
  int columns = 6;
  int rows = 6;
  double pitch_m = 0.0;      ///< From one column to the next.
  double row_pitch_m = 0.0;  ///< A chessboard's, from one row to the next.
  double marker_m = 0.088;   ///< A marker's side, or a circle's diameter.
  double gap_m = 0.0;        ///< Between the markers of an ArUco grid.
  double gap_share = 0.3;    ///< Between the tags of an AprilGrid, over their side.
  std::string dictionary = "DICT_APRILTAG_36h11";
  int border_cells = 2;
  bool staggered = false;  ///< Every second row of circles is shifted by half a column.
  bool legacy = false;     ///< A ChArUco board as OpenCV drew it before 4.6.
  int first_id = 0;
  /// An ArUco grid's markers row by row from the top left, if they are not in order, and the
  /// quarter turns of each, anticlockwise.
  std::vector<int> ids = {};
  std::vector<int> turns = {};

  /// Whether it has markers, which tell its points apart.
  [[nodiscard]] bool coded() const {
    return type != TargetType::kCheckerboard && type != TargetType::kCirclegrid;
  }
  /// Such as "6 x 6 AprilGrid".
  [[nodiscard]] std::string title() const;
  /// Such as "6 x 6 AprilGrid (tagSize 0.088, tagSpacing 0.3)".
  [[nodiscard]] std::string titleWithSizes() const;
  bool operator==(const Target&) const = default;
};

/// A number of a target's file: a count or a size.
struct TargetField {
  const char* key;
  const char* label;
  int Target::* count = nullptr;
  double Target::* size = nullptr;
  double min = 1e-4;
  double max = 10.0;
  const char* unit = "m";
  bool optional = false;
};

[[nodiscard]] std::vector<TargetField> targetFields(TargetType type);
/// A typical target of that type.
[[nodiscard]] Target usualTarget(TargetType type);

/// A target of another type with the same counts and the same size of a cell, as far as that type
/// allows.
[[nodiscard]] Target withTargetType(const Target& target, TargetType type);

/// Throws an Error at `place` if the numbers contradict each other.
void checkTarget(const Target& target, const Place& place);

/// Kalibr's target files, and those of ChArUco boards and ArUco grids.
[[nodiscard]] Target readTarget(const YamlValue& root);
[[nodiscard]] std::string formatTarget(const Target& target);
/// Whether the file is meant as a target's, valid or not.
[[nodiscard]] bool isTargetFile(const std::filesystem::path& file);

}  // namespace boresight
