#include "calib/camera/capture_findings.h"

#include <map>

#include <fmt/core.h>

#include "core/base/statistics.h"

namespace boresight {
namespace {

void judgeUnreadable(Capture& capture, const std::vector<std::string>& unreadable) {
  constexpr std::size_t kMostNamed = 3;
  for (std::size_t i = 0; i < std::min(unreadable.size(), kMostNamed); ++i)
    capture.findings.push_back({Severity::kNote, "image_skipped", "Skipped " + unreadable[i]});
  const bool many = 4 * unreadable.size() > capture.views.size();
  if (many || unreadable.size() > kMostNamed) {
    capture.findings.push_back(
        {many ? Severity::kWarning : Severity::kNote, "images_skipped",
         fmt::format(
             "{} of {} images were skipped, as unreadable or of another size than the rest.",
             unreadable.size(), unreadable.size() + capture.views.size())});
  }
}

/// A board without markers that is larger than stated gives no view, and a smaller one partial
/// views.
void judgeSize(Capture& capture) {
  const Target& target = capture.board->target();
  std::map<std::pair<int, int>, std::size_t> extents;
  std::size_t seen = 0;
  for (const View& view : capture.views) {
    if (view.detection.extent.x() == 0) continue;
    ++extents[{view.detection.extent.x(), view.detection.extent.y()}];
    ++seen;
  }
  if (seen == 0) return;
  const auto [usual, count] =
      *std::ranges::max_element(extents, {}, [](const auto& entry) { return entry.second; });
  const auto stated = extents.find({target.columns, target.rows});
  const bool larger = usual.first > target.columns || usual.second > target.rows;
  if (larger ? 5 * count < seen : 3 * count < seen || stated != extents.end()) return;
  const bool chess = target.type == TargetType::kCheckerboard;
  capture.findings.push_back(
      {larger ? Severity::kError : Severity::kWarning, "other_target",
       fmt::format(
           "{} of the images show {} x {} {}, not the stated {} x {}. Correct the target{}.", count,
           usual.first, usual.second, chess ? "inner corners" : "circles", target.columns,
           target.rows, chess ? ": count the corners where four squares meet" : "")});
}

void judgeAppearance(Capture& capture, std::size_t number) {
  const CapturedCamera& camera = capture.cameras[number];
  const auto mostly = [&](const auto& holds) {
    return 2 * static_cast<std::size_t>(std::ranges::count_if(capture.views,
                                                              [&](const View& view) {
                                                                return view.camera == number &&
                                                                       view.usable() &&
                                                                       holds(view.detection);
                                                              })) >
           camera.found;
  };
  if (mostly([](const Detection& found) { return found.mirrored; })) {
    capture.findings.push_back(
        {.severity = Severity::kNote,
         .kind = "mirrored",
         .message = camera.camera.name +
                    " sees the target mirrored. That is fine if it is printed so or seen "
                    "from behind; if the camera flips its images, turn that off before "
                    "you calibrate and fly.",
         .camera = camera.camera.name});
  }
}

void judgeImageSize(Capture& capture, const CapturedCamera& one) {
  const CameraStream& stream = capture.log->index().cameras[one.stream];
  if (stream.has_images || one.known ||
      one.camera.imageBox() != Box{0, 0, stream.width, stream.height})
    return;
  capture.findings.push_back(
      {.severity = Severity::kWarning,
       .kind = "guessed_size",
       .message = fmt::format(
           "{} has corners but no images, so its size of {} x {} is a guess. State it in the rig.",
           one.camera.name, stream.width, stream.height),
       .camera = one.camera.name});
}

/// Stamps that differ by a steady amount are paired all the same.
void judgeSkew(Capture& capture, std::size_t number) {
  std::vector<Nanoseconds> skews;
  const View* first = nullptr;
  for (const View& view : capture.views) {
    if (view.camera == 0) first = &view;
    if (view.camera == number && first != nullptr && first->instant == view.instant)
      skews.push_back(std::abs(capture.timeOf(view) - capture.timeOf(*first)));
  }
  if (median(skews) < kMillisecond) return;
  capture.findings.push_back(
      {Severity::kNote, "stamp_skew",
       fmt::format("The nearest images of {} and {} were paired; they lie {:.1f} ms apart.",
                   capture.cameras[0].camera.name, capture.cameras[number].camera.name,
                   1e3 * toSeconds(median(skews)))});
}

}  // namespace

void judgeCapture(Capture& capture, const std::vector<std::string>& unreadable) {
  judgeUnreadable(capture, unreadable);
  if (verdictOf(capture.findings) != Verdict::kFailed) judgeSize(capture);
  for (std::size_t camera = 0; camera < capture.cameras.size(); ++camera) {
    judgeAppearance(capture, camera);
    judgeImageSize(capture, capture.cameras[camera]);
  }
}

void judgePairing(Capture& capture) {
  std::erase_if(capture.findings,
                [](const Finding& finding) { return finding.kind == "stamp_skew"; });
  for (std::size_t camera = 0; camera < capture.cameras.size(); ++camera)
    judgeSkew(capture, camera);
}

}  // namespace boresight
