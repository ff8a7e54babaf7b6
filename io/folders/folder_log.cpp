#include "io/folders/folder_log.h"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "core/text/strings.h"
#include "io/binary/binary_file.h"
#include "io/codecs/jpeg_markers.h"
#include "io/folders/imu_part_tables.h"
#include "io/folders/video_file.h"
#include "io/log/held_log.h"
#include "io/log/stamp_order.h"
#include "io/log/stream_names.h"
#include "io/text/file_names.h"

namespace boresight {
namespace {

namespace fs = std::filesystem;

/// For images whose names hold no time.
constexpr Nanoseconds kNominalPeriod = kSecond / 25;
constexpr const char* kFolderRemedy =
    "Name a ROS bag, an MCAP, ULog or DataFlash file, a EuRoC, TUM-VI or KITTI folder, or a folder "
    "of images or "
    "videos";

struct Listing {
  std::vector<std::string> images;
  std::vector<std::string> videos;
  std::vector<std::string> folders;
};

/// Hidden entries are passed over: macOS leaves a "._" file beside each image on a memory card.
Listing listFolder(const fs::path& folder) {
  Listing listing;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
    const std::string name = entry.path().filename();
    std::error_code ignored;
    if (name.starts_with('.') || name == "__MACOSX") continue;
    if (entry.is_directory(ignored)) {
      listing.folders.push_back(name);
    } else if (isVideoFile(name)) {
      listing.videos.push_back(name);
    } else if (isPictureFile(name)) {
      listing.images.push_back(name);
    }
  }
  if (error)
    throw Error(inFile(folder), "cannot be read: " + error.message(), "Check its permissions");
  for (auto* names : {&listing.videos, &listing.folders})
    std::ranges::sort(*names, naturallyBefore);
  std::ranges::sort(listing.images);
  return listing;
}

/// A camera's files below the log's folder, and the part of each name that says when it was taken.
struct CameraFiles {
  std::string name;
  std::vector<std::string> files = {};
  std::vector<std::string> labels = {};
};

std::vector<CameraFiles> camerasInOneFolder(const fs::path& root, const Listing& listing,
                                            Findings& notices) {
  std::vector<std::string> stems;
  stems.reserve(listing.images.size());
  for (const fs::path file : listing.images) stems.push_back(file.stem());
  std::vector<CameraFiles> cameras;
  std::set<std::string> unused(listing.images.begin(), listing.images.end());
  for (const auto& [name, numbers] : splitByCamera(stems)) {
    CameraFiles& camera = cameras.emplace_back(name.empty() ? "cam0" : name);
    for (const std::size_t number : numbers) {
      camera.files.push_back(listing.images[number]);
      camera.labels.push_back(stems[number]);
      unused.erase(listing.images[number]);
    }
  }
  for (const std::string& file : unused) {
    addOrCount(notices, inputWarning("stray_image", inFile(root),
                                     excerpt(file) + " is of no camera and is left out"));
  }
  return cameras;
}

/// Folders that are numbered and hold a few files of the same names are instants, not cameras.
std::vector<CameraFiles> camerasInFolders(const fs::path& root, const Listing& listing) {
  std::vector<CameraFiles> by_folder;
  std::map<std::string, CameraFiles> by_file;
  for (const std::string& name : listing.folders) {
    fs::path folder = name;
    Listing inside = listFolder(root / folder);
    if (inside.images.empty() && std::ranges::count(inside.folders, "data") > 0)
      inside = listFolder(root / (folder /= "data"));
    if (!inside.images.empty()) by_folder.push_back({name});
    for (const fs::path file : inside.images) {
      by_folder.back().files.push_back(folder / file);
      by_folder.back().labels.push_back(file.stem());
      CameraFiles& other = by_file.try_emplace(file.stem(), file.stem()).first->second;
      other.files.push_back(folder / file);
      other.labels.push_back(name);
    }
  }
  const bool numbered = std::ranges::all_of(by_folder, [](const CameraFiles& folder) {
    return folder.name.find_first_of("0123456789") != std::string::npos;
  });
  const bool named = std::ranges::none_of(
      by_file, [](const auto& entry) { return parseNumber(entry.first).has_value(); });
  if (!numbered || !named || by_file.size() >= by_folder.size()) return by_folder;
  by_folder.clear();
  for (auto& [name, camera] : by_file) by_folder.push_back(std::move(camera));
  return by_folder;
}

const Video& longestOf(const std::vector<Video>& videos) {
  return *std::ranges::max_element(videos, {},
                                   [](const Video& video) { return video.times.size(); });
}

/// Whether all have even steps of nearly one length. Their times are then only nominal, as when one
/// trigger's frames are labelled 29.97 Hz in one file and 30 Hz in another.
bool runInStep(const std::vector<Video>& videos) {
  // Matroska rounds its times to milliseconds.
  constexpr double kRoundingS = 1.1e-3;
  constexpr double kSameRateShare = 0.02;
  const auto mean_step_s = [](const Video& video) {
    return toSeconds(video.times.back()) /
           std::max(static_cast<double>(video.times.size()) - 1.0, 1.0);
  };
  const double common_s = mean_step_s(longestOf(videos));
  return std::ranges::all_of(videos, [&](const Video& video) {
    const double step_s = mean_step_s(video);
    for (std::size_t i = 0; i < video.times.size(); ++i) {
      if (std::abs(toSeconds(video.times[i]) - step_s * static_cast<double>(i)) > kRoundingS)
        return false;
    }
    return video.times.size() == 1 || std::abs(step_s - common_s) <= kSameRateShare * common_s;
  });
}

/// A camera tags each photo by how it was held, so several are looked at.
void noteRotationTags(const ImageSeries& files, Findings& notices) {
  constexpr std::size_t kLooks = 24;
  constexpr std::uint64_t kHeadBytes = 1U << 17U;
  for (std::size_t i = 0; i < files.count(); i += 1 + files.count() / kLooks) {
    try {
      if (exifOrientation(BinaryFile(files.name(i)).read(0, kHeadBytes)).value_or(1) == 1) continue;
    } catch (const Error&) {
      continue;  // It is reported when its image is read.
    }
    notices.push_back(rotationTagNotice(files.name(i)));
    return;
  }
}

/// A name such as 8123050000000 may be a time since the computer started, but of what unit?
void noteUnknownClock(const fs::path& folder, const std::string& label, Findings& notices) {
  constexpr double kMostFrames = 1e8;
  if (parseNumber(label).value_or(0.0) > kMostFrames)
    notices.push_back(inputNote("nominal_times", inFile(folder),
                                "the images' names are no Unix times, so the images are taken to "
                                "come at 25 Hz. To give them times, list them in EuRoC's layout"));
}

class FolderLog final : public HeldLog {
 public:
  explicit FolderLog(const fs::path& path) {
    index_.name = path.string();
    index_.stamped = false;
    index_.rig.body = BodyFrame::kCameras;
    index_.rig.states_modality = false;
    std::error_code error;
    if (!fs::exists(path, error))
      throw Error(inFile(path), "no such file or folder",
                  std::string(kFolderRemedy) + ", or sim:demo");
    if (fs::is_directory(path, error)) {
      addFolder(path);
    } else if (isVideoFile(path)) {
      addVideos(path.parent_path(), {path.filename()});
    } else {
      throw Error(inFile(path),
                  fs::is_empty(path, error) ? "the file is empty"
                                            : "this file is not a log of any known kind",
                  kFolderRemedy);
    }
    index_.requireCameras(kFolderRemedy);
  }

