#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "estimator/frontend/descriptor.h"

namespace boresight {

/// A bag of binary words that is learnt from the flight itself: a descriptor that is like no word
/// becomes one. Words are found by multi-index hashing (Norouzi, Punjani and Fleet, 2012).
class Vocabulary {
 public:
  /// Sorted, and each once.
  using Bag = std::vector<std::uint32_t>;

  Vocabulary();

  /// The words of a place, with new ones for what is new.
  Bag learn(std::span<const Descriptor> descriptors);
  /// The nearest word of each descriptor that has one.
  [[nodiscard]] Bag recognise(std::span<const Descriptor> descriptors) const;
  /// The share of a place's words that the query has, each weighted by how rare it is.
  [[nodiscard]] double score(const Bag& query, const Bag& place) const;

  [[nodiscard]] std::size_t size() const { return words_.size(); }

 private:
  struct Word {
    Descriptor centre;
    std::uint32_t places = 0;
  };

  /// Calls `visit` with each word that shares a slice with the descriptor, and its distance.
  template <typename Visitor>
  void forNeighbours(const Descriptor& descriptor, const Visitor& visit) const;

  std::vector<Word> words_;
  std::vector<std::vector<std::uint32_t>> buckets_;  ///< For each slice and each of its values.
  std::size_t places_ = 0;
};

}  // namespace boresight
