#include "workbench/doctor/check_charts.h"

#include <fmt/core.h>

#include "core/rig/overlay.h"
#include "io/log/stamp_checks.h"

namespace boresight {
namespace {

/// Gathers a stream's stamps into a curve of at most a few hundred points.
class StampCurve {
 public:
  StampCurve(const Stream& stream, Chart& chart)
      : first_(stream.first),
        piece_(std::max(kSecond / 10, (stream.last - stream.first) / 400)),
        curve_(&chart.curves.emplace_back(stream.name, chart.curves.size())) {}

  void add(Nanoseconds time) {
    const std::optional<Nanoseconds> before = std::exchange(last_, time);
    if (!before) return;
    const Vector2d step(toSeconds(time - first_), 1e3 * toSeconds(time - *before));
    if (curve_->points.empty() || time / piece_ != *before / piece_) {
      curve_->points.push_back(step);
    } else if (step.y() > curve_->points.back().y()) {
      curve_->points.back() = step;
    }
  }

 private:
  Nanoseconds first_;
  Nanoseconds piece_;
  Curve* curve_;
  std::optional<Nanoseconds> last_;
};

}  // namespace

Chart changeChart(const std::string& title, double unit,
                  const std::vector<std::pair<std::string, JudgedValue>>& values) {
  Chart chart{title,
              {},
              {{fmt::format("± {} deviations", kSignificantDeviations), 0},
               {"limit", 1},
               {"this log", 0, CurveStyle::kDots}}};
  chart.curves[0].weight = chart.curves[2].weight = 2.0;
  for (const auto& [name, value] : values) {
    const auto x = static_cast<double>(chart.categories.size());
    chart.categories.push_back(name);
    for (const double deviations :
         std::array<double, 3>{-kSignificantDeviations, kSignificantDeviations, NAN})
      chart.curves[0].points.emplace_back(x, (value.change + deviations * value.deviation) / unit);
    chart.curves[2].points.emplace_back(x, value.change / unit);
    for (const double limit : {-value.limit / unit, value.limit / unit})
      chart.curves[1].points.insert(chart.curves[1].points.end(),
                                    {{x - 0.45, limit}, {x + 0.45, limit}, {x, NAN}});
  }
  return chart;
}

Chart shareChart(const std::string& title,
                 const std::vector<std::pair<std::string, double>>& shares, double limit) {
  const double last = static_cast<double>(shares.size()) - 1.0;
  Chart chart{
      title,
      {},
      {{"this log", 0, CurveStyle::kDots},
       {"limit", 1, CurveStyle::kLine, {{-0.45, 100.0 * limit}, {last + 0.45, 100.0 * limit}}}}};
  chart.curves[0].weight = 2.0;
  for (const auto& [name, share] : shares) {
    chart.curves[0].points.emplace_back(chart.categories.size(), 100.0 * share);
    chart.categories.push_back(name);
  }
  return chart;
}

Chart stampChart(const Log& log) {
  Chart chart{"Longest time between two stamps, ms", "s"};
  for (const CameraStream& camera : log.index().cameras) {
    StampCurve curve(camera.summary(), chart);
    for (const Nanoseconds time : camera.times) curve.add(time);
  }
  if (const Stream* imu = log.index().find(StreamKind::kImu)) {
    StampCurve curve(*imu, chart);
    forEachImuSample(log, [&](const ImuSample& sample) { curve.add(sample.time); });
  }
  return chart;
}

Chart imageSizeChart(const LogIndex& index, const Rig& rig) {
  Chart chart{"Images' width and height, px",
              {},
              {{"the rig", 1, CurveStyle::kBars}, {"this log", 0, CurveStyle::kBars}}};
  const auto add = [&chart](const std::string& name, int stated, int logged) {
    chart.curves[0].points.emplace_back(chart.categories.size(), stated);
    chart.curves[1].points.emplace_back(chart.categories.size(), logged);
    chart.categories.push_back(name);
  };
  const std::vector<std::optional<std::size_t>> matches =
      matchCameras(rig.cameras, index.rig.cameras);
  for (std::size_t i = 0; i < rig.cameras.size(); ++i) {
    const Camera& camera = rig.cameras[i];
    const std::optional<std::size_t>& match = matches[i];
    add(camera.name + " w", camera.width, match ? index.cameras[*match].width : 0);
    add(camera.name + " h", camera.height, match ? index.cameras[*match].height : 0);
  }
  return rig.cameras.empty() ? Chart() : chart;
}

Chart forceChart(std::span<const std::vector<ImuSample>> stretches, Nanoseconds origin) {
  Curve force{"mean of 0.1 s", 0, CurveStyle::kDots};
  for (const std::vector<ImuSample>& means : stretches) {
    for (const ImuSample& mean : means)
      force.points.emplace_back(toSeconds(mean.time - origin), mean.accel.norm());
  }
  if (force.points.empty()) return {};
  const Curve gravity{
      "gravity", 1, CurveStyle::kLine, {{0.0, kGravity}, {force.points.back().x(), kGravity}}};
  return {"Specific force, m/s²", "s", {force, gravity}};
}

}  // namespace boresight
