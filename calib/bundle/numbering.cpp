#include "calib/bundle/numbering.h"

#include <algorithm>

#include "calib/bundle/board_pose.h"

namespace boresight {

namespace {

double poseDistance(const Board& board, const Pose& a, const Pose& b) {
  const double size = board.halfSize().norm();
  const Vector6d step = stepBetween(a, b);
  // Only the translation is divided by the distance: a wrong rotation counts equally at any range.
  return step.tail<3>().norm() / std::max(a.translation.norm(), size) +
         0.25 * step.head<3>().norm();
}

}  // namespace

std::vector<Numbering> numberingsOf(const Board& board, const Detection& detection,
                                    const Pose& camera_from_board) {
  std::vector<Numbering> numberings;
  for (const Placement& placement : placementsOf(board, detection))
    numberings.push_back({placement, camera_from_board * newFromOld(board, placement).inverse()});
  return numberings;
}

NearestNumbering nearestNumbering(const Board& board, std::span<const Numbering> numberings,
                                  const Pose& expected) {
  const auto distance = [&](const Numbering& numbering) {
    return poseDistance(board, numbering.camera_from_board, expected);
  };
  const Numbering& best = *std::ranges::min_element(numberings, {}, distance);
  return {&best, distance(best)};
}

}  // namespace boresight
