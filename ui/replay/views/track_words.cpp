#include "ui/replay/views/track_words.h"

#include <QStringList>

#include "ui/widgets/controls.h"

namespace boresight::ui {

QString describeTrack(const TrackReport& track) {
  constexpr std::array<const char*, kTrackFateNames.names.size()> kFates{
      "tracked",
      "newly detected",
      "newly matched from the parent camera",
      "missed: no keypoint matched, but it is still sought",
      "lost: it left the image",
      "lost: nothing matched it",
      "lost: it failed the backward check",
      "dropped: too close to older features",
      "dropped: it disagrees with the motion",
      "refused: its gradient is too weak",
      "dropped: it is fixed to the sensor, not to the scene",
      "dropped: its descriptor has changed too much",
      "dropped: it was off its epipolar line in most images",
      "dropped: it triangulates behind the camera",
      "dropped: its depth contradicts the range finder",
      "dropped: its views agree on no point",
      "dropped: it has moved into a mask"};
  constexpr std::array<const char*, kTrackHoldNames.names.size()> kHolds{
      "",
      ", but held back: it is off its epipolar line",
      ", and waiting for more views",
      ", but held back: it has too little parallax",
      ", but held back: others are better conditioned",
      ", but held back: it is fixed in the image"};
  return QString(kFates.at(static_cast<std::size_t>(track.fate))) +
         (track.alive() ? kHolds.at(static_cast<std::size_t>(track.hold)) : "");
}

QString describeGates(const CameraReport& report) {
  std::map<TrackFate, int> dropped;
  std::map<TrackHold, int> held;
  for (const TrackReport& track : report.tracks) {
    if (track.fate >= TrackFate::kWeakGradient) ++dropped[track.fate];
    if (track.alive() && track.hold != TrackHold::kNone) ++held[track.hold];
  }
  const auto list = [](const QString& title, const auto& counts, const auto& names) {
    QStringList parts;
    for (const auto& [reason, count] : counts)
      parts << QString("%1 (%2)").arg(qt(names[reason]).replace('_', ' ')).arg(count);
    return parts.isEmpty() ? QString() : title + parts.join(", ") + ".  ";
  };
  return list("Held back for ", held, kTrackHoldNames) +
         list("Rejected for ", dropped, kTrackFateNames);
}

}  // namespace boresight::ui
