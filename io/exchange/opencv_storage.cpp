#include "io/exchange/opencv_storage.h"

#include <map>
#include <set>

#include <fmt/core.h>

#include "core/image/image.h"
#include "core/rig/rig_fields.h"
#include "io/exchange/opencv_lens.h"
#include "io/exchange/rectification.h"

namespace boresight {
namespace {

using KeyWords = std::vector<std::string>;

/// What a key adds to its stem, before or after it, to say which camera it is of.
KeyWords sideWords(int camera, int first_number) {
  const std::string number = std::to_string(first_number + camera - 1);
  if (camera == 1) return {number, "left", "l"};
  return camera == 2 ? KeyWords{number, "right", "r"} : KeyWords{""};
}

/// The keys at the top of some files, whatever their case and their underscores. Cameras count from
/// one, and zero stands for a single camera or for both.
class StorageKeys {
 public:
  explicit StorageKeys(std::span<const YamlValue> files) {
    for (const YamlValue& root : files) {
      for (const YamlValue& entry : root.entries()) {
        std::string key = lowercase(entry.key());
        std::erase(key, '_');
        values_.emplace(key, entry);
      }
    }
    if (!cameraMatrix(1)) first_number_ = 1;
  }

  std::optional<YamlValue> find(const KeyWords& stems, int camera = 0) {
    for (const std::string& stem : stems) {
      for (const std::string& side : sideWords(camera, first_number_)) {
        for (const std::string& key : {stem + side, side + stem}) {
          if (!values_.contains(key)) continue;
          used_.insert(key);
          return values_.at(key);
        }
      }
    }
    return std::nullopt;
  }
  /// The camera's own value, or else the one for both.
  std::optional<YamlValue> findShared(const KeyWords& stems, int camera) {
    const std::optional<YamlValue> own = find(stems, camera);
    return own ? own : find(stems);
  }
  /// A single number of the same name, such as the coefficient k1 or p1, is passed over.
  std::optional<YamlValue> findMatrix(const KeyWords& stems, int camera = 0) {
    for (const std::string& stem : stems) {
      std::optional<YamlValue> value = find({stem}, camera);
      if (value && (value->isMap() ? value->find("data").has_value() : value->isList()))
        return value;
    }
    return std::nullopt;
  }
  std::optional<YamlValue> cameraMatrix(int camera) {
    return findMatrix(
        {"cameramatrix", "cameramat", "intrinsicmatrix", "intrinsic", "mtx", "cm", "m", "k"},
        camera);
  }
  std::optional<YamlValue> rotation() { return findMatrix({"r", "rotation", "rotationmatrix"}); }

  [[nodiscard]] std::vector<std::string> unused() const {
    std::vector<std::string> keys;
    for (const auto& [key, value] : values_) {
      if (!used_.contains(key)) keys.push_back(printable(value.key()));
    }
    return keys;
  }

