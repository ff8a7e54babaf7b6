#pragma once

#include <array>
#include <cstddef>
#include <memory_resource>
#include <vector>

namespace boresight {

/// Row buffers for images up to this wide are kept on the stack.
inline constexpr std::size_t kUsualImageWidth = 1280;

/// The inline storage of a LocalVector. It is a base class so that it is constructed before the
/// vector.
template <typename T, std::size_t Room>
class LocalRoom {
  alignas(T) std::array<std::byte, Room * sizeof(T)> bytes_;

 protected:
  // The bytes are left uninitialised: zeroing them would cost more than malloc.
  LocalRoom() : room_(bytes_.data(), bytes_.size(), std::pmr::new_delete_resource()) {}

  std::pmr::monotonic_buffer_resource room_;
};

/// A vector for a local variable, with inline storage for its first `Room` elements.
template <typename T, std::size_t Room>
// NOLINTNEXTLINE(misc-multiple-inheritance): a member would be made after the vector.
class LocalVector : private LocalRoom<T, Room>, public std::pmr::vector<T> {
 public:
  LocalVector() : std::pmr::vector<T>(&this->room_) { this->reserve(Room); }
  explicit LocalVector(std::size_t count) : LocalVector() { this->resize(count); }
};

}  // namespace boresight
