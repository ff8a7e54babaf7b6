#pragma once

#include <cstddef>
#include <utility>
#include <vector>

namespace boresight {

/// A FIFO queue. Unlike a deque, it does not allocate while its length is steady.
template <typename T>
class Queue {
 public:
  using Iterator = std::vector<T>::const_iterator;

  [[nodiscard]] Iterator begin() const { return items_.begin() + gone_; }
  [[nodiscard]] Iterator end() const { return items_.end(); }
  [[nodiscard]] std::size_t size() const { return items_.size() - gone_; }
  [[nodiscard]] bool empty() const { return size() == 0; }
  [[nodiscard]] const T& operator[](std::size_t i) const { return items_[gone_ + i]; }
  [[nodiscard]] const T& front() const { return items_[gone_]; }
  [[nodiscard]] const T& back() const { return items_.back(); }

  void push(T item) { items_.push_back(std::move(item)); }
  void insert(Iterator before, T item) { items_.insert(before, std::move(item)); }
  T pop() {
    T first = std::move(items_[gone_++]);
    if (2 * gone_ >= std::ssize(items_)) {
      items_.erase(items_.begin(), begin());
      gone_ = 0;
    }
    return first;
  }

 private:
  std::vector<T> items_;
  std::ptrdiff_t gone_ = 0;  ///< The number of leading items that have been popped.
};

}  // namespace boresight
