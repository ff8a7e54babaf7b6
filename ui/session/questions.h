#pragma once

#include <QMessageBox>
#include <string>
#include <vector>

#include "workbench/project/project.h"

// The questions that only the user can answer. Each waits for the answer.
namespace boresight::ui {

struct Answer {
  QMessageBox::StandardButton button;
  QString text;
};

/// Shows any text as it is. The first answer is the usual one, and Escape gives Cancel, which is
/// added unless it is among them.
[[nodiscard]] QMessageBox::StandardButton askQuestion(const QString& title, const QString& text,
                                                      const QString& details,
                                                      const QList<Answer>& answers);

enum class SameRigAnswer : std::uint8_t { kSame, kSameWithOwnCalibration, kAnother, kCancel };

/// `what` names a recording or a calibration file.
[[nodiscard]] SameRigAnswer askWhetherSameRig(const std::string& what, const Project& project,
                                              const std::vector<std::string>& misfits,
                                              bool offer_own_calibration);

/// Returns where the user says that a missing log is now; empty for "not now".
[[nodiscard]] QString askWhereLogIs(const std::string& old_path);

/// The filter of every dialog that opens logs.
[[nodiscard]] QString logFilter();

}  // namespace boresight::ui
