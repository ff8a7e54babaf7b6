#include "ui/replay/thermal_view.h"

#include "estimator/conditioning/thermal_image.h"
#include "ui/replay/camera_grid.h"
#include "ui/replay/views/track_words.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/figure_view.h"
#include "ui/widgets/theme.h"

namespace boresight::ui {

ThermalView::ThermalView(Session& session, Player& player, Inspector& inspector)
    : session_(&session),
      player_(&player),
      inspector_(&inspector),
      cameras_(makeChoice("thermal_camera", {})),
      palette_(makeChoice("thermal_palette", {})),
      gates_(makeLabel({}, "muted")),
      raw_(new CameraView(0)),
      enhanced_(new CameraView(0)) {
  raw_->setObjectName("thermal_raw");
  enhanced_->setObjectName("thermal_enhanced");
  gates_->setObjectName("thermal_gates");
  gates_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  for (const std::string& name : kPaletteNames.all()) palette_->addItem(qt(name));
  palette_->setSizeAdjustPolicy(QComboBox::AdjustToContents);
  QBoxLayout* controls = makeRow({cameras_, palette_, gates_});
  controls->setStretch(2, 1);
  QBoxLayout* column = makeColumn(this, 0, 4);
  column->addLayout(makeRow({raw_, enhanced_}, 4), 1);
  column->addLayout(controls);

  connect(session_, &Session::replayChanged, this, &ThermalView::listCameras);
  connect(&session_->document(), &Document::paramsChanged, this, &ThermalView::refresh);
  for (const QComboBox* choice : {cameras_, palette_})
    connect(choice, &QComboBox::activated, this, &ThermalView::refresh);
}

void ThermalView::listCameras() {
  const QString chosen = cameras_->currentText();
  painter_.cancel();
  cameras_->clear();
  enhanced_->setReports({});
  if (!session_->playback()) return;
  int number = 0;
  for (const Camera& camera : session_->playback()->rig().cameras) {
    if (camera.modality == Modality::kThermal) cameras_->addItem(qt(camera.name), number);
    ++number;
  }
  cameras_->setCurrentIndex(std::max(0, cameras_->findText(chosen)));
  cameras_->setVisible(cameras_->count() > 1);
}

ThermalView::Pictures ThermalView::paint(const Image& image, const Stripes* stripes,
                                         const Params::Thermal& params, ThermalPalette palette) {
  const ThermalLevels levels = measureLevels(image);
  const QImage raw = toQt(colourise(image, greyRange(image), palette));
  Pictures pictures{raw, raw,
                    QString("Raw   %1 to %2 counts, noise %3")
                        .arg(levels.low)
                        .arg(levels.high)
                        .arg(levels.noise, 0, 'f', 1)};
  if (Image result; params.conditioning) {
    conditionThermal(image, levels, params.remove_stripes ? stripes : nullptr, params, result);
    pictures.enhanced =
        toQt(colourise(result, {kConditionedBlack, kConditionedBlack + kConditionedSpan}, palette));
  }
  return pictures;
}

void ThermalView::refresh() {
  const std::size_t camera = cameras_->currentData().toUInt();
  if (!isVisible() || !hasCamera() || camera >= player_->pictures().size()) return;
  const FramePicture& picture = player_->pictures()[camera];
  painter_.run(
      [this, camera, frame = picture.frame, image = picture.image,
       reports = recentReports(*session_->replay(), camera, picture.frame),
       params = session_->document().params().thermal,
       palette = static_cast<ThermalPalette>(palette_->currentIndex())]() -> Background::Finish {
        const Stripes* stripes =
            reports.empty() ? nullptr : reports.front()->cameras[camera].stripes.get();
        return [this, camera, frame, reports,
                pictures = image ? paint(*image, stripes, params, palette) : Pictures{}] {
          showPictures(camera, frame, pictures, reports);
        };
      });
}

void ThermalView::showPictures(std::size_t camera, std::size_t frame, const Pictures& pictures,
                               const Reports& reports) {
  QString caption =
      session_->document().params().thermal.conditioning ? "Enhanced" : "Not conditioned";
  gates_->clear();
  if (!reports.empty()) {
    const CameraReport& report = reports.front()->cameras[camera];
    caption += report.frozen ? QString("   frozen: passed over")
                             : QString("   %1 features").arg(report.aliveCount());
    gates_->setText(describeGates(report));
  }
  for (CameraView* view : {raw_, enhanced_}) {
    if (!pictures.raw.isNull()) view->setImageSize(pictures.raw.size());
  }
  raw_->setImage(pictures.raw);
  raw_->setCaption(pictures.raw_caption, theme().series(camera));
  enhanced_->setImage(pictures.enhanced);
  enhanced_->setCaption(caption, theme().series(camera));
  enhanced_->setCamera(camera);
  inspector_->present(*enhanced_, camera, frame, reports);
}

}  // namespace boresight::ui
