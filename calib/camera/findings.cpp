#include "calib/camera/findings.h"

#include <map>

#include <fmt/format.h>

#include "calib/camera/lens_change.h"
#include "core/base/statistics.h"

namespace boresight {
namespace {

constexpr std::size_t kAmpleViews = 10;

constexpr Limits kErrorPx{0.7, 2.5};
constexpr Limits kOutlierShare{0.05, 0.25};
constexpr Limits kFocalShare{0.005, 0.05};
constexpr Limits kProjectionPx{1.0, 10.0};
constexpr Limits kPoseTurnDeg{0.2, 5.0};
constexpr Limits kMarkerShare{0.02, 0.2};

class CameraJudge {
 public:
  CameraJudge(const CameraCalibration& calibration, std::size_t number, Findings& findings)
      : calibration_(&calibration),
        number_(number),
        result_(&calibration.cameras[number]),
        name_(result_->camera.name),
        unit_px_(pixelUnit(result_->camera)),
        findings_(&findings) {}

  void judge() {
    if (!judgeViews() || !judgeTilt()) return;
    judgeFit();
    judgePrecision(judgeCoverage());
    const std::optional<Camera>& known = calibration_->capture.cameras[number_].known;
    if (const auto change = known ? lensChange(*result_, *known) : std::nullopt;
        change && change->rms_px > 0.5 * unit_px_) {
      add(Severity::kNote, "lens_changed",
          fmt::format("The lens of {} is {:.1f} px from the rig's. If the rig was calibrated "
                      "against the IMU, do that again.",
                      name_, change->rms_px));
    }
  }

 private:
  void add(Severity severity, const char* kind, const std::string& message) {
    findings_->push_back({severity, kind, message});
  }

  [[nodiscard]] std::vector<std::size_t> viewsOf(ViewFate fate) const {
    std::vector<std::size_t> views;
    for (std::size_t i = 0; i < calibration_->views.size(); ++i) {
      if (calibration_->capture.views[i].camera == number_ && calibration_->views[i].fate == fate)
        views.push_back(i);
    }
    return views;
  }

  bool judgeViews() {
    const Capture& capture = calibration_->capture;
    const std::vector<std::size_t> rejected = viewsOf(ViewFate::kRejected);
    const std::size_t usable = result_->views + rejected.size();
    if (capture.cameras[number_].found == 0 && usable == 0) {
      add(Severity::kError, "no_board",
          fmt::format(
              "No {} was found in the {} images of {}. Check the target's type and counts, and "
              "that it is sharp and fills a good part of the image{}.",
              capture.board->target().title(), capture.cameras[number_].searched, name_,
              capture.cameras.size() > 1 ? "; or leave that camera out" : ""));
    } else if (usable < kLeastViews) {
      add(Severity::kError, "few_views",
          fmt::format(
              "{} has only {} view{} of the target. Record {} or more, with the board tilted "
              "and moved about.",
              name_, usable, usable == 1 ? "" : "s", 2 * kAmpleViews));
    } else if (!result_->camera.lens) {
      add(Severity::kError, "no_fit",
          fmt::format(
              "No {}lens fits the views of {}. {}Check the target's sizes.",
              result_->models.size() == 1 ? kLensModelNames[result_->models[0].model] + " " : "",
              name_, result_->models.size() == 1 ? "Try the model auto. " : ""));
    }
    if (!result_->camera.lens) return false;
    if (result_->views < kAmpleViews) {
      add(result_->views < kLeastViews ? Severity::kError : Severity::kWarning, "few_views",
          fmt::format("{} has only {} views that fit. Record {} or more.", name_, result_->views,
                      2 * kAmpleViews));
    }
    if (rejected.empty()) return true;
    std::vector<std::string> names;
    for (const std::size_t view :
         std::span(rejected).first(std::min<std::size_t>(rejected.size(), 3)))
      names.push_back(std::filesystem::path(capture.nameOf(capture.views[view])).filename());
    if (rejected.size() > names.size()) names.emplace_back("and others");
    add(5 * rejected.size() > usable ? Severity::kWarning : Severity::kNote, "rejected_views",
        fmt::format(
            "{} of the {} views of {} did not fit and {} left out ({}). Look for motion blur, "
            "a bent board or a change of focus.",
            rejected.size(), usable, name_, rejected.size() == 1 ? "was" : "were",
            fmt::join(names, "; ")));
    return true;
  }

  /// Views of parallel boards cannot separate the focal length from the distance.
  bool judgeTilt() {
    std::vector<Vector3d> normals;
    for (const std::size_t view : viewsOf(ViewFate::kUsed))
      normals.push_back(calibration_->views[view].camera_from_board.rotation * Vector3d::UnitZ());
    double widest = 0.0;
    for (const Vector3d& a : normals) {
      for (const Vector3d& b : normals)
        widest = std::max(widest, std::acos(std::min(std::abs(a.dot(b)), 1.0)));
    }
    const Severity severity = Limits{-20.0, -8.0}.judge(-widest / kDegree);
    addUnlessNote(
        *findings_, severity, "little_tilt",
        fmt::format(
            "In the views of {} the board's tilt changes by only {:.0f} degrees, too little "
            "to tell the focal length. Tilt it by 30 to 45 degrees to every side.",
            name_, widest / kDegree));
    return severity != Severity::kError;
  }

