#pragma once

namespace boresight {

/// Scratch storage that an object keeps to avoid reallocating it. It is not part of the object's
/// value: a copy starts empty.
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
