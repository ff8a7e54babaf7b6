#include "workbench/map/vocabulary.h"

#include <algorithm>
#include <cmath>

namespace boresight {
namespace {

constexpr std::size_t kSlices = 16;
constexpr std::size_t kSliceBits = 13;
constexpr int kSameWordBits = 24;
constexpr int kNearWordBits = 52;
/// Views of one corner may have become several words, so those nearly as near count too.
constexpr int kTieBits = 6;
/// Added to a place's weight, so that one of few words does not win by chance.
constexpr double kScoreRegulariser = 50.0;
/// Only this many of a bucket's newest words are searched, which bounds the cost. A larger bucket
/// holds a pattern that occurs everywhere, so little is lost.
constexpr std::size_t kDeepestSearch = 200;

std::size_t bucketOf(const Descriptor& descriptor, std::size_t slice) {
  const auto slices = std::bit_cast<std::array<std::uint16_t, kSlices>>(descriptor);
  return slice << kSliceBits | (slices[slice] & ((1U << kSliceBits) - 1));
}

Vocabulary::Bag eachOnce(Vocabulary::Bag words) {
  std::ranges::sort(words);
  words.erase(std::ranges::unique(words).begin(), words.end());
  return words;
}

}  // namespace

Vocabulary::Vocabulary() : buckets_(kSlices << kSliceBits) {}

template <typename Visitor>
void Vocabulary::forNeighbours(const Descriptor& descriptor, const Visitor& visit) const {
  for (std::size_t slice = 0; slice < kSlices; ++slice) {
    const std::span<const std::uint32_t> bucket = buckets_[bucketOf(descriptor, slice)];
    for (const std::uint32_t word : bucket.last(std::min(bucket.size(), kDeepestSearch)))
      visit(word, hammingDistance(descriptor, words_[word].centre));
  }
}

Vocabulary::Bag Vocabulary::learn(std::span<const Descriptor> descriptors) {
  Bag bag;
  for (const Descriptor& descriptor : descriptors) {
    auto nearest = static_cast<std::uint32_t>(words_.size());
    int least = kSameWordBits + 1;
    forNeighbours(descriptor, [&](std::uint32_t word, int distance) {
      if (distance < least) std::tie(least, nearest) = std::pair(distance, word);
    });
    bag.push_back(nearest);
    if (nearest < words_.size()) continue;
    words_.push_back({descriptor});
    for (std::size_t slice = 0; slice < kSlices; ++slice)
      buckets_[bucketOf(descriptor, slice)].push_back(nearest);
  }
  bag = eachOnce(std::move(bag));
  for (const std::uint32_t word : bag) ++words_[word].places;
  ++places_;
  return bag;
}

Vocabulary::Bag Vocabulary::recognise(std::span<const Descriptor> descriptors) const {
  Bag bag;
  std::vector<std::pair<int, std::uint32_t>> near;
  for (const Descriptor& descriptor : descriptors) {
    near.clear();
    forNeighbours(descriptor, [&](std::uint32_t word, int distance) {
      if (distance <= kNearWordBits) near.emplace_back(distance, word);
    });
    const int least = near.empty() ? 0 : std::ranges::min(near).first;
    for (const auto& [distance, word] : near) {
      if (distance <= least + kTieBits) bag.push_back(word);
    }
  }
  return eachOnce(std::move(bag));
}

double Vocabulary::score(const Bag& query, const Bag& place) const {
  double shared = 0.0;
  double all = kScoreRegulariser;
  for (const std::uint32_t word : place) {
    const double weight = std::log(1.0 + static_cast<double>(places_) / words_[word].places);
    all += weight;
    if (std::ranges::binary_search(query, word)) shared += weight;
  }
  return shared / all;
}

}  // namespace boresight