  void judgeFit() {
    const std::string advice = fmt::format(
        "{}heck the target's sizes, that the board is stiff and that the images are sharp.",
        result_->models.size() == 1 ? "Try the model auto, and c" : "C");
    addUnlessNote(*findings_, kErrorPx.judge(result_->rms_px / unit_px_), "large_error",
                  fmt::format("The corners of {} lie {:.2f} px from the model. {}", name_,
                              result_->rms_px, advice));
    const double share = static_cast<double>(result_->outliers) /
                         static_cast<double>(result_->outliers + result_->corners);
    addUnlessNote(*findings_, kOutlierShare.judge(share), "many_outliers",
                  fmt::format("{:.0f}% of the corners of {} were rejected. {}", 100.0 * share,
                              name_, advice));
    if (!(result_->held_out_px < 1.5 * result_->rms_px + 0.1 * unit_px_)) {
      add(Severity::kWarning, "overfit",
          fmt::format("{} fits its views to {:.2f} px, but one that is left out only to {:.2f} px. "
                      "Record more views, or choose a simpler model.",
                      name_, result_->rms_px, result_->held_out_px));
    }
  }

  /// Returns whether every ninth of the image has corners.
  bool judgeCoverage() {
    constexpr std::array kParts{"upper left", "top",        "upper right", "left",       "centre",
                                "right",      "lower left", "bottom",      "lower right"};
    const Eigen::ArrayXXd& coverage = result_->coverage;
    std::array<double, kParts.size()> counts{};
    for (Eigen::Index i = 0; i < coverage.size(); ++i) {
      counts.at(3 * (i % coverage.rows()) / coverage.rows() +
                3 * (3 * (i / coverage.rows()) / coverage.cols())) += coverage(i);
    }
    std::vector<std::string> bare;
    for (std::size_t i = 0; i < kParts.size(); ++i) {
      if (counts[i] == 0.0) bare.emplace_back(kParts[i]);
    }
    if (!bare.empty()) {
      add(Severity::kWarning, "coverage",
          fmt::format("There are no corners in the {} of {}. Record the board there.",
                      joinNames(bare), name_));
    }
    // A fisheye's image circle may end inside the frame, so only narrower lenses are reported.
    const double invalid = result_->uncertainty_px.isNaN().cast<double>().mean();
    if (invalid > 0.02 && result_->camera.lens->validAngle() < 85.0 * kDegree) {
      add(Severity::kWarning, "invalid_edge",
          fmt::format(
              "The {} model of {} is not valid in the outer {:.0f}% of the image. Record the "
              "board in the image's corners, or choose another model.",
              kLensModelNames[result_->camera.lens->model()], name_, 100.0 * invalid));
    }
    return bare.empty();
  }

  void judgePrecision(bool covered) {
    const double focal = result_->focal_share;
    addUnlessNote(
        *findings_, kFocalShare.judge(focal), "focal_length",
        fmt::format(
            "The focal length of {} is known only to {:.1f}%. Add views with the board close "
            "and strongly tilted.",
            name_, 100.0 * focal));
    const double most_px = result_->uncertaintyQuantile(0.75);
    // Poor coverage has already been reported, so do not warn twice. The calibration fails only if
    // even the best-known quarter of the image is too uncertain.
    Severity severity =
        covered && most_px > kProjectionPx.good * unit_px_ ? Severity::kWarning : Severity::kNote;
    if (!(result_->uncertaintyQuantile(0.25) < kProjectionPx.usable * unit_px_))
      severity = Severity::kError;
    addUnlessNote(
        *findings_, severity, "projection",
        fmt::format(
            "In a quarter of the image of {} projection is uncertain by {:.1f} px or more. Add "
            "views near the image's edges and corners.",
            name_, most_px));
    const double turn_deg = result_->pose_deviations.head<3>().norm() / kDegree;
    addUnlessNote(
        *findings_, kPoseTurnDeg.judge(turn_deg), "pose",
        fmt::format(
            "The pose of {} is known only to {:.2f} degrees and {:.1f} mm. Add views, near and "
            "far, in which other cameras see the board too.",
            name_, turn_deg, 1e3 * result_->pose_deviations.tail<3>().norm()));
  }

