#include "ui/start/start_page.h"

#include <QDateTime>
#include <QDir>
#include <QFileInfo>
#include <QScrollArea>

#include "ui/session/questions.h"
#include "ui/widgets/controls.h"

namespace boresight::ui {

StartPage::StartPage(Session& session, FileActions& files, ProjectActions& projects)
    : session_(&session),
      files_(&files),
      recent_(new QListWidget),
      title_(makeLabel({}, "title")),
      place_(makeLabel({}, "muted")),
      checklist_(new ChecklistView([this](SetupStep step) { Q_EMIT stepChosen(step); })),
      recordings_(new RecordingsView(session, files.opener())),
      notes_(new QPlainTextEdit) {
  setLayout(makeRow({makeSide(projects), makeProject(projects)}, 0));
  connect(&session.document(), &Document::projectChanged, this, &StartPage::refresh);
  connect(session_, &Session::logOpened, this, &StartPage::refresh);
  connect(&session.autosave(), &Autosave::stateChanged, this, &StartPage::refresh);
  connect(&session.autosave(), &Autosave::stateChanged, this, &StartPage::listRecent,
          Qt::QueuedConnection);
  connect(recordings_, &RecordingsView::openOneChosen, this, &StartPage::openRecordingChosen);
  connect(notes_, &QPlainTextEdit::textChanged, this, &StartPage::takeNotes);
  connect(recent_, &QListWidget::itemActivated, this, [this](const QListWidgetItem* item) {
    files_->opener().openProject(item->data(Qt::UserRole).toString().toStdString());
  });
}

QWidget* StartPage::makeSide(ProjectActions& projects) {
  auto* side = new QFrame;
  side->setObjectName("setup");
  side->setFixedWidth(270);
  QBoxLayout* column = makeColumn(side, 12, 6);
  const auto add = [&](const char* name, const QString& text, QAction* action, const char* role) {
    QPushButton* button = makeButton(name, text, [action] { action->trigger(); }, role);
    button->setMenu(action->menu());
    column->addWidget(button);
  };
  add("start_new", "Set up a new rig…", projects.new_project, "primary");
  add("start_flight", "Open a flight", files_->open_log, "");
  add("start_project", "Open a project…", projects.open_project, "");
  add("start_demo", "Play the simulated demo", files_->open_demo, "");
  column->addSpacing(10);
  column->addWidget(makeLabel("Recent projects", "heading"));
  recent_->setObjectName("recent_projects");
  recent_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  recent_->setTextElideMode(Qt::ElideMiddle);
  column->addWidget(recent_, 1);
  QPushButton* open = makeButton("recent_open", "Open",
                                 [this] { Q_EMIT recent_->itemActivated(recent_->currentItem()); });
  QPushButton* forget = makeButton("recent_forget", "Remove", [this] { forgetSelected(); });
  const auto enable = [this, open, forget] {
    const QList<QListWidgetItem*> chosen = recent_->selectedItems();
    const bool other =
        !chosen.isEmpty() &&
        !session_->autosave().isAt(chosen.front()->data(Qt::UserRole).toString().toStdString());
    for (QPushButton* button : {open, forget}) button->setEnabled(other);
  };
  connect(recent_, &QListWidget::itemSelectionChanged, this, enable);
  enable();
  column->addLayout(makeRow({open, forget}));
  return side;
}

QWidget* StartPage::makeProject(ProjectActions& projects) {
  title_->setObjectName("project_title");
  place_->setObjectName("project_place");
  for (QLabel* label : {title_, place_})
    label->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  name_it_ = makeButton("project_name", "Name and save it…",
                        [&projects] { projects.save_project_as->trigger(); });
  notes_->setObjectName("project_notes");
  notes_->setPlaceholderText("What was changed on the airframe, and when");
  notes_->setTabChangesFocus(true);
  notes_->setFixedHeight(4 * fontMetrics().lineSpacing() + 14);
  recordings_->setMinimumHeight(150);

  auto* content = new QWidget;
  QBoxLayout* column = makeColumn(content, 14, 4);
  QBoxLayout* head = makeRow({title_, name_it_});
  head->setStretch(0, 1);
  column->addLayout(head);
  column->addWidget(place_);
  column->addSpacing(8);
  column->addWidget(checklist_);
  column->addSpacing(10);
  column->addWidget(recordings_, 1);
  column->addWidget(makeLabel("Notes", "heading"));
  column->addWidget(notes_);
  auto* scroller = new QScrollArea;
  scroller->setWidgetResizable(true);
  scroller->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  scroller->setWidget(content);
  return scroller;
}

void StartPage::showEvent(QShowEvent* /*event*/) {
  refresh();
  listRecent();
}

void StartPage::refresh() {
  if (!isVisible()) return;
  const Project& project = session_->project();
  const QString file = session_->autosave().namedFile();
  const QString problem = session_->autosave().problem();
  title_->setText(project.name.empty() ? "Unnamed project" : qt(project.name));
  place_->setText(file.isEmpty() ? "It saves itself, and is among the recent projects. Name it to "
                                   "get a file that you can keep and share."
                                 : "It saves itself in " + file);
  if (!problem.isEmpty()) place_->setText("Not saved. " + problem);
  setRole(place_, problem.isEmpty() ? "muted" : "error");
  name_it_->setVisible(file.isEmpty());
  checklist_->showSteps(checklistOf(project));
  recordings_->refresh();
  if (notes_->toPlainText() == qt(project.notes)) return;
  const QSignalBlocker quiet(notes_);
  notes_->setPlainText(qt(project.notes));
}

void StartPage::takeNotes() {
  const std::string text = notes_->toPlainText().toStdString();
  if (text.size() > kLongestNotes) {
    Q_EMIT session_->failed(
        QString("The notes would be longer than %1 bytes. Keep such a text in a file of its own.")
            .arg(kLongestNotes));
    QTimer::singleShot(0, this, &StartPage::refresh);
    return;
  }
  session_->document().continueEdit("Write notes", [&](Project& project) { project.notes = text; });
}

void StartPage::listRecent() {
  recent_->clear();
  const auto projects = recentProjects();
  for (const RecentProject& project : projects) {
    const QFileInfo file(project.file);
    QString detail = file.exists() ? file.lastModified().toString("yyyy-MM-dd HH:mm") : "Not found";
    if (session_->autosave().isAt(project.file.toStdString())) detail = "Open now";
    if (!isUnnamedProjectFile(project.file) &&
        std::ranges::count(projects, project.title, &RecentProject::title) > 1)
      detail += ", in " + file.dir().dirName();
    auto* item = new QListWidgetItem(project.title + QChar::LineSeparator + detail, recent_);
    item->setData(Qt::UserRole, project.file);
    if (!isUnnamedProjectFile(project.file)) item->setToolTip(plainTip(project.file));
  }
}

void StartPage::forgetSelected() {
  const QString file = recent_->currentItem()->data(Qt::UserRole).toString();
  if (isUnnamedProjectFile(file) &&
      askQuestion(
          "Delete a project",
          "This project has no name, so removing it deletes its rig, its results and its pins.",
          "Its logs stay where they are.",
          {{QMessageBox::Cancel, "Keep it"}, {QMessageBox::Discard, "Delete it"}}) !=
          QMessageBox::Discard)
    return;
  forgetProject(file);
  Q_EMIT session_->autosave().stateChanged();
}

}  // namespace boresight::ui
