#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "core/base/error.h"
#include "core/params/params.h"

namespace boresight {

enum class ParamType : std::uint8_t { kSwitch, kInteger, kReal, kChoice };

/// Everything that is known about one parameter. Values pass as doubles; a switch is 0 or 1, and a
/// choice counts from 0.
struct ParamDeclaration {
  std::string key;  ///< "group.name"
  ParamType type = ParamType::kReal;
  double initial = 0.0;
  double min = 0.0;
  double max = 1.0;
  std::string unit;
  std::string label;
  std::string help;
  std::function<double(const Params&)> get;
  std::function<void(Params&, double)> set;
  std::vector<std::string> choices;

  [[nodiscard]] std::string group() const { return key.substr(0, key.rfind('.')); }
  [[nodiscard]] std::string format(double value) const;
  /// "5 to 100 px", or "true or false".
  [[nodiscard]] std::string rangeText() const;
  /// Throws an Error at `place` for text of the wrong type or out of range.
  [[nodiscard]] double parse(const std::string& text, const Place& place) const;

  /// The position of a value between `min` (0) and `max` (1), on the scale that sliders and
  /// searches use: logarithmic for a wide positive range, cubic for a wide range from zero, and
  /// otherwise linear.
  [[nodiscard]] double shareOf(double value) const;
  /// The inverse, rounded to the few digits that a person would type.
  [[nodiscard]] double valueAt(double share) const;
};

/// A parameter whose value is the path of a file.
struct FileParam {
  std::string key;
  std::string Params::Learned::* path;
  std::string onboard_name;  ///< The name of its copy in an onboard folder.
  std::string label;
  std::string help;

  [[nodiscard]] std::string group() const { return key.substr(0, key.rfind('.')); }
};

struct ParamGroup {
  std::string key;
  std::string title;
  bool often_tuned = false;
};

/// Group by group, in the order of paramGroups().
[[nodiscard]] std::span<const ParamDeclaration> paramDeclarations();
[[nodiscard]] std::span<const ParamGroup> paramGroups();
[[nodiscard]] std::span<const FileParam> fileParams();
/// Null if no file has that key.
[[nodiscard]] const FileParam* findFileParam(const std::string& key);

/// Throws an Error at `place` that names the nearest valid key.
[[nodiscard]] const ParamDeclaration& findParam(const std::string& key, const Place& place = {});

}  // namespace boresight
