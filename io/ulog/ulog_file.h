#pragma once

#include "core/base/progress.h"
#include "core/base/time.h"
#include "io/binary/binary_file.h"
#include "io/report/finding.h"
#include "io/ulog/ulog_layout.h"

namespace boresight {

inline constexpr std::string_view kUlogMagic = "ULog\x01\x12\x35";

/// The autopilot's parameters, by their names.
using UlogParameters = std::map<std::string, double, std::less<>>;

struct UlogMessage {
  std::string_view topic;
  int instance = 0;
  Nanoseconds time = 0;  ///< When it was published, since the autopilot started.
  const UlogLayout* layout = nullptr;
  std::string_view bytes;
  const UlogParameters* parameters = nullptr;  ///< As they were when it was logged.

  [[nodiscard]] std::optional<double> find(std::string_view field, std::size_t element = 0) const {
    return layout->find(bytes, field, element);
  }
  /// NaN if there is no such field.
  [[nodiscard]] double at(std::string_view field, std::size_t element = 0) const {
    return find(field, element).value_or(NAN);
  }
};

/// Visits every complete data message, resuming after damage. What is lost goes to `notices`.
/// Throws an Error for a file that needs newer features of the format.
void scanUlog(const BinaryFile& file, const std::function<void(const UlogMessage&)>& visit,
              Findings& notices, const Progress& progress);

}  // namespace boresight
