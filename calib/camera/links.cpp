#include "calib/camera/links.h"

#include <map>

#include "calib/bundle/numbering.h"
#include "core/base/statistics.h"

namespace boresight {
namespace {

/// Two poses of the board count as different beyond this angle in radians, seen from the camera.
constexpr double kFurthestApart = 0.12;

/// A view, with the board's pose for each way in which it can be numbered.
struct Located {
  std::size_t view = 0;
  std::size_t corners = 0;
  Pose camera_from_board;
  std::vector<Numbering> numberings;
};

/// By instant and camera.
using LocatedViews = std::map<std::size_t, std::map<std::size_t, Located>>;
using SharedViews = std::vector<std::pair<Located, Located>>;

/// The pose of the second camera in the first that most views agree with, and their median distance
/// from it. In each pair the view with fewer corners is the one to be renumbered.
std::pair<Pose, double> agreeOnPose(const Board& board, SharedViews views) {
  constexpr std::size_t kMostTried = 12;
  const auto spread = [&](const Pose& first_from_second) {
    std::vector<double> distances;
    const Pose second_from_first = first_from_second.inverse();
    for (const auto& [a, b] : views) {
      distances.push_back(
          a.corners < b.corners
              ? nearestNumbering(board, a.numberings, first_from_second * b.camera_from_board)
                    .distance
              : nearestNumbering(board, b.numberings, second_from_first * a.camera_from_board)
                    .distance);
    }
    return median(distances);
  };
  std::ranges::stable_sort(views, std::greater(), [](const auto& pair) {
    return std::min(pair.first.corners, pair.second.corners);
  });
  std::pair<Pose, double> best{{}, INFINITY};
  for (const auto& [a, b] : std::span(views).first(std::min(kMostTried, views.size()))) {
    for (const auto& [placement, pose] : (a.corners < b.corners ? a : b).numberings) {
      const Pose candidate = a.corners < b.corners ? pose * b.camera_from_board.inverse()
                                                   : a.camera_from_board * pose.inverse();
      if (const double distance = spread(candidate); distance < best.second)
        best = {candidate, distance};
    }
  }
  return best;
}

/// As the second camera would have located the board in images flipped left to right.
SharedViews withSecondFlipped(const Board& board, SharedViews views) {
  // Markers keep their places, so the board is seen from behind; without them it is seen mirrored.
  const Matrix3d flip = Vector3d(-1, 1, 1).asDiagonal();
  const Matrix3d unflip = board.target().coded() ? Matrix3d(Vector3d(1, 1, -1).asDiagonal()) : flip;
  const auto flipped = [&](const Pose& pose) {
    return Pose{Quaterniond(flip * pose.rotation * unflip), flip * pose.translation};
  };
  for (auto& [a, b] : views) {
    b.camera_from_board = flipped(b.camera_from_board);
    for (auto& [placement, pose] : b.numberings) pose = flipped(pose);
  }
  return views;
}

LocatedViews locateViews(const Capture& capture, std::span<const std::optional<Bundle>> alone) {
  LocatedViews located_views;
  for (const std::optional<Bundle>& bundle : alone) {
    for (const Instant& instant :
         bundle ? std::span(bundle->instants) : std::span<const Instant>()) {
      const View& view = capture.views[instant.observations[0].view];
      const Pose& pose = instant.exposures[0].rig_from_board;
      located_views[view.instant][view.camera] = {
          instant.observations[0].view, view.detection.corners.size(), pose,
          numberingsOf(*capture.board, view.detection, pose)};
    }
  }
  return located_views;
}

/// Adds the link, if the two share any view, and returns the second's pose in the first.
Pose linkPair(const Board& board, const LocatedViews& located_views, std::size_t first,
              std::size_t second, std::vector<CameraLink>& links) {
  SharedViews views;
  for (const auto& [instant, seen] : located_views) {
    if (seen.contains(first) && seen.contains(second))
      views.emplace_back(seen.at(first), seen.at(second));
  }
  if (views.empty()) return {};
  CameraLink& link = links.emplace_back(first, second, LinkState::kTooFew, views.size());
  if (views.size() < kLeastSharedViews) return {};
  const auto [pose, spread] = agreeOnPose(board, views);
  link.state = spread < kFurthestApart ? LinkState::kLinked : LinkState::kInconsistent;
  if (spread > 0.02 && agreeOnPose(board, withSecondFlipped(board, views)).second <
                           0.3 * std::min(spread, kFurthestApart))
    link.state = LinkState::kMirrored;
  return pose;
}

/// Chains the poses along the valid links. A camera that they do not reach anchors a new group.
void placeCameras(JoinedRig& rig,
                  const std::map<std::pair<std::size_t, std::size_t>, Pose>& poses) {
  std::vector<BundleCamera>& cameras = rig.bundle.cameras;
  std::vector<CameraLink> sound = rig.links;
  std::erase_if(sound, [](const CameraLink& link) { return link.state != LinkState::kLinked; });
  rig.groups.resize(cameras.size());
  int group = -1;
  for (const LinkStep& step : walkLinks(cameras.size(), sound)) {
    if (step.link == nullptr) {
      ++group;
    } else {
      const Pose& first_from_second = poses.at({step.link->first, step.link->second});
      cameras[step.camera].rig_from_camera =
          cameras[step.from()].rig_from_camera *
          (step.forward() ? first_from_second : first_from_second.inverse());
      cameras[step.camera].anchor = false;
    }
    rig.groups[step.camera] = group;
  }
}

/// A view joins the instant of a view with more corners in its group if their poses agree.
/// Otherwise it gets an instant of its own.
void addInstants(Capture& capture, const std::map<std::size_t, Located>& seen, JoinedRig& rig) {
  std::vector<const Located*> fullest_first;
  fullest_first.reserve(seen.size());
  for (const auto& [camera, located] : seen) fullest_first.push_back(&located);
  std::ranges::stable_sort(fullest_first, std::greater(), &Located::corners);
  std::vector<Instant> instants;
  for (const Located* located : fullest_first) {
    View& view = capture.views[located->view];
    const Pose& rig_from_camera = rig.bundle.cameras[view.camera].rig_from_camera;
    Pose pose = located->camera_from_board;
    auto joined = std::ranges::find_if(instants, [&](const Instant& instant) {
      const auto [numbering, distance] =
          nearestNumbering(*capture.board, located->numberings,
                           rig_from_camera.inverse() * instant.exposures[0].rig_from_board);
      if (rig.groups[instant.observations[0].camera] != rig.groups[view.camera] ||
          distance > 2.0 * kFurthestApart)
        return false;
      view.detection = renumbered(*capture.board, view.detection, numbering->placement);
      pose = numbering->camera_from_board;
      return true;
    });
    if (joined == instants.end()) joined = instants.emplace(joined);
    joined->observations.push_back(
        {located->view, view.camera, joined->exposures.size(), view.detection.corners});
    joined->exposures.push_back({rig_from_camera * pose});
  }
  std::ranges::move(instants, std::back_inserter(rig.bundle.instants));
}

}  // namespace

std::vector<LinkStep> walkLinks(std::size_t cameras, std::span<const CameraLink> links) {
  std::vector<bool> reached(cameras, false);
  std::vector<LinkStep> steps;
  while (steps.size() < cameras) {
    LinkStep step{static_cast<std::size_t>(std::ranges::find(reached, false) - reached.begin())};
    for (const CameraLink& link : links) {
      if (reached[link.first] != reached[link.second] &&
          (step.link == nullptr || link.shared > step.link->shared))
        step = {reached[link.first] ? link.second : link.first, &link};
    }
    reached[step.camera] = true;
    steps.push_back(step);
  }
  return steps;
}

JoinedRig joinCameras(Capture& capture, std::span<const std::optional<Bundle>> alone) {
  JoinedRig rig;
  rig.bundle.board = capture.board.get();
  const auto solved = std::ranges::count_if(alone, [](const auto& one) { return one.has_value(); });
  for (const std::optional<Bundle>& bundle : alone) {
    // An unsolved camera has no observations, so its parameters are only placeholders.
    rig.bundle.cameras.push_back(
        bundle ? bundle->cameras[0]
               : BundleCamera{{LensModel::kFov, {1.0, 1.0, 0.0, 0.0, 0.0}}, Vector2d::Ones(), {}});
    if (bundle) rig.bundle.bow += bundle->bow / static_cast<double>(solved);
  }
  const LocatedViews located_views = locateViews(capture, alone);
  std::map<std::pair<std::size_t, std::size_t>, Pose> poses;
  for (std::size_t first = 0; first < alone.size(); ++first) {
    for (std::size_t second = first + 1; second < alone.size(); ++second)
      poses[{first, second}] = linkPair(*capture.board, located_views, first, second, rig.links);
  }
  placeCameras(rig, poses);
  for (const auto& [instant, seen] : located_views) addInstants(capture, seen, rig);
  return rig;
}

}  // namespace boresight