 private:
  // Beside the recording there may be a picture of the board, a folder of results or a film of
  // them: whichever layout holds the most pictures is the log.
  void addFolder(const fs::path& root) {
    const Listing listing = listFolder(root);
    const std::vector<CameraFiles> nested = camerasInFolders(root, listing);
    std::size_t nested_count = 0;
    for (const CameraFiles& camera : nested) nested_count += camera.files.size();
    constexpr std::size_t kFewImages = 10;
    if (!listing.videos.empty() && std::max(nested_count, listing.images.size()) < kFewImages) {
      addVideos(root, listing.videos);
      if (!findPartTables(root, ImuPart::kGyroscope).empty())
        index_.notices.push_back(
            inputNote("imu_tables", inFile(root),
                      "an IMU's tables lie here too. To use them, add them as a second log"));
    } else if (nested_count > listing.images.size()) {
      addImages(root, nested);
    } else if (!listing.images.empty()) {
      addImages(root, camerasInOneFolder(root, listing, index_.notices));
    } else {
      throw Error(inFile(root), "there is no log in this folder", kFolderRemedy);
    }
  }

  void addVideos(const fs::path& folder, const std::vector<std::string>& files) {
    checkCameraCount(files.size());
    std::vector<Video> videos;
    videos.reserve(files.size());
    for (const std::string& file : files)
      videos.push_back(openVideo(folder / file, index_.notices));
    index_.stamped = !runInStep(videos);
    index_.from_first_image = true;
    for (std::size_t i = 0; i < files.size(); ++i) {
      const fs::path file = files[i];
      std::vector<Nanoseconds> times = videos[i].times;
      if (index_.stamped) {
        noteGaps(times, inFile(folder / file), index_.notices);
      } else {
        const Video& longest = longestOf(videos);
        std::copy_n(longest.times.begin(), times.size(), times.begin());
      }
      addCamera(index_.rig.findCamera(file.stem()) ? file : file.stem(), times,
                std::move(videos[i].frames));
    }
  }

