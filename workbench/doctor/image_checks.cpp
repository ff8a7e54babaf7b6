#include <fmt/core.h>

#include "workbench/doctor/check_charts.h"
#include "workbench/doctor/checks.h"

namespace boresight {
namespace {

constexpr std::size_t kImageSamples = 20;
/// A thermal camera freezes for its flat-field corrections, and any may pass a white wall.
constexpr double kMostUselessShare = 0.2;
constexpr double kDeadShare = 0.9;
/// An image whose values span no more counts than this shows only its noise.
constexpr int kBlankCounts = 3;

struct ImageShares {
  double frozen = 0.0;
  double blank = 0.0;
};

/// Looks at pairs of images that follow each other, spread over the whole log.
ImageShares sampleImages(const Playback& playback, std::size_t camera) {
  Findings reported_by_a_run;
  ImageShares counts;
  double pairs = 0.0;
  for (std::size_t i = 0; i < kImageSamples; ++i) {
    const std::optional<std::size_t> frame =
        playback.lastFrameWith(camera, (2 * i + 1) * playback.frameCount() / (2 * kImageSamples));
    const std::optional<std::size_t> before =
        frame && *frame > 0 ? playback.lastFrameWith(camera, *frame - 1) : std::nullopt;
    if (!frame || !before) continue;
    const StampedImage first = playback.readImage(*before, camera, reported_by_a_run);
    const StampedImage second = playback.readImage(*frame, camera, reported_by_a_run);
    if (!first.image || !second.image) continue;
    ++pairs;
    if (const auto [darkest, brightest] = std::ranges::minmax(second.image->pixels);
        brightest - darkest <= kBlankCounts) {
      ++counts.blank;
    } else if (*first.image == *second.image) {
      ++counts.frozen;
    }
  }
  return {counts.frozen / pairs, counts.blank / pairs};
}

}  // namespace

void checkImages(const Playback& playback, const Executor& executor, Examination& found) {
  const std::vector<Camera>& cameras = playback.rig().cameras;
  std::vector<ImageShares> shares(cameras.size());
  executor.forEach(cameras.size(), [&](std::size_t i) { shares[i] = sampleImages(playback, i); });
  std::vector<std::pair<std::string, double>> useless;
  bool seen = true;
  for (std::size_t i = 0; i < cameras.size(); ++i) {
    const auto [frozen, blank] = shares[i];
    seen = seen && !std::isnan(frozen);
    useless.emplace_back(cameras[i].name, frozen + blank);
    if (!(frozen + blank > kMostUselessShare)) continue;
    const bool repeats = frozen > blank;
    found.add(
        {.severity = frozen + blank > kDeadShare ? Severity::kError : Severity::kWarning,
         .kind = repeats ? "frozen_images" : "blank_images",
         .message = fmt::format(
             "About {:.0f}% of the images of {} {}.", 100.0 * (frozen + blank), cameras[i].name,
             repeats ? "repeat the one before. Check its driver and its cable"
                     : "are blank. Check its lens cap, its exposure and its driver"),
         .camera = cameras[i].name});
  }
  found.conclude({CheckName::kImages, seen ? CheckResult::kPassed : CheckResult::kNotChecked,
                  seen ? fmt::format("At {} places in the log.", kImageSamples)
                       : "Too few images can be read.",
                  shareChart("Frozen or blank images, %", useless, kMostUselessShare)});
}

}  // namespace boresight
