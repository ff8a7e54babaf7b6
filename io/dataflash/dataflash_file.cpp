#include "io/dataflash/dataflash_file.h"

#include "io/binary/byte_window.h"
#include "io/binary/loss.h"

namespace boresight {
namespace {

constexpr std::string_view kMessageStart = kDataFlashMagic.substr(0, 2);
constexpr std::size_t kMessageHeader = 3;
constexpr std::uint8_t kDefinitionType = 0x80;
constexpr std::size_t kDefinitionSize = 89;

struct DataFlashType {
  char letter;
  std::size_t size;
  double (*read)(std::string_view) = nullptr;  ///< Null for text, arrays and half floats.
  double scale = 1.0;
};

template <typename Number>
constexpr DataFlashType dataFlashType(char letter, double scale = 1.0) {
  return {
      letter, sizeof(Number),
      [](std::string_view bytes) { return static_cast<double>(ByteReader(bytes).read<Number>()); },
      scale};
}

constexpr std::array kDataFlashTypes{dataFlashType<std::int8_t>('b'),
                                     dataFlashType<std::uint8_t>('B'),
                                     dataFlashType<std::uint8_t>('M'),
                                     dataFlashType<std::int16_t>('h'),
                                     dataFlashType<std::uint16_t>('H'),
                                     dataFlashType<std::int32_t>('i'),
                                     dataFlashType<std::uint32_t>('I'),
                                     dataFlashType<std::int64_t>('q'),
                                     dataFlashType<std::uint64_t>('Q'),
                                     dataFlashType<float>('f'),
                                     dataFlashType<double>('d'),
                                     dataFlashType<std::int16_t>('c', 0.01),
                                     dataFlashType<std::uint16_t>('C', 0.01),
                                     dataFlashType<std::int32_t>('e', 0.01),
                                     dataFlashType<std::uint32_t>('E', 0.01),
                                     dataFlashType<std::int32_t>('L', 1e-7),
                                     DataFlashType{'g', 2},
                                     DataFlashType{'n', 4},
                                     DataFlashType{'N', 16},
                                     DataFlashType{'Z', 64},
                                     DataFlashType{'a', 64}};

const DataFlashType* typeOfLetter(char letter) {
  const auto* const found = std::ranges::find(kDataFlashTypes, letter, &DataFlashType::letter);
  return found == kDataFlashTypes.end() ? nullptr : found;
}

std::string_view untilZero(std::string_view text) { return text.substr(0, text.find('\0')); }

class DataFlashScan {
 public:
  DataFlashScan(const BinaryFile& file, Findings& notices)
      : file_(&file), bytes_(file), end_(file.writtenSize()), notices_(&notices) {
    formats_[kDefinitionType] = {"FMT", kDefinitionSize};
  }

  void run(const std::function<void(const DataFlashMessage&)>& visit, const Progress& progress) {
    constexpr std::uint64_t kBytesPerReport = 1U << 20U;
    std::uint64_t lost_from = 0;
    std::uint64_t reported = 0;
    for (std::uint64_t offset = 0; offset < end_;) {
      if (offset >= reported) {
        progress("Reading the log", static_cast<double>(offset) / static_cast<double>(end_));
        reported = offset + kBytesPerReport;
      }
      const DataFlashFormat* format = wholeMessageAt(offset);
      if (format == nullptr) {
        ++offset;
        continue;
      }
      if (offset > lost_from) noteDamage(lost_from, offset);
      const DataFlashMessage message{*format, bytes_.at(offset, format->size)};
      lost_from = offset += format->size;
      if (format == &formats_[kDefinitionType]) {
        define(message.bytes);
        continue;
      }
      if (const std::optional<Nanoseconds> time = message.time()) span_.add(*time);
      visit(message);
    }
    if (lost_from < end_ && !isErased(lost_from, end_))
      notices_->push_back(cutShortNotice(file_->place(), span_, end_ - lost_from));
  }

