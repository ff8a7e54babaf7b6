#include "io/ulog/ulog_layout.h"

#include "core/text/strings.h"
#include "io/binary/byte_reader.h"

namespace boresight {
namespace {

struct UlogType {
  std::string_view name;
  std::size_t size;
  double (*read)(std::string_view);
};

template <typename Number>
constexpr UlogType ulogType(std::string_view name) {
  return {name, sizeof(Number), [](std::string_view bytes) {
            return static_cast<double>(ByteReader(bytes).read<Number>());
          }};
}

constexpr std::array kUlogTypes{
    ulogType<std::int8_t>("int8_t"),   ulogType<std::uint8_t>("uint8_t"),
    ulogType<std::int16_t>("int16_t"), ulogType<std::uint16_t>("uint16_t"),
    ulogType<std::int32_t>("int32_t"), ulogType<std::uint32_t>("uint32_t"),
    ulogType<std::int64_t>("int64_t"), ulogType<std::uint64_t>("uint64_t"),
    ulogType<float>("float"),          ulogType<double>("double"),
    ulogType<std::uint8_t>("bool"),    ulogType<std::uint8_t>("char")};

constexpr std::size_t kLargestUlogMessage = UINT16_MAX;
constexpr int kDeepestUlogFormat = 16;

/// "float[3]" is "float" and 3.
std::pair<std::string_view, std::size_t> splitArray(std::string_view type) {
  const std::size_t open = type.find('[');
  if (open == std::string_view::npos) return {type, 1};
  const double count = parseNumber(type.substr(open + 1, type.size() - open - 2)).value_or(NAN);
  if (!(count >= 0.0 && count <= kLargestUlogMessage))
    throw Malformed("an array's length is impossible");
  return {type.substr(0, open), static_cast<std::size_t>(count)};
}

}  // namespace

UlogLayout::UlogLayout(const Formats& formats, std::string_view name, Packing packing)
    : packing_(packing) {
  Nested nested;
  parse(formats, name, nested, 0);
}

// NOLINTNEXTLINE(misc-no-recursion): formats nest, to a limited depth.
UlogLayout::UlogLayout(const Formats& formats, std::string_view name, Packing packing,
                       Nested& nested, int depth)
    : packing_(packing) {
  parse(formats, name, nested, depth);
}

// NOLINTNEXTLINE(misc-no-recursion)
void UlogLayout::parse(const Formats& formats, std::string_view name, Nested& nested, int depth) {
  const auto format = formats.find(name);
  if (format == formats.end()) throw Malformed("the format " + excerpt(name) + " is not defined");
  if (depth > kDeepestUlogFormat)
    throw Malformed("the format " + excerpt(name) + " nests too deeply");
  for (std::string_view rest = format->second; !rest.empty();) {
    const std::string_view entry = rest.substr(0, rest.find(';'));
    rest.remove_prefix(std::min(rest.size(), entry.size() + 1));
    const std::size_t space = entry.find(' ');
    if (space == std::string_view::npos) continue;
    const auto [type, count] = splitArray(entry.substr(0, space));
    const std::string_view field = entry.substr(space + 1);
    const auto* const basic = std::ranges::find(kUlogTypes, type, &UlogType::name);
    if (packing_ == Packing::kAligned) {
      const std::size_t alignment = basic == kUlogTypes.end() ? sizeof(std::uint64_t) : basic->size;
      size_ = (size_ + alignment - 1) / alignment * alignment;
    }
    if (basic != kUlogTypes.end()) {
      if (!field.starts_with("_padding"))
        fields_[std::string(field)] = {basic->read, basic->size, count, size_};
      size_ += count * basic->size;
    } else {
      if (!nested.contains(type))
        nested.emplace(type, std::make_shared<UlogLayout>(
                                 UlogLayout(formats, type, packing_, nested, depth + 1)));
      const std::shared_ptr<const UlogLayout>& part = nested.find(type)->second;
      if (count > 0 && !field.starts_with("_padding")) parts_[std::string(field)] = {part, size_};
      size_ += count * part->size_;
    }
    if (size_ > kLargestUlogMessage)
      throw Malformed("the format " + excerpt(name) + " is larger than any message");
    if (!field.starts_with("_padding")) least_size_ = size_;
  }
}

std::optional<double> UlogLayout::find(std::string_view message, std::string_view field,
                                       std::size_t element) const {
  const UlogLayout* layout = this;
  if (const std::size_t dot = field.find('.'); dot != std::string_view::npos) {
    const auto part = parts_.find(field.substr(0, dot));
    if (part == parts_.end()) return std::nullopt;
    layout = part->second.first.get();
    message.remove_prefix(part->second.second);
    field.remove_prefix(dot + 1);
  }
  const auto found = layout->fields_.find(field);
  if (found == layout->fields_.end() || element >= found->second.count) return std::nullopt;
  return found->second.read(message.substr(found->second.offset + element * found->second.size));
}

}  // namespace boresight
