#include "io/report/finding.h"

#include <algorithm>
#include <span>

#include <fmt/core.h>

#include "core/text/strings.h"
#include "io/diagnostics/diagnostics.h"

namespace boresight {

std::string Finding::text() const {
  std::string result =
      place.source.empty() ? message : fmt::format("{}: {}", place.text(), message);
  if (count > 1) result += fmt::format(" (and {} more like it)", count - 1);
  return result;
}

Finding inputWarning(std::string kind, Place place, std::string message, std::size_t count) {
  return {.severity = Severity::kWarning,
          .kind = std::move(kind),
          .message = std::move(message),
          .place = std::move(place),
          .count = count};
}

Finding inputNote(std::string kind, Place place, std::string message) {
  return {.kind = std::move(kind), .message = std::move(message), .place = std::move(place)};
}

void addOrCount(Findings& findings, Finding finding) {
  const auto earlier = std::ranges::find_if(findings, [&](const Finding& other) {
    return other.kind == finding.kind && other.place.source == finding.place.source;
  });
  if (earlier == findings.end()) {
    findings.push_back(std::move(finding));
  } else {
    earlier->count += finding.count;
  }
}

void attributeToCamera(Findings& findings, std::size_t first, const std::string& camera) {
  for (Finding& finding : std::span(findings).subspan(first)) finding.camera = camera;
}

Severity worstSeverity(const Findings& findings) {
  return findings.empty() ? Severity::kNote
                          : std::ranges::max_element(findings, {}, &Finding::severity)->severity;
}

void sortWorstFirst(Findings& findings) {
  std::ranges::stable_sort(findings, std::greater(), &Finding::severity);
}

std::string formatFinding(const Finding& finding) {
  std::string lines = kSeverityNames[finding.severity] + ": " + printable(finding.text());
  if (finding.fix) lines += "\n  Fix: " + finding.fix->label;
  return lines;
}

void logFinding(std::string_view job, const Finding& finding) {
  logInfo(fmt::format("{} found {} ({}): {}", job, finding.kind, kSeverityNames[finding.severity],
                      finding.text()));
}

}  // namespace boresight
