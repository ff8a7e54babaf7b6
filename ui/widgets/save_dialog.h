#pragma once

#include <QWidget>
#include <string>

namespace boresight::ui {

inline constexpr const char* kYamlFilter = "YAML (*.yaml *.yml);;All files (*)";

/// Returns the file; empty if the user chose none. Throws an Error if it cannot be written.
[[nodiscard]] QString askAndSave(QWidget* parent, const QString& title, const QString& name,
                                 const std::string& bytes);

/// The bytes of a PNG file.
[[nodiscard]] std::string pictureOf(QWidget& widget);

}  // namespace boresight::ui
