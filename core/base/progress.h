#pragma once

#include <functional>
#include <string>

namespace boresight {

/// Told what a long job is doing and the share of it that is done, on the thread that started the
/// job. It cancels the job by throwing.
using Progress = std::function<void(const std::string& stage, double share)>;

/// The Progress of a sub-step that covers the fractions `start` to `end` of the whole job.
[[nodiscard]] inline Progress partOf(const Progress& whole, double start, double end) {
  return [=](const std::string& stage, double share) {
    if (whole) whole(stage, start + share * (end - start));
  };
}

}  // namespace boresight
