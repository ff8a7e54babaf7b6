#pragma once

#include <filesystem>

#include "estimator/learned/attention.h"

namespace boresight {

/// Reads the tensors of a LightGlue or LighterGlue that PyTorch exported; its graph is not run.
/// Throws an Error for any other file.
[[nodiscard]] AttentionWeights readAttentionWeights(const std::filesystem::path& file);

}  // namespace boresight
