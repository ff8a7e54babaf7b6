#pragma once

#include <QWidget>
#include <functional>

#include "io/report/finding.h"

namespace boresight::ui {

/// Findings with their severities, the worst first.
class FindingList : public QWidget {
 public:
  using FixHandler = std::function<void(const RigFix&)>;

  /// With a handler, each finding that has a fix gets a button for it.
  explicit FindingList(FixHandler apply_fix = {});

  /// It hides while there are none.
  void showFindings(Findings findings);

 private:
  FixHandler apply_fix_;
};

}  // namespace boresight::ui
