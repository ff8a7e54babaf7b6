#include "io/folders/corner_table.h"

#include <fmt/core.h>

#include "io/output/atomic_file.h"
#include "io/text/stamped_table.h"

namespace boresight {

CornerTable readCornerTable(const std::filesystem::path& file, CameraStream& stream,
                            Findings& notices) {
  const TableLayout layout{.columns = {{"cornerid", "id", "corner"}, {"u", "x"}, {"v", "y"}},
                           .reject = [](std::span<const double> row) -> const char* {
                             if (row[0] < 0.0 || row[0] > 1e6 || row[0] != std::floor(row[0]))
                               return "the corner's id is not a whole number from zero";
                             return std::min(row[1], row[2]) < -10.0 ||
                                            std::max(row[1], row[2]) > kLargestImageSide - 1
                                        ? "the corner lies outside any image"
                                        : nullptr;
                           },
                           .repeats_times = true};
  CornerTable views;
  const StampedTable table(file, layout, notices, [&](const StampedRow& row) {
    if (stream.times.empty() || row.time != stream.times.back()) {
      stream.times.push_back(row.time);
      views.emplace_back();
    }
    const Corner corner{static_cast<int>(row.values[0]), {row.values[1], row.values[2]}};
    const auto next = std::ranges::lower_bound(views.back(), corner.id, {}, &Corner::id);
    if (next != views.back().end() && next->id == corner.id) {
      addOrCount(notices, inputWarning("repeated_corner", inFile(file, row.line),
                                       "the corner is listed twice for one time; row skipped"));
      return;
    }
    views.back().insert(next, corner);
    stream.width = std::max({stream.width, static_cast<int>(corner.pixel.x() + 1.0), 1});
    stream.height = std::max({stream.height, static_cast<int>(corner.pixel.y() + 1.0), 1});
  });
  stream.has_images = false;
  return views;
}

void writeCornerTable(const std::filesystem::path& file, const Log& log, std::size_t camera) {
  AtomicFile table(file);
  table.write("#timestamp [ns],corner id,u [px],v [px]\n");
  const std::vector<Nanoseconds>& times = log.index().cameras.at(camera).times;
  for (std::size_t i = 0; i < times.size(); ++i) {
    for (const auto& [id, pixel] : log.readCorners(camera, i))
      table.write(fmt::format("{},{},{:.4f},{:.4f}\n", times[i], id, pixel.x(), pixel.y()));
  }
  table.commit();
}

}  // namespace boresight
