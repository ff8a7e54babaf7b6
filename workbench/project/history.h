#pragma once

#include <deque>
#include <functional>

#include "workbench/project/project.h"

namespace boresight {

/// A project with its undo and redo.
class ProjectHistory {
 public:
  using Change = std::function<void(Project&)>;
  static constexpr std::size_t kMostSteps = 500;

  explicit ProjectHistory(Project project = {}) : states_{{std::move(project), {}}} {}

  [[nodiscard]] const Project& project() const { return states_[now_].project; }

  /// Makes a change that can be undone. Edits of one name that are made in a row, before `endEdit`,
  /// undo as one. One that changes nothing, or throws, is no step.
  /// Returns whether it has made a new one.
  bool edit(const std::string& what, const Change& change);
  void endEdit() { merging_ = false; }
  /// Adds a fact, such as a calibration's result or where the playhead is. It goes into every
  /// state, so that undoing an earlier edit does not lose it.
  void record(const Change& change);

  /// The name of the edit that would be undone or redone; empty if there is none.
  [[nodiscard]] std::string undoName() const { return now_ == 0 ? "" : states_[now_].what; }
  [[nodiscard]] std::string redoName() const {
    return now_ + 1 == states_.size() ? "" : states_[now_ + 1].what;
  }
  void undo();
  void redo();

 private:
  struct State {
    Project project;
    std::string what;  ///< The edit that led to it.
  };

  std::deque<State> states_;
  std::size_t now_ = 0;
  bool merging_ = false;
};

}  // namespace boresight
