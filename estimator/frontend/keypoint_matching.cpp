#include "estimator/frontend/keypoint_matching.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/rig/rig.h"
#include "estimator/frontend/descriptor.h"
#include "estimator/frontend/sinkhorn.h"

namespace boresight {
namespace {

constexpr int kFarBits = 256;

/// The nearest candidate and its Hamming distance. Empty if it is too distant or fails the ratio
/// test.
std::optional<std::pair<std::size_t, int>> nearestBits(const KeypointQuery& query,
                                                       std::span<const Keypoint> keypoints,
                                                       const Params::Orb& params) {
  std::vector<int> distances;
  distances.reserve(query.candidates.size());
  for (const std::size_t i : query.candidates)
    distances.push_back(hammingDistance(query.keypoint->bits, keypoints[i].bits));
  const auto least = std::ranges::min_element(distances);
  if (least == distances.end() || *least > params.max_bits) return std::nullopt;
  const std::size_t best = query.candidates[least - distances.begin()];
  for (std::size_t i = 0; i < distances.size(); ++i) {
    // The same corner is detected at several levels, so the ratio test ignores keypoints at the
    // same position.
    const Keypoint& other = keypoints[query.candidates[i]];
    if (*least >= params.ratio * distances[i] &&
        (other.pixel - keypoints[best].pixel).norm() > other.reachPx() + keypoints[best].scale)
      return std::nullopt;
  }
  return std::pair(best, *least);
}

std::vector<KeypointMatch> byTransport(std::span<const KeypointQuery> queries,
                                       std::span<const Keypoint> keypoints,
                                       const Params::Learned& params) {
  Eigen::MatrixXf kernel = Eigen::MatrixXf::Zero(std::ssize(queries), std::ssize(keypoints));
  const auto vector = [](const Keypoint& keypoint) {
    return Eigen::Map<const Eigen::VectorXf>(keypoint.embedding.data(),
                                             std::ssize(keypoint.embedding));
  };
  for (Eigen::Index row = 0; row < kernel.rows(); ++row) {
    for (const std::size_t i : queries[row].candidates) {
      const double similarity = vector(*queries[row].keypoint).dot(vector(keypoints[i]));
      // Lower scores are negligible, and would make the products denormal.
      if (const double score = (similarity - params.dustbin) / params.temperature; score > -10.0)
        kernel(row, static_cast<Eigen::Index>(i)) = static_cast<float>(std::exp(score));
    }
  }
  return mutualBest(
      sinkhorn(kernel, params.iterations).topLeftCorner(kernel.rows(), kernel.cols()));
}

/// The network gets all keypoints, since it uses their layout. Matches outside a query's candidates
/// are dropped afterwards.
std::vector<KeypointMatch> byAttention(std::span<const KeypointQuery> queries, const Camera& from,
                                       std::span<const Keypoint> keypoints, const Camera& to,
                                       const MatchingNetwork& network) {
  std::vector<Keypoint> asked;
  asked.reserve(queries.size());
  for (const KeypointQuery& query : queries) asked.push_back(*query.keypoint);
  std::vector<KeypointMatch> matches =
      network.match({asked, Eigen::Vector2i(from.width, from.height).cast<float>()},
                    {keypoints, Eigen::Vector2i(to.width, to.height).cast<float>()});
  std::erase_if(matches, [&](const KeypointMatch& match) {
    return std::ranges::count(queries[match.first].candidates, match.second) == 0;
  });
  return matches;
}

}  // namespace

std::vector<std::size_t> everyKeypoint(std::span<const Keypoint> keypoints) {
  std::vector<std::size_t> numbers(keypoints.size());
  std::iota(numbers.begin(), numbers.end(), 0);
  return numbers;
}

std::vector<const Keypoint*> matchBits(std::span<const KeypointQuery> queries,
                                       std::span<const Keypoint> keypoints,
                                       const Params::Orb& params) {
  struct Claim {
    std::size_t query = 0;
    int distance = kFarBits;
  };
  std::vector<Claim> claims(keypoints.size());
  for (std::size_t i = 0; i < queries.size(); ++i) {
    const auto nearest = nearestBits(queries[i], keypoints, params);
    if (nearest && nearest->second < claims[nearest->first].distance)
      claims[nearest->first] = {i, nearest->second};
  }
  std::vector<const Keypoint*> partners(queries.size(), nullptr);
  for (std::size_t i = 0; i < claims.size(); ++i) {
    if (claims[i].distance < kFarBits) partners[claims[i].query] = &keypoints[i];
  }
  return partners;
}

std::vector<const Keypoint*> matchEmbeddings(const KeypointSearch& search, const Params& params) {
  const auto& [queries, from, keypoints, to] = search;
  std::vector<const Keypoint*> partners(queries.size(), nullptr);
  if (queries.empty() || keypoints.empty()) return partners;
  for (const KeypointMatch& match :
       params.matching_network ? byAttention(queries, from, keypoints, to, *params.matching_network)
                               : byTransport(queries, keypoints, params.learned)) {
    if (match.confidence >= params.learned.min_confidence)
      partners[match.first] = &keypoints[match.second];
  }
  return partners;
}

}  // namespace boresight
