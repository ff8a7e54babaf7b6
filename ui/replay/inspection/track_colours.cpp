#include "ui/replay/inspection/track_colours.h"

#include <array>

#include "core/base/statistics.h"
#include "io/report/canvas.h"

namespace boresight::ui {
namespace {

constexpr QRgb kUnknownColour = 0xb0b0b0;
/// Okabe and Ito's colours.
constexpr std::array<std::pair<const char*, QRgb>, 6> kFateColours{{{"lives on", 0x009e73},
                                                                    {"leaves the image", 0x56b4e9},
                                                                    {"no longer matches", 0xf0e442},
                                                                    {"is crowded out", 0xffffff},
                                                                    {"is an outlier", 0xd55e00},
                                                                    {"fails a gate", 0xcc79a7}}};

std::size_t fateGroup(TrackFate fate) {
  constexpr std::array<std::size_t, 9> kGroups{0, 0, 0, 0, 1, 2, 2, 3, 4};
  return fate >= TrackFate::kWeakGradient ? 5 : kGroups.at(static_cast<std::size_t>(fate));
}

/// Leaves out the darkest end of the colour scale, which would not show against a picture.
QColor scaleColour(double share) {
  return std::isnan(share) ? kUnknownColour : heatColour(0.15 + 0.85 * share);
}

}  // namespace

TrackColours::TrackColours(Colouring colouring, const FrameReport* report) : colouring_(colouring) {
  if (colouring == Colouring::kAge) top_ = 60.0;
  if (colouring != Colouring::kDepth || report == nullptr) return;
  std::vector<float> depths;
  for (const CameraReport& camera : report->cameras) {
    for (const TrackReport& track : camera.tracks) {
      if (!std::isnan(track.range_m)) depths.push_back(track.range_m);
    }
  }
  top_ = roundUp(quantile(depths, 0.8));
}

QColor TrackColours::of(const TrackReport& track, TrackFate fate) const {
  if (colouring_ == Colouring::kFate) return kFateColours.at(fateGroup(fate)).second;
  if (colouring_ == Colouring::kAge) return scaleColour(track.age / top_);
  return scaleColour((colouring_ == Colouring::kDepth ? track.range_m : track.residual_px) / top_);
}

QString TrackColours::legend() const {
  QString text;
  const auto add = [&](const QColor& colour, const QString& words) {
    text += QString("&nbsp;&nbsp; <span style='color:%1'>■</span> %2").arg(colour.name(), words);
  };
  if (colouring_ == Colouring::kFate) {
    text = "In the end it";
    for (const auto& [words, colour] : kFateColours) add(colour, words);
    return text;
  }
  text = std::array{"", "Age in images", "Depth in m", "Residual in px"}.at(
      static_cast<std::size_t>(colouring_));
  for (const double share : {0.0, 0.25, 0.5, 0.75, 1.0})
    add(scaleColour(share), QString::number(share * top_) + (share == 1.0 ? " or more" : ""));
  if (colouring_ != Colouring::kAge) add(kUnknownColour, "not known yet");
  return text;
}

}  // namespace boresight::ui
