#include "ui/overlap/overlap_page.h"

#include "calib/overlap/suggest.h"
#include "ui/session/timeline.h"
#include "ui/widgets/controls.h"

namespace boresight::ui {

OverlapPage::OverlapPage(Session& session, Player& player, FileActions& files)
    : session_(&session),
      suggester_([this](const QString& message) { say(sentence(message), "error"); }),
      forest_(new ForestView),
      parent_label_(makeLabel()),
      parent_(makeChoice("parent", {})),
      near_(new NumberBox("depth_near", 0.05, 1e4, 2, "m")),
      far_(new NumberBox("depth_far", 0.05, 1e4, 2, "m")),
      suggest_(makeButton(
          "suggest", "Suggest", [this] { suggest(); }, "primary")),
      automatic_(makeButton("automatic", "Automatic",
                            [this] { store(std::nullopt, "Automatic overlaps"); })),
      message_(makeParagraph()),
      stage_(new QStackedWidget),
      unlinked_(new EmptyState(Glyph::kOverlap, {}, {}, {})),
      editor_(new LinkEditor(session, player)),
      masks_(new MaskEditor(session, player)),
      tools_(new QTabBar) {
  stage_->addWidget(unlinked_);
  stage_->addWidget(editor_);
  stage_->addWidget(masks_);
  tools_->setObjectName("overlap_tools");
  tools_->setDocumentMode(true);
  tools_->setDrawBase(false);
  tools_->setExpanding(false);
  tools_->setFocusPolicy(Qt::TabFocus);
  for (const char* name : {"Links", "Masks"}) tools_->addTab(name);
  auto* work = new QWidget;
  QBoxLayout* column = makeColumn(work, 0, 4);
  column->addWidget(tools_);
  column->addWidget(stage_, 1);
  column->addWidget(makeTimeRow(player, files));
  auto* page = new QWidget;
  QBoxLayout* row = makeRow({makeForestColumn(), work}, 12);
  row->setContentsMargins(16, 12, 12, 12);
  page->setLayout(row);
  addWidget(new EmptyState(Glyph::kOverlap, "Overlaps and masks need a rig",
                           "Open a log or a calibration, or set a rig up on the Rig page.",
                           {files.open_log, files.open_demo, files.open_rig}));
  addWidget(page);

  connect(&session.document(), &Document::rigChanged, this, &OverlapPage::refresh);
  connect(tools_, &QTabBar::currentChanged, this, &OverlapPage::showSelected);
  connect(editor_, &LinkEditor::edited, this, &OverlapPage::storeLink);
  connect(forest_, &ForestView::parentRequested, this, &OverlapPage::chooseParent);
  connect(forest_, &ForestView::cameraSelected, this, [this](const std::string& name) {
    selected_ = name;
    showSelected();
  });
  connect(parent_, &QComboBox::activated, this, [this](int choice) {
    chooseParent(selected_, choice == 0 ? "" : parent_->currentText().toStdString());
  });
  for (const NumberBox* field : {near_, far_})
    connect(field, &NumberBox::valueChanged, this, &OverlapPage::showSelected);
}

QWidget* OverlapPage::makeForestColumn() {
  near_->setValue(DepthRange{}.near_m);
  far_->setValue(DepthRange{}.far_m);
  suggest_->setToolTip(
      "Compute all parents and boxes: from the calibration, or without one from features matched "
      "in the log");
  automatic_->setToolTip("State no overlaps, so that they always follow the calibration");
  message_->setObjectName("forest_message");
  parent_label_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  auto* side = new QWidget;
  side->setFixedWidth(220);
  QBoxLayout* column = makeColumn(side, 0, 6);
  column->addWidget(makeLabel("Overlap", "title"));
  column->addWidget(
      for_links_.emplace_back(makeParagraph("Drag a camera onto its parent.", "muted")));
  column->addWidget(forest_, 1);
  column->addWidget(for_links_.emplace_back(new QWidget));
  column = makeColumn(for_links_.back(), 0, 6);
  column->addWidget(message_);
  column->addWidget(parent_label_);
  column->addWidget(parent_);
  column->addSpacing(8);
  column->addWidget(makeLabel("Distance of the scene"));
  QBoxLayout* range = makeRow({near_, makeLabel("to"), far_});
  for (const int field : {0, 2}) range->setStretch(field, 1);
  column->addLayout(range);
  column->addLayout(makeRow({suggest_, automatic_}));
  return side;
}

QWidget* OverlapPage::makeTimeRow(Player& player, FileActions& files) {
  QLabel* time = makeLabel();
  time->setMinimumWidth(fontMetrics().horizontalAdvance("000.00 s"));
  auto* transport = new QWidget;
  transport->setLayout(makeRow({makeIconButton("overlap_back", Glyph::kBack, "One frame back",
                                               [&player] { player.step(-1); }),
                                makeIconButton("overlap_forward", Glyph::kForward, "One frame on",
                                               [&player] { player.step(1); }),
                                time, new Timeline(*session_, player)}));
  transport->hide();
  QPushButton* open = makeButton("overlap_open_log", files.open_log->text(),
                                 [&files] { files.open_log->trigger(); });
  open->setSizePolicy(QSizePolicy::Fixed, QSizePolicy::Fixed);
  connect(&player, &Player::changed, time, [=, this, &player] {
    const Playback* playback = session_->playback().get();
    transport->setVisible(playback != nullptr);
    open->setVisible(playback == nullptr);
    if (playback != nullptr)
      time->setText(QString("%1 s").arg(playback->frameSeconds(player.frame()), 0, 'f', 2));
  });
  auto* row = new QWidget;
  row->setLayout(makeRow({transport, open}));
  return row;
}

DepthRange OverlapPage::depths() const {
  return {std::min(near_->value(), far_->value()), std::max(near_->value(), far_->value())};
}

void OverlapPage::showEvent(QShowEvent* /*event*/) { refresh(); }

void OverlapPage::say(const QString& message, const char* role) {
  message_->setText(message);
  setRole(message_, role);
}

void OverlapPage::refresh() {
  suggester_.cancel();
  editor_->setLink(std::nullopt, {});
  if (!isVisible()) return;
  setCurrentIndex(rig().cameras.empty() ? 0 : 1);
  if (rig().cameras.empty()) return;
  overlaps_ = effectiveOverlaps(rig());
  if (!rig().findCamera(selected_))
    selected_ = overlaps_.empty() ? rig().cameras.back().name : overlaps_.front().child;
  const bool alone = rig().cameras.size() == 1;
  if (alone) tools_->setCurrentIndex(kMaskTool);
  tools_->setTabEnabled(kLinkTool, !alone);
  tools_->setTabToolTip(kLinkTool, alone ? "A link needs two cameras" : "");
  forest_->setForest(rig(), overlaps_, selected_);
  automatic_->setEnabled(rig().overlaps.has_value());
  say(rig().overlaps ? "These overlaps are stated in the rig."
                     : "These overlaps follow the calibration until you change one.",
      "muted");
  showSelected();
}

void OverlapPage::showSelected() {
  if (!rig().findCamera(selected_)) return;
  const bool masking = tools_->currentIndex() == kMaskTool;
  for (QWidget* widget : for_links_) widget->setVisible(!masking);
  if (masking) {
    editor_->setLink(std::nullopt, {});
    masks_->setCamera(selected_);
    stage_->setCurrentWidget(masks_);
    return;
  }
  auto link = std::ranges::find(overlaps_, selected_, &Overlap::child);
  parent_label_->setText("Parent of " + qt(selected_));
  parent_->clear();
  parent_->addItem("None");
  for (const std::string& name : rig().cameraNames()) {
    if (name != selected_) parent_->addItem(qt(name));
    if (link != overlaps_.end() && name == link->parent)
      parent_->setCurrentIndex(parent_->count() - 1);
  }
  // A root shows the link to its first child.
  if (link == overlaps_.end()) link = std::ranges::find(overlaps_, selected_, &Overlap::parent);
  const Modality modality = rig().cameras[rig().cameraNumber(selected_)].modality;
  const bool only_one = std::ranges::count(rig().cameras, modality, &Camera::modality) == 1;
  unlinked_->setText(
      qt(selected_) + " is linked to no other camera",
      only_one ? qt("It needs no link: it is the only " + kModalityNames[modality] +
                    " camera, and features are matched only between cameras of one kind.")
               : "It detects in its whole image. Choose a parent for it, or press Suggest to "
                 "find the cameras that share a view.");
  stage_->setCurrentIndex(link == overlaps_.end() ? 0 : 1);
  editor_->setLink(link == overlaps_.end() ? std::nullopt : std::optional(*link), depths());
}

void OverlapPage::store(const std::optional<std::vector<Overlap>>& overlaps, const QString& what) {
  Rig changed = rig();
  changed.overlaps = overlaps;
  session_->document().setRig(changed, what);
}

void OverlapPage::storeLink(const Overlap& link) {
  std::vector<Overlap> overlaps = overlaps_;
  *std::ranges::find(overlaps, link.child, &Overlap::child) = link;
  store(overlaps, "Overlap box");
}

void OverlapPage::chooseParent(const std::string& child, const std::string& parent) {
  if (tools_->currentIndex() == kMaskTool) return;
  std::vector<Overlap> overlaps = overlaps_;
  if (std::ranges::any_of(overlaps, [&](const Overlap& link) {
        return link.child == child && link.parent == parent;
      }))
    return;
  std::erase_if(overlaps, [&](const Overlap& link) { return link.child == child; });
  if (!parent.empty()) {
    const Camera& above = rig().cameras[rig().cameraNumber(parent)];
    const Camera& below = rig().cameras[rig().cameraNumber(child)];
    Overlap link = computeOverlap(above, below, depths()).link;
    if (link.parent_box.empty() || link.child_box.empty())
      link = {parent, child, above.imageBox(), below.imageBox()};
    if (const std::optional<RigFault> fault = findFault(rig(), overlaps, link)) {
      showSelected();
      say(qt("Not applied: " + fault->cause + ". " + fault->remedy + "."), "error");
      return;
    }
    overlaps.push_back(link);
  }
  store(overlaps, "Choose parent");
}

void OverlapPage::suggest() {
  say("Looking for shared views…", "muted");
  suggester_.run([this, rig = rig(), depths = depths(),
                  playback = session_->playback()]() -> Background::Finish {
    return [this, forest = suggestOverlaps(rig, depths, playback.get()),
            calibrated = std::ranges::all_of(
                rig.cameras, [](const Camera& camera) { return camera.lens.has_value(); })] {
      store(forest, "Suggest overlaps");
      showSelected();
      say(QString("Found %1 link%2, from %3.")
              .arg(forest.size())
              .arg(forest.size() == 1 ? "" : "s",
                   calibrated ? "the calibration" : "matched features"),
          forest.empty() ? "warning" : "good");
    };
  });
}

}  // namespace boresight::ui
