#include "calib/target/survey.h"

#include <fmt/core.h>

#include "calib/target/marker_layout.h"

namespace boresight {
namespace {

constexpr std::size_t kSurveyBatch = 4;
/// Fewer markers may lie side by side by chance.
constexpr std::size_t kLeastMarkers = 5;

/// A way to read markers, and the pairs that it has read so far.
struct Reading {
  Reading(const std::string& name, int border)
      : dictionary(loadDictionary(name)),
        border_cells(border),
        reader(dictionary.codes, border, dictionary.correctable_bits / 2) {}

  Dictionary dictionary;
  int border_cells;
  MarkerReader reader;
  std::vector<MarkerPair> pairs;
};

std::vector<std::vector<MarkerPair>> pairsIn(const Image& image,
                                             const std::vector<Reading>& readings,
                                             std::size_t enough) {
  const GreyPyramid pyramid(image);
  std::vector<std::vector<MarkerDecoding>> decodings(readings.size());
  searchQuads(pyramid, [&](const std::vector<Quad>& quads) {
    for (std::size_t i = 0; i < readings.size(); ++i) {
      for (const Quad& quad : quads) {
        if (std::ranges::any_of(decodings[i], [&](const MarkerDecoding& known) {
              return (known.quad.centre() - quad.centre()).norm() < 0.3 * quad.shortestSide();
            }))
          continue;
        std::ranges::copy(readings[i].reader.read(pyramid, quad), std::back_inserter(decodings[i]));
      }
    }
    return readings.size() == 1 && decodings.front().size() >= enough;
  });
  std::vector<std::vector<MarkerPair>> pairs;
  std::ranges::transform(decodings, std::back_inserter(pairs), pairMarkers);
  return pairs;
}

/// Reads the sample, batch by batch, until `done`.
void readSample(const ImageSample& sample, std::size_t markers, const Executor& executor,
                std::vector<Reading>& readings, const std::function<bool()>& done) {
  for (std::size_t first = 0; first < sample.count && !done(); first += kSurveyBatch) {
    std::vector<std::vector<std::vector<MarkerPair>>> batch(
        std::min(kSurveyBatch, sample.count - first));
    executor.forEach(batch.size(), [&](std::size_t i) {
      if (const std::optional<Image> image = sample.read(first + i))
        batch[i] = pairsIn(*image, readings, markers);
    });
    for (const auto& found : batch) {
      for (std::size_t i = 0; i < found.size(); ++i)
        std::ranges::copy(found[i], std::back_inserter(readings[i].pairs));
    }
  }
}

/// How many markers have the same place and rotation in the layout and on the board. Zero unless
/// they are nearly all that the two share, and enough to rule out chance.
std::size_t agreement(MarkerLayout seen, const Board& board) {
  for (int turns = 0; turns < 4; ++turns, seen.turn()) {
    std::map<std::pair<int, int>, std::size_t> shifts;
    std::size_t shared = 0;
    for (const BoardMarker& marker : board.markers()) {
      const auto found = seen.places.find(marker.id);
      if (found == seen.places.end()) continue;
      ++shared;
      const Vector2i shift = found->second.cell - marker.cell;
      if (found->second.turns == marker.turns % 4) ++shifts[{shift.x(), shift.y()}];
    }
    const std::size_t needed =
        std::min({kLeastMarkers, board.markers().size(), seen.places.size()});
    for (const auto& [shift, count] : shifts) {
      if (count >= needed && 8 * count >= 7 * shared) return count;
    }
  }
  return 0;
}

/// OpenCV changed the layout of ChArUco boards with an even number of rows in version 4.6.
std::optional<Target> otherLayout(Target target) {
  if (target.type != TargetType::kCharuco || target.rows % 2 != 0) return std::nullopt;
  target.legacy = !target.legacy;
  return target;
}

/// The smallest of its kind that has all these markers.
std::string smallestDictionary(const std::string& name, int last_id) {
  if (!name.ends_with("_1000")) return name;
  for (const int size : {50, 100, 250}) {
    if (last_id < size) return fmt::format("{}{}", name.substr(0, name.size() - 4), size);
  }
  return name;
}

std::string describeLayout(const MarkerLayout& seen, const Reading& reading) {
  const int last = seen.places.rbegin()->first;
  const std::string markers =
      fmt::format("{} markers from {} to {}", smallestDictionary(reading.dictionary.name, last),
                  seen.places.begin()->first, last);
  if (seen.chequered) {
    return fmt::format(
        "a ChArUco board of {} x {} squares, with {} that are {:.2f} of a square wide",
        seen.size.x(), seen.size.y(), markers, 1.0 / seen.pitch);
  }
  return fmt::format("{} of {} x {} {}, with gaps of {:.2f} of their side",
                     reading.border_cells == 2 ? "an AprilGrid" : "an ArUco grid", seen.size.x(),
                     seen.size.y(), markers, seen.pitch - 1.0);
}

/// The stated grid with the markers as they were seen, if they fit into it.
std::optional<Target> withSeenOrder(Target grid, MarkerLayout seen) {
  const auto fits = [&] { return seen.size.x() <= grid.columns && seen.size.y() <= grid.rows; };
  if (!fits()) seen.turn();
  if (!fits() || seen.chequered) return std::nullopt;
  grid.ids.assign(grid.columns * grid.rows, kNoMarker);
  grid.turns.assign(grid.ids.size(), 0);
  for (const auto& [id, place] : seen.places) {
    const int index = (grid.rows - 1 - place.cell.y()) * grid.columns + place.cell.x();
    grid.ids[index] = id;
    grid.turns[index] = place.turns;
  }
  if (std::ranges::max(grid.turns) == 0) grid.turns.clear();
  return grid;
}

std::optional<Target> matchTarget(const Target& stated, const MarkerLayout& seen,
                                  Findings& findings) {
  const Board board(stated);
  if (std::abs(std::log(seen.pitch * stated.marker_m / board.pitch())) > 0.17) return std::nullopt;
  std::optional<Target> other = otherLayout(stated);
  if (other && agreement(seen, Board(*other)) > agreement(seen, board)) {
    findings.push_back({Severity::kNote, "charuco_layout",
                        fmt::format("The board has the layout that OpenCV drew {} version 4.6.",
                                    other->legacy ? "before" : "from")});
    return other;
  }
  if (agreement(seen, board) > 0) return stated;
  if (stated.type != TargetType::kArucoGrid || !stated.ids.empty()) return std::nullopt;
  std::optional<Target> learnt = withSeenOrder(stated, seen);
  if (learnt) {
    findings.push_back({Severity::kNote, "marker_order",
                        fmt::format("The order of the grid's {} markers was read from the images.",
                                    seen.places.size())});
  }
  return learnt;
}

/// AprilTags have a border of one cell, but Kalibr prints two. With the wrong width only some tags
/// decode, so both are tried.
Target withSeenBorder(Target stated, const ImageSample& sample, const Executor& executor,
                      Findings& findings) {
  if (!stated.coded() || !stated.dictionary.starts_with("DICT_APRILTAG")) return stated;
  std::vector<Reading> readings{{stated.dictionary, stated.border_cells},
                                {stated.dictionary, 3 - stated.border_cells}};
  const auto pairs = [&](std::size_t reading) { return readings[reading].pairs.size(); };
  readSample({std::min(sample.count, 3 * kSurveyBatch), sample.read}, 0, executor, readings,
             [&] { return std::max(pairs(0), pairs(1)) > 4 * kLeastMarkers; });
  if (pairs(1) < std::max(kLeastMarkers, 2 * pairs(0))) return stated;
  findings.push_back({Severity::kNote, "marker_border",
                      fmt::format("The tags have a border of {} bit{}, not of the stated {}.",
                                  readings[1].border_cells,
                                  readings[1].border_cells == 1 ? "" : "s", stated.border_cells)});
  stated.border_cells = readings[1].border_cells;
  return stated;
}

std::vector<Reading> everyReading() {
  std::vector<Reading> readings;
  for (const std::string& name : dictionaryNames()) {
    if (name.ends_with("0") && name.find('X') != std::string::npos && !name.ends_with("_1000"))
      continue;
    readings.emplace_back(name, 1);
    if (name.starts_with("DICT_APRILTAG")) readings.emplace_back(name, 2);
  }
  return readings;
}

}  // namespace

Target surveyTarget(const Target& given, const ImageSample& sample, const Executor& executor,
                    Findings& findings) {
  Target stated = withSeenBorder(given, sample, executor, findings);
  const Board board(stated);
  const std::size_t markers = board.markers().size();
  const std::size_t least = std::min(kLeastMarkers, markers);
  std::vector<Reading> readings;
  if (stated.coded()) {
    readings.emplace_back(stated.dictionary, stated.border_cells);
    readSample(sample, markers, executor, readings, [&] {
      const MarkerLayout seen = layOut(readings.front().pairs);
      // With an odd number of columns, the two layouts differ in one marker of every two rows.
      const std::optional<Target> other = otherLayout(stated);
      return 4 * seen.places.size() >= 3 * markers &&
             agreement(seen, board) > (other ? agreement(seen, Board(*other)) : 0);
    });
    if (const MarkerLayout seen = layOut(readings.front().pairs); seen.places.size() >= least) {
      if (const std::optional<Target> target = matchTarget(stated, seen, findings)) {
        if (seen.places.size() > markers + 1) {
          findings.push_back({Severity::kWarning, "other_target",
                              fmt::format("The images show {}, of which the {} is only a part. "
                                          "Correct the target.",
                                          describeLayout(seen, readings.front()), stated.title())});
        }
        return *target;
      }
    }
  }
  readings = everyReading();
  const auto best = [&] {
    return std::ranges::max_element(readings, {}, [](const Reading& r) { return r.pairs.size(); });
  };
  readSample(sample, markers, executor, readings, [&] { return best()->pairs.size() > 500; });
  if (const MarkerLayout seen = layOut(best()->pairs); seen.places.size() >= kLeastMarkers) {
    findings.push_back(
        {Severity::kError, "other_target",
         fmt::format("The images show {}, not the stated {}{}. Correct the target.",
                     describeLayout(seen, *best()), stated.title(),
                     stated.coded()
                         ? fmt::format(" of {} markers with gaps of {:.2f} of their side",
                                       stated.dictionary, board.pitch() / stated.marker_m - 1.0)
                         : "")});
  }
  return stated;
}

}  // namespace boresight
