#include "ui/rig/rig_page.h"

#include <QPainter>
#include <QScrollArea>
#include <QTabWidget>

#include "core/rig/rig_edit.h"
#include "io/exchange/rig_templates.h"
#include "ui/rig/sources_view.h"
#include "ui/rig/versions_view.h"
#include "ui/widgets/controls.h"
#include "ui/widgets/empty_state.h"

namespace boresight::ui {

RigPage::RigPage(Session& session, FileActions& files)
    : session_(&session),
      sensors_(new QListWidget),
      forms_(new QStackedWidget),
      camera_form_(new CameraForm(session)),
      imu_form_(new ImuForm(session)),
      view_(new RigView),
      status_(makeParagraph()) {
  QMenu* new_menu = makeNewMenu();
  forms_->addWidget(camera_form_);
  forms_->addWidget(imu_form_);
  auto* scroller = new QScrollArea;
  scroller->setWidget(forms_);
  scroller->setWidgetResizable(true);
  scroller->setFocusPolicy(Qt::NoFocus);
  scroller->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  scroller->setFixedWidth(420);
  view_->setObjectName("rig_view");
  status_->setObjectName("rig_status");
  auto* picture = new QWidget;
  QBoxLayout* picture_column = makeColumn(picture, 0, 8);
  auto* tabs = new QTabWidget;
  tabs->setObjectName("rig_tabs");
  tabs->setDocumentMode(true);
  tabs->tabBar()->setObjectName("rig_views");
  tabs->addTab(view_, "3D view");
  tabs->addTab(new SourcesView(session.document()), "Sources");
  tabs->addTab(new VersionsView(session.document()), "Versions");
  picture_column->addWidget(tabs, 1);
  picture_column->addWidget(status_);

  auto* page = new QWidget;
  QBoxLayout* row = makeRow({makeSensorColumn(files, new_menu), scroller, picture}, 16);
  row->setContentsMargins(16, 12, 12, 12);
  row->setStretch(2, 1);
  page->setLayout(row);
  addWidget(new EmptyState(Glyph::kRig, "Set up a rig",
                           "Start from a template or from nothing, take the cameras of a log, or "
                           "open a rig.yaml or another tool's calibration.",
                           {new_menu->menuAction(), files.open_log, files.open_rig}));
  addWidget(page);
  connect(&session.document(), &Document::rigChanged, this, &RigPage::refresh);
  connect(session_, &Session::replayChanged, this, &RigPage::refresh);
  connect(sensors_, &QListWidget::currentRowChanged, this, &RigPage::showSelected);
}

QMenu* RigPage::makeNewMenu() {
  auto* menu = new QMenu("New rig", this);
  menu->setObjectName("new_rig_menu");
  menu->menuAction()->setObjectName("new_rig");
  menu->addAction("Empty, with one camera", this, [this] {
    Rig rig;
    addCamera(rig);
    startRig(rig, "New rig", {});
  });
  QAction* from_log = menu->addAction("From the open log", this, [this] {
    startRig(session_->log()->index().rig, "Rig of the log",
             {OriginKind::kLog, nameOfLocation(session_->source().location)});
  });
  connect(menu, &QMenu::aboutToShow, from_log,
          [this, from_log] { from_log->setEnabled(session_->log() != nullptr); });
  menu->addSeparator();
  for (const RigTemplate& entry : rigTemplates()) {
    menu->addAction(qt(entry.title()), this, [this, name = entry.name] {
      startRig(rigFromTemplate(name), "New rig", {OriginKind::kTemplate, name});
    });
  }
  return menu;
}

QWidget* RigPage::makeSensorColumn(FileActions& files, QMenu* new_menu) {
  sensors_->setObjectName("sensors");
  sensors_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  add_ = makeButton("add_camera", "Add", [this] {
    Rig rig = session_->document().rig();
    addCamera(rig);
    replaceRig(rig, "Add camera", static_cast<int>(rig.cameras.size()) - 1);
  });
  remove_ = makeButton("remove_camera", "Remove", [this] {
    Rig rig = session_->document().rig();
    removeCamera(rig, sensors_->currentRow());
    replaceRig(rig, "Remove camera", std::max(sensors_->currentRow() - 1, 0));
  });
  QPushButton* renew = makeButton("renew_rig", "New rig", [] {});
  renew->setMenu(new_menu);

  auto* side = new QWidget;
  side->setFixedWidth(200);
  QBoxLayout* column = makeColumn(side, 0, 6);
  column->addWidget(makeLabel("Rig", "title"));
  column->addWidget(sensors_, 1);
  column->addLayout(makeRow({add_, remove_}));
  column->addSpacing(12);
  column->addWidget(renew);
  column->addLayout(
      makeRow({makeButton("open_rig_file", "Open…", [&files] { files.open_rig->trigger(); }),
               makeButton("save_rig_file", "Save…", [&files] { files.save_rig->trigger(); })}));
  return side;
}

void RigPage::replaceRig(const Rig& rig, const QString& what, int select) {
  session_->document().setRig(rig, what);
  sensors_->setCurrentRow(select);
}

void RigPage::startRig(const Rig& rig, const QString& what, const Origin& origin) {
  session_->document().edit(what, [&](Project& project) { project.replaceRig(rig, origin); });
  sensors_->setCurrentRow(0);
}

void RigPage::refresh() {
  const Rig& rig = session_->document().rig();
  setCurrentIndex(rig.cameras.empty() && !rig.imu ? 0 : 1);
  const QSignalBlocker quiet(sensors_);
  // The items are kept, since a click on one may be what ended the edit.
  const int count = static_cast<int>(rig.cameras.size()) + 1;
  while (sensors_->count() > count) delete sensors_->takeItem(sensors_->count() - 1);
  while (sensors_->count() < count) sensors_->addItem(QString());
  for (int i = 0; i < count; ++i) {
    const bool camera = i + 1 < count;
    sensors_->item(i)->setText(camera ? qt(rig.cameras[i].name) : "IMU");
    sensors_->item(i)->setIcon(camera ? cameraIcon(i) : icon(Glyph::kLogo));
  }
  if (sensors_->currentRow() < 0) sensors_->setCurrentRow(0);
  showSelected();

  QString problem = session_->problem();
  if (const std::optional<RigFault> fault = findFlightFault(rig))
    problem = qt("Not ready to fly: " + fault->cause + ". " + fault->remedy + ".");
  status_->setText(
      problem.isEmpty()
          ? "The rig has all that the estimator needs. The Start page says what has been checked."
          : sentence(problem));
  setRole(status_, problem.isEmpty() ? "" : "warning");
}

void RigPage::showSelected() {
  const Rig& rig = session_->document().rig();
  const auto row = static_cast<std::size_t>(sensors_->currentRow());
  const bool camera = row < rig.cameras.size();
  forms_->setCurrentIndex(camera ? 0 : 1);
  camera_form_->showCamera(row);
  imu_form_->refresh();
  add_->setEnabled(rig.cameras.size() < kMostCameras);
  remove_->setEnabled(camera);
  view_->setRig(rig, camera ? std::optional(row) : std::nullopt);
}

}  // namespace boresight::ui
