#include "io/board/target.h"

#include <set>

#include <fmt/format.h>

#include "io/board/dictionary.h"

namespace boresight {
namespace {

constexpr int kMostMarkerId = 9999;
/// The default diameter, as a fraction of the distance between neighbouring circles.
constexpr double kUsualDiameter = 0.6;

double circleDistance(const Target& target) {
  return target.staggered ? std::numbers::sqrt2 * target.pitch_m : target.pitch_m;
}

bool readFlag(const YamlValue& value) {
  const std::string word = lowercase(value.text());
  if (word == "true" || word == "yes" || word == "1") return true;
  if (word == "false" || word == "no" || word == "0") return false;
  value.refuseChoice({"true", "false"});
}

std::string readDictionaryName(const YamlValue& value) {
  const std::string word = lowercase(trimmed(value.text()));
  for (const std::string& name : dictionaryNames()) {
    if (lowercase(name) == word || lowercase(name) == "dict_" + word) return name;
  }
  value.fail("no dictionary is named " + excerpt(value.text()),
             fmt::format("Did you mean '{}'?", nearestName(word, dictionaryNames())));
}

std::vector<int> readIntegers(const YamlValue& list, int min, int max) {
  std::vector<int> values;
  for (const YamlValue& item : list.items()) values.push_back(item.integer(min, max));
  return values;
}

/// Reads the keys that are not `targetFields`, and returns their names.
std::vector<std::string> readOptions(const YamlValue& root, Target& target) {
  std::vector<std::string> keys{"target_type", "format", "version"};
  const auto find = [&](const char* key) { return root.find(keys.emplace_back(key)); };
  if (target.type == TargetType::kCirclegrid) {
    if (const auto flag = find("asymmetricGrid")) target.staggered = readFlag(*flag);
  }
  if (!target.coded()) return keys;
  const bool april = target.type == TargetType::kAprilgrid;
  if (find("dictionary") || !april) target.dictionary = readDictionaryName(root.at("dictionary"));
  if (const auto cells = find("borderBits")) target.border_cells = cells->integer(1, 2);
  if (const auto id = find(april ? "codeOffset" : "firstMarker"))
    target.first_id = id->integer(0, kMostMarkerId);
  if (target.type == TargetType::kCharuco) {
    if (const auto flag = find("legacyPattern")) target.legacy = readFlag(*flag);
  }
  if (target.type == TargetType::kArucoGrid) {
    if (const auto ids = find("ids")) target.ids = readIntegers(*ids, kNoMarker, kMostMarkerId);
    if (const auto turns = find("turns")) target.turns = readIntegers(*turns, 0, 3);
  }
  return keys;
}

void checkMarkers(const Target& target, const Place& place) {
  const int cells = target.columns * target.rows;
  for (const auto& [key, list] : {std::pair("ids", &target.ids), {"turns", &target.turns}}) {
    if (!list->empty() && std::ssize(*list) != cells) {
      throw Error(place, fmt::format("{} has {} numbers for {} markers", key, list->size(), cells),
                  "List them row by row from the top left, with -1 in ids for a blank place");
    }
  }
  std::set<int> ids;
  for (const int id : target.ids) {
    if (id != kNoMarker && !ids.insert(id).second)
      throw Error(place, fmt::format("ids has {} twice", id), "Give each marker its own id");
  }
  if (!target.ids.empty() && ids.size() < 2)
    throw Error(place, "ids has fewer than two markers", "List the markers of the grid");
  const int count = target.type == TargetType::kCharuco ? cells / 2 : cells;
  const int last = ids.empty() ? target.first_id + count - 1 : *ids.rbegin();
  if (const auto size = std::ssize(loadDictionary(target.dictionary).codes); last >= size) {
    throw Error(place,
                fmt::format("the target needs marker {}, but {} has only {} markers", last,
                            target.dictionary, size),
                "Name the larger dictionary of the same kind, or check the counts");
  }
}

}  // namespace

std::string Target::title() const {
  return fmt::format("{} x {} {}{}", columns, rows, staggered ? "asymmetric " : "",
                     kTargetTypeTitles[type]);
}

std::string Target::titleWithSizes() const {
  std::vector<std::string> sizes;
  for (const TargetField& field : targetFields(type)) {
    if (field.size != nullptr && !field.optional)
      sizes.push_back(fmt::format("{} {:g}", field.key, this->*field.size));
  }
  return fmt::format("{} ({})", title(), joinNames(sizes));
}

std::vector<TargetField> targetFields(TargetType type) {
  const auto count = [](const char* key, const char* label, int Target::* member, double least) {
    return TargetField{key, label, member, nullptr, least, kMostTargetCells, ""};
  };
  switch (type) {
    case TargetType::kAprilgrid:
      return {count("tagCols", "Tags across", &Target::columns, 2),
              count("tagRows", "Tags down", &Target::rows, 2),
              {"tagSize", "Tag side", nullptr, &Target::marker_m},
              {"tagSpacing", "Gap / side", nullptr, &Target::gap_share, 0.1, 1.0, ""}};
    case TargetType::kCheckerboard:
      return {count("targetCols", "Inner corners across", &Target::columns, 3),
              count("targetRows", "Inner corners down", &Target::rows, 3),
              {"colSpacingMeters", "Square width", nullptr, &Target::pitch_m},
              {"rowSpacingMeters", "Square height", nullptr, &Target::row_pitch_m}};
    case TargetType::kCirclegrid:
      return {count("targetCols", "Circles across", &Target::columns, 3),
              count("targetRows", "Circles down", &Target::rows, 3),
              {"spacingMeters", "Row spacing", nullptr, &Target::pitch_m},
              {"diameterMeters", "Diameter", nullptr, &Target::marker_m, 1e-4, 10.0, "m", true}};
    case TargetType::kCharuco:
      return {count("squaresX", "Squares across", &Target::columns, 4),
              count("squaresY", "Squares down", &Target::rows, 4),
              {"squareLength", "Square side", nullptr, &Target::pitch_m},
              {"markerLength", "Marker side", nullptr, &Target::marker_m}};
    case TargetType::kArucoGrid:
      return {count("markersX", "Markers across", &Target::columns, 2),
              count("markersY", "Markers down", &Target::rows, 2),
              {"markerLength", "Marker side", nullptr, &Target::marker_m},
              {"markerSeparation", "Gap", nullptr, &Target::gap_m}};
  }
  return {};
}

Target usualTarget(TargetType type) {
  switch (type) {
    case TargetType::kAprilgrid:
      return {};
    case TargetType::kCheckerboard:
      return {.type = type, .columns = 9, .rows = 6, .pitch_m = 0.08, .row_pitch_m = 0.08};
    case TargetType::kCirclegrid:
      return {.type = type, .columns = 8, .rows = 6, .pitch_m = 0.09, .marker_m = 0.054};
    case TargetType::kCharuco:
      return {.type = type,
              .columns = 9,
              .rows = 7,
              .pitch_m = 0.08,
              .marker_m = 0.06,
              .dictionary = "DICT_4X4_50",
              .border_cells = 1};
    case TargetType::kArucoGrid:
      return {.type = type,
              .columns = 6,
              .rows = 5,
              .marker_m = 0.09,
              .gap_m = 0.03,
              .dictionary = "DICT_4X4_50",
              .border_cells = 1};
  }
  return {};
}

Target withTargetType(const Target& target, TargetType type) {
  const auto cell_m = [](const Target& one) {
    return one.pitch_m > 0.0 ? one.pitch_m : one.marker_m;
  };
  const Target usual = usualTarget(type);
  Target other = usual;
  for (const TargetField& field : targetFields(type)) {
    if (field.count != nullptr) {
      other.*field.count =
          static_cast<int>(std::clamp<double>(target.*field.count, field.min, field.max));
    } else if (*field.unit != 0) {
      const double micrometres =
          std::round(1e6 * usual.*field.size * cell_m(target) / cell_m(usual));
      other.*field.size = std::clamp(micrometres / 1e6, field.min, field.max);
    }
  }
  try {
    checkTarget(other, {});
  } catch (const Error&) {
    // Its dictionary has too few markers.
    other.columns = usual.columns;
    other.rows = usual.rows;
  }
  return other;
}

void checkTarget(const Target& target, const Place& place) {
  if (target.type == TargetType::kCharuco && target.marker_m >= 0.95 * target.pitch_m) {
    throw Error(place, "the markers do not fit inside the squares",
                "Give the marker's black side and the square's side, both in metres");
  }
  if (target.type == TargetType::kCirclegrid && target.marker_m >= circleDistance(target))
    throw Error(place, "the circles overlap", "Give their diameter and spacing, both in metres");
  if (target.type == TargetType::kCheckerboard &&
      std::abs(std::log(target.pitch_m / target.row_pitch_m)) > std::log(4.0))
    throw Error(place, "the squares' width and height differ fourfold", "Give both in metres");
  if (target.type == TargetType::kArucoGrid &&
      (target.gap_m > 3.0 * target.marker_m || target.gap_m < 0.02 * target.marker_m))
    throw Error(place, "the gap is out of proportion to the markers", "Give both in metres");
  if (target.coded()) checkMarkers(target, place);
}

Target readTarget(const YamlValue& root) {
  root.checkFormat("boresight-target", 1);
  // Basalt's file is Kalibr's for an AprilGrid, without the type.
  const bool basalt = !root.find("target_type") && root.find("tagCols");
  Target target = usualTarget(basalt ? TargetType::kAprilgrid
                                     : root.at("target_type").choice(kTargetTypeNames));
  std::vector<std::string> keys = readOptions(root, target);
  const std::vector<TargetField> fields = targetFields(target.type);
  for (const TargetField& field : fields) keys.emplace_back(field.key);
  root.allowOnly(keys);
  for (const TargetField& field : fields) {
    if (field.optional && !root.find(field.key)) {
      target.*field.size = kUsualDiameter * circleDistance(target);
      continue;
    }
    const YamlValue value = root.at(field.key);
    if (field.count != nullptr) {
      target.*field.count = value.integer(static_cast<int>(field.min), static_cast<int>(field.max));
      continue;
    }
    target.*field.size = value.number();
    if (value.number() >= field.min && value.number() <= field.max) continue;
    value.fail(fmt::format("{} is {}, outside {:g} to {:g}", field.key, value.number(), field.min,
                           field.max),
               field.size == &Target::gap_share
                   ? "Give the gap between tags divided by tagSize: a ratio, not a length"
                   : "Give it in metres");
  }
  checkTarget(target, root.place());
  return target;
}

bool isTargetFile(const std::filesystem::path& file) {
  try {
    const YamlValue root = YamlValue::load(file);
    return root.find("target_type") || root.find("tagCols");
  } catch (const Error&) {
    return false;
  }
}

std::string formatTarget(const Target& target) {
  const Target usual = usualTarget(target.type);
  const bool april = target.type == TargetType::kAprilgrid;
  std::string text = fmt::format("format: boresight-target\nversion: 1\ntarget_type: {}\n",
                                 kTargetTypeNames[target.type]);
  for (const TargetField& field : targetFields(target.type)) {
    text += fmt::format("{}: {}\n", field.key,
                        field.count != nullptr ? std::to_string(target.*field.count)
                                               : formatReal(target.*field.size));
  }
  if (target.type == TargetType::kCirclegrid)
    text += fmt::format("asymmetricGrid: {}\n", target.staggered);
  if (!target.coded()) return text;
  if (!april || target.dictionary != usual.dictionary)
    text += fmt::format("dictionary: {}\n", target.dictionary);
  if (target.border_cells != usual.border_cells)
    text += fmt::format("borderBits: {}\n", target.border_cells);
  if (target.first_id != 0)
    text += fmt::format("{}: {}\n", april ? "codeOffset" : "firstMarker", target.first_id);
  if (target.legacy) text += "legacyPattern: true\n";
  if (!target.ids.empty()) text += fmt::format("ids: [{}]\n", fmt::join(target.ids, ", "));
  if (!target.turns.empty()) text += fmt::format("turns: [{}]\n", fmt::join(target.turns, ", "));
  return text;
}

}  // namespace boresight
