#include "io/exchange/ros_ost.h"

#include <map>

#include <fmt/core.h>

#include "core/image/image.h"
#include "core/text/strings.h"
#include "io/text/short_text.h"

namespace boresight {
namespace {

constexpr std::array<std::string_view, 6> kOstLabels{"width",      "height",        "camera matrix",
                                                     "distortion", "rectification", "projection"};

/// The numbers under one label.
struct OstEntry {
  Place place;
  std::vector<double> numbers = {};
};

/// All from one "[image]" to the next.
struct OstCamera {
  Place place;
  std::string name = {};
  std::map<std::string, OstEntry> entries = {};

  [[nodiscard]] const OstEntry& at(const std::string& label) const {
    const auto found = entries.find(label);
    if (found == entries.end() || found->second.numbers.empty())
      throw Error(place, fmt::format("the camera that begins here has no '{}'", label),
                  "Restore the file if it was cut short");
    return found->second;
  }

  template <int Rows, int Columns>
  [[nodiscard]] Eigen::Matrix<double, Rows, Columns> matrix(const std::string& label) const {
    const OstEntry& entry = at(label);
    if (std::ssize(entry.numbers) != std::ptrdiff_t{Rows} * Columns)
      throw Error(entry.place, fmt::format("'{}' has {} numbers", label, entry.numbers.size()),
                  fmt::format("Give {}, separated by spaces", Rows * Columns));
    return Eigen::Matrix<double, Columns, Rows>::Map(entry.numbers.data()).transpose();
  }

  [[nodiscard]] int side(const std::string& label) const {
    const double pixels = matrix<1, 1>(label).value();
    if (pixels != std::floor(pixels) || pixels < 16.0 || pixels > kLargestImageSide)
      throw Error(at(label).place, fmt::format("the {} is {:g}", label, pixels),
                  fmt::format("Give a whole number from 16 to {}", kLargestImageSide));
    return static_cast<int>(pixels);
  }
};

/// The calibrator also prints this text to the terminal, among other lines, which are passed over.
std::vector<OstCamera> splitOst(const std::filesystem::path& file, Findings& notices) {
  std::vector<OstCamera> cameras;
  OstEntry* open = nullptr;
  for (const auto& [text, place] : readShortText(file)) {
    const std::string lower = lowercase(text);
    if (text.starts_with('#') || text.starts_with(';')) continue;
    const std::vector<std::string> words = splitWords(text);
    if (!words.empty() && parseNumber(words.front())) {
      if (open == nullptr) continue;
      for (const std::string& word : words) open->numbers.push_back(finiteNumber(word, place));
      continue;
    }
    open = nullptr;
    if (lower == "[image]") {
      cameras.push_back({place});
    } else if (lower == "[externals]") {
      notices.push_back(
          inputNote("left_out", place, "[externals] is left out, as ROS leaves it out"));
    } else if (!cameras.empty() && text.starts_with('[') && text.ends_with(']') &&
               cameras.back().name.empty()) {
      cameras.back().name = trimmed(std::string_view(text).substr(1, text.size() - 2));
    } else if (!cameras.empty() && std::ranges::count(kOstLabels, lower) > 0) {
      const auto [entry, is_new] = cameras.back().entries.try_emplace(lower, place);
      if (!is_new)
        throw Error(place, excerpt(text) + " is given twice", "Begin each camera with [image]");
      open = &entry->second;
    }
  }
  return cameras;
}

}  // namespace

bool isOstFile(const std::filesystem::path& file) {
  return hasEarlyLine(file, [](std::string_view line) { return line == "[image]"; });
}

std::vector<CameraInfo> readOstFile(const std::filesystem::path& file, Findings& notices) {
  std::vector<CameraInfo> infos;
  for (const OstCamera& camera : splitOst(file, notices)) {
    CameraInfo& info = infos.emplace_back();
    info.name = camera.name.empty() ? file.stem().string() : camera.name;
    info.width = camera.side("width");
    info.height = camera.side("height");
    info.place = camera.at("camera matrix").place;
    info.matrix = camera.matrix<3, 3>("camera matrix");
    info.distortion = camera.at("distortion").numbers;
    info.rectification = camera.matrix<3, 3>("rectification");
    info.projection = camera.matrix<3, 4>("projection");
    if (info.distortion.size() != 4) continue;
    info.model = "equidistant";
    notices.push_back(inputNote("assumed_model", camera.at("distortion").place,
                                "the file names no lens model. Its four coefficients are read as a "
                                "fisheye's, since ROS writes five or eight for other lenses"));
  }
  return infos;
}

}  // namespace boresight
