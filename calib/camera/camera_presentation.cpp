#include "calib/camera/camera_presentation.h"

#include <fmt/core.h>

#include "calib/camera/apply.h"
#include "calib/camera/figures.h"
#include "calib/camera/previews.h"
#include "calib/camera/tables.h"
#include "calib/target/printout.h"

namespace boresight {

namespace {

/// Figures are drawn later, and so keep the calibration alive.
using SharedCalibration = std::shared_ptr<const CameraCalibration>;

/// The picture is made only when it is drawn, since that may read the log.
Figure pictureFigure(std::function<Picture()> make) {
  return [make = std::move(make)](Canvas& canvas, const Area& area) {
    try {
      const Picture picture = make();
      const Area place = fitInto(area, {picture.width, picture.height});
      canvas.paint(place, picture, true);
      canvas.frame(place, canvas.inks().line);
    } catch (const Error& error) {
      canvas.write(
          area.center(),
          canvas.elided(std::string("There is no preview: ") + error.what(), area.sizes().x()),
          Align::kCentre, canvas.inks().muted);
    }
  };
}

/// The camera's view with the most corners.
std::optional<std::size_t> fullestView(const CameraCalibration& calibration, std::size_t camera) {
  std::optional<std::size_t> best;
  const auto rank = [&](std::size_t view) {
    return std::pair(overlayPair(calibration, view).has_value(),
                     calibration.views[view].corners.size());
  };
  for (std::size_t i = 0; i < calibration.views.size(); ++i) {
    if (calibration.capture.views[i].camera == camera &&
        calibration.views[i].fate == ViewFate::kUsed && (!best || rank(i) > rank(*best)))
      best = i;
  }
  return best;
}

FigureRow previewRow(const SharedCalibration& calibration, std::size_t view) {
  const auto name = [&](std::size_t of) {
    return calibration->cameras[calibration->capture.views[of].camera].camera.name;
  };
  FigureRow row{
      {{"Undistorted", pictureFigure([=] { return undistortedView(*calibration, view); })}}, 150.0};
  if (const auto pair = overlayPair(*calibration, view)) {
    row.figures.emplace_back(name(pair->second) + " in colour over " + name(pair->first),
                             pictureFigure([calibration, views = *pair] {
                               return overlaidViews(*calibration, views.first, views.second);
                             }));
  }
  return row;
}

ResultSection cameraSection(const SharedCalibration& calibration, std::size_t number,
                            const Rig& previous) {
  const CameraResult& result = calibration->cameras[number];
  const Camera& camera = result.camera;
  const auto figure = [&](auto draw) -> Figure {
    return [calibration, number, draw](Canvas& canvas, const Area& area) {
      draw(canvas, area, *calibration, number);
    };
  };
  ResultSection section{fmt::format("{}: {}, {} x {}", camera.name, kModalityNames[camera.modality],
                                    camera.width, camera.height),
                        {parameterTable(*calibration, number, previous)}};
  section.starts_page = true;
  if (const std::string choice = modelChoiceText(result); !choice.empty())
    section.notes.push_back(choice);
  section.figures.push_back({{{"Coverage", figure(drawCoverage)},
                              {"Residuals", figure(drawResiduals)},
                              {"Uncertainty", figure(drawUncertainty)}},
                             145.0});
  const Figure view_errors = [calibration, number](Canvas& canvas, const Area& area) {
    drawViewErrors(canvas, area, *calibration, number);
  };
  section.figures.push_back({{{"Views", view_errors}}, 65.0});
  if (const std::optional<std::size_t> view = fullestView(*calibration, number))
    section.figures.push_back(previewRow(calibration, *view));
  return section;
}

ResultSection overviewSection(const SharedCalibration& calibration) {
  ResultSection section{"Cameras", {summaryTable(*calibration)}};
  section.notes.push_back(fmt::format(
      "RMS is the distance of the kept corners from the model; held out, the same for each view "
      "when it is left out of the fit. Projection is the median of the uncertainty map. Deviations "
      "are {:.1f} times those of independent corners, by how far single views pull the result; "
      "they do not cover a board of the wrong size. The board is bowed by {:.2f} mm.",
      calibration->inflation, 1e3 * calibration->bow.cwiseAbs().maxCoeff()));
  const std::shared_ptr<const Board> board = calibration->capture.board;
  FigureRow row{
      {{board->target().title(), pictureFigure([board] { return pictureOf(*board, 500); })}},
      170.0};
  if (calibration->cameras.size() > 1) {
    row.figures.emplace_back("Shared views", [calibration](Canvas& canvas, const Area& area) {
      drawLinks(canvas, area, *calibration);
    });
  }
  section.figures.push_back(std::move(row));
  return section;
}

}  // namespace

Presentation presentCameras(CameraCalibration solved, const Rig& previous) {
  const auto calibration = std::make_shared<const CameraCalibration>(std::move(solved));
  Presentation result{"Camera calibration",
                      sourceText(calibration->capture.log->index()),
                      calibration->findings,
                      {overviewSection(calibration)},
                      cameraSummary(*calibration)};
  result.cameras = calibration;
  for (std::size_t i = 0; i < calibration->cameras.size(); ++i) {
    if (calibration->cameras[i].camera.lens)
      result.sections.push_back(cameraSection(calibration, i, previous));
  }
  if (calibration->verdict() != Verdict::kFailed)
    result.apply = [calibration](const Rig& rig) { return applyCalibration(rig, *calibration); };
  return result;
}

}  // namespace boresight
