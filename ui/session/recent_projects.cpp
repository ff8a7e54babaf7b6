#include "ui/session/recent_projects.h"

#include <QDir>
#include <QSettings>
#include <QStandardPaths>
#include <QUuid>

#include "workbench/project/project_store.h"

namespace boresight::ui {
namespace {

constexpr const char* kRecentProjectsKey = "recent_projects";
constexpr const char* kLastProjectKey = "last_project";
constexpr int kMostNamedProjects = 12;

QString unnamedFolder() {
  const std::filesystem::path data =
      QStandardPaths::writableLocation(QStandardPaths::GenericDataLocation).toStdString();
  std::error_code ignored;
  return QString::fromStdString(weakly_canonical(data / "boresight/projects", ignored));
}

void storeRecentProjects(const QList<RecentProject>& projects) {
  QVariantList entries;
  for (const auto& [file, title, disposable] : projects)
    entries << QVariant(QVariantList{file, title, disposable});
  QSettings().setValue(kRecentProjectsKey, entries);
}

/// Returns whether it is gone.
bool deleteIfUnnamedAndFree(const QString& file) {
  return isUnnamedProjectFile(file) && !isProjectInUse(file.toStdString()) &&
         QFileInfo(file).dir().removeRecursively();
}

}  // namespace

QString newUnnamedProjectFile() {
  return QString("%1/%2/unnamed%3")
      .arg(unnamedFolder(), QUuid::createUuid().toString(QUuid::Id128), kProjectExtension);
}

bool isUnnamedProjectFile(const QString& file) {
  return QFileInfo(QFileInfo(file).path()).path() == unnamedFolder();
}

QList<RecentProject> recentProjects() {
  QList<RecentProject> projects;
  for (const QVariant& entry : QSettings().value(kRecentProjectsKey).toList()) {
    const QVariantList fields = entry.toList();
    projects.append(
        {fields.value(0).toString(), fields.value(1).toString(), fields.value(2).toBool()});
  }
  return projects;
}

QString lastProject() { return QSettings().value(kLastProjectKey).toString(); }

void forgetLastProject() { QSettings().remove(kLastProjectKey); }

void rememberProject(const RecentProject& project) {
  QList<RecentProject> kept{project};
  int named = 0;
  for (const RecentProject& other : recentProjects()) {
    if (other.file == project.file || (other.disposable && deleteIfUnnamedAndFree(other.file)))
      continue;
    // An unnamed project never drops off the list.
    if (isUnnamedProjectFile(other.file) ? QFile::exists(other.file) : ++named < kMostNamedProjects)
      kept << other;
  }
  storeRecentProjects(kept);
  QSettings().setValue(kLastProjectKey, project.file);
}

void forgetProject(const QString& file) {
  if (isUnnamedProjectFile(file) && !deleteIfUnnamedAndFree(file)) return;
  QList<RecentProject> projects = recentProjects();
  projects.removeIf([&](const RecentProject& project) { return project.file == file; });
  storeRecentProjects(projects);
  if (lastProject() == file) forgetLastProject();
}

}  // namespace boresight::ui
