#pragma once

namespace boresight {

/// Working memory that a value keeps so as not to allocate it again. It is no part of the value: a
/// copy starts without any.
template <typename T>
class Scratch {
 public:
  Scratch() = default;
  Scratch(const Scratch& /*other*/) {}
  Scratch(Scratch&&) noexcept = default;
  ~Scratch() = default;
  // NOLINTNEXTLINE(bugprone-unhandled-self-assignment): nothing is assigned.
  Scratch& operator=(const Scratch& /*other*/) { return *this; }
  Scratch& operator=(Scratch&&) noexcept = default;

  [[nodiscard]] T& operator*() { return memory_; }
  [[nodiscard]] T* operator->() { return &memory_; }

 private:
  T memory_;
};

}  // namespace boresight
