#pragma once

#include <optional>

#include "calib/bundle/bundle.h"
#include "calib/camera/capture.h"

namespace boresight {

/// With fewer, the views could agree on a wrong orientation of a symmetric board.
inline constexpr std::size_t kLeastSharedViews = 3;

enum class LinkState : std::uint8_t {
  kLinked,
  kTooFew,
  kInconsistent,  ///< No single pose between the cameras fits their views.
  kMirrored,      ///< A pose would fit if one camera's images were flipped.
};
inline constexpr EnumNames<LinkState, 4> kLinkStateNames{
    {"linked", "too_few_views", "inconsistent", "mirrored"}};

/// Two cameras that saw the board at the same instants.
struct CameraLink {
  std::size_t first = 0;
  std::size_t second = 0;
  LinkState state = LinkState::kTooFew;
  std::size_t shared = 0;    ///< The number of such instants.
  std::size_t together = 0;  ///< How many of them fit a single pose of the board.
  /// For each instant, how far the board is in the second image from where the first predicts it.
  std::vector<double> disagreement_px = {};

  [[nodiscard]] bool outOfStep() const {
    return state == LinkState::kLinked && !disagreement_px.empty() &&
           2 * together <= disagreement_px.size();
  }
};

/// One step of a walk over the links that reaches every camera once.
struct LinkStep {
  std::size_t camera = 0;
  /// It leads to `camera` from one that was reached before. Null if `camera` begins a new group.
  const CameraLink* link = nullptr;

  [[nodiscard]] bool forward() const { return link->second == camera; }
  [[nodiscard]] std::size_t from() const { return forward() ? link->first : link->second; }
};

/// Prim's algorithm for the spanning forest with the most shared views. The steps point into
/// `links`.
[[nodiscard]] std::vector<LinkStep> walkLinks(std::size_t cameras,
                                              std::span<const CameraLink> links);

struct JoinedRig {
  Bundle bundle;
  std::vector<CameraLink> links;
  std::vector<int> groups;  ///< Each camera's group, counted from zero.
};

/// Places the cameras against each other from their own calibrations, given in their order, and
/// renumbers the capture's views of a board without markers so that all cameras agree. Each
/// observation gets an exposure of its own.
[[nodiscard]] JoinedRig joinCameras(Capture& capture, std::span<const std::optional<Bundle>> alone);

}  // namespace boresight
