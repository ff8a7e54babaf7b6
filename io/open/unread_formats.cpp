#include "io/open/unread_formats.h"

#include <fmt/core.h>

#include "core/text/strings.h"
#include "io/binary/binary_file.h"
#include "io/text/file_names.h"

namespace boresight {
namespace {

using std::string_view_literals::operator""sv;

/// It is known by how it begins or, where that is empty, by how its name ends.
struct UnreadFormat {
  std::string_view magic;
  std::string_view ending;
  const char* what;
  const char* remedy;
};

constexpr const char* kUnpackRemedy = "Unpack it, and open what it holds";
constexpr const char* kResaveRemedy =
    "Save its matrices with cv::FileStorage, as camera_matrix and distortion_coefficients";
constexpr const char* kFramesRemedy =
    "Export its frames as 16-bit TIFF or PNG, and open their folder";
constexpr const char* kSvoRemedy =
    "Play it through the ZED's ROS wrapper and record a bag, or export its images";

constexpr std::array<UnreadFormat, 23> kUnreadFormats{{
    {"\x93NUMPY", "", "a NumPy array", kResaveRemedy},
    {"", ".npz", "a NumPy archive", kResaveRemedy},
    {"", ".pkl", "a Python pickle", kResaveRemedy},
    {"MATLAB ", "", "a MATLAB file", kResaveRemedy},
    {"PK\x03\x04", "", "a ZIP archive", kUnpackRemedy},
    {"7z\xBC\xAF", "", "a 7-Zip archive", kUnpackRemedy},
    {"", ".tar", "a tar archive", kUnpackRemedy},
    {"", ".tar.gz", "a tar archive", kUnpackRemedy},
    {"", ".tgz", "a tar archive", kUnpackRemedy},
    {"\x89HDF", "", "an HDF5 file", "Write its images and tables out in EuRoC's layout"},
    {"FFF\0"sv, "", "a FLIR sequence", kFramesRemedy},
    {"", ".svo", "a ZED's SVO recording", kSvoRemedy},
    {"", ".svo2", "a ZED's SVO recording", kSvoRemedy},
    {"", ".vrs", "a VRS recording", "Write its images and tables out in EuRoC's layout"},
    {"", ".tlog", "a MAVLink telemetry log", "Open the autopilot's own log, a .ulg or a .bin"},
    {"FMT, 128", "", "an ArduPilot log as text", "Open the .bin that it was made from"},
    {"H Product:Blackb", "", "a Blackbox log", "Decode it to a table with the columns of an IMU"},
    {"%PDF", "", "a PDF", "Name the calibration's own file, such as a camchain.yaml or a rig.yaml"},
    {"Calibration resu", "", "Kalibr's report in words", "Name the camchain.yaml beside it"},
    {"# Camera list wi", "", "COLMAP's list of cameras",
     "Type its values into the Rig page, or into a rig.yaml"},
    {"", ".urdf", "a URDF", "Record /tf_static into the bag, whose poses are read"},
    {"", ".cameramodel", "a camera model of mrcal", "Convert it with mrcal-to-kalibr"},
    {"version https://", "", "a pointer of Git LFS", "Fetch the file itself with 'git lfs pull'"},
}};

}  // namespace

void refuseUnreadFormat(const std::filesystem::path& file) {
  if (std::error_code error; !is_regular_file(file, error)) return;
  const std::string head = headOfFile(file);
  const std::string name = lowercase(file.filename().string());
  for (const auto& [magic, ending, what, remedy] : kUnreadFormats) {
    if (magic.empty() ? name.ends_with(ending) : head.starts_with(magic))
      throw Error(inFile(file), fmt::format("this is {}, which is not read", what), remedy);
  }
  if (isPictureFile(file))
    throw Error(inFile(file), "this is a single image", "Open the folder that holds the images");
}

}  // namespace boresight
