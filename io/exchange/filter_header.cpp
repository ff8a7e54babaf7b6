#include "io/exchange/filter_header.h"

#include <fmt/format.h>

namespace boresight {
namespace {

constexpr const char* kFilterHeader =
    R"(/* IMU prefilter, designed in Boresight: {rate:.6g} Hz in, {output_rate:.6g} Hz out.
 * {half_power}, and a delay of {delay_ms:.3f} ms.
 * Subtract IMU_FILTER_DELAY_NS from the stamps, and switch the estimator's own prefilter off. */
#ifndef IMU_FILTER_H
#define IMU_FILTER_H

#define IMU_FILTER_SECTIONS {count}
#define IMU_FILTER_AVERAGE {average}
#define IMU_FILTER_DECIMATION {decimation} /* Keep one output of this many. */
#define IMU_FILTER_DELAY_NS {delay_ns}L

/* b0, b1, b2, a1, a2: y[n] = b0 x[n] + b1 x[n-1] + b2 x[n-2] - a1 y[n-1] - a2 y[n-2] */
static const float imu_filter_sections[IMU_FILTER_SECTIONS][5] = {{
{sections}}};

/* One for each axis, zeroed at the start. */
typedef struct {{
  float memory[IMU_FILTER_SECTIONS][2];
  float recent[IMU_FILTER_AVERAGE];
  int next;
}} imu_filter_state;

/* Call it with every sample. */
static inline float imu_filter_step(imu_filter_state* state, float x) {{
  float sum = 0.0f;
  for (int i = 0; i < IMU_FILTER_SECTIONS; ++i) {{
    const float* c = imu_filter_sections[i];
    const float y = c[0] * x + state->memory[i][0];
    state->memory[i][0] = c[1] * x - c[3] * y + state->memory[i][1];
    state->memory[i][1] = c[2] * x - c[4] * y;
    x = y;
  }}
  state->recent[state->next] = x;
  state->next = (state->next + 1) % IMU_FILTER_AVERAGE;
  for (int i = 0; i < IMU_FILTER_AVERAGE; ++i) sum += state->recent[i];
  return sum / IMU_FILTER_AVERAGE;
}}

#endif
)";

}  // namespace

std::string formatFilterHeader(const FilterDesign& design) {
  // C has no empty arrays.
  const std::vector<Biquad> sections =
      design.sections.empty() ? std::vector<Biquad>(1) : design.sections;
  std::string rows;
  for (const Biquad& s : sections)
    rows += fmt::format("  {{{:.9e}f, {:.9e}f, {:.9e}f, {:.9e}f, {:.9e}f}},\n", s.b0, s.b1, s.b2,
                        s.a1, s.a2);
  const std::optional<double> half_power_hz = design.halfPowerHz();
  return fmt::format(
      kFilterHeader, fmt::arg("rate", design.rate_hz),
      fmt::arg("output_rate", design.outputRateHz()),
      fmt::arg("half_power", half_power_hz ? fmt::format("3 dB down at {:.4g} Hz", *half_power_hz)
                                           : "No cut-off"),
      fmt::arg("delay_ms", 1e3 * design.delayS()), fmt::arg("count", sections.size()),
      fmt::arg("average", design.average), fmt::arg("decimation", design.decimation),
      fmt::arg("delay_ns", std::llround(1e9 * design.delayS())), fmt::arg("sections", rows));
}

}  // namespace boresight
