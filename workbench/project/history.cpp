#include "workbench/project/history.h"

namespace boresight {

bool ProjectHistory::edit(const std::string& what, const Change& change) {
  Project changed = project();
  change(changed);
  if (changed == project()) return false;
  states_.resize(now_ + 1);
  if (std::exchange(merging_, true) && undoName() == what) {
    states_.back().project = std::move(changed);
    return false;
  }
  states_.push_back({std::move(changed), what});
  if (states_.size() > kMostSteps + 1) states_.pop_front();
  now_ = states_.size() - 1;
  return true;
}

void ProjectHistory::record(const Change& change) {
  for (State& state : states_) change(state.project);
}

void ProjectHistory::undo() {
  endEdit();
  if (now_ > 0) --now_;
}

void ProjectHistory::redo() {
  endEdit();
  if (now_ + 1 < states_.size()) ++now_;
}

}  // namespace boresight
