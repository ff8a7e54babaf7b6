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
  /// Word numbers, sorted and without duplicates.
  using Bag = std::vector<std::uint32_t>;

  Vocabulary();

  /// Adds a place and returns its words. A descriptor that is near no word becomes a new one.
  Bag learn(std::span<const Descriptor> descriptors);
  /// Quantises the descriptors without adding words. Near ties all count; a descriptor that is near
  /// no word is dropped.
  [[nodiscard]] Bag recognise(std::span<const Descriptor> descriptors) const;
  /// The share of a place's words that the query has, weighted by inverse document frequency.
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
