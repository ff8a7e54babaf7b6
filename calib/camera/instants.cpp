#include "calib/camera/instants.h"

#include <map>

#include <fmt/core.h>

namespace boresight {
namespace {

constexpr Nanoseconds kWidestPair = 100 * kMillisecond;
using Instants = std::map<Nanoseconds, std::vector<View>>;

/// Each instant takes the camera's nearest image; the other images become instants of their own.
void addImages(Instants& instants, std::size_t camera, std::vector<Nanoseconds> times,
               Nanoseconds offset, Nanoseconds tolerance) {
  for (Nanoseconds& time : times) time += offset;
  std::vector<bool> taken(times.size());
  for (auto& [time, views] : instants) {
    const std::size_t image = nearestImage(times, time);
    if (std::abs(times[image] - time) > tolerance || taken[image]) continue;
    taken[image] = true;
    views.push_back({camera, image, 0, {}});
  }
  for (std::size_t image = 0; image < times.size(); ++image) {
    if (!taken[image]) instants[times[image]].push_back({camera, image, 0, {}});
  }
}

}  // namespace

std::size_t nearestImage(std::span<const Nanoseconds> times, Nanoseconds time) {
  auto nearest = std::lower_bound(times.begin(), times.end() - 1, time);
  if (nearest != times.begin() && time - *(nearest - 1) < *nearest - time) --nearest;
  return nearest - times.begin();
}

std::vector<View> chooseInstants(const LogIndex& index, const std::vector<CapturedCamera>& cameras,
                                 double from_s, double to_s) {
  std::vector<std::pair<Nanoseconds, std::size_t>> slowest_first;
  slowest_first.reserve(cameras.size());
  for (std::size_t i = 0; i < cameras.size(); ++i)
    slowest_first.emplace_back(-index.cameras[cameras[i].stream].usualPeriod(), i);
  std::ranges::sort(slowest_first);
  Instants instants;
  for (const auto& [less_period, i] : slowest_first) {
    addImages(instants, i, index.cameras[cameras[i].stream].times,
              index.stamped ? cameras[i].camera.time_offset : 0,
              index.stamped ? std::min(-less_period / 2, kWidestPair) : 0);
  }
  std::vector<std::vector<View>> chosen;
  for (auto& [time, views] : instants) {
    const double time_s = toSeconds(time - instants.begin()->first);
    if (time_s >= from_s && time_s <= to_s) chosen.push_back(std::move(views));
  }
  if (chosen.empty()) {
    throw Error({index.name}, "no image lies between --from and --to",
                fmt::format("Choose within 0 to {:.1f} s",
                            toSeconds(instants.rbegin()->first - instants.begin()->first)));
  }

  // With more cameras, each sees the board for less of the time, so more instants are needed.
  const std::size_t count = std::min(chosen.size(), 75 * (cameras.size() + 1));
  std::vector<View> views;
  for (std::size_t instant = 0; instant < count; ++instant) {
    const std::size_t first = instant * chosen.size() / count;
    std::vector<View>& fullest = *std::ranges::max_element(
        std::span(chosen).subspan(first, (instant + 1) * chosen.size() / count - first), {},
        &std::vector<View>::size);
    std::ranges::sort(fullest, {}, &View::camera);
    for (View& view : fullest) views.emplace_back(std::move(view)).instant = instant;
  }
  return views;
}

std::vector<View> chooseContinuously(const LogIndex& index,
                                     const std::vector<CapturedCamera>& cameras, double from_s,
                                     double to_s) {
  std::multimap<Nanoseconds, View> by_time;
  for (std::size_t camera = 0; camera < cameras.size(); ++camera) {
    const std::vector<Nanoseconds>& times = index.cameras[cameras[camera].stream].times;
    Nanoseconds next = 0;
    for (std::size_t image = 0; image < times.size(); ++image) {
      const Nanoseconds time = times[image] - times.front();
      if (time < next || toSeconds(time) < from_s || toSeconds(time) > to_s) continue;
      next = time + kLeastImageStep;
      by_time.emplace(time, View{camera, image, 0, {}});
    }
  }
  if (by_time.empty())
    throw Error({index.name}, "no image lies between --from and --to",
                "Count seconds from the first image");
  std::vector<View> views;
  views.reserve(by_time.size());
  for (auto& [time, view] : by_time) {
    view.instant = views.size();
    views.push_back(view);
  }
  return views;
}

}  // namespace boresight
