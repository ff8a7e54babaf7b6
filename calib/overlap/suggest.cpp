#include "calib/overlap/suggest.h"

#include <algorithm>

#include <opencv2/calib3d.hpp>
#include <opencv2/features2d.hpp>

#include "core/base/statistics.h"

namespace boresight {
namespace {

constexpr std::size_t kFramesUsed = 5;
constexpr int kOrbFeatures = 2000;
constexpr float kDescriptorRatio = 0.75F;
constexpr int kFewestInliers = 8;  // Required in most of the frames.
/// The RANSAC threshold, as a fraction of the image's width. It is wide because one homography must
/// absorb the parallax and the lenses' distortion.
constexpr double kHomographyTolerance = 0.02;

struct Features {
  std::vector<cv::KeyPoint> points;
  cv::Mat descriptors;
};

Features describe(const Image& image) {
  const GreyRange range = greyRange(image);
  const double gain = 255.0 / (range.white - range.black);
  cv::Mat grey;
  cv::Mat(image.pixels).reshape(1, image.height).convertTo(grey, CV_8U, gain, -gain * range.black);
  Features features;
  cv::ORB::create(kOrbFeatures, 1.2F, 6, 16, 0, 2, cv::ORB::HARRIS_SCORE, 31, 10)
      ->detectAndCompute(grey, cv::noArray(), features.points, features.descriptors);
  return features;
}

/// The box of the overlap. It extends beyond the matches, over textureless parts too, as far as the
/// homography maps into the other image.
Box sharedBox(const Camera& camera, const Camera& other, cv::Matx33d other_from_camera,
              const std::vector<cv::Point2f>& inliers) {
  constexpr int kStep = 4;
  Box box;
  for (const cv::Point2f& point : inliers)
    box = box.united({static_cast<int>(point.x), static_cast<int>(point.y), 1, 1});
  // A homography's sign is arbitrary. Choose that which puts the matches in front of the camera.
  if ((other_from_camera * cv::Vec3d(inliers[0].x, inliers[0].y, 1.0))[2] < 0.0)
    other_from_camera *= -1.0;
  for (int y = 0; y < camera.height; y += kStep) {
    for (int x = 0; x < camera.width; x += kStep) {
      const cv::Vec3d seen = other_from_camera * cv::Vec3d(x + 0.5 * kStep, y + 0.5 * kStep, 1.0);
      if (seen[2] > 0.0 && other.imageBox().contains(seen[0] / seen[2], seen[1] / seen[2]))
        box = box.united({x, y, kStep, kStep});
    }
  }
  return box.intersected(camera.imageBox());
}

/// The features of each camera in each of a few frames, described when first needed.
class FrameFeatures {
 public:
  FrameFeatures(const Playback& playback, const Camera& camera) {
    const std::optional<std::size_t> number = playback.rig().findCamera(camera.name);
    Findings ignored;
    for (std::size_t i = 0; i < kFramesUsed; ++i) {
      const std::size_t middle = (2 * i + 1) * playback.frameCount() / (2 * kFramesUsed);
      const std::optional<std::size_t> frame =
          number ? playback.lastFrameWith(*number, middle) : std::nullopt;
      const StampedImage taken =
          frame ? playback.readImage(*frame, *number, ignored) : StampedImage{};
      frames_.push_back(taken.image ? describe(*taken.image) : Features{});
    }
  }

  /// Appends the matches that pass Lowe's ratio test, and the frame of each.
  void match(const FrameFeatures& other, std::vector<cv::Point2f>& here,
             std::vector<cv::Point2f>& there, std::vector<std::size_t>& frames) const {
    for (std::size_t i = 0; i < frames_.size(); ++i) {
      if (frames_[i].points.empty() || other.frames_[i].points.size() < 2) continue;
      std::vector<std::vector<cv::DMatch>> nearest;
      cv::BFMatcher(cv::NORM_HAMMING)
          .knnMatch(frames_[i].descriptors, other.frames_[i].descriptors, nearest, 2);
      for (const std::vector<cv::DMatch>& two : nearest) {
        if (two[0].distance >= kDescriptorRatio * two[1].distance) continue;
        frames.push_back(i);
        here.push_back(frames_[i].points[two[0].queryIdx].pt);
        there.push_back(other.frames_[i].points[two[0].trainIdx].pt);
      }
    }
  }

 private:
  std::vector<Features> frames_;
};

/// The rig is rigid, so true matches of all frames fit one mapping. A pattern that repeats in
/// the scene may fit one too, but only in a frame or two.
OverlapCandidate matchOverlap(const Camera& parent, const FrameFeatures& in_parent,
                              const Camera& child, const FrameFeatures& in_child) {
  std::vector<cv::Point2f> here;
  std::vector<cv::Point2f> there;
  std::vector<std::size_t> frames;
  in_parent.match(in_child, here, there, frames);
  if (std::ssize(here) < kFewestInliers) return {};
  std::vector<std::uint8_t> fits;
  const cv::Mat homography =
      cv::findHomography(here, there, cv::RANSAC, kHomographyTolerance * child.width, fits);
  std::size_t kept = 0;
  std::array<int, kFramesUsed> per_frame{};
  for (std::size_t i = 0; i < fits.size(); ++i) {
    if (fits[i] == 0) continue;
    ++per_frame.at(frames[i]);
    here[kept] = here[i];
    there[kept++] = there[i];
  }
  if (homography.empty() || kept < here.size() / 4 ||
      median(std::vector(per_frame.begin(), per_frame.end())) < kFewestInliers)
    return {};
  here.resize(kept);
  there.resize(kept);
  const cv::Matx33d child_from_parent = homography;
  const Overlap link{parent.name, child.name, sharedBox(parent, child, child_from_parent, here),
                     sharedBox(child, parent, child_from_parent.inv(), there)};
  const auto share = [](const Box& box, const Camera& camera) {
    return 1.0 * box.width * box.height / camera.width / camera.height;
  };
  return {link, std::sqrt(share(link.parent_box, parent) * share(link.child_box, child))};
}

}  // namespace

std::vector<Overlap> suggestOverlaps(const Rig& rig, const DepthRange& depths,
                                     const Playback* playback) {
  std::vector<FrameFeatures> features;
  if (const auto unknown =
          std::ranges::find_if(rig.cameras, [](const Camera& camera) { return !camera.lens; });
      unknown != rig.cameras.end()) {
    if (playback == nullptr) {
      throw Error({}, unknown->name + " is not calibrated, so its overlaps must come from images",
                  "Give a log of this rig, or a lens for that camera");
    }
    for (const Camera& camera : rig.cameras) features.emplace_back(*playback, camera);
  }
  std::vector<OverlapCandidate> candidates;
  for (std::size_t a = 0; a < rig.cameras.size(); ++a) {
    for (std::size_t b = a + 1; b < rig.cameras.size(); ++b) {
      const Camera& first = rig.cameras[a];
      const Camera& second = rig.cameras[b];
      if (first.modality != second.modality) continue;
      candidates.push_back(first.lens && second.lens
                               ? computeOverlap(first, second, depths)
                               : matchOverlap(first, features[a], second, features[b]));
    }
  }
  return chooseForest(rig, candidates);
}

}  // namespace boresight
