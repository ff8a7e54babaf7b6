#include "io/open/merge_rigs.h"

#include <fmt/core.h>

#include "core/rig/overlay.h"
#include "core/rig/rig_edit.h"
#include "core/text/strings.h"

namespace boresight {
namespace {

/// "/front/image_raw" and "/front/image_mono" are of one device, and so are "cam0" and
/// "/cam0/image_raw". Without both topics nothing says otherwise.
bool mayBeOneDevice(const std::string& a, const std::string& b) {
  const auto device = [](const std::string& topic) {
    std::vector<std::string> parts = partsOfTopic(topic);
    if (parts.size() > 1 && parts.back().starts_with("image")) parts.pop_back();
    return parts;
  };
  return a.empty() || b.empty() || device(a) == device(b);
}

/// Kalibr calls the first camera of every chain cam0. One that shares only its name with a camera
/// of the earlier rig gets a free name, so that it is added instead of taking the other's place.
void renameOtherCameras(const Rig& earlier, Rig& later, Findings& notices) {
  const std::vector<std::optional<std::size_t>> matches =
      matchCameras(later.cameras, earlier.cameras, false);
  for (std::size_t i = 0; i < matches.size(); ++i) {
    const std::string topic = later.cameras[i].topic;
    const std::string name = later.cameras[i].name;
    const bool same = matches[i] && mayBeOneDevice(topic, earlier.cameras[*matches[i]].topic);
    if (same || !earlier.findCamera(name)) continue;
    std::string free;
    for (int number = 0; free.empty() || earlier.findCamera(free) || later.findCamera(free);
         ++number)
      free = fmt::format("cam{}", number);
    renameCamera(later, i, free);
    notices.push_back(
        inputNote("added_camera", {"--rig"},
                  fmt::format("the later file's {}{} is not the earlier one's, and is added as {}",
                              name, topic.empty() ? "" : " on " + excerpt(topic), free)));
  }
}

/// Names what a later file replaces of the earlier ones.
void noteReplaced(const Rig& earlier, const Rig& later, Findings& notices) {
  std::vector<std::string> replaced;
  const std::vector<std::optional<std::size_t>> matches =
      matchCameras(later.cameras, earlier.cameras, false);
  for (std::size_t i = 0; i < matches.size(); ++i) {
    if (const std::optional<std::size_t>& match = matches[i];
        match && earlier.cameras[*match].lens && later.cameras[i].lens)
      replaced.push_back("the calibration of " + earlier.cameras[*match].name);
    if (const std::optional<std::size_t>& match = matches[i];
        match && !earlier.cameras[*match].topic.empty() && !later.cameras[i].topic.empty() &&
        !sameTopic(earlier.cameras[*match].topic, later.cameras[i].topic))
      replaced.push_back("the topic " + excerpt(earlier.cameras[*match].topic));
  }
  if (earlier.imu && later.imu) replaced.emplace_back("the IMU's noise");
  if (earlier.imu && earlier.imu->correction && later.imu && !later.cameras.empty())
    replaced.emplace_back("the IMU's correction");
  if (!replaced.empty())
    notices.push_back(
        inputNote("replaced_values", {"--rig"}, "a later file replaces " + joinWithAnd(replaced)));
}

/// A camera that is known only by a name such as "left" may fit several topics of `other`.
void noteAmbiguous(const Rig& named, const Rig& other, Findings& notices) {
  const std::vector<std::optional<std::size_t>> matches =
      matchCameras(named.cameras, other.cameras, false);
  for (std::size_t i = 0; i < matches.size(); ++i) {
    const Camera& camera = named.cameras[i];
    const std::optional<std::size_t>& match = matches[i];
    const auto fits = [&](const Camera& candidate) {
      return matchCameras({camera}, {candidate}, false).front().has_value();
    };
    if (match && camera.topic.empty() && std::ranges::count_if(other.cameras, fits) > 1)
      notices.push_back(
          inputWarning("bound_in_order", {"--rig"},
                       fmt::format("{} fits several topics, and is taken for {}. If that is wrong, "
                                   "leave the log out and bind it to another",
                                   camera.name, excerpt(other.cameras[*match].topic))));
  }
}

/// A lens is not inherited by a camera whose images are of another size.
void noteLostLenses(const Rig& earlier, const Rig& merged, Findings& notices) {
  const std::vector<std::optional<std::size_t>> matches =
      matchCameras(earlier.cameras, merged.cameras, false);
  for (std::size_t i = 0; i < matches.size(); ++i) {
    const Camera& before = earlier.cameras[i];
    const std::optional<std::size_t>& match = matches[i];
    if (!match || !before.lens || merged.cameras[*match].lens) continue;
    notices.push_back(inputWarning(
        "left_out", {"--rig"},
        fmt::format(
            "the lens of {} is for {} x {}, and is left out, since a later file has it at {} x {}",
            before.name, before.width, before.height, merged.cameras[*match].width,
            merged.cameras[*match].height)));
  }
}

/// A calibration and a log whose cameras have nothing in common may yet be of one rig.
void noteUnmatched(const Rig& merged, Findings& notices) {
  std::vector<std::string> lenses;
  std::vector<std::string> topics;
  for (const Camera& camera : merged.cameras) {
    if (camera.lens && camera.topic.empty()) lenses.push_back(camera.name);
    if (!camera.lens && !camera.topic.empty()) topics.push_back(printable(camera.topic));
  }
  if (!lenses.empty() && !topics.empty())
    notices.push_back(
        inputWarning("unbound_camera", {"--rig"},
                     fmt::format("nothing says that {} read {}, so they are kept as different "
                                 "cameras. If they do, leave the log out and use --bind",
                                 joinWithAnd(lenses), joinWithAnd(topics))));
}

}  // namespace

std::optional<Rig> mergeRigs(std::vector<Rig> rigs, Findings& notices) {
  if (rigs.empty()) return std::nullopt;
  Rig rig = rigs.front();
  for (Rig& later : std::span(rigs).subspan(1)) {
    renameOtherCameras(rig, later, notices);
    noteReplaced(rig, later, notices);
    noteAmbiguous(rig, later, notices);
    noteAmbiguous(later, rig, notices);
    Rig merged = addTo(rig, later);
    noteLostLenses(rig, merged, notices);
    rig = std::move(merged);
  }
  if (rigs.size() > 1) noteUnmatched(rig, notices);
  return rig;
}

}  // namespace boresight