  const CameraCalibration* calibration_;
  std::size_t number_;
  const CameraResult* result_;
  std::string name_;
  double unit_px_;
  Findings* findings_;
};

void judgeLink(const CameraCalibration& calibration, const CameraLink& link, Findings& findings) {
  const std::string pair = calibration.cameras[link.first].camera.name + " and " +
                           calibration.cameras[link.second].camera.name;
  if (link.state == LinkState::kMirrored) {
    findings.push_back(
        {Severity::kWarning, "mirrored_camera",
         fmt::format("The images of {} are mirror images of each other, so no pose joins "
                     "the two. Turn off the flip in one camera and record again.",
                     pair)});
  } else if (link.state == LinkState::kInconsistent) {
    findings.push_back(
        {Severity::kWarning, "inconsistent_pair",
         fmt::format("The {} pairs of views of {} fit no one pose. Check that images of "
                     "one name or time were taken together, and that the rig is stiff.",
                     link.shared, pair)});
  } else if (link.state == LinkState::kLinked && !link.outOfStep() &&
             link.together < link.disagreement_px.size()) {
    findings.push_back(
        {Severity::kNote, "some_not_simultaneous",
         fmt::format("{} of the {} pairs of views of {} were not exposed together, and "
                     "count for the lenses only.",
                     link.disagreement_px.size() - link.together, link.shared, pair)});
  }
}

void judgeTiming(const CameraCalibration& calibration, Findings& findings) {
  std::vector<std::string> pairs;
  for (const CameraLink& link : calibration.links) {
    if (!link.outOfStep()) continue;
    pairs.push_back(
        fmt::format("{} and {} by {:.1f} to {:.1f} px", calibration.cameras[link.first].camera.name,
                    calibration.cameras[link.second].camera.name,
                    quantile(link.disagreement_px, 0.05), quantile(link.disagreement_px, 0.95)));
  }
  if (pairs.empty()) return;
  findings.push_back(
      {Severity::kWarning, "not_simultaneous",
       fmt::format("Pairs of views disagree as if they were not exposed together: {}. The lenses "
                   "do not suffer, but the poses between the cameras do. Trigger the cameras "
                   "together, or hold rig and board still for each view. If their stamps differ by "
                   "over 0.2 s, give a camera its time offset, which the IMU step finds, and "
                   "calibrate again.",
                   joinNames(pairs))});
}

void judgeGroups(const CameraCalibration& calibration, Findings& findings) {
  std::map<int, std::vector<std::string>> groups;
  for (const CameraResult& result : calibration.cameras) {
    if (result.camera.lens) groups[result.camera.group].push_back(result.camera.name);
  }
  if (groups.size() < 2) return;
  std::vector<std::string> lists;
  lists.reserve(groups.size());
  for (const auto& [group, names] : groups) lists.push_back(fmt::format("[{}]", joinNames(names)));
  findings.push_back(
      {Severity::kWarning, "unlinked",
       fmt::format(
           "No views join the groups {}, so the poses between them are not measured. Record "
           "at least {} views, better {}, that a camera of each group sees at once, or leave it to "
           "the IMU step, which needs none.",
           joinNames(lists), kLeastSharedViews, kAmpleViews)});
}

void judgeBoard(const CameraCalibration& calibration, Findings& findings) {
  const Board& board = *calibration.capture.board;
  const Target& target = board.target();
  // Blur and bloom move the corner of a lone marker, but not that of an AprilGrid's tag.
  const double larger = std::ranges::min(calibration.cameras, {}, [](const CameraResult& camera) {
                          return camera.camera.lens ? std::abs(camera.growth) : INFINITY;
                        }).growth;
  const Severity severity =
      kMarkerShare.judge(std::abs(larger) / (target.type == TargetType::kAprilgrid ? 1.0 : 2.0));
  if (severity != Severity::kNote) {
    findings.push_back(
        {severity, "other_target",
         fmt::format(
             "The gaps between the markers measure {:.3f} of their side, not the stated {:.3f}, "
             "so the distances between cameras may be off. Measure the target again.",
             board.pitch() / (target.marker_m * (1.0 + larger)) - 1.0,
             board.pitch() / target.marker_m - 1.0)});
  }
  const double bow = calibration.bow.cwiseAbs().maxCoeff();
  if (bow > 0.01 * board.halfSize().norm() + 3.0 * calibration.bow_deviation.maxCoeff()) {
    findings.push_back(
        {Severity::kNote, "bow",
         fmt::format("The board is bowed by {:.1f} mm. That is allowed for, as long as it "
                     "does not change from view to view.",
                     1e3 * bow)});
  }
}

}  // namespace

Findings judgeCalibration(const CameraCalibration& calibration) {
  Findings findings = calibration.capture.findings;
  // Findings that merely follow from a wrong target would distract from the cause.
  if (verdictOf(findings) != Verdict::kFailed) {
    for (std::size_t i = 0; i < calibration.cameras.size(); ++i) {
      const std::size_t first = findings.size();
      CameraJudge(calibration, i, findings).judge();
      attributeToCamera(findings, first, calibration.cameras[i].camera.name);
    }
    for (const CameraLink& link : calibration.links) judgeLink(calibration, link, findings);
    judgeTiming(calibration, findings);
    judgeGroups(calibration, findings);
    judgeBoard(calibration, findings);
  }
  sortWorstFirst(findings);
  return findings;
}

}  // namespace boresight
