#include "ui/session/autosave.h"

#include "ui/widgets/controls.h"

namespace boresight::ui {
namespace {

constexpr int kSaveEditMs = 300;
/// The playhead moves all the time, and is worth less than an edit.
constexpr int kSaveViewMs = 1500;

RecentProject entryFor(const Project& project, const QString& file) {
  if (!isUnnamedProjectFile(file))
    return {file, qt(project.name.empty() ? nameOfLocation(file.toStdString()) : project.name)};
  const std::string about =
      project.recordings.empty() ? project.rig.name : project.recordings.back().name();
  return {file, about.empty() ? QString("Unnamed") : "Unnamed: " + qt(about),
          !project.holdsWork() && project.params == Params()};
}

}  // namespace

Autosave::Autosave(Document& document) : document_(&document) {
  disk_.setMaxThreadCount(1);
  delay_.setSingleShot(true);
  connect(&delay_, &QTimer::timeout, this, &Autosave::save);
  connect(document_, &Document::projectChanged, this, [this] { saveWithin(kSaveEditMs); });
  connect(document_, &Document::viewChanged, this, [this, page = std::string()]() mutable {
    const std::string& now = document_->project().view.page;
    saveWithin(std::exchange(page, now) == now ? kSaveViewMs : kSaveEditMs);
  });
}

QString Autosave::namedFile() const {
  const QString file = store_ ? qt(store_->file()) : "";
  return isUnnamedProjectFile(file) ? "" : file;
}

bool Autosave::isAt(const std::filesystem::path& file) const {
  std::error_code missing;
  return store_ && equivalent(store_->file(), file, missing);
}

std::filesystem::path Autosave::pathOf(const std::filesystem::path& part) const {
  return store_ ? folderOfProject(store_->file()) / part : std::filesystem::path();
}

QString Autosave::problem() const {
  const std::scoped_lock lock(mutex_);
  return problem_;
}

// Further changes do not put it off, or nothing would be written during a long slider drag.
void Autosave::saveWithin(int milliseconds) {
  if (!off_ && (!delay_.isActive() || delay_.remainingTime() > milliseconds))
    delay_.start(milliseconds);
}

void Autosave::save() {
  delay_.stop();
  Project blank;
  blank.view = document_->project().view;
  if (off_ || (!store_ && document_->project() == blank)) return;
  if (!store_) store_ = std::make_shared<ProjectStore>(newUnnamedProjectFile().toStdString());
  disk_.start([this, store = store_, project = document_->project()] { write(*store, project); });
}

void Autosave::write(ProjectStore& store, const Project& project) {
  QString problem;
  try {
    for (const Finding& notice : store.save(project)) Q_EMIT failed(qt(notice.text()));
    const RecentProject entry = entryFor(project, qt(store.file()));
    if (std::exchange(remembered_, entry) != entry) {
      rememberProject(entry);
      Q_EMIT stateChanged();
    }
  } catch (const std::exception& error) {
    problem = error.what();
  }
  std::unique_lock lock(mutex_);
  if (std::exchange(problem_, problem) == problem) return;
  lock.unlock();
  Q_EMIT stateChanged();
  if (!problem.isEmpty())
    Q_EMIT failed("The project is not saved. " + problem +
                  " File > Save the project as… goes on elsewhere.");
}

bool Autosave::flush() {
  save();
  disk_.waitForDone();
  return problem().isEmpty();
}

void Autosave::switchTo(Project project, std::shared_ptr<ProjectStore> store) {
  flush();
  if (!off_ && store_ && !store) forgetLastProject();
  store_ = std::move(store);
  remembered_ = {};
  problem_.clear();
  document_->update([&](ProjectHistory& history) { history = ProjectHistory(std::move(project)); });
  saveWithin(0);
  Q_EMIT stateChanged();
}

void Autosave::saveAs(const std::filesystem::path& file) {
  if (isAt(file)) {
    flush();
    return;
  }
  flush();
  Project project = document_->project();
  project.name = checkedName(file.stem().string(), inFile(file));
  auto store = std::make_shared<ProjectStore>(file);
  store->save(project);
  const QString unnamed = store_ && namedFile().isEmpty() ? qt(store_->file()) : "";
  store_ = std::move(store);
  if (!unnamed.isEmpty()) forgetProject(unnamed);
  document_->record([&](Project& each) { each.name = project.name; });
  flush();
  Q_EMIT stateChanged();
}

}  // namespace boresight::ui
