#include "ui/calibrate/view_browser.h"

#include <QFileInfo>

#include "calib/camera/figures.h"
#include "calib/camera/previews.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/theme.h"

namespace boresight::ui {
namespace {

enum class ViewMode : std::uint8_t { kCorners, kUndistorted, kOverlaid };

struct ShownView {
  QImage image;
  QString caption;
  std::vector<CornerResult> corners = {};
};

ShownView loadView(const CameraCalibration& calibration, std::size_t number, ViewMode mode) {
  const Capture& capture = calibration.capture;
  const View& view = capture.views[number];
  const auto name = [&](std::size_t of) {
    return qt(capture.cameras[capture.views[of].camera].camera.name);
  };
  if (mode == ViewMode::kUndistorted && calibration.cameras[view.camera].camera.lens)
    return {toQt(undistortedView(calibration, number)),
            "Undistorted: straight edges should be straight"};
  if (mode == ViewMode::kOverlaid) {
    const auto pair = overlayPair(calibration, number);
    if (!pair) return {{}, "No other camera has the target in this view"};
    return {toQt(overlaidViews(calibration, pair->first, pair->second)),
            name(pair->second) + " in colour over " + name(pair->first) +
                ": the boards should coincide"};
  }
  const std::vector<CornerResult>& solved = calibration.views[number].corners;
  return {toQt(pictureOf(capture.readImage(view))),
          solved.empty() ? name(number)
                         : QString("Green: kept. Orange: rejected. Yellow: errors × %1")
                               .arg(CornerView::kErrorGain),
          solved.empty() ? cornersOf(view.detection) : solved};
}

}  // namespace

ViewBrowser::ViewBrowser()
    : picture_(new CornerView),
      errors_(new FigureView("view_errors")),
      mode_(makeChoice("view_mode", {"Corners", "Undistorted", "Overlaid"})),
      exclude_(new QCheckBox("Exclude")),
      solve_(makeButton(
          "view_solve", "Solve again", [this] { Q_EMIT solveAsked(); }, "primary")),
      facts_(makeLabel({}, "muted")),
      loader_([this](const QString& message) {
        picture_->setImage({});
        picture_->setCorners({});
        facts_->setText(message);
      }) {
  picture_->setObjectName("view_picture");
  exclude_->setObjectName("view_exclude");
  facts_->setObjectName("view_facts");
  facts_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  errors_->setFixedHeight(92);
  QToolButton* back =
      makeIconButton("view_back", Glyph::kBack, "Previous view (Left)", [this] { step(-1); });
  QToolButton* next =
      makeIconButton("view_next", Glyph::kForward, "Next view (Right)", [this] { step(1); });
  back->setShortcut(Qt::Key_Left);
  next->setShortcut(Qt::Key_Right);
  QBoxLayout* row =
      makeRow({mode_, back, next, makeButton("view_worst", "Worst", [this] { selectWorst(); }),
               facts_, exclude_, solve_});
  row->setStretchFactor(facts_, 1);
  QBoxLayout* column = makeColumn(this, 8, 6);
  column->addLayout(row);
  column->addWidget(picture_, 1);
  column->addWidget(errors_);

  errors_->clicked = [this](const Vector2d& at) {
    const auto bar =
        std::ranges::find_if(bars_, [&](const auto& one) { return one.second.contains(at); });
    if (bar != bars_.end()) select(bar->first);
  };
  connect(mode_, &QComboBox::currentIndexChanged, this, &ViewBrowser::loadPicture);
  connect(exclude_, &QCheckBox::clicked, this, [this] {
    if (toggled_.erase(selected_.value()) == 0) toggled_.insert(*selected_);
    solve_->setEnabled(!toggled_.empty());
  });
}

void ViewBrowser::showCamera(const std::shared_ptr<const CameraCalibration>& calibration,
                             std::size_t camera) {
  if (calibration != calibration_) toggled_.clear();
  calibration_ = calibration;
  camera_ = camera;
  views_.clear();
  for (std::size_t i = 0; i < calibration->views.size(); ++i) {
    if (calibration->capture.views[i].camera == camera) views_.push_back(i);
  }
  solve_->setEnabled(!toggled_.empty());
  setEnabled(!views_.empty());
  if (views_.empty()) {
    selected_.reset();
    loader_.cancel();
    picture_->setImage({});
    picture_->setCorners({});
    errors_->setFigure({});
    facts_->clear();
    return;
  }
  const auto first_used = std::ranges::find(
      views_, ViewFate::kUsed, [&](std::size_t i) { return calibration->views[i].fate; });
  if (!selected_ || std::ranges::count(views_, *selected_) == 0)
    selected_ = first_used != views_.end() ? *first_used : views_.front();
  select(*selected_);
}

Capture ViewBrowser::capture() const {
  Capture capture = calibration_->capture;
  for (const std::size_t view : toggled_)
    capture.views[view].excluded = !capture.views[view].excluded;
  return capture;
}

void ViewBrowser::step(int by) {
  const auto place = std::ranges::find(views_, selected_.value()) - views_.begin();
  select(views_[std::clamp<std::ptrdiff_t>(place + by, 0, std::ssize(views_) - 1)]);
}

void ViewBrowser::selectWorst() {
  select(std::ranges::max(views_, {},
                          [this](std::size_t i) { return calibration_->views[i].rms_px; }));
}

QString ViewBrowser::describe() const {
  const View& view = calibration_->capture.views[selected_.value()];
  const ViewResult& result = calibration_->views[*selected_];
  QStringList parts{QFileInfo(qt(calibration_->capture.nameOf(view))).fileName()};
  if (!view.detection.corners.empty())
    parts << QString("%1 corners").arg(view.detection.corners.size());
  parts << (result.fate == ViewFate::kUsed ? QString("%1 px").arg(result.rms_px, 0, 'f', 2)
                                           : qt(kViewFateNames[result.fate]));
  if (result.alone) parts << "out of step";
  return parts.join("  ·  ");
}

void ViewBrowser::select(std::size_t view) {
  selected_ = view;
  const View& source = calibration_->capture.views[view];
  exclude_->setEnabled(!source.detection.corners.empty());
  exclude_->setChecked(source.excluded != toggled_.contains(view));
  facts_->setText(describe());
  errors_->setFigure([this](Canvas& canvas, const Area& area) {
    bars_ = drawViewErrors(canvas, area, *calibration_, camera_, selected_);
  });
  loadPicture();
}

void ViewBrowser::loadPicture() {
  loader_.run([this, calibration = calibration_, view = selected_.value(), camera = camera_,
               mode = static_cast<ViewMode>(mode_->currentIndex())]() -> Background::Finish {
    return [this, camera, shown = loadView(*calibration, view, mode)] {
      if (!shown.image.isNull()) picture_->setImageSize(shown.image.size());
      picture_->setImage(shown.image);
      picture_->setCorners(shown.corners);
      picture_->setCaption(shown.caption, theme().series(camera));
    };
  });
}

}  // namespace boresight::ui
