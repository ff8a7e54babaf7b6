#include "core/params/params.h"

#include <algorithm>

#include <fmt/core.h>

#include "core/base/names.h"
#include "core/params/declarations.h"
#include "core/text/strings.h"

namespace boresight {

namespace {

bool isLogarithmic(const ParamDeclaration& param) {
  return param.min > 0.0 && param.max >= 30.0 * param.min;
}

double scalePower(const ParamDeclaration& param) {
  return param.min == 0.0 && param.max >= 100.0 ? 3.0 : 1.0;
}

}  // namespace

Params::Params() {
  for (const ParamDeclaration& param : paramDeclarations()) param.set(*this, param.initial);
}

bool operator==(const Params& a, const Params& b) {
  return a.baro_model == b.baro_model &&
         std::ranges::all_of(
             fileParams(),
             [&](const FileParam& file) { return a.learned.*file.path == b.learned.*file.path; }) &&
         std::ranges::all_of(paramDeclarations(), [&](const ParamDeclaration& param) {
           return param.get(a) == param.get(b);
         });
}

std::string ParamDeclaration::format(double value) const {
  if (type == ParamType::kSwitch) return value != 0.0 ? "true" : "false";
  if (type == ParamType::kChoice) return choices.at(static_cast<std::size_t>(value));
  return type == ParamType::kInteger ? fmt::format("{}", value) : formatReal(value);
}

std::string ParamDeclaration::rangeText() const {
  if (type == ParamType::kSwitch) return "true or false";
  if (type == ParamType::kChoice) return "one of " + joinNames(choices);
  return fmt::format("{:g} to {:g}{}{}", min, max, unit.empty() ? "" : " ", unit);
}

double ParamDeclaration::parse(const std::string& text, const Place& place) const {
  const std::string word = lowercase(trimmed(text));
  const auto refuse = [&](const char* why) {
    return Error(place, fmt::format("{} is {}, {}", key, excerpt(text), why), "Use " + rangeText());
  };
  if (type == ParamType::kSwitch) {
    if (word == "true" || word == "on" || word == "yes" || word == "1") return 1.0;
    if (word == "false" || word == "off" || word == "no" || word == "0") return 0.0;
    throw refuse("but it is a switch");
  }
  if (type == ParamType::kChoice) {
    const auto found = std::ranges::find(choices, word);
    if (found == choices.end()) throw refuse("which is not a choice");
    return static_cast<double>(found - choices.begin());
  }
  const std::optional<double> value = parseNumber(word);
  if (!value) throw refuse("not a number with a decimal point");
  if (!(*value >= min && *value <= max)) throw refuse("out of range");
  if (type == ParamType::kInteger && *value != std::floor(*value))
    throw refuse("not a whole number");
  return *value;
}

double ParamDeclaration::shareOf(double value) const {
  return isLogarithmic(*this) ? std::log(value / min) / std::log(max / min)
                              : std::pow((value - min) / (max - min), 1.0 / scalePower(*this));
}

double ParamDeclaration::valueAt(double share) const {
  const bool logarithmic = isLogarithmic(*this);
  const double value = logarithmic ? min * std::pow(max / min, share)
                                   : std::lerp(min, max, std::pow(share, scalePower(*this)));
  if (type != ParamType::kReal) return std::clamp(std::round(value), min, max);
  return std::clamp(parseNumber(fmt::format("{:.{}g}", value, logarithmic ? 2 : 3)).value_or(min),
                    min, max);
}

const FileParam* findFileParam(const std::string& key) {
  const auto found = std::ranges::find(fileParams(), key, &FileParam::key);
  return found == fileParams().end() ? nullptr : &*found;
}

const ParamDeclaration& findParam(const std::string& key, const Place& place) {
  std::vector<std::string> keys;
  for (const ParamDeclaration& param : paramDeclarations()) {
    if (param.key == key) return param;
    keys.push_back(param.key);
  }
  if (findFileParam(key) != nullptr)
    throw Error(place, key + " names a file, and has no range", "Give it one value with --set");
  std::ranges::transform(fileParams(), std::back_inserter(keys), &FileParam::key);
  throw Error(place, "unknown parameter " + excerpt(key),
              fmt::format("Did you mean '{}'?", nearestName(key, keys)));
}

}  // namespace boresight
