#pragma once

namespace boresight {

/// What a value keeps so as not to allocate it again. It is no part of the value: a
/// copy starts without any.
template <typename T>
class WorkingMemory {
 public:
  WorkingMemory() = default;
  WorkingMemory(const WorkingMemory& /*other*/) {}
  WorkingMemory(WorkingMemory&&) noexcept = default;
  ~WorkingMemory() = default;
  // NOLINTNEXTLINE(bugprone-unhandled-self-assignment): nothing is assigned.
  WorkingMemory& operator=(const WorkingMemory& /*other*/) { return *this; }
  WorkingMemory& operator=(WorkingMemory&&) noexcept = default;

  [[nodiscard]] T& operator*() { return memory_; }
  [[nodiscard]] T* operator->() { return &memory_; }

 private:
  T memory_;
};

}  // namespace boresight
