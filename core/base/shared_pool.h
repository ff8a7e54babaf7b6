#pragma once

#include <cstddef>
#include <memory>
#include <utility>

namespace boresight {

/// A pool allocator for shared objects, which reuses the memory of destroyed ones. Copies share the
/// pool, any thread may call it, and the objects may outlive it.
class SharedPool {
 public:
  SharedPool();

  template <typename T, typename... Arguments>
  [[nodiscard]] std::shared_ptr<const T> make(Arguments&&... arguments) const {
    return std::allocate_shared<T>(Allocator<T>(stock_), std::forward<Arguments>(arguments)...);
  }

 private:
  struct Stock;
  [[nodiscard]] static void* take(Stock& stock, std::size_t bytes, std::size_t alignment);
  static void giveBack(Stock& stock, void* block, std::size_t bytes, std::size_t alignment);

  template <typename T>
  struct Allocator {
    using value_type = T;  // NOLINT(readability-identifier-naming): the standard's name.

    explicit Allocator(std::shared_ptr<Stock> from) : stock(std::move(from)) {}
    template <typename Other>
    explicit(false) Allocator(const Allocator<Other>& other) : stock(other.stock) {}

    [[nodiscard]] T* allocate(std::size_t count) const {
      return static_cast<T*>(take(*stock, count * sizeof(T), alignof(T)));
    }
    void deallocate(T* block, std::size_t count) const {
      giveBack(*stock, block, count * sizeof(T), alignof(T));
    }
    bool operator==(const Allocator&) const = default;

    std::shared_ptr<Stock> stock;
  };

  std::shared_ptr<Stock> stock_;
};

}  // namespace boresight
