#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>

namespace boresight {

/// Where the numbers lie in one kind of ULog message.
class UlogLayout {
 public:
  /// The text after the colon of each format, by its name.
  using Formats = std::map<std::string, std::string, std::less<>>;

  enum class Packing : std::uint8_t {
    kAsStated,
    /// As in ROS 2's CDR: each number at a multiple of its size. A nested message begins with a
    /// 64-bit time, as all of PX4's do.
    kAligned,
  };

  /// Throws Malformed for a format that is unknown, too large, or made of itself.
  UlogLayout(const Formats& formats, std::string_view name, Packing packing = Packing::kAsStated);

  [[nodiscard]] std::size_t size() const { return size_; }
  /// The logger leaves out padding at the end.
  [[nodiscard]] bool fits(std::size_t size) const { return size >= least_size_ && size <= size_; }
  /// A field of a message that fits, or an element of one that is an array. Empty if there is none.
  /// The fields of a nested message are named "outer.inner", one level deep.
  [[nodiscard]] std::optional<double> find(std::string_view message, std::string_view field,
                                           std::size_t element = 0) const;

 private:
  struct Field {
    double (*read)(std::string_view) = nullptr;
    std::size_t size = 0;
    std::size_t count = 0;
    std::size_t offset = 0;
  };
  using Nested = std::map<std::string, std::shared_ptr<const UlogLayout>, std::less<>>;

  UlogLayout(const Formats& formats, std::string_view name, Packing packing, Nested& nested,
             int depth);
  void parse(const Formats& formats, std::string_view name, Nested& nested, int depth);

  Packing packing_;
  std::map<std::string, Field, std::less<>> fields_;
  /// The nested messages, each with its offset.
  std::map<std::string, std::pair<std::shared_ptr<const UlogLayout>, std::size_t>, std::less<>>
      parts_;
  std::size_t size_ = 0;
  std::size_t least_size_ = 0;
};

}  // namespace boresight
