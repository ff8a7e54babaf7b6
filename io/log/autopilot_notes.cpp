#include "io/log/autopilot_notes.h"

#include <fmt/core.h>

namespace boresight {

Facing facingOfRotation(double rotation) {
  constexpr double kLastYaw = 7.0;
  constexpr double kUpward = 24.0;
  constexpr double kDownward = 25.0;
  if (rotation <= kLastYaw) return Facing::kLevel;
  if (rotation == kUpward) return Facing::kUp;
  return rotation == kDownward ? Facing::kDown : Facing::kUnknown;
}

Facing facingOfAxis(double down) {
  if (std::abs(down) < std::sqrt(0.5)) return Facing::kLevel;
  return down > 0.0 ? Facing::kDown : Facing::kUp;
}

void noteFacings(const std::map<std::string, Facing>& by_stream, LogIndex& index) {
  constexpr EnumNames<Facing, 4> kFacingNames{{"down", "an unknown way", "level", "up"}};
  std::vector<std::string> texts;
  bool any_askew = false;
  for (const Stream& stream : index.streams) {
    if (stream.kind != StreamKind::kRange || !by_stream.contains(stream.name)) continue;
    const Facing facing = by_stream.at(stream.name);
    texts.push_back(stream.name + " faces " + kFacingNames[facing]);
    any_askew = any_askew || facing > Facing::kUnknown;
  }
  if (any_askew)
    index.notices.push_back(
        inputNote("range_orientation", {index.name},
                  joinWithAnd(texts) +
                      ". A rig must state the pose of one that does not look along camera 0"));
}

void noteDelays(const std::map<std::string, Nanoseconds>& by_parameter, LogIndex& index) {
  std::vector<std::string> texts;
  texts.reserve(by_parameter.size());
  for (const auto& [parameter, delay] : by_parameter)
    texts.push_back(fmt::format("{} ({:g} ms)", parameter, 1e3 * toSeconds(delay)));
  if (!texts.empty())
    index.notices.push_back(inputNote(
        "sensor_delays", {index.name},
        "as in the autopilot, the sensors' stamps are moved back by " + joinWithAnd(texts)));
}

}  // namespace boresight
