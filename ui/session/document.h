#pragma once

#include <QObject>
#include <QUndoStack>

#include "core/params/params.h"
#include "core/rig/rig.h"

namespace boresight::ui {

/// What the user edits, with undo: the rig and the parameters.
class Document : public QObject {
  Q_OBJECT

 public:
  [[nodiscard]] const Rig& rig() const { return content_.rig; }
  [[nodiscard]] const Params& params() const { return content_.params; }
  [[nodiscard]] QUndoStack& undoStack() { return undo_; }

  /// `what` names the edit in the menu. Edits of one name that are made in a row, before `endEdit`,
  /// undo as one.
  void setRig(const Rig& rig, const QString& what);
  void setParams(const Params& params, const QString& what);
  /// Sets the parameters as a separate undo step. It keeps the barometer model, unless `params`
  /// brings one.
  void replaceParams(Params params, const QString& what);
  /// Sets the rig and the parameters as one separate undo step.
  void replace(const Rig& rig, const Params& params, const QString& what);
  /// A model also switches the barometer on.
  void setBaroModel(std::shared_ptr<const BaroModel> model);
  void endEdit() { ++gesture_; }

  /// Takes that rig as the saved one and clears the undo stack. Unsaved parameters stay unsaved.
  void adoptRig(const Rig& rig);
  void markRigSaved();
  void markParamsSaved();
  /// The barometer model has a file of its own.
  void markModelSaved();
  [[nodiscard]] bool modelModified() const {
    return content_.params.baro_model && content_.params.baro_model != saved_model_;
  }
  [[nodiscard]] bool rigModified() const;
  [[nodiscard]] bool paramsModified() const;

 Q_SIGNALS:
  void rigChanged();
  void paramsChanged();
  void savedStateChanged();

 private:
  struct Content {
    Rig rig;
    Params params;
  };
  class Edit;

  void push(const Content& content, const QString& what);
  void apply(const Content& content);

  Content content_;
  Content saved_;
  std::shared_ptr<const BaroModel> saved_model_;
  QUndoStack undo_;
  int gesture_ = 0;
};

}  // namespace boresight::ui
