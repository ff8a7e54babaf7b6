#include <fmt/core.h>

#include "calib/camera/figures.h"
#include "calib/camera/previews.h"
#include "calib/camera/results.h"
#include "calib/camera/tables.h"
#include "calib/target/printout.h"
#include "io/report/report.h"

namespace boresight {
namespace {

Figure pictureFigure(const Picture& picture) {
  return [picture](Canvas& canvas, const Area& area) {
    const Area place = fitInto(area, {picture.width, picture.height});
    canvas.paint(place, picture, true);
    canvas.frame(place, canvas.inks().line);
  };
}

/// The camera's view with the most corners.
std::optional<std::size_t> fullestView(const CameraCalibration& calibration, std::size_t camera) {
  std::optional<std::size_t> best;
  const auto merit = [&](std::size_t view) {
    return std::pair(overlayPair(calibration, view).has_value(),
                     calibration.views[view].corners.size());
  };
  for (std::size_t i = 0; i < calibration.views.size(); ++i) {
    if (calibration.capture.views[i].camera == camera &&
        calibration.views[i].fate == ViewFate::kUsed && (!best || merit(i) > merit(*best)))
      best = i;
  }
  return best;
}

void addPreviews(Report& report, const CameraCalibration& calibration, std::size_t view) {
  const auto name = [&](std::size_t of) {
    return calibration.cameras[calibration.capture.views[of].camera].camera.name;
  };
  std::vector<std::pair<std::string, Figure>> row;
  try {
    row.emplace_back("Undistorted", pictureFigure(undistortedView(calibration, view)));
    if (const auto pair = overlayPair(calibration, view)) {
      row.emplace_back(name(pair->second) + " in colour over " + name(pair->first),
                       pictureFigure(overlaidViews(calibration, pair->first, pair->second)));
    }
    report.figures(row, 150.0);
  } catch (const Error& error) {
    report.paragraph(std::string("There is no preview: ") + error.what());
  }
}

void addCameraPage(Report& report, const CameraCalibration& calibration, std::size_t number,
                   const Rig& previous) {
  const CameraResult& result = calibration.cameras[number];
  const Camera& camera = result.camera;
  if (!camera.lens) return;
  const auto figure = [&](auto draw) -> Figure {
    return [&calibration, number, draw](Canvas& canvas, const Area& area) {
      draw(canvas, area, calibration, number);
    };
  };
  report.heading(fmt::format("{}: {}, {} x {}", camera.name, kModalityNames[camera.modality],
                             camera.width, camera.height),
                 600.0);
  report.table(parameterTable(calibration, number, previous));
  if (const std::string choice = modelChoiceText(result); !choice.empty()) report.paragraph(choice);
  report.figures({{"Coverage", figure(drawCoverage)},
                  {"Residuals", figure(drawResiduals)},
                  {"Uncertainty", figure(drawUncertainty)}},
                 145.0);
  report.figures(
      {{"Views", [&](Canvas& canvas,
                     const Area& area) { drawViewErrors(canvas, area, calibration, number); }}},
      65.0);
  if (const std::optional<std::size_t> view = fullestView(calibration, number))
    addPreviews(report, calibration, *view);
}

}  // namespace

std::string cameraReport(const CameraCalibration& calibration, const Rig& previous) {
  const Capture& capture = calibration.capture;
  Report report("Camera calibration");
  introduce(report, sourceText(capture.log->index()), calibration.findings);
  report.heading("Cameras");
  report.table(summaryTable(calibration));
  report.paragraph(
      fmt::format("RMS is the distance of the kept corners from the model; held out, the same for "
                  "each view when it is "
                  "left out of the fit. Projection is the median of the uncertainty map. "
                  "Deviations are {:.1f} times those of "
                  "independent corners, by how far single views pull the result; they do not cover "
                  "a board of the wrong size. "
                  "The board is bowed by {:.2f} mm.",
                  calibration.inflation, 1e3 * calibration.bow.cwiseAbs().maxCoeff()));
  std::vector<std::pair<std::string, Figure>> row{
      {capture.board->target().title(), pictureFigure(pictureOf(*capture.board, 500))}};
  if (calibration.cameras.size() > 1) {
    row.emplace_back("Shared views", [&](Canvas& canvas, const Area& area) {
      drawLinks(canvas, area, calibration);
    });
  }
  report.figures(row, 170.0);
  for (std::size_t i = 0; i < calibration.cameras.size(); ++i)
    addCameraPage(report, calibration, i, previous);
  return report.finish();
}

}  // namespace boresight
