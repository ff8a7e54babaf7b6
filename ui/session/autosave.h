#pragma once

#include <QThreadPool>
#include <QTimer>
#include <mutex>

#include "ui/session/document.h"
#include "ui/session/recent_projects.h"
#include "workbench/project/project_store.h"

namespace boresight::ui {

/// Saves the document's project a moment after each change. One without a file of its own goes into
/// the user's data folder.
class Autosave : public QObject {
  Q_OBJECT

 public:
  explicit Autosave(Document& document);

  /// Nothing is written from now on, as for a screenshot.
  void switchOff() { off_ = true; }

  /// The project's file; empty while it is unnamed.
  [[nodiscard]] QString namedFile() const;
  [[nodiscard]] bool isAt(const std::filesystem::path& file) const;
  /// Where a part of the project lies on disk, by its path from the project's folder.
  [[nodiscard]] std::filesystem::path pathOf(const std::filesystem::path& part) const;
  /// Why the last save has failed; empty if it has not.
  [[nodiscard]] QString problem() const;
  /// Whether a change is not on the disk yet.
  [[nodiscard]] bool busy() const { return delay_.isActive() || disk_.activeThreadCount() > 0; }

  /// Saves now and waits for it. False if that has failed.
  bool flush();
  /// Lets go of the present project, and makes the document this one. Without a store it is
  /// unnamed.
  void switchTo(Project project, std::shared_ptr<ProjectStore> store);
  /// Moves an unnamed project to that file, or copies a named one, and goes on there. The project
  /// takes the file's name. Throws an Error if it cannot be written.
  void saveAs(const std::filesystem::path& file);

 Q_SIGNALS:
  /// The file, the list of recent projects or `problem` has changed.
  void stateChanged();
  void failed(const QString& message);

 private:
  void saveWithin(int milliseconds);
  void save();
  /// Runs on the disk's thread.
  void write(ProjectStore& store, const Project& project);

  Document* document_;
  std::shared_ptr<ProjectStore> store_;
  QTimer delay_;
  bool off_ = false;
  RecentProject remembered_;  ///< Only the disk's thread uses it.
  mutable std::mutex mutex_;
  QString problem_;
  /// One thread, so that saves keep their order. Last, so that it ends first.
  QThreadPool disk_;
};

}  // namespace boresight::ui
