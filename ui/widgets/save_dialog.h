#pragma once

#include <QFileDialog>
#include <string>

#include "io/output/output_guard.h"

namespace boresight::ui {

inline constexpr const char* kYamlFilter = "YAML (*.yaml *.yml);;All files (*)";

/// Returns the file; empty if the user chose none. A name that the filter would hide from the
/// dialog that opens it gets the extension of `proposed`.
[[nodiscard]] QString askWhereToSave(QWidget* parent, const QString& title, const QString& proposed,
                                     const QString& filter, QFileDialog::Options options = {});

/// Returns the file; empty if the user chose none. Throws an Error if it cannot be written.
[[nodiscard]] QString askAndSave(QWidget* parent, const QString& title, const QString& proposed,
                                 const std::string& bytes, const OutputGuard& guard = {});

/// The bytes of a PNG file.
[[nodiscard]] std::string pictureOf(QWidget& widget);

}  // namespace boresight::ui
