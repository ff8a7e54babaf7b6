#include "io/report/notice.h"

#include <algorithm>

#include <fmt/core.h>

namespace boresight {

std::string Notice::text() const {
  std::string result = place.source.empty() ? cause : fmt::format("{}: {}", place.text(), cause);
  if (count > 1) result += fmt::format(" (and {} more like it)", count - 1);
  return result;
}

void addNotice(Notices& notices, Notice notice) {
  const auto earlier = std::ranges::find_if(notices, [&](const Notice& other) {
    return other.kind == notice.kind && other.place.source == notice.place.source;
  });
  if (earlier == notices.end()) {
    notices.push_back(std::move(notice));
  } else {
    earlier->count += notice.count;
  }
}

}  // namespace boresight
