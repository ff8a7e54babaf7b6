#include "workbench/metrics/metrics_output.h"

#include <fmt/core.h>

namespace boresight {

Json toJson(const Metrics& metrics, Alignment alignment, double rpe_delta_m) {
  Json result{{"pairs", metrics.pairs}, {"alignment", kAlignmentNames[alignment]}};
  const auto or_null = [](std::optional<double> value) { return value ? Json(*value) : Json(); };
  const auto add = [&](const char* name, const char* unit, const ErrorStatistics& values,
                       bool known) {
    for (const auto& [statistic, value] : {std::pair("rmse", values.rmse),
                                           {"mean", values.mean},
                                           {"median", values.median},
                                           {"max", values.max},
                                           {"min", values.min}}) {
      result[fmt::format("{}_{}_{}", name, statistic, unit)] = known ? Json(value) : Json();
    }
  };
  add("ate", "m", metrics.ate_m, true);
  add("ate", "deg", metrics.ate_deg, metrics.has_attitudes);
  result["ate_rmse_ratio"] = or_null(metrics.perLength(metrics.ate_m.rmse));
  const RelativeError rpe = metrics.rpe.value_or(RelativeError{});
  result["rpe_delta_m"] = rpe_delta_m;
  add("rpe", "m", rpe.translation_m, metrics.rpe.has_value());
  add("rpe", "deg", rpe.rotation_deg, metrics.rpe && metrics.has_attitudes);
  add("rpe", "ratio", rpe.ratio, metrics.rpe.has_value());
  result["hausdorff_m"] = metrics.hausdorff_m;
  result["reference_length_m"] = metrics.reference_length_m;
  result["estimate_length_m"] = metrics.estimate_length_m;
  result["scale"] = metrics.scale;
  result["final_drift_m"] = metrics.final_drift_m;
  result["final_drift_ratio"] = or_null(metrics.perLength(metrics.final_drift_m));
  return result;
}

std::string toText(const Metrics& metrics, Alignment alignment, double rpe_delta_m) {
  const auto share = [&](double metres) {
    const std::optional<double> ratio = metrics.perLength(metres);
    return ratio ? fmt::format(", {:.3f}% of the path", 100.0 * *ratio) : "";
  };
  const auto angle = [&](const ErrorStatistics& degrees) {
    return metrics.has_attitudes ? fmt::format(", {:.2f} deg", degrees.rmse) : "";
  };
  std::string text = fmt::format(
      "ATE          {:.4f} m{}{} (RMSE of {} poses, aligned by {})\n", metrics.ate_m.rmse,
      angle(metrics.ate_deg), share(metrics.ate_m.rmse), metrics.pairs, kAlignmentNames[alignment]);
  if (metrics.rpe) {
    text += fmt::format("RPE          {:.4f} m{}, {:.2f}% (RMSE over stretches of {:g} m)\n",
                        metrics.rpe->translation_m.rmse, angle(metrics.rpe->rotation_deg),
                        100.0 * metrics.rpe->ratio.rmse, rpe_delta_m);
  }
  text += fmt::format(
      "Hausdorff    {:.4f} m\nPath length  {:.2f} m, against {:.2f} m\nScale        "
      "{:.4f}\nFinal drift  {:.4f} m{}\n",
      metrics.hausdorff_m, metrics.estimate_length_m, metrics.reference_length_m, metrics.scale,
      metrics.final_drift_m, share(metrics.final_drift_m));
  if (metrics.reference_length_m < kShortestAlignedPathM)
    text += "The path is too short for the scale, or an attitude aligned by it, to mean much.\n";
  return text;
}

}  // namespace boresight
