#include "ui/window/log_file.h"

#include <QGuiApplication>
#include <QStandardPaths>
#include <QSysInfo>
#include <cstdio>

#include <fmt/core.h>

#include "core/base/error.h"

namespace boresight::ui {

namespace {

void logQtMessage(QtMsgType type, const QMessageLogContext& /*context*/, const QString& message) {
  DiagnosticLevel level = DiagnosticLevel::kError;
  if (type == QtDebugMsg) level = DiagnosticLevel::kDebug;
  if (type == QtInfoMsg) level = DiagnosticLevel::kInfo;
  if (type == QtWarningMsg) level = DiagnosticLevel::kWarning;
  const std::string text = "Qt: " + message.toStdString();
  logDiagnostic(level, text);
  // Qt aborts after this one, so the terminal must say why.
  if (type == QtFatalMsg) std::fputs((text + '\n').c_str(), stderr);
}

}  // namespace

LogFile::LogFile()
    : path_(QStandardPaths::writableLocation(QStandardPaths::GenericDataLocation) +
            "/boresight/log/boresight.log"),
      earlier_handler_(qInstallMessageHandler(logQtMessage)) {
  try {
    output_.emplace(path_.toStdString(), DiagnosticLevel::kInfo);
  } catch (const Error& error) {
    problem_ = error.what();
  }
  logInfo(fmt::format("Window opened: Boresight {}, Qt {} on {}, {} ({})", BORESIGHT_VERSION,
                      qVersion(), QGuiApplication::platformName().toStdString(),
                      QSysInfo::prettyProductName().toStdString(),
                      QSysInfo::currentCpuArchitecture().toStdString()));
}

void LogFile::beVerbose() {
  if (output_) output_->setLevel(DiagnosticLevel::kDebug);
}

LogFile::~LogFile() {
  logInfo("Window closed");
  qInstallMessageHandler(earlier_handler_);
}

}  // namespace boresight::ui
