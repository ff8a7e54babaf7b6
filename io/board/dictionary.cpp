#include "io/board/dictionary.h"

#include <opencv2/core/version.hpp>
// The dictionaries moved in OpenCV 4.7.
#if CV_VERSION_MAJOR == 4 && CV_VERSION_MINOR < 7
#include <opencv2/aruco/dictionary.hpp>
#else
#include <opencv2/objdetect/aruco_dictionary.hpp>
#endif

#include "core/base/error.h"
#include "core/base/names.h"
#include "core/text/strings.h"

namespace boresight {
namespace {

template <typename White>
MarkerCode codeOf(int side, const White& white) {
  MarkerCode code{0, side};
  for (int row = 0; row < side; ++row) {
    for (int column = 0; column < side; ++column)
      code.bits = code.bits << 1U | (white(column, row) ? 1U : 0U);
  }
  return code;
}

cv::aruco::Dictionary predefinedDictionary(int number) {
#if CV_VERSION_MAJOR == 4 && CV_VERSION_MINOR < 7
  return *cv::aruco::getPredefinedDictionary(number);
#else
  return cv::aruco::getPredefinedDictionary(number);
#endif
}

}  // namespace

MarkerCode MarkerCode::turned(int turns) const {
  MarkerCode code = *this;
  for (int i = 0; i < (turns % 4 + 4) % 4; ++i)
    code = codeOf(side, [&](int column, int row) { return code.white(side - 1 - row, column); });
  return code;
}

MarkerCode MarkerCode::mirrored() const {
  return codeOf(side,
                [&](int column, int row) { return white(side - 1 - row, side - 1 - column); });
}

// In the order of OpenCV's enumeration.
std::vector<std::string> dictionaryNames() {
  std::vector<std::string> names;
  for (const std::string cells : {"4X4", "5X5", "6X6", "7X7"}) {
    for (const char* count : {"_50", "_100", "_250", "_1000"})
      names.push_back("DICT_" + cells + count);
  }
  names.insert(names.end(), {"DICT_ARUCO_ORIGINAL", "DICT_APRILTAG_16h5", "DICT_APRILTAG_25h9",
                             "DICT_APRILTAG_36h10", "DICT_APRILTAG_36h11"});
  return names;
}

Dictionary loadDictionary(const std::string& name) {
  const std::vector<std::string> names = dictionaryNames();
  const auto found = std::ranges::find(names, name);
  if (found == names.end()) {
    throw Error({}, "no dictionary is named " + excerpt(name),
                "Did you mean '" + nearestName(name, names) + "'?");
  }
  const cv::aruco::Dictionary source =
      predefinedDictionary(static_cast<int>(found - names.begin()));
  // OpenCV gives no correctable bits for the AprilTag families, so derive them from the Hamming
  // distance in the name.
  const int distance = name.starts_with("DICT_APRILTAG") ? std::stoi(name.substr(17)) : 0;
  Dictionary dictionary{name, {}, std::max(source.maxCorrectionBits, (distance - 1) / 2)};
  dictionary.codes.reserve(source.bytesList.rows);
  for (int id = 0; id < source.bytesList.rows; ++id) {
    const cv::Mat cells =
        cv::aruco::Dictionary::getBitsFromByteList(source.bytesList.row(id), source.markerSize);
    dictionary.codes.push_back(codeOf(source.markerSize, [&](int column, int row) {
      return cells.at<std::uint8_t>(row, column) != 0;
    }));
  }
  return dictionary;
}

}  // namespace boresight
