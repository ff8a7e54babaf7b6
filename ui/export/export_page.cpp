#include "ui/export/export_page.h"

#include <QFileDialog>
#include <QRadioButton>
#include <QScrollArea>

#include "io/diagnostics/diagnostics.h"
#include "ui/export/file_text.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/empty_state.h"
#include "workbench/project/checklist.h"

namespace boresight::ui {
namespace {

struct FormatText {
  const char* title;
  const char* description;
  bool needs_rate = false;
};

constexpr std::array<FormatText, kExportFormatNames.names.size()> kFormatTexts{{
    {"On board", "The rig and every parameter, exactly as in the replay, with their checksums."},
    {"Kalibr", "A camera chain and an IMU file, which many other tools read too."},
    {"Basalt", "The calibration that Basalt takes as --cam-calib."},
    {"OpenVINS", "The estimator's settings, and the two chains that they name.", true},
    {"VINS-Fusion", "The settings for one or two cameras, and a file for each lens."},
    {"ORB-SLAM3", "The settings for one or two cameras, in the layout of version 1.0.", true},
    {"ROS camera_info",
     "A file for each camera's driver. Stereo pairs come with their rectification."},
    {"URDF", "The frames of the cameras and the IMU, also as launch files of static transforms."},
    {"OpenCV", "One camera or a stereo pair, as a file for cv::FileStorage."},
    {"PX4 barometer", "The barometer model's EKF2_PCOEF values, as a file for QGroundControl."},
}};

}  // namespace

ExportPage::ExportPage(Session& session, FileActions& files)
    : session_(&session),
      document_(&session.document()),
      files_(&files),
      formats_(new QButtonGroup(this)),
      description_(makeParagraph({}, "muted")),
      cameras_(new QListWidget),
      rate_row_(new QWidget),
      rate_(new NumberBox("export_rate", 0.1, 1e4, 1, "Hz")),
      folder_(new QLineEdit),
      write_(makeButton(
          "export_write", "Export", [this] { write(); }, "primary")),
      message_(makeParagraph()),
      warnings_(makeParagraph()),
      preview_(new QTabWidget),
      background_([this](const QString& message) { showPrepared({}, message); }) {
  warnings_->setObjectName("export_warnings");
  preview_->setObjectName("export_preview");
  auto* result = new QWidget;
  QBoxLayout* column = makeColumn(result, 0, 10);
  column->addWidget(warnings_);
  column->addWidget(preview_, 1);
  auto* page = new QWidget;
  QBoxLayout* row = makeRow({makeForm(), result}, 20);
  row->setContentsMargins(20, 16, 16, 16);
  page->setLayout(row);
  addWidget(new EmptyState(Glyph::kExport, "Nothing to export yet",
                           "Open a log that holds its calibration, or a calibration file.",
                           {files.open_rig, files.open_log}));
  addWidget(page);
  connect(document_, &Document::rigChanged, this, &ExportPage::listCameras);
  connect(document_, &Document::paramsChanged, this, &ExportPage::prepare);
  connect(&session, &Session::examinationChanged, this, &ExportPage::prepare);
  connect(formats_, &QButtonGroup::idClicked, this, &ExportPage::prepare);
  connect(cameras_, &QListWidget::itemChanged, this, &ExportPage::prepare);
  connect(rate_, &QDoubleSpinBox::valueChanged, this, &ExportPage::prepare);
  connect(folder_, &QLineEdit::textChanged, this, &ExportPage::showChanges);
  connect(&files.opener(), &Opener::projectOpened, this, [this] {
    folder_->setText(offered_);
    cameras_->clear();
    listCameras();
  });
  connect(&session, &Session::logOpened, this, [this, &session] {
    const LogIndex& index = session.log()->index();
    if (index.stamped && !index.cameras.empty())
      rate_->setValue(1.0 / toSeconds(index.cameras.front().usualPeriod()));
  });
}

void ExportPage::addFormats(QBoxLayout& column) {
  column.addWidget(makeLabel("Format", "heading"));
  for (std::size_t i = 0; i < kFormatTexts.size(); ++i) {
    auto* choice = new QRadioButton(kFormatTexts[i].title);
    choice->setObjectName("format_" + qt(kExportFormatNames[static_cast<ExportFormat>(i)]));
    choice->setChecked(i == 0);
    formats_->addButton(choice, static_cast<int>(i));
    column.addWidget(choice);
  }
  description_->setAlignment(Qt::AlignTop);
  description_->setMinimumHeight(2 * fontMetrics().lineSpacing() + 4);
  column.addWidget(description_);
}

QWidget* ExportPage::makeForm() {
  auto* form = new QWidget;
  QBoxLayout* column = makeColumn(form, 0, 6);
  column->addWidget(makeLabel("Export", "title"));
  column->addSpacing(4);
  addFormats(*column);
  column->addWidget(makeLabel("Cameras", "heading"));
  cameras_->setObjectName("export_cameras");
  cameras_->setSelectionMode(QAbstractItemView::NoSelection);
  cameras_->setSizeAdjustPolicy(QAbstractScrollArea::AdjustToContents);
  cameras_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Maximum);
  column->addWidget(cameras_);
  rate_->setValue(30.0);
  rate_->setFixedWidth(110);
  rate_row_->setLayout(makeRow({makeLabel("Frame rate"), rate_, nullptr}));
  column->addWidget(rate_row_);
  column->addSpacing(4);
  column->addWidget(makeLabel("Folder", "heading"));
  folder_->setObjectName("export_folder");
  column->addLayout(makeRow({folder_, makeButton("export_browse", "Choose…", [this] {
                               const QString chosen = QFileDialog::getExistingDirectory(
                                   this, "Export into", folder_->text());
                               if (!chosen.isEmpty()) folder_->setText(chosen);
                             })}));
  column->addSpacing(4);
  column->addLayout(makeRow({write_, nullptr}));
  message_->setObjectName("export_message");
  column->addWidget(message_);
  column->addStretch(1);
  auto* scroller = new QScrollArea;
  scroller->setWidgetResizable(true);
  scroller->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  scroller->setWidget(form);
  scroller->setFixedWidth(360);
  return scroller;
}

