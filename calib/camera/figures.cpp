#include "calib/camera/figures.h"

#include <fmt/core.h>

namespace boresight {
namespace {

/// Where the camera's image goes, leaving two lines below it.
Area imageArea(const Canvas& canvas, Area area, const Camera& camera) {
  area.max().y() -= 2.4 * canvas.lineHeight();
  return fitInto(area, {camera.width, camera.height});
}

Vector2d below(const Canvas& canvas, const Area& image, double across, double lines) {
  return {image.min().x() + across * image.sizes().x(),
          image.max().y() + lines * canvas.lineHeight()};
}

/// Draws a heat map of values from 0 to 1 (NaN for none), and its labelled colour scale.
void drawMap(Canvas& canvas, const Area& image, const Eigen::ArrayXXd& shares,
             const std::array<std::string, 3>& labels) {
  const Inks inks = canvas.inks();
  Picture picture{static_cast<int>(shares.rows()), static_cast<int>(shares.cols()), {}};
  for (const double share : shares.reshaped())
    picture.pixels.push_back(std::isnan(share) ? inks.line : heatColour(share));
  canvas.paint(image, picture, false);
  constexpr int kSteps = 64;
  Picture scale{kSteps, 1, {}};
  for (int i = 0; i < kSteps; ++i) scale.pixels.push_back(heatColour(i / (kSteps - 1.0)));
  canvas.paint({below(canvas, image, 0.0, 0.4), below(canvas, image, 1.0, 0.9)}, scale, false);
  for (int i = 0; i < 3; ++i)
    canvas.write(below(canvas, image, 0.5 * i, 1.6), labels.at(i), static_cast<Align>(i),
                 inks.muted);
}

Colour linkColour(const CameraLink& link, const Inks& inks) {
  if (link.state == LinkState::kTooFew) return inks.muted;
  if (link.state != LinkState::kLinked) return inks.error;
  return link.outOfStep() ? inks.warning : inks.good;
}

std::string linkLabel(const CameraLink& link) {
  constexpr EnumNames<LinkState, 4> kRemarks{{"", ", too few", ", inconsistent", ", mirrored"}};
  return fmt::format("{} view{}{}", link.shared, link.shared == 1 ? "" : "s",
                     link.outOfStep() ? ", out of step" : kRemarks[link.state]);
}

void writeOnPaper(Canvas& canvas, const Vector2d& at, const std::string& text, Colour colour,
                  bool framed) {
  const Vector2d half = 0.5 * Vector2d(canvas.textWidth(text), canvas.lineHeight()) +
                        Vector2d::Constant((framed ? 0.3 : 0.05) * canvas.lineHeight());
  canvas.fill({at - half, at + half}, canvas.inks().paper);
  if (framed) canvas.frame({at - half, at + half}, colour);
  canvas.write(at, text, Align::kCentre, colour);
}

}  // namespace

void drawCoverage(Canvas& canvas, const Area& area, const CameraCalibration& calibration,
                  std::size_t camera) {
  const CameraResult& result = calibration.cameras.at(camera);
  // Merge the cells two by two, so that a board with few corners still covers them.
  Eigen::ArrayXXd counts =
      Eigen::ArrayXXd::Zero((result.coverage.rows() + 1) / 2, (result.coverage.cols() + 1) / 2);
  for (Eigen::Index i = 0; i < result.coverage.size(); ++i)
    counts(i % result.coverage.rows() / 2, i / result.coverage.rows() / 2) += result.coverage(i);
  const double most = std::max(counts.maxCoeff(), 2.0);
  drawMap(canvas, imageArea(canvas, area, result.camera),
          (counts > 0.0).select(counts.log() / std::log(most), NAN),
          {"1", "corners a cell; grey: none", fmt::format("{:g}", most)});
}

void drawUncertainty(Canvas& canvas, const Area& area, const CameraCalibration& calibration,
                     std::size_t camera) {
  const CameraResult& result = calibration.cameras.at(camera);
  if (result.uncertainty_px.size() == 0) return;
  const double most = roundUp(result.uncertaintyQuantile(0.95));
  drawMap(canvas, imageArea(canvas, area, result.camera), result.uncertainty_px / most,
          {"0", result.uncertainty_px.hasNaN() ? "1σ; grey: not valid" : "1σ of projection",
           fmt::format("{:g} px", most)});
}

void drawResiduals(Canvas& canvas, const Area& area, const CameraCalibration& calibration,
                   std::size_t camera) {
  constexpr std::size_t kMostDrawn = 2500;
  const CameraResult& result = calibration.cameras.at(camera);
  const Inks inks = canvas.inks();
  const Area image = imageArea(canvas, area, result.camera);
  const double scale = image.sizes().x() / result.camera.width;
  const double gain = roundUp(0.008 * result.camera.width / std::max(result.rms_px, 0.01));
  canvas.frame(image, inks.line);
  std::size_t count = 0;
  for (std::size_t i = 0; i < calibration.views.size(); ++i) {
    if (calibration.capture.views[i].camera != camera) continue;
    for (const auto& [pixel, error, kept] : calibration.views[i].corners) {
      const Vector2d at = image.min() + scale * (pixel.array() + 0.5).matrix();
      if (!kept) {
        canvas.disc(at, 0.14 * canvas.lineHeight(), inks.error);
      } else if (++count % (1 + result.corners / kMostDrawn) == 0) {
        canvas.line(at, (at + gain * scale * error).cwiseMax(image.min()).cwiseMin(image.max()),
                    inks.accent);
      }
    }
  }
  canvas.write(below(canvas, image, 0.0, 1.0), fmt::format("Errors, {:g} times as long", gain),
               Align::kLeft, inks.accent);
  canvas.write(below(canvas, image, 1.0, 1.0), "● rejected", Align::kRight, inks.error);
}

std::vector<std::pair<std::size_t, Area>> drawViewErrors(Canvas& canvas, const Area& area,
                                                         const CameraCalibration& calibration,
                                                         std::size_t camera,
                                                         std::optional<std::size_t> selected) {
  const Inks inks = canvas.inks();
  std::vector<std::pair<std::size_t, Area>> bars;
  double most = 0.0;
  for (std::size_t i = 0; i < calibration.views.size(); ++i) {
    if (calibration.capture.views[i].camera != camera) continue;
    bars.emplace_back(i, Area());
    most = std::max(most, calibration.views[i].rms_px);
  }
  most = roundUp(most);
  const double line = canvas.lineHeight();
  const std::string top = fmt::format("{:g} px", most);
  const Area plot(area.min() + Vector2d(canvas.textWidth(top) + 0.5 * line, 0.5 * line),
                  area.max() - Vector2d(0.0, 1.5 * line));
  for (const auto& [y, label] : {std::pair(plot.min().y(), top), {plot.max().y(), "0"}}) {
    canvas.line({plot.min().x(), y}, {plot.max().x(), y}, inks.line);
    canvas.write({plot.min().x() - 0.4 * line, y}, label, Align::kRight, inks.muted);
  }
  const double step = plot.sizes().x() / std::max(static_cast<double>(bars.size()), 20.0);
  double left = plot.min().x();
  for (auto& [number, column] : bars) {
    const ViewResult& view = calibration.views[number];
    column = Area(Vector2d(left, plot.min().y()), Vector2d(left + step, plot.max().y()));
    if (selected == number) canvas.fill(column, inks.line);
    const std::array colours{inks.accent, inks.line, inks.muted, inks.error};
    const double height =
        view.fate == ViewFate::kUsed ? view.rms_px / most * plot.sizes().y() : 0.3 * line;
    canvas.fill({Vector2d(left + 0.12 * step, plot.max().y() - height),
                 Vector2d(left + 0.88 * step, plot.max().y())},
                colours.at(static_cast<std::size_t>(view.fate)));
    left += step;
  }
  Vector2d legend(plot.min().x(), area.max().y() - 0.6 * line);
  for (const auto& [text, colour] : {std::pair("■ RMS error of each view", inks.accent),
                                     {"■ excluded", inks.muted},
                                     {"■ rejected", inks.error}}) {
    canvas.write(legend, text, Align::kLeft, colour);
    legend.x() += canvas.textWidth(text) + line;
  }
  return bars;
}

void drawLinks(Canvas& canvas, const Area& area, const CameraCalibration& calibration) {
  const Inks inks = canvas.inks();
  const auto count = static_cast<double>(calibration.cameras.size());
  const double name_width = 0.2 * area.sizes().x();
  const Vector2d radii = 0.5 * area.sizes() - Vector2d(0.6 * name_width, 1.2 * canvas.lineHeight());
  const auto place = [&](std::size_t camera) {
    const double angle = kPi + 2.0 * kPi * static_cast<double>(camera) / count;
    return Vector2d(area.center() + radii.cwiseProduct(Vector2d(std::cos(angle), std::sin(angle))));
  };
  for (const CameraLink& link : calibration.links)
    canvas.line(place(link.first), place(link.second), linkColour(link, inks), 2.0);
  // Move the labels off the middle, where several links would cross.
  const double share = count > 3.0 ? 0.35 : 0.5;
  for (const CameraLink& link : calibration.links) {
    writeOnPaper(canvas, place(link.first) + share * (place(link.second) - place(link.first)),
                 linkLabel(link), linkColour(link, inks), false);
  }
  for (std::size_t i = 0; i < calibration.cameras.size(); ++i) {
    const Camera& camera = calibration.cameras[i].camera;
    writeOnPaper(canvas, place(i), canvas.elided(camera.name, name_width),
                 camera.lens ? inks.text : inks.error, true);
  }
}

}  // namespace boresight
