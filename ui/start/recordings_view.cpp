#include "ui/start/recordings_view.h"

#include "ui/session/questions.h"
#include "ui/widgets/controls.h"
#include "workbench/project/project_tables.h"

namespace boresight::ui {

RecordingsView::RecordingsView(Session& session, Opener& opener)
    : session_(&session),
      opener_(&opener),
      table_(new TableView("recordings")),
      hint_(makeParagraph("Each log that you open is listed here, and a flight with its error, its "
                          "warnings and its settings.",
                          "muted")) {
  table_->makeSelectable(QAbstractItemView::SingleSelection);
  table_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Expanding);
  hint_->setAlignment(Qt::AlignTop);
  buttons_ = {
      makeButton("recording_open", "Open", [this] { open(); }),
      makeMenuButton("recording_role", "Role", makeRoleMenu()),
      makeButton("recording_remove", "Remove", [this] {
        const std::string id = selected()->id;
        if (!session_->project().pinsOf(id).empty() &&
            askQuestion("Remove a recording",
                        "Its pins go with it. Undo brings them back until the project is closed.",
                        {},
                        {{QMessageBox::Cancel, "Keep it"}, {QMessageBox::Discard, "Remove it"}}) !=
                QMessageBox::Discard)
          return;
        session_->document().edit("Remove a recording",
                                  [&](Project& project) { project.forgetRecording(id); });
      })};
  buttons_[2]->setToolTip(plainTip(
      "Takes it and its pins out of the project, which can be undone. The log stays where it is."));
  QBoxLayout* column = makeColumn(this, 0, 4);
  column->addLayout(makeRow({makeLabel("Flights and recordings", "heading"), nullptr, buttons_[0],
                             buttons_[1], buttons_[2]}));
  column->addWidget(table_, 1);
  column->addWidget(hint_, 1);
  connect(table_, &QTableWidget::itemSelectionChanged, this, &RecordingsView::enableButtons);
  connect(table_, &QTableWidget::cellDoubleClicked, this, &RecordingsView::open);
}

QMenu* RecordingsView::makeRoleMenu() {
  constexpr std::array kTitles{"A board for the cameras", "A board for the IMU", "The IMU at rest",
                               "A flight for the barometer", "A flight to replay"};
  auto* menu = new QMenu(this);
  for (std::size_t i = 0; i < kTitles.size(); ++i) {
    const auto role = static_cast<RecordingRole>(i);
    QAction* action = menu->addAction(kTitles.at(i), this, [this, role](bool on) {
      session_->document().edit("Change a recording's role",
                                [&, id = selected()->id](Project& project) {
                                  std::set<RecordingRole>& roles = project.findRecording(id)->roles;
                                  roles.erase(role);
                                  if (on) roles.insert(role);
                                });
    });
    action->setObjectName("role_" + qt(kRecordingRoleNames[role]));
    action->setCheckable(true);
    connect(menu, &QMenu::aboutToShow, action,
            [this, action, role] { action->setChecked(selected()->roles.contains(role)); });
  }
  return menu;
}

const Recording* RecordingsView::selected() const {
  const std::vector<int> rows = table_->selectedRows();
  const std::vector<Recording>& recordings = session_->project().recordings;
  return rows.empty() || rows.front() >= std::ssize(recordings) ? nullptr
                                                                : &recordings[rows.front()];
}

void RecordingsView::open() {
  if (selected() == nullptr) return;
  if (selected() == session_->recording()) {
    Q_EMIT openOneChosen();
  } else {
    opener_->openRecording(selected()->id);
  }
}

void RecordingsView::enableButtons() {
  for (QPushButton* button : buttons_) button->setEnabled(selected() != nullptr);
}

void RecordingsView::refresh() {
  const std::vector<Recording>& recordings = session_->project().recordings;
  table_->setTextTable(recordingsTable(session_->project()), {6});
  for (int row = 0; row < std::ssize(recordings); ++row) {
    QTableWidgetItem* name = table_->item(row, 0);
    name->setToolTip(plainTip(qt(recordings[row].source.location)));
    QFont font = name->font();
    font.setBold(recordings[row].id == session_->recordingId());
    name->setFont(font);
  }
  table_->setVisible(!recordings.empty());
  hint_->setVisible(recordings.empty());
  enableButtons();
}

}  // namespace boresight::ui