void ExportPage::showEvent(QShowEvent* /*event*/) { listCameras(); }

void ExportPage::say(const QString& message, const char* role) {
  message_->setText(message);
  setRole(message_, role);
}

std::filesystem::path ExportPage::folder() const {
  QString path = folder_->text().trimmed();
  if (path.startsWith("~/")) path.replace(0, 1, QDir::homePath());
  return path.toStdString();
}

// Each project has folders of its own, so that one airframe's export does not replace another's.
QString ExportPage::usualFolder() const {
  const Project& project = document_->project();
  if (format() == ExportFormat::kOnboard && project.exported) return qt(project.exported->folder);
  const QFileInfo file(session_->autosave().namedFile());
  const QString top = file.exists() ? file.dir().filePath(file.completeBaseName() + "-export")
                                    : QDir::current().filePath("export");
  return top + '/' + qt(kExportFormatNames[format()]);
}

std::vector<std::string> ExportPage::chosenCameras() const {
  std::vector<std::string> names;
  // The list may still be that of the rig before, so it is searched by name.
  for (const Camera& camera : document_->rig().cameras) {
    const QList<QListWidgetItem*> items = cameras_->findItems(qt(camera.name), Qt::MatchExactly);
    if (items.isEmpty() || items.front()->checkState() == Qt::Checked) names.push_back(camera.name);
  }
  return names;
}

void ExportPage::listCameras() {
  QStringList left_out;
  for (int i = 0; i < cameras_->count(); ++i) {
    if (cameras_->item(i)->checkState() != Qt::Checked) left_out << cameras_->item(i)->text();
  }
  const QSignalBlocker quiet(cameras_);
  cameras_->clear();
  for (const Camera& camera : document_->rig().cameras) {
    auto* item = new QListWidgetItem(qt(camera.name), cameras_);
    item->setCheckState(left_out.contains(item->text()) ? Qt::Unchecked : Qt::Checked);
  }
  constexpr int kRowsShown = 5;
  cameras_->setFixedHeight(std::min(cameras_->count(), kRowsShown) * cameras_->sizeHintForRow(0) +
                           2 * cameras_->frameWidth() + 2);
  prepare();
}

