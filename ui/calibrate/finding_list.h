#pragma once

#include <QWidget>

#include "calib/result/verdict.h"

namespace boresight::ui {

class FindingList : public QWidget {
 public:
  FindingList();

  void showFindings(const Findings& findings);
};

}  // namespace boresight::ui