  void addImages(const fs::path& root, const std::vector<CameraFiles>& cameras) {
    checkCameraCount(cameras.size());
    std::vector<std::vector<std::string>> labels;
    std::vector<std::vector<Nanoseconds>> times;
    for (const CameraFiles& camera : cameras) {
      labels.push_back(camera.labels);
      if (auto stamps = stampsIn(camera.labels)) times.push_back(std::move(*stamps));
    }
    index_.stamped = times.size() == cameras.size();
    if (!index_.stamped) {
      noteUnknownClock(root, labels.front().back(), index_.notices);
      times.clear();
      for (const std::vector<std::size_t>& instants : pairByName(labels)) {
        times.emplace_back();
        for (const std::size_t instant : instants)
          times.back().push_back(static_cast<Nanoseconds>(instant) * kNominalPeriod);
      }
    }
    for (std::size_t i = 0; i < cameras.size(); ++i) addImageCamera(root, cameras[i], times[i]);
  }

  void addImageCamera(const fs::path& root, const CameraFiles& camera,
                      const std::vector<Nanoseconds>& times) {
    std::map<Nanoseconds, std::string> ordered;
    for (std::size_t i = 0; i < times.size(); ++i) {
      if (ordered.emplace(times[i], camera.files[i]).second) continue;
      addOrCount(index_.notices, inputWarning("repeated_image", inFile(root),
                                              excerpt(camera.files[i]) + " has the name of " +
                                                  excerpt(ordered[times[i]]) + " and is left out"));
    }
    auto files = std::make_unique<ImageFiles>(root);
    std::vector<Nanoseconds> sorted;
    for (const auto& [time, file] : ordered) {
      sorted.push_back(time);
      files->add(file);
    }
    noteRotationTags(*files, index_.notices);
    addCamera(camera.name, sorted, std::move(files));
  }

  void addCamera(const std::string& name, const std::vector<Nanoseconds>& times,
                 std::unique_ptr<ImageSeries> series) {
    CameraStream stream;
    stream.name = name;
    stream.times = times;
    series->probe(stream);
    if (stream.bit_depth == 16 && isDepthName(name)) {
      index_.notices.push_back(depthNotice(placeOfStream(index_, name)));
      return;
    }
    index_.rig.cameras.push_back(uncalibratedCamera(stream));
    addSeries(std::move(stream), std::move(series));
  }

  void checkCameraCount(std::size_t count) const {
    if (count <= kMostCameras) return;
    throw Error({index_.name}, fmt::format("this would be {} cameras", count),
                fmt::format("Name the folder of one recording, of at most {}", kMostCameras));
  }
};

}  // namespace

bool isVideoFile(const fs::path& file) {
  constexpr std::array kExtensions{".mp4", ".m4v",  ".mov",  ".mkv", ".webm", ".avi", ".ts",
                                   ".mts", ".m2ts", ".h264", ".264", ".h265", ".265", ".hevc"};
  return std::ranges::count(kExtensions, lowercase(file.extension().string())) > 0;
}

std::shared_ptr<const Log> openFolderLog(const fs::path& path) {
  return std::make_shared<FolderLog>(path);
}

}  // namespace boresight
