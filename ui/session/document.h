#pragma once

#include <QObject>

#include "workbench/project/history.h"

namespace boresight::ui {

/// The open project with its undo, which tells the widgets when it changes.
class Document : public QObject {
  Q_OBJECT

 public:
  /// These references stay valid, and follow every change. One into a list, such as to a recording,
  /// lasts only until the next change.
  [[nodiscard]] const Project& project() const { return shown_; }
  [[nodiscard]] const Rig& rig() const { return shown_.rig.rig; }
  [[nodiscard]] const Params& params() const { return shown_.params; }

  /// Makes a change as an undo step of its own. `what` names it in the menu.
  void edit(const QString& what, const ProjectHistory::Change& change);
  /// Edits of one name that are made in a row, before `endEdit`, undo as one.
  void continueEdit(const QString& what, const ProjectHistory::Change& change);
  void endEdit() { history_.endEdit(); }
  /// See ProjectHistory::record.
  void record(const ProjectHistory::Change& change);
  /// For a change that is more than one edit or one record.
  void update(const std::function<void(ProjectHistory&)>& change);
  void setView(const ProjectView& view);

  void setRig(const Rig& rig, const QString& what, const Origin& origin = {});
  /// This continues an edit, as a slider's drag does.
  void setParams(const Params& params, const QString& what);
  /// It keeps the barometer model, unless `params` brings one.
  void replaceParams(const Params& params, const QString& what);
  void setBaroModel(const std::shared_ptr<const BaroModel>& model);

  /// Empty if there is nothing to undo or to redo.
  [[nodiscard]] QString undoName() const { return QString::fromStdString(history_.undoName()); }
  [[nodiscard]] QString redoName() const { return QString::fromStdString(history_.redoName()); }
  void undo();
  void redo();

 Q_SIGNALS:
  void rigChanged();
  void paramsChanged();
  /// Anything but the view has changed, or what can be undone has. It follows the two above.
  void projectChanged();
  void viewChanged();

 private:
  ProjectHistory history_;
  Project shown_;
};

}  // namespace boresight::ui
