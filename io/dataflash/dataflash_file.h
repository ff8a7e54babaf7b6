#pragma once

#include <functional>
#include <map>

#include "core/base/progress.h"
#include "core/base/time.h"
#include "io/binary/binary_file.h"
#include "io/report/finding.h"

// ArduPilot's binary log. It defines up to 255 kinds of message, each of at most 255 bytes.
namespace boresight {

/// The two bytes that begin every message, and the type of the first, which is a definition.
inline constexpr std::string_view kDataFlashMagic = "\xA3\x95\x80";

/// One kind of message.
struct DataFlashFormat {
  struct Field {
    char type = 0;
    std::size_t offset = 0;
  };

  std::string name;
  std::size_t size = 0;  ///< With the three bytes before the fields. Zero if it is not defined.
  std::map<std::string, Field, std::less<>> fields = {};
};

struct DataFlashMessage {
  const DataFlashFormat& format;
  std::string_view bytes;

  /// Scaled as its type says, so that hundredths of a degree become degrees. NaN if there is no
  /// such number.
  [[nodiscard]] double at(std::string_view field) const;
  [[nodiscard]] bool has(std::string_view field) const { return format.fields.contains(field); }
  /// A field of 16 characters; empty if there is none.
  [[nodiscard]] std::string_view text(std::string_view field) const;
  /// A field of microseconds since the autopilot started. Empty if there is none, or it is
  /// impossible.
  [[nodiscard]] std::optional<Nanoseconds> microseconds(std::string_view field) const;
  /// When it was logged.
  [[nodiscard]] std::optional<Nanoseconds> time() const;
};

/// Visits every whole message, resuming after damage. What is lost goes to `notices`.
void scanDataFlash(const BinaryFile& file,
                   const std::function<void(const DataFlashMessage&)>& visit, Findings& notices,
                   const Progress& progress);

}  // namespace boresight
