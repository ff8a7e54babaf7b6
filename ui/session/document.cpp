#include "ui/session/document.h"

#include "io/diagnostics/diagnostics.h"

namespace boresight::ui {

void Document::update(const std::function<void(ProjectHistory&)>& change) {
  const auto steps = [this] { return std::pair(history_.undoName(), history_.redoName()); };
  const auto steps_before = steps();
  change(history_);
  const Project before = std::exchange(shown_, history_.project());
  const bool changed = !(before == shown_) || steps() != steps_before;
  if (!sameRig(before.rig.rig, rig())) Q_EMIT rigChanged();
  if (!(before.params == params())) Q_EMIT paramsChanged();
  if (changed) Q_EMIT projectChanged();
}

void Document::continueEdit(const QString& what, const ProjectHistory::Change& change) {
  update([&](ProjectHistory& history) {
    if (history.edit(what.toStdString(), change)) logInfo("Edit: " + what.toStdString());
  });
}

void Document::edit(const QString& what, const ProjectHistory::Change& change) {
  endEdit();
  continueEdit(what, change);
  endEdit();
}

void Document::record(const ProjectHistory::Change& change) {
  update([&](ProjectHistory& history) { history.record(change); });
}

// The playhead moves at every frame, so this spares the comparison of whole projects.
void Document::setView(const ProjectView& view) {
  if (view == shown_.view) return;
  history_.record([&](Project& project) { project.view = view; });
  shown_.view = view;
  Q_EMIT viewChanged();
}

void Document::setRig(const Rig& rig, const QString& what, const Origin& origin) {
  edit(what, [&](Project& project) { project.changeRig(rig, origin); });
}

void Document::setParams(const Params& params, const QString& what) {
  continueEdit(what, [&](Project& project) { project.params = params; });
}

void Document::replaceParams(const Params& params, const QString& what) {
  edit(what, [&](Project& project) { project.replaceParams(params); });
}

void Document::setBaroModel(const std::shared_ptr<const BaroModel>& model) {
  edit("Change the barometer model", [&](Project& project) { project.setBaroModel(model); });
}

void Document::undo() { update(&ProjectHistory::undo); }

void Document::redo() { update(&ProjectHistory::redo); }

}  // namespace boresight::ui
