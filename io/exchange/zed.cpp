#include "io/exchange/zed.h"

#include <map>

#include <fmt/core.h>

#include "core/rig/camera_modes.h"
#include "core/text/strings.h"
#include "io/exchange/opencv_lens.h"
#include "io/text/short_text.h"

namespace boresight {
namespace {

struct ZedResolution {
  const char* name;
  int width;
  int height;
};

/// Of one camera. The first that a file has is used until a log says otherwise.
constexpr std::array<ZedResolution, 8> kZedResolutions{{{"hd", 1280, 720},
                                                        {"fhd1200", 1920, 1200},
                                                        {"fhd", 1920, 1080},
                                                        {"2k", 2208, 1242},
                                                        {"vga", 672, 376},
                                                        {"svga", 960, 600},
                                                        {"qhdplus", 3200, 1800},
                                                        {"4k", 3840, 2160}}};

/// The lines "key=value" under one "[section]". Names are kept in lower case.
struct IniSection {
  Place place;
  std::map<std::string, TextLine> values = {};

  [[nodiscard]] bool has(const std::string& key) const { return values.contains(key); }
  [[nodiscard]] double at(const std::string& key) const {
    if (!has(key))
      throw Error(place, fmt::format("this section has no '{}'", key),
                  "Download the file again from Stereolabs");
    return finiteNumber(values.at(key).text, values.at(key).place);
  }
  [[nodiscard]] double orZero(const std::string& key) const { return has(key) ? at(key) : 0.0; }
};
using IniSections = std::map<std::string, IniSection>;

IniSections readIni(const std::filesystem::path& file) {
  IniSections sections;
  IniSection* open = nullptr;
  for (const auto& [whole, place] : readShortText(file)) {
    const std::string_view text =
        trimmed(std::string_view(whole).substr(0, whole.find_first_of("#;")));
    const std::size_t equals = text.find('=');
    bool is_new = true;
    if (text.starts_with('[') && text.ends_with(']')) {
      const auto added =
          sections.try_emplace(lowercase(trimmed(text.substr(1, text.size() - 2))), place);
      open = &added.first->second;
      is_new = added.second;
    } else if (open != nullptr && equals != std::string_view::npos) {
      is_new = open->values
                   .try_emplace(lowercase(trimmed(text.substr(0, equals))),
                                std::string(trimmed(text.substr(equals + 1))), place)
                   .second;
    } else if (open != nullptr && !text.empty()) {
      throw Error(place, excerpt(text) + " is neither [section] nor key=value",
                  "Mend or remove the line");
    }
    if (!is_new) throw Error(place, excerpt(text) + " is given twice", "Remove one of them");
  }
  return sections;
}

/// Newer files have the full distortion in a section of its own, for all resolutions. Four radial
/// coefficients without tangential ones are those of a fisheye.
Lens readZedLens(const IniSection& pinhole, const IniSection& distortion, Findings& notices) {
  const Matrix3d matrix =
      cameraMatrix(pinhole.at("fx"), pinhole.at("fy"), pinhole.at("cx"), pinhole.at("cy"));
  if (distortion.has("k4") && !distortion.has("p1") && !distortion.has("k5"))
    return fisheyeLens(
        matrix,
        {distortion.at("k1"), distortion.at("k2"), distortion.at("k3"), distortion.at("k4")},
        pinhole.place);
  std::vector coefficients{distortion.at("k1"), distortion.at("k2")};
  for (const char* key : {"p1", "p2", "k3", "k4", "k5", "k6"})
    coefficients.push_back(distortion.orZero(key));
  return pinholeLens(matrix, coefficients, {}, pinhole.place, notices);
}

/// Stereolabs' calibration tool writes OpenCV's right_from_left: its rotation vector as RX, CV and
/// RZ, and its translation in millimetres as -Baseline, TY and TZ.
Pose readZedStereo(const IniSection& stereo, const std::string& resolution) {
  const auto key = [&](const std::string& stem) {
    const std::string own = stem + '_' + resolution;
    return stereo.has(own) ? own : stem;
  };
  const double baseline_mm = stereo.at("baseline");
  if (!(baseline_mm > 1.0 && baseline_mm < 1e5))
    throw Error(stereo.values.at("baseline").place,
                fmt::format("the baseline is {:g}", baseline_mm),
                "Give it in millimetres, as a positive number");
  Vector3d turn(0.0, stereo.at("cv_" + resolution), 0.0);
  // The earliest devices' files have neither.
  if (stereo.has("rx_" + resolution) || stereo.has("rz_" + resolution)) {
    turn.x() = stereo.at("rx_" + resolution);
    turn.z() = stereo.at("rz_" + resolution);
  }
  const Vector3d shift_mm(-baseline_mm, stereo.orZero(key("ty")), stereo.orZero(key("tz")));
  if (!(turn.norm() < kPi && shift_mm.norm() < 1e5))
    throw Error(stereo.place, "the pose between the cameras is impossible",
                "Give radians and millimetres");
  return Pose{expRotation(turn), 1e-3 * shift_mm}.inverse();
}

/// `prefix` is "left_" or "right_", or empty for a device with one camera.
std::vector<CameraMode> readZedModes(const IniSections& sections, const std::string& prefix,
                                     const Place& file, Findings& notices) {
  const auto section = [&](const std::string& name) -> const IniSection& {
    if (!sections.contains(name))
      throw Error(file, fmt::format("it has no section [{}]", name),
                  "Download the file again from Stereolabs");
    return sections.at(name);
  };
  std::vector<CameraMode> modes;
  for (const auto& [name, width, height] : kZedResolutions) {
    if (!sections.contains(fmt::format("{}cam_{}", prefix.empty() ? "" : "left_", name))) continue;
    const IniSection& pinhole = section(prefix + "cam_" + name);
    const IniSection& distortion =
        sections.contains(prefix + "disto") ? section(prefix + "disto") : pinhole;
    modes.push_back({readZedLens(pinhole, distortion, notices), width, height, false,
                     prefix == "right_" ? readZedStereo(section("stereo"), name) : Pose{}});
  }
  if (modes.empty())
    throw Error(file, "it has no camera at a resolution that is known",
                "Give it a section such as [LEFT_CAM_HD]");
  return modes;
}

}  // namespace

bool isZedFile(const std::filesystem::path& file) {
  return hasEarlyLine(file, [](std::string_view line) {
    return line.starts_with("[left_cam_") || line.starts_with("[right_cam_") ||
           line.starts_with("[cam_fhd");
  });
}

Rig readZedFile(const std::filesystem::path& file, Findings& notices) {
  const IniSections sections = readIni(file);
  Rig rig;
  rig.body = BodyFrame::kCameras;
  if (sections.contains("cam_fhd") || sections.contains("cam_fhd1200")) {
    rig.cameras = {cameraOfModes("cam0", readZedModes(sections, "", inFile(file), notices))};
  } else {
    for (const std::string side : {"left", "right"})
      rig.cameras.push_back(
          cameraOfModes(side, readZedModes(sections, side + '_', inFile(file), notices)));
  }
  rig.states_modality = false;
  if (const Camera& first = rig.cameras.front(); first.modes.size() > 1)
    notices.push_back(inputNote(
        "several_resolutions", inFile(file),
        fmt::format("of its {} resolutions, a log's own is used, and without a log {} x {}",
                    first.modes.size(), first.width, first.height)));
  return rig;
}

}  // namespace boresight
