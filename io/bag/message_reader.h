#pragma once

#include "core/geometry/pose.h"
#include "io/bag/bag_file.h"
#include "io/binary/byte_reader.h"

namespace boresight {

/// The fields of a ROS message, one after the other. ROS 1 packs them. ROS 2's CDR states its byte
/// order first, aligns each number to its size, and ends each string with a zero.
class MessageReader {
 public:
  MessageReader(std::string_view bytes, Serialisation serialisation)
      : bytes_(bytes), cdr_(serialisation == Serialisation::kCdr) {
    if (!cdr_) return;
    const auto kind = bytes_.read<std::uint16_t>(std::endian::big);
    if (kind > 1 && kind != 6 && kind != 7) throw Malformed("it is not plain CDR");
    order_ = kind % 2 == 0 ? std::endian::big : std::endian::little;
    widest_alignment_ = kind > 1 ? 4 : 8;  // 6 and 7 are CDR's second version.
    bytes_ = ByteReader(bytes.substr(std::min<std::size_t>(4, bytes.size())));
  }

  template <typename Number>
  Number read() {
    const std::size_t alignment = std::min(sizeof(Number), widest_alignment_);
    bytes_.take((alignment - bytes_.position() % alignment) % alignment);
    return bytes_.read<Number>(order_);
  }
  std::string_view bytes() { return bytes_.take(read<std::uint32_t>()); }
  /// The same from a message of which only the head is there.
  std::string_view leadingBytes() {
    const std::size_t size = read<std::uint32_t>();
    return bytes_.take(std::min(size, bytes_.left()));
  }
  std::string_view text() {
    const std::string_view value = bytes();
    return value.substr(0, value.find('\0'));
  }
  /// Row by row.
  template <int Rows, int Columns = 1>
  Eigen::Matrix<double, Rows, Columns> matrix() {
    Eigen::Matrix<double, Rows, Columns> result;
    for (int i = 0; i < Rows * Columns; ++i) result(i / Columns, i % Columns) = read<double>();
    return result;
  }

  /// A position, then a quaternion with w last. It is not normalised.
  Pose pose() {
    const Vector3d position = matrix<3>();
    return {Quaterniond(matrix<4>()), position};
  }

  Nanoseconds time() {
    const Nanoseconds seconds = read<std::uint32_t>();
    return seconds * kSecond + read<std::uint32_t>();
  }
  /// A header up to its stamp. The name of its frame comes next.
  Nanoseconds stamp() {
    if (!cdr_) read<std::uint32_t>();  // seq
    return time();
  }
  /// A whole header. Returns its stamp.
  Nanoseconds header() {
    const Nanoseconds stamped = stamp();
    text();  // frame_id
    return stamped;
  }

 private:
  ByteReader bytes_;
  bool cdr_;
  std::endian order_ = std::endian::little;
  std::size_t widest_alignment_ = 1;
};

}  // namespace boresight
