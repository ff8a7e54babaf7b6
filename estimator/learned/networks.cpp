#include "estimator/learned/networks.h"

#include <map>
#include <mutex>

#include <fmt/core.h>

#include "core/base/error.h"
#include "estimator/learned/attention_file.h"
#include "estimator/learned/dnn_keypoints.h"

namespace boresight {
namespace {

/// Caches one network for each path and modification time, for as long as anything holds it.
template <typename Network, typename Load>
std::shared_ptr<const Network> sharedNetwork(const std::filesystem::path& file, const Load& load) {
  static std::mutex mutex;
  static std::map<std::pair<std::filesystem::path, std::filesystem::file_time_type>,
                  std::weak_ptr<const Network>>
      loaded;
  const std::scoped_lock lock(mutex);
  std::error_code missing;
  std::weak_ptr<const Network>& slot = loaded[{file, last_write_time(file, missing)}];
  std::shared_ptr<const Network> network = slot.lock();
  if (!network) slot = network = std::make_shared<const Network>(load(file));
  return network;
}

}  // namespace

Params loadNetworks(Params params) {
  params.keypoint_network = nullptr;
  params.matching_network = nullptr;
  if (params.stages.frontend != FrontendKind::kLearned) return params;
  const Params::Learned& files = params.learned;
  if (files.model.empty()) {
    throw Error({"frontend.learned.model"},
                "the learned front end needs a network, and none is named",
                std::string("Set it to ") + kKeypointLayouts);
  }
  const auto keypoints = sharedNetwork<DnnKeypoints>(files.model, std::identity());
  params.keypoint_network = keypoints;
  if (files.matcher.empty()) return params;
  const auto matcher = sharedNetwork<AttentionMatcher>(files.matcher, readAttentionWeights);
  if (matcher->embeddingSize() != keypoints->embeddingSize()) {
    throw Error(inFile(files.matcher),
                fmt::format("it matches descriptors of {} values, but those of {} have {}",
                            matcher->embeddingSize(),
                            std::filesystem::path(files.model).filename().string(),
                            keypoints->embeddingSize()),
                "Name the matcher that was trained for that network, or none");
  }
  params.matching_network = matcher;
  return params;
}

}  // namespace boresight
