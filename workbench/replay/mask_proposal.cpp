#include "workbench/replay/mask_proposal.h"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "core/rig/camera_masks.h"
#include "io/exchange/mask_image.h"
#include "workbench/replay/runner.h"

namespace boresight {
namespace {

constexpr int kCellsAlong = 160;  // Cells along the image's longer side.
constexpr int kMarginCells = 3;   // Tracing the outline may lose one cell of this margin.
constexpr int kBridgedCells = 6;  // Half of the widest gap that is closed.

/// A thermal camera's fixed features are dropped and found again, so a place is rated by the
/// periods in which it had one, and not by the images.
constexpr double kTallyPeriodS = 0.5;
constexpr int kLeastFixedPeriods = 4;
constexpr double kLeastFixedShare = 0.2;  // Of the periods in which any feature was fixed.
constexpr double kLargestMaskedShare = 0.6;

/// Morphological dilation of the cells that have `value`, by a disc of `radius` cells.
Image spreadCells(const Image& cells, std::uint16_t value, int radius) {
  Image spread = cells;
  for (int y = 0; y < cells.height; ++y) {
    for (int x = 0; x < cells.width; ++x) {
      if (cells.row(y)[x] != value) continue;
      for (int v = std::max(y - radius, 0); v <= std::min(y + radius, cells.height - 1); ++v) {
        const auto reach = static_cast<int>(std::sqrt(radius * (radius + 1) - (v - y) * (v - y)));
        std::fill(spread.row(v) + std::max(x - reach, 0),
                  spread.row(v) + std::min(x + reach + 1, cells.width), value);
      }
    }
  }
  return spread;
}

double whiteShare(const Image& image) {
  return static_cast<double>(std::ranges::count(image.pixels, 255)) /
         static_cast<double>(image.pixels.size());
}

/// Rounds a polygon's corner to whole pixels, and snaps it to the image's edge if it is within a
/// cell of that.
Vector2d tidyCorner(const Vector2d& corner, const Camera& camera, int cell_px) {
  const Eigen::Array2d last(camera.width - 0.5, camera.height - 0.5);
  const Eigen::Array2d whole = corner.array().round();
  return (whole < cell_px).select(-0.5, (whole > last - cell_px).select(last, whole));
}

}  // namespace

void FixedFeatureMap::Tally::hit(std::int64_t period) {
  if (count == 0 || period != last) ++count;
  last = period;
}

FixedFeatureMap::FixedFeatureMap(Camera camera)
    : camera_(std::move(camera)),
      cell_px_(std::max(2, (std::max(camera_.width, camera_.height) - 1) / kCellsAlong + 1)),
      columns_((camera_.width - 1) / cell_px_ + 1),
      rows_((camera_.height - 1) / cell_px_ + 1),
      cells_(static_cast<std::size_t>(columns_) * rows_) {}

void FixedFeatureMap::add(double seconds, const CameraReport& report) {
  if (!report.has_image) return;
  const auto period = static_cast<std::int64_t>(std::floor(seconds / kTallyPeriodS));
  for (const TrackReport& track : report.tracks) {
    const Vector2d pixel = track.position.cast<double>();
    if (!isFixedInImage(track) || !pixel.allFinite() ||
        !camera_.imageBox().contains(pixel.x(), pixel.y()) || anyCovers(camera_.masks, pixel))
      continue;
    const Eigen::Array2i cell = ((pixel.array() + 0.5) / cell_px_).cast<int>();
    cells_[std::min(cell.y(), rows_ - 1) * columns_ + std::min(cell.x(), columns_ - 1)].hit(period);
    anywhere_.hit(period);
  }
}

Image FixedFeatureMap::persistentCells() const {
  const double least = std::max<double>(kLeastFixedPeriods, kLeastFixedShare * anywhere_.count);
  Image cells(columns_, rows_, 8);
  std::ranges::transform(cells_, cells.pixels.begin(), [least](const Tally& cell) {
    return static_cast<std::uint16_t>(cell.count >= least ? 255 : 0);
  });
  return cells;
}

MaskProposal FixedFeatureMap::propose() const {
  const std::string& name = camera_.name;
  const Image persistent = persistentCells();
  if (whiteShare(persistent) == 0.0) {
    return {{},
            fmt::format("No feature of {} stayed fixed in the image for long{}. That shows only "
                        "while the camera turns.",
                        name, camera_.masks.empty() ? "" : ", outside its masks")};
  }
  if (camera_.masks.size() >= kMostMasks)
    return {{}, fmt::format("{} has fixed features, but no room for another mask.", name)};
  const Image closed =
      spreadCells(spreadCells(persistent, 255, kMarginCells + kBridgedCells), 0, kBridgedCells);
  std::vector<Mask> masks =
      scaledMasks(traceMasks(closed, kMostMasks - camera_.masks.size()).masks, cell_px_);
  for (Mask& mask : masks) {
    for (Vector2d& corner : mask.corners) corner = tidyCorner(corner, camera_, cell_px_);
  }
  const double share = whiteShare(paintMasks(masks, camera_.width, camera_.height));
  if (share > kLargestMaskedShare) {
    return {{},
            fmt::format("The fixed features of {} are spread over {:.0f}% of its image, which is "
                        "too much to mask. Switch off any projector, or clean the lens.",
                        name, 100.0 * share)};
  }
  const std::string message = fmt::format(
      "The fixed features of {} lie in {} place{}, which cover{} {:.1f}% of its image.", name,
      masks.size(), masks.size() == 1 ? "" : "s", masks.size() == 1 ? "s" : "", 100.0 * share);
  return {std::move(masks), message};
}

std::optional<RigFault> findProposalFault(const Playback& playback) {
  if (playback.log().index().find(StreamKind::kImu) != nullptr) return std::nullopt;
  return RigFault{
      "the log has no IMU samples, so a fixed feature cannot be told from a camera at rest",
      "Use a log that has them, or draw the mask"};
}

std::vector<MaskProposal> proposeMasks(const std::shared_ptr<const Playback>& playback,
                                       const Params& params, int threads,
                                       const Progress& progress) {
  if (const std::optional<RigFault> fault = findProposalFault(*playback))
    throw Error({playback->log().index().name}, fault->cause, fault->remedy);
  std::vector<FixedFeatureMap> maps(playback->rig().cameras.begin(), playback->rig().cameras.end());
  Runner runner(playback, params, EstimatorMode::kTrackOnly);
  const Resources resources = timedResources(threads);
  while (!runner.finished()) {
    const std::size_t frame = runner.nextFrame();
    const FrameReport report = runner.step(resources);
    for (std::size_t i = 0; i < maps.size(); ++i)
      maps[i].add(playback->frameSeconds(frame), report.cameras[i]);
    if (progress)
      progress("Looking for fixed features",
               static_cast<double>(frame + 1) / static_cast<double>(playback->frameCount()));
  }
  std::vector<MaskProposal> proposals;
  std::ranges::transform(maps, std::back_inserter(proposals), &FixedFeatureMap::propose);
  return proposals;
}

}  // namespace boresight
