#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/base/error.h"
#include "core/base/names.h"
#include "core/text/strings.h"

namespace YAML {  // NOLINT(readability-identifier-naming): yaml-cpp's own name.
class Node;
}

namespace boresight {

/// A value in a YAML file that knows its key and line, so that every refusal can name them.
class YamlValue {
 public:
  /// Also reads JSON, and OpenCV's dialect, whose first line is "%YAML:1.0".
  [[nodiscard]] static YamlValue load(const std::filesystem::path& file);

  [[nodiscard]] static YamlValue parse(const std::string& text, const Place& origin);

  [[nodiscard]] const std::string& key() const { return key_; }
  [[nodiscard]] const Place& place() const { return place_; }
  [[nodiscard]] bool isMap() const;
  [[nodiscard]] bool isList() const;
  [[nodiscard]] bool isEmpty() const;

  /// The values of a map, in the file's order. A repeated key is an Error.
  [[nodiscard]] std::vector<YamlValue> entries() const;
  [[nodiscard]] std::optional<YamlValue> find(const std::string& key) const;
  [[nodiscard]] YamlValue at(const std::string& key) const;
  /// Refuses any other key, naming the nearest valid one.
  void allowOnly(const std::vector<std::string>& keys) const;

  [[nodiscard]] std::vector<YamlValue> items() const;
  [[nodiscard]] std::string text() const;
  [[nodiscard]] double number() const;
  [[nodiscard]] double number(double min, double max) const;
  [[nodiscard]] int integer(int min, int max) const;
  [[nodiscard]] std::vector<double> numbers() const;
  [[nodiscard]] std::vector<double> numbers(std::size_t count) const;
  /// Row by row, from a list of rows, one long list, or a map with such a list as its `data`.
  [[nodiscard]] std::vector<double> matrix(std::size_t rows, std::size_t columns) const;

  template <typename Enum, std::size_t Count>
  [[nodiscard]] Enum choice(const EnumNames<Enum, Count>& names) const {
    if (const std::optional<Enum> value = names.find(lowercase(text()))) return *value;
    refuseChoice(names.all());
  }

  /// Checks this map's `format` and `version` keys, where it has them.
  void checkFormat(const std::string& format, int newest) const;

  [[noreturn]] void refuseChoice(const std::vector<std::string>& choices) const;
  [[noreturn]] void fail(const std::string& cause, const std::string& remedy) const;

 private:
  YamlValue(const YAML::Node& node, std::string key, Place place);

  std::shared_ptr<const YAML::Node> node_;
  std::string key_;
  Place place_;
};

/// Any text as a YAML string that reads back unchanged.
[[nodiscard]] std::string yamlString(const std::string& text);
/// "[1.0, 2.5]", exact to the bit.
[[nodiscard]] std::string yamlList(std::span<const double> values);

}  // namespace boresight
