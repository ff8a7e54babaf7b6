#include "core/text/yaml.h"

#include <cmath>
#include <set>

#include <fmt/core.h>
#include <yaml-cpp/yaml.h>

#include "core/text/strings.h"
#include "core/text/yaml_text.h"

namespace boresight {
namespace {

Place placeAt(const Place& fallback, const YAML::Mark& mark) {
  return mark.is_null() ? fallback
                        : Place{fallback.source, static_cast<std::size_t>(mark.line) + 1};
}

}  // namespace

YamlValue::YamlValue(const YAML::Node& node, std::string key, Place place)
    : node_(std::make_shared<YAML::Node>(node)), key_(std::move(key)), place_(std::move(place)) {}

YamlValue YamlValue::load(const std::filesystem::path& file) {
  return parse(readYamlText(file), inFile(file));
}

YamlValue YamlValue::parse(const std::string& text, const Place& origin) {
  try {
    checkYamlLimits(text, origin);
    YamlValue root(YAML::Load(text), "the file", origin);
    if (root.isEmpty()) root.fail("the file is empty", "Restore it from a copy");
    return root;
  } catch (const YAML::Exception& error) {
    throw Error(placeAt(origin, error.mark), "not valid YAML: " + excerpt(error.msg),
                "Check the brackets, quotes and indentation up to this line");
  }
}

bool YamlValue::isMap() const { return node_->IsMap(); }
bool YamlValue::isList() const { return node_->IsSequence(); }
bool YamlValue::isEmpty() const { return node_->IsNull(); }

std::vector<YamlValue> YamlValue::entries() const {
  if (!isMap() && !isEmpty())
    fail(key_ + " must hold 'key: value' lines",
         "Check the indentation, and the space after each colon");
  std::vector<YamlValue> result;
  std::set<std::string> seen;
  for (const auto& entry : *node_) {
    result.push_back({entry.second, entry.first.Scalar(), placeAt(place_, entry.first.Mark())});
    if (!seen.insert(result.back().key_).second) {
      result.back().fail(excerpt(result.back().key_) + " is given twice", "Remove one of them");
    }
  }
  return result;
}

std::optional<YamlValue> YamlValue::find(const std::string& key) const {
  for (YamlValue& entry : entries()) {
    if (entry.key_ == key) return std::move(entry);
  }
  return std::nullopt;
}

YamlValue YamlValue::at(const std::string& key) const {
  if (std::optional<YamlValue> value = find(key)) return std::move(*value);
  fail(fmt::format("{} has no '{}'", key_, key), "Add it, or restore the file if it was cut short");
}

void YamlValue::allowOnly(const std::vector<std::string>& keys) const {
  for (const YamlValue& entry : entries()) {
    if (std::ranges::count(keys, entry.key_) == 0) {
      entry.fail("unknown key " + excerpt(entry.key_),
                 fmt::format("Did you mean '{}'?", nearestName(entry.key_, keys)));
    }
  }
}

std::vector<YamlValue> YamlValue::items() const {
  if (!isList())
    fail(key_ + " must be a list", "Write it as [a, b] or as lines that start with '- '");
  std::vector<YamlValue> result;
  for (const auto& item : *node_) result.push_back({item, key_, placeAt(place_, item.Mark())});
  return result;
}

std::string YamlValue::text() const {
  if (!node_->IsScalar()) fail(key_ + " needs a single value", "Write one after the colon");
  return node_->Scalar();
}

double YamlValue::number() const {
  const std::string whole = text();
  std::string_view digits = trimmed(whole);
  // Python programs such as allan_variance_ros write their numbers like this under NumPy 2.
  if (constexpr std::string_view kNumPy = "np.float64(";
      digits.starts_with(kNumPy) && digits.ends_with(')'))
    digits = digits.substr(kNumPy.size(), digits.size() - kNumPy.size() - 1);
  const std::optional<double> value = parseNumber(digits);
  if (!value || !std::isfinite(*value)) {
    fail(fmt::format("{} is {}, not a finite number", key_, excerpt(text())),
         "Write a number with a decimal point and no unit");
  }
  return *value;
}

double YamlValue::number(double min, double max) const {
  const double value = number();
  if (value < min || value > max) {
    fail(fmt::format("{} is {}, out of range", key_, value),
         fmt::format("Use {:g} to {:g}", min, max));
  }
  return value;
}

int YamlValue::integer(int min, int max) const {
  const double value = number(min, max);
  if (value != std::floor(value)) fail(fmt::format("{} is {}", key_, value), "Use a whole number");
  return static_cast<int>(value);
}

std::vector<double> YamlValue::numbers() const {
  std::vector<double> result;
  for (const YamlValue& item : items()) result.push_back(item.number());
  return result;
}

std::vector<double> YamlValue::matrix(std::size_t rows, std::size_t columns) const {
  YamlValue list = isMap() ? at("data") : *this;
  list.key_ = key_;
  const std::vector<YamlValue> lines = list.items();
  if (lines.size() != rows || !lines.front().isList()) return list.numbers(rows * columns);
  std::vector<double> result;
  for (const YamlValue& line : lines)
    std::ranges::copy(line.numbers(columns), std::back_inserter(result));
  return result;
}

std::vector<double> YamlValue::numbers(std::size_t count) const {
  std::vector<double> result = numbers();
  if (result.size() != count) {
    fail(fmt::format("{} has {} numbers", key_, result.size()),
         fmt::format("Give {}, with decimal points", count));
  }
  return result;
}

void YamlValue::checkFormat(const std::string& format, int newest) const {
  if (const std::optional<YamlValue> stated = find("format"); stated && stated->text() != format) {
    stated->fail(fmt::format("this is a {} file", excerpt(stated->text())),
                 fmt::format("Name a '{}' file here", format));
  }
  const std::optional<YamlValue> stated = find("version");
  const int version = stated ? stated->integer(1, 1'000'000) : 1;
  if (version > newest) {
    stated->fail(fmt::format("version {} is newer than this program reads ({})", version, newest),
                 "Update Boresight");
  }
}

void YamlValue::refuseChoice(const std::vector<std::string>& choices) const {
  fail(fmt::format("{} is {}, not one of {}", key_, excerpt(text()), joinNames(choices)),
       fmt::format("Did you mean '{}'?", nearestName(text(), choices)));
}

void YamlValue::fail(const std::string& cause, const std::string& remedy) const {
  throw Error(place_, cause, remedy);
}

std::string yamlString(const std::string& text) {
  YAML::Emitter emitter;
  emitter << YAML::DoubleQuoted << text;
  return emitter.c_str();
}

std::string yamlList(std::span<const double> values) {
  std::vector<std::string> words;
  for (const double value : values) words.push_back(formatReal(value));
  return fmt::format("[{}]", joinNames(words));
}

}  // namespace boresight
