#include "calib/camera/image_visit.h"

#include <atomic>

namespace boresight {

std::vector<std::string> visitImages(const Capture& capture, std::span<const std::size_t> views,
                                     const Executor& executor, const ImageVisitor& visitor) {
  constexpr std::size_t kBatch = 16;
  std::vector<std::string> failures(views.size());
  for (std::size_t first = 0; first < views.size(); first += kBatch) {
    visitor.progress(static_cast<double>(first) / static_cast<double>(views.size()));
    std::vector<Image> images(std::min(kBatch, views.size() - first));
    // Threads take the images in order, since a video is slow to read in any other.
    std::atomic<std::size_t> next = 0;
    executor.forEach(images.size(), [&](std::size_t /*job*/) {
      const std::size_t i = next++;
      try {
        images[i] = capture.readImage(capture.views[views[first + i]]);
      } catch (const Error& error) {
        failures[first + i] = error.what();
        return;
      }
      visitor.work(first + i, images[i]);
    });
    for (std::size_t i = 0; visitor.after && i < images.size(); ++i) {
      if (failures[first + i].empty()) visitor.after(first + i, images[i]);
    }
  }
  return failures;
}

}  // namespace boresight
