#include "calib/camera/second_look.h"

#include "calib/camera/image_visit.h"
#include "calib/target/detector.h"

namespace boresight {
namespace {

struct Expectation {
  Pose camera_from_board;
  Detection like;
};

/// The pose that another camera of the group gives at the same instant, and the look of the board
/// in this camera's nearest view.
std::optional<Expectation> expectFromOthers(const CameraCalibration& first, const View& view) {
  const std::vector<View>& views = first.capture.views;
  const Camera& camera = first.cameras[view.camera].camera;
  std::optional<std::size_t> partner;
  std::optional<std::size_t> nearest;
  const auto distance = [&](std::size_t i) {
    return std::max(views[i].instant, view.instant) - std::min(views[i].instant, view.instant);
  };
  for (std::size_t i = 0; i < views.size(); ++i) {
    if (first.views[i].fate != ViewFate::kUsed) continue;
    if (distance(i) == 0 && first.cameras[views[i].camera].camera.group == camera.group)
      partner = i;
    if (views[i].camera == view.camera && (!nearest || distance(i) < distance(*nearest)))
      nearest = i;
  }
  if (!partner || !nearest) return std::nullopt;
  Expectation expected{camera.body_from_camera.inverse() *
                           first.cameras[views[*partner].camera].camera.body_from_camera *
                           first.views[*partner].camera_from_board,
                       views[*nearest].detection};
  // Skip a board that would be seen from its other side, where it may have no pattern.
  const auto front = [](const Pose& pose) { return pose.inverse().translation.z() > 0.0; };
  if (front(expected.camera_from_board) != front(first.views[*nearest].camera_from_board))
    return std::nullopt;
  return expected;
}

Detection unlessFewer(const Detection& closer, const Detection& first) {
  return 4 * closer.corners.size() >= 3 * first.corners.size() ? closer : first;
}

Detection lookAt(const CameraCalibration& first, std::size_t number, const Detector& detector,
                 const Image& image, const Expectation& expected) {
  const Board& board = *first.capture.board;
  const View& view = first.capture.views[number];
  const Lens& lens = first.cameras[view.camera].camera.lens.value();
  BoardShape shape;
  shape << first.bow, first.cameras[view.camera].growth;
  const auto find = [&](const Pose& pose, const Detection& like) {
    return detector.findPredicted(image, predictionOf(board, shape, lens, pose), like);
  };
  Detection found = find(expected.camera_from_board, expected.like);
  if (first.views[number].fate == ViewFate::kUsed) return unlessFewer(found, view.detection);
  // Without markers, the expected polarity depends on the numbering, so try the opposite too.
  if (Detection inverse = expected.like; found.corners.empty() && !board.target().coded()) {
    inverse.polarity = -inverse.polarity;
    found = find(expected.camera_from_board, inverse);
  }
  if (found.corners.size() < leastCorners(board)) return view.detection;
  // The pose from another camera is too rough to unwarp with, so refine it and search again.
  const BoardPose own = refineBoardPose(board, shape, {lens.model(), lens.parameters()},
                                        found.corners, expected.camera_from_board);
  found = find(own.camera_from_board, found);
  return found.corners.size() < leastCorners(board) ? view.detection : found;
}

}  // namespace

BoardPrediction predictionOf(const Board& board, const BoardShape& shape, const Lens& lens,
                             const Pose& camera_from_board) {
  return [&board, &lens, shape, camera_from_board](const BoardPoint& point, const Vector2d& at) {
    return lens.project(camera_from_board * (Vector3d(at.x(), at.y(), 0.0) +
                                             placeByShape(board, at, point.spread) * shape));
  };
}

Detection lookCloser(const Detector& detector, const Board& board, const Lens& lens,
                     const Image& image, const Detection& found) {
  const BoardPose pose = locateBoard(board, BoardShape::Zero(), lens, found.corners);
  if (!std::isfinite(pose.error_px)) return found;
  return unlessFewer(
      detector.findPredicted(
          image, predictionOf(board, BoardShape::Zero(), lens, pose.camera_from_board), found),
      found);
}

Capture lookAgain(const CameraCalibration& first, const Executor& executor,
                  const Progress& progress) {
  Capture capture = first.capture;
  const Detector detector(*capture.board);
  std::vector<std::size_t> numbers;
  std::vector<Expectation> expectations;
  for (std::size_t i = 0; i < capture.views.size(); ++i) {
    const View& view = capture.views[i];
    if (!first.cameras[view.camera].camera.lens || view.excluded) continue;
    const std::optional<Expectation> expected =
        first.views[i].fate == ViewFate::kUsed
            ? Expectation{first.views[i].camera_from_board, view.detection}
            : expectFromOthers(first, view);
    if (!expected) continue;
    numbers.push_back(i);
    expectations.push_back(*expected);
  }
  visitImages(first.capture, numbers, executor,
              {.work =
                   [&](std::size_t i, const Image& image) {
                     capture.views[numbers[i]].detection =
                         lookAt(first, numbers[i], detector, image, expectations[i]);
                   },
               .progress = [&](double share) { progress("Looking for missed corners", share); }});
  return capture;
}

}  // namespace boresight