void ExportPage::prepare() {
  if (!isVisible()) return;
  setCurrentIndex(document_->rig().cameras.empty() && !document_->params().baro_model ? 0 : 1);
  const FormatText& text = kFormatTexts.at(formats_->checkedId());
  description_->setText(text.description);
  // Until the user names a folder each format has its own, so that their files do not mix.
  if (folder_->text() == offered_) {
    offered_ = usualFolder();
    folder_->setText(offered_);
  }
  rate_row_->setVisible(text.needs_rate);
  write_->setEnabled(false);
  say({}, "");
  background_.cancel();
  background_.run([this, rig = document_->rig(), params = document_->params(),
                   cameras = chosenCameras(), chosen = format(),
                   rate_hz = rate_->value()]() mutable -> Background::Finish {
    if (cameras.empty() && chosen != ExportFormat::kPx4)
      throw Error({}, "no camera is chosen", "Tick at least one");
    rig.keepCameras(cameras);
    return [this, prepared = prepareExport(rig, params, chosen, rate_hz)] {
      showPrepared(prepared, {});
    };
  });
}

void ExportPage::showPrepared(const Export& prepared, const QString& problem) {
  prepared_ = prepared;
  QStringList lines;
  if (!problem.isEmpty()) lines << sentence(problem);
  std::vector<std::string> warnings;
  const Findings doubts = doubtsOfExport(document_->project());
  for (const Finding& doubt : doubts) warnings.push_back(doubt.message);
  std::ranges::copy(prepared.warnings, std::back_inserter(warnings));
  for (const std::string& warning : warnings)
    lines << (warnings.size() > 1 ? "• " : "") + qt(warning);
  constexpr qsizetype kMostShown = 7;
  const qsizetype hidden = lines.size() - kMostShown;
  warnings_->setText(lines.mid(0, kMostShown).join('\n') +
                     (hidden > 0 ? QString("\nPoint here for %1 more.").arg(hidden) : ""));
  warnings_->setToolTip(hidden > 0 ? plainTip(lines.mid(kMostShown).join('\n')) : "");
  warnings_->setVisible(!lines.isEmpty());
  setRole(warnings_,
          problem.isEmpty() && worstSeverity(doubts) != Severity::kError ? "warning" : "error");
  write_->setEnabled(!prepared.files.empty());
  while (preview_->count() > 0) delete preview_->widget(0);
  for (const ExportFile& file : prepared.files) {
    constexpr std::size_t kLongestPreview = 60'000;  // A network's weights are a megabyte.
    std::string text = file.text.substr(0, kLongestPreview);
    if (text.size() < file.text.size()) text += "\n…";
    if (!file.isText()) text = file.standIn();
    preview_->addTab(new FileText(text, FileText::Kind::kFile), qt(file.name));
  }
  showChanges();
}

void ExportPage::showChanges() {
  delete preview_->widget(static_cast<int>(prepared_.files.size()));
  if (folder().empty()) return;
  if (const std::string diff = diffExport(prepared_, folder()); !diff.empty())
    preview_->addTab(new FileText(diff, FileText::Kind::kDiff), "Changes to the folder");
}

void ExportPage::write() {
  if (folder().empty()) {
    say("Choose a folder first.", "error");
    return;
  }
  if (const std::string diff = diffExport(prepared_, folder());
      !diff.empty() && !confirmReplacing(this, diff))
    return;
  std::string kept;
  try {
    kept = writeExport(prepared_, folder(), files_->guard());
  } catch (const Error& error) {
    logError(std::string("The export failed: ") + error.what());
    say(error.what(), "error");
    return;
  }
  logInfo("Exported " + joinNames(prepared_.fileNames()) + " to " + folder().string());
  showChanges();
  QString message =
      QString("Wrote %1 to %2").arg(qt(joinNames(prepared_.fileNames())), qt(absolute(folder())));
  if (!kept.empty()) message += "\n\n" + qt(kept);
  if (format() == ExportFormat::kOnboard) {
    if (chosenCameras().size() == document_->rig().cameras.size()) {
      Project noted = document_->project();
      noted.noteExport(folder());
      const auto flown = std::make_shared<const RigVersion>(noted.rig);
      document_->record(
          [&](Project& project) { project.takeExport(noted.exported.value(), flown); });
    }
    message +=
        "\n\nTo repeat the replay, give that folder to 'boresight run' as both --rig and --params.";
  }
  const std::optional<std::string> others = findLeftovers(prepared_, folder());
  if (others) message += "\n\n" + qt(*others);
  say(message, others ? "warning" : "good");
}

}  // namespace boresight::ui
