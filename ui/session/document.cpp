#include "ui/session/document.h"

#include "core/rig/rig_file.h"
#include "io/diagnostics/diagnostics.h"

namespace boresight::ui {
namespace {

/// Compares the rigs' file texts, which hold every value exactly.
bool sameRig(const Rig& a, const Rig& b) { return formatRig(a) == formatRig(b); }

}  // namespace

class Document::Edit final : public QUndoCommand {
 public:
  Edit(Document& document, Content after, const QString& what)
      : QUndoCommand(what),
        document_(&document),
        before_(document.content_),
        after_(std::move(after)),
        gesture_(document.gesture_) {}

  void undo() override { document_->apply(before_); }
  void redo() override { document_->apply(after_); }
  [[nodiscard]] int id() const override { return gesture_; }

  bool mergeWith(const QUndoCommand* other) override {
    if (other->text() != text()) return false;
    after_ = dynamic_cast<const Edit&>(*other).after_;
    return true;
  }

 private:
  Document* document_;
  Content before_;
  Content after_;
  int gesture_;
};

void Document::push(const Content& content, const QString& what) {
  const int before = undo_.index();
  undo_.push(new Edit(*this, content, what));
  // The further steps of a drag merge into its first, and leave the index as it is.
  if (undo_.index() != before && !what.isEmpty()) logInfo("Edit: " + what.toStdString());
}

void Document::setRig(const Rig& rig, const QString& what) {
  if (!sameRig(rig, content_.rig)) push({rig, content_.params}, what);
}

void Document::setParams(const Params& params, const QString& what) {
  if (!(params == content_.params)) push({content_.rig, params}, what);
}

void Document::replaceParams(Params params, const QString& what) {
  if (!params.baro_model) params.baro_model = content_.params.baro_model;
  endEdit();
  setParams(params, what);
  endEdit();
}

void Document::replace(const Rig& rig, const Params& params, const QString& what) {
  if (sameRig(rig, content_.rig) && params == content_.params) return;
  endEdit();
  push({rig, params}, what);
  endEdit();
}

void Document::setBaroModel(std::shared_ptr<const BaroModel> model) {
  Params params = content_.params;
  params.baro.enabled = params.baro.enabled || model;
  params.baro_model = std::move(model);
  endEdit();
  setParams(params, "Change the barometer model");
  endEdit();
}

void Document::markModelSaved() {
  saved_model_ = content_.params.baro_model;
  Q_EMIT savedStateChanged();
}

bool Document::paramsModified() const {
  Params saved = saved_.params;
  saved.baro_model = content_.params.baro_model;
  return modelModified() || !(content_.params == saved);
}

void Document::adoptRig(const Rig& rig) {
  undo_.clear();
  saved_.rig = rig;
  apply({rig, content_.params});
}

void Document::markRigSaved() {
  saved_.rig = content_.rig;
  Q_EMIT savedStateChanged();
}

void Document::markParamsSaved() {
  saved_.params = content_.params;
  Q_EMIT savedStateChanged();
}

bool Document::rigModified() const { return !sameRig(content_.rig, saved_.rig); }

void Document::apply(const Content& content) {
  const Content before = std::exchange(content_, content);
  if (!sameRig(before.rig, content_.rig)) Q_EMIT rigChanged();
  if (!(before.params == content_.params)) Q_EMIT paramsChanged();
  Q_EMIT savedStateChanged();
}

}  // namespace boresight::ui
