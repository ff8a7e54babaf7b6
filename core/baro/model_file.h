#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "core/baro/model.h"

namespace boresight {

inline constexpr const char* kBaroModelFile = "baro-model.yaml";
inline constexpr const char* kBaroModelFormat = "boresight-baro-model";
inline constexpr int kBaroModelVersion = 1;

class YamlValue;

[[nodiscard]] std::shared_ptr<const BaroModel> readBaroModel(const YamlValue& root);
/// A model's file, or a folder that holds a baro-model.yaml.
[[nodiscard]] std::shared_ptr<const BaroModel> loadBaroModel(const std::filesystem::path& path);
[[nodiscard]] bool isBaroModelFile(const std::filesystem::path& file);
/// It reads back bit for bit.
[[nodiscard]] std::string formatBaroModel(const BaroModel& model);

}  // namespace boresight