 private:
  /// There is no checksum, so a message counts as whole only if another, or the end, follows it.
  const DataFlashFormat* wholeMessageAt(std::uint64_t offset) {
    if (offset + kMessageHeader > end_ || bytes_.at(offset, 2) != kMessageStart) return nullptr;
    const DataFlashFormat& format = formats_.at(bytes_.numberAt<std::uint8_t>(offset + 2));
    const std::uint64_t next = offset + format.size;
    if (format.size == 0 || next > file_->size()) return nullptr;
    if (next >= end_) return &format;
    const std::string_view after = bytes_.at(next, std::min<std::uint64_t>(2, end_ - next));
    return kMessageStart.starts_with(after) || after == "\xFF\xFF" ? &format : nullptr;
  }

  /// Flash memory that was never written reads as all ones.
  bool isErased(std::uint64_t from, std::uint64_t to) {
    while (from < to && bytes_.numberAt<std::uint8_t>(from) == 0xFF) ++from;
    return from == to;
  }

  void noteDamage(std::uint64_t from, std::uint64_t to) {
    if (!isErased(from, to))
      addOrCount(*notices_, damageNotice(file_->place(), span_, from, to - from,
                                         "they are damaged, or of a kind that is not defined"));
  }

  /// A definition gives a type, its size, its name, a letter for each field and the fields' names.
  /// Its messages get no fields unless these agree, and are then only stepped over.
  void define(std::string_view definition) {
    ByteReader fields(definition.substr(kMessageHeader));
    const auto type = fields.read<std::uint8_t>();
    DataFlashFormat format;
    format.size = fields.read<std::uint8_t>();
    format.name = untilZero(fields.take(4));
    if (type == kDefinitionType || format.size < kMessageHeader) return;
    const std::string_view letters = untilZero(fields.take(16));
    std::string_view names = untilZero(fields.take(64));
    std::size_t offset = kMessageHeader;
    for (const char letter : letters) {
      const std::string_view name = names.substr(0, names.find(','));
      names.remove_prefix(std::min(names.size(), name.size() + 1));
      format.fields.try_emplace(std::string(name), letter, offset);
      const DataFlashType* known = typeOfLetter(letter);
      offset += known != nullptr ? known->size : format.size;
    }
    if (offset != format.size) format.fields.clear();
    formats_.at(type) = std::move(format);
  }

  const BinaryFile* file_;
  ByteWindow bytes_;
  std::uint64_t end_;
  Findings* notices_;
  std::array<DataFlashFormat, 256> formats_;
  TimeSpan span_;
};

}  // namespace

double DataFlashMessage::at(std::string_view field) const {
  const auto found = format.fields.find(field);
  if (found == format.fields.end()) return NAN;
  const DataFlashType& type = *typeOfLetter(found->second.type);
  return type.read == nullptr ? NAN : type.scale * type.read(bytes.substr(found->second.offset));
}

std::string_view DataFlashMessage::text(std::string_view field) const {
  const auto found = format.fields.find(field);
  if (found == format.fields.end() || found->second.type != 'N') return {};
  return untilZero(bytes.substr(found->second.offset, 16));
}

std::optional<Nanoseconds> DataFlashMessage::microseconds(std::string_view field) const {
  const double count = at(field);
  if (!(count >= 0.0 && count < 1e-3 * kMaxTime)) return std::nullopt;
  return 1000 * static_cast<Nanoseconds>(count);
}

std::optional<Nanoseconds> DataFlashMessage::time() const {
  if (has("TimeUS")) return microseconds("TimeUS");
  // Firmware before 2015 counts milliseconds. Its GPS message has the time of the week under that
  // name, and the autopilot's as T.
  const double milliseconds = at(has("Week") ? "T" : "TimeMS");
  if (!(milliseconds >= 0.0 && milliseconds <= UINT32_MAX)) return std::nullopt;
  return kMillisecond * static_cast<Nanoseconds>(milliseconds);
}

void scanDataFlash(const BinaryFile& file,
                   const std::function<void(const DataFlashMessage&)>& visit, Findings& notices,
                   const Progress& progress) {
  DataFlashScan(file, notices).run(visit, progress);
}

}  // namespace boresight