 private:
  std::map<std::string, YamlValue> values_;
  std::set<std::string> used_;
  int first_number_ = 0;  ///< What the keys call the first camera.
};

/// The numbers of a row or a column, however it is nested.
std::vector<double> numbersOfVector(const YamlValue& value) {
  std::vector<double> numbers;
  for (const YamlValue& item : (value.isMap() ? value.at("data") : value).items())
    std::ranges::copy(item.isList() ? item.numbers() : std::vector{item.number()},
                      std::back_inserter(numbers));
  return numbers;
}

/// Returns false if the files do not state it.
bool readStoredSize(StorageKeys& keys, int number, Camera& camera) {
  if (const auto size =
          keys.findShared({"imagesize", "size", "cameraresolution", "resolution"}, number)) {
    readResolution(size->isMap() ? size->at("data") : *size, camera);
    return true;
  }
  const auto width = keys.findShared({"imagewidth", "width"}, number);
  const auto height = keys.findShared({"imageheight", "height"}, number);
  if (!width || !height) return false;
  camera.width = width->integer(16, kLargestImageSide);
  camera.height = height->integer(16, kLargestImageSide);
  return true;
}

/// The common size whose centre is nearest to the principal point, or else one centred on that.
void guessStoredSize(const Matrix3d& matrix, Camera& camera) {
  constexpr double kFarthestShare = 0.1;
  const Vector2d centred =
      (2.0 * matrix.col(2).head<2>()).cwiseMax(16.0).cwiseMin(kLargestImageSide);
  const std::array<Vector2d, 14> common{{{160, 120},
                                         {320, 240},
                                         {320, 256},
                                         {640, 360},
                                         {640, 400},
                                         {640, 480},
                                         {640, 512},
                                         {752, 480},
                                         {800, 600},
                                         {1024, 768},
                                         {1280, 720},
                                         {1280, 800},
                                         {1280, 1024},
                                         {1920, 1080}}};
  const auto distance = [&](const Vector2d& size) { return (size - centred).norm(); };
  const Vector2d nearest = *std::ranges::min_element(common, {}, distance);
  const Vector2d size = distance(nearest) < kFarthestShare * centred.norm() ? nearest : centred;
  camera.width = static_cast<int>(std::lround(size.x()));
  camera.height = static_cast<int>(std::lround(size.y()));
}

void readStoredDistortion(StorageKeys& keys, int number, CameraInfo& info, Findings& notices) {
  // Stereolabs' tool names a fisheye's coefficients D_LEFT_FE and D_RIGHT_FE.
  const std::optional<YamlValue> of_fisheye =
      keys.findMatrix({number == 2 ? "drightfe" : "dleftfe"});
  const std::optional<YamlValue> value =
      of_fisheye ? of_fisheye
                 : keys.findMatrix({"distortioncoefficients", "distortioncoeffs", "distcoeffs",
                                    "distcoeff", "distcoefs", "distortion", "dist", "d"},
                                   number);
  if (!value)
    throw Error(info.place, "there is a camera matrix, but no distortion coefficients",
                "Add them as distortion_coefficients, or for a pair as D1 and D2");
  info.distortion = numbersOfVector(*value);
  const std::optional<YamlValue> flag = keys.findShared({"fisheyemodel", "fisheye"}, number);
  if (of_fisheye || (flag && (lowercase(flag->text()) == "true" || flag->text() == "1")))
    info.model = "equidistant";
  const std::optional<YamlValue> model = keys.findShared({"distortionmodel", "distmodel"}, number);
  if (model) info.model = model->text();
  if (info.distortion.size() == 4 && !flag && !of_fisheye && !model && !keys.find({"xi"}, number))
    addOrCount(
        notices,
        inputWarning("assumed_model", value->place(),
                     "its four coefficients are read as k1, k2, p1 and p2. If they come from "
                     "cv::fisheye, add fisheye_model with the value 1"));
}

Camera readStoredCamera(StorageKeys& keys, int number, const Place& file, Findings& notices) {
  const std::optional<YamlValue> matrix = keys.cameraMatrix(number);
  if (!matrix)
    throw Error(file, fmt::format("it has no camera matrix M{}", number),
                "Name the file of the lenses, such as intrinsics.yml, together with it");
  if (matrix->isMap() && !matrix->at("data").isList())
    matrix->fail("the matrix is not a list of numbers; it may be in base64",
                 "Save it without FileStorage::BASE64");
  CameraInfo info;
  info.name = fmt::format("cam{}", std::max(number - 1, 0));
  info.place = matrix->place();
  info.matrix = readMatrix3(*matrix);
  readStoredDistortion(keys, number, info, notices);
  Camera sized;
  const bool stated = readStoredSize(keys, number, sized);
  if (!stated) {
    guessStoredSize(info.matrix, sized);
    if (number < 2)
      notices.push_back(inputWarning(
          "guessed_size", file,
          fmt::format(
              "it does not hold the images' size, so that comes from the log or an earlier file, "
              "and is otherwise taken to be {} x {}. To state it, add image_width and image_height",
              sized.width, sized.height)));
  }
  info.width = sized.width;
  info.height = sized.height;
  Camera camera = info.camera(notices);
  // cv::omnidir has the unified model, with the same four coefficients.
  if (const std::optional<YamlValue> xi = keys.find({"xi"}, number)) {
    std::vector<double> parameters = camera.lens.value().parameters();
    const std::vector<double> given =
        xi->isMap() ? numbersOfVector(*xi) : std::vector{xi->number()};
    parameters.insert(parameters.begin() + 4, given.begin(), given.end());
    camera.lens.emplace(LensModel::kOmni, parameters, xi->place());
  }
  camera.modes = {{camera.lens.value(), camera.width, camera.height}};
  if (const auto turn = keys.findMatrix({"r"}, number), projection = keys.findMatrix({"p"}, number);
      number > 0 && turn && projection) {
    info.rectification = readMatrix3(*turn);
    info.projection = Eigen::Matrix<double, 3, 4, Eigen::RowMajor>(projection->matrix(3, 4).data());
    if (const std::optional<CameraMode> mode = info.rectifiedMode()) camera.modes.push_back(*mode);
  }
  for (CameraMode& mode : camera.modes) {
    if (!stated) mode.width = mode.height = 0;
  }
  return camera;
}

/// OpenCV's T is in the unit that the board's squares were given in, which the file does not name.
Vector3d translationInMetres(const YamlValue& value, Findings& notices) {
  constexpr double kLongestLikelyM = 0.9;
  constexpr double kShortestLikelyMm = 20.0;
  const std::vector<double> numbers = numbersOfVector(value);
  if (numbers.size() != 3)
    value.fail(fmt::format("{} has {} numbers", value.key(), numbers.size()), "Give 3");
  Vector3d translation(numbers.data());
  const double length = translation.norm();
  if (!(length < 1e5)) value.fail(fmt::format("the baseline is {:g}", length), "Give it in metres");
  if (length <= kLongestLikelyM) return translation;
  const bool millimetres = length >= kShortestLikelyMm;
  notices.push_back(inputWarning(
      "baseline_unit", value.place(),
      fmt::format(
          "the baseline of {:.4g} is read as {}. OpenCV gives it in the unit of the board's "
          "squares; if that was another, convert {} to metres",
          length, millimetres ? "millimetres" : "metres", value.key())));
  return millimetres ? Vector3d(1e-3 * translation) : translation;
}

/// R and T take points from the first camera to the second. R may be a rotation vector.
void placeSecondCamera(StorageKeys& keys, const Place& file, Camera& second, Findings& notices) {
  const std::optional<YamlValue> rotation = keys.rotation();
  if (!rotation) {
    second.group = 1;
    notices.push_back(
        inputWarning("no_baseline", file,
                     "it has no R and T, so the pose between the cameras is not known. "
                     "Name their file, such as extrinsics.yml, together with it"));
    return;
  }
  const std::optional<YamlValue> translation =
      keys.findMatrix({"t", "translation", "translationvector"});
  if (!translation) rotation->fail("there is a rotation, but no translation", "Add T");
  const std::vector<double> numbers = numbersOfVector(*rotation);
  const bool is_vector = numbers.size() == 3 && Vector3d(numbers.data()).norm() <= 2.0 * kPi;
  second.body_from_camera =
      Pose{is_vector ? expRotation(Vector3d(numbers.data())) : readRotation(*rotation),
           translationInMetres(*translation, notices)}
          .inverse();
}

std::string formatStoredLens(const CameraInfo& info, const std::string& matrix_key,
                             const std::string& distortion_key) {
  return formatMatrixMap(matrix_key, info.matrix, "d") +
         formatMatrixMap(
             distortion_key,
             Eigen::RowVectorXd::Map(info.distortion.data(), std::ssize(info.distortion)), "d");
}

std::string formatStoredKind(const CameraInfo& info, const char* suffix) {
  return fmt::format("image_width{0}: {1}\nimage_height{0}: {2}\nfisheye_model{0}: {3:d}\n", suffix,
                     info.width, info.height, info.model == "equidistant");
}

std::string formatStoredPair(ExportDraft& draft, CameraInfo first, CameraInfo second) {
  const std::vector<Camera>& cameras = draft.rig().cameras;
  const Pose second_from_first =
      cameras[1].body_from_camera.inverse() * cameras[0].body_from_camera;
  const bool alike = formatStoredKind(first, "") == formatStoredKind(second, "");
  std::string text = (alike ? formatStoredKind(first, "")
                            : formatStoredKind(first, "1") + formatStoredKind(second, "2")) +
                     formatStoredLens(first, "M1", "D1") + formatStoredLens(second, "M2", "D2") +
                     "# A point x of camera 1 is R x + T in camera 2, in metres.\n" +
                     formatMatrixMap("R", second_from_first.rotation.toRotationMatrix(), "d") +
                     formatMatrixMap("T", second_from_first.translation, "d");
  if (!rectifyPair(cameras[0], cameras[1], first, second)) {
    draft.warn(
        "The second camera is not to the right of the first, with images of the same size, so the "
        "file has no rectification.");
    return text;
  }
  // Q takes (u, v, disparity, 1) to a point in the first rectified camera.
  const Projection& p = second.projection;
  Eigen::Matrix4d point_from_disparity;
  point_from_disparity << 1, 0, 0, -p(0, 2), 0, 1, 0, -p(1, 2), 0, 0, 0, p(0, 0), 0, 0,
      -p(0, 0) / p(0, 3), 0;
  return text + formatMatrixMap("R1", first.rectification, "d") +
         formatMatrixMap("R2", second.rectification, "d") +
         formatMatrixMap("P1", first.projection, "d") + formatMatrixMap("P2", p, "d") +
         formatMatrixMap("Q", point_from_disparity, "d");
}

}  // namespace

StorageContent contentOfStorage(const YamlValue& root) {
  if (!root.isMap()) return StorageContent::kNothing;
  StorageKeys keys({&root, 1});
  const bool has_pose = keys.rotation().has_value();
  if (keys.cameraMatrix(1))
    return has_pose ? StorageContent::kWhole : StorageContent::kLensesOfPair;
  if (keys.cameraMatrix(0)) return StorageContent::kWhole;
  return has_pose ? StorageContent::kPoseOfPair : StorageContent::kNothing;
}

Rig readOpenCvStorage(std::span<const YamlValue> files, const std::string& name,
                      Findings& notices) {
  constexpr std::size_t kMostNamed = 12;
  StorageKeys keys(files);
  const Place file = files.front().place();
  Rig rig;
  rig.body = BodyFrame::kCameras;
  rig.states_modality = false;
  if (!keys.cameraMatrix(1) && keys.cameraMatrix(0)) {
    rig.cameras.emplace_back(readStoredCamera(keys, 0, file, notices)).name = name;
  } else {
    for (const int number : {1, 2})
      rig.cameras.push_back(readStoredCamera(keys, number, file, notices));
    placeSecondCamera(keys, file, rig.cameras[1], notices);
  }
  std::vector<std::string> unused = keys.unused();
  if (unused.size() > kMostNamed) {
    unused[kMostNamed] = fmt::format("{} more", unused.size() - kMostNamed);
    unused.resize(kMostNamed + 1);
  }
  if (!unused.empty())
    notices.push_back(inputNote("left_out", file, "not read: " + joinWithAnd(unused)));
  return rig;
}

void writeOpenCvStorage(ExportDraft& draft) {
  draft.keepCameras(2);
  draft.requireOneGroup();
  const std::vector<CameraInfo> infos = cameraInfosOf(draft);
  if (infos.size() == 2) draft.dropNames();
  if (draft.rig().imu || draft.rig().body == BodyFrame::kImu)
    draft.warn(
        "OpenCV's file holds nothing of the IMU: not its place, its noise or the time offsets.");
  draft.addFile("calibration.yml",
                "%YAML:1.0\n---\n# Where fisheye_model is 1, use the functions of cv::fisheye.\n" +
                    (infos.size() == 2 ? formatStoredPair(draft, infos[0], infos[1])
                                       : formatStoredKind(infos[0], "") +
                                             formatStoredLens(infos[0], "camera_matrix",
                                                              "distortion_coefficients")));
}

}  // namespace boresight
