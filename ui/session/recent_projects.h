#pragma once

#include <QList>
#include <QString>

// The projects that the window has had open, and where it keeps those without a name. Any thread
// may call these.
namespace boresight::ui {

struct RecentProject {
  QString file;
  QString title;
  /// It is unnamed and holds nothing of worth, so it goes once another project has been opened.
  bool disposable = false;

  bool operator==(const RecentProject&) const = default;
};

/// The last one first.
[[nodiscard]] QList<RecentProject> recentProjects();
/// The file of the project that was open last; empty if that had nothing to save.
[[nodiscard]] QString lastProject();
/// Puts it first, and deletes the disposable ones that no window has open.
void rememberProject(const RecentProject& project);
void forgetLastProject();
/// Takes it off the list. An unnamed project is deleted, since nothing else leads to it.
void forgetProject(const QString& file);

[[nodiscard]] QString newUnnamedProjectFile();
[[nodiscard]] bool isUnnamedProjectFile(const QString& file);

}  // namespace boresight::ui
