#include "core/inertial/prefilter.h"

#include "io/exchange/filter_header.h"
#include "tests/support/files.h"
#include "tests/support/numeric.h"

namespace boresight::test {
namespace {

Params::Prefilter lowPass(LowPass kind, int order, double cutoff_hz, double stop_band_db) {
  Params::Prefilter params = Params().prefilter;
  std::tie(params.low_pass, params.order, params.cutoff_hz, params.stop_band_db) =
      std::tie(kind, order, cutoff_hz, stop_band_db);
  return params;
}

Params::Prefilter notchAt(double frequency_hz, double width_hz) {
  Params::Prefilter params = Params().prefilter;
  params.notch_hz = frequency_hz;
  params.notch_width_hz = width_hz;
  return params;
}

std::vector<double> timesQuadratic(const std::vector<double>& polynomial,
                                   const std::array<double, 3>& factor) {
  std::vector<double> product(polynomial.size() + 2, 0.0);
  for (std::size_t i = 0; i < polynomial.size(); ++i) {
    for (std::size_t j = 0; j < 3; ++j) product[i + j] += polynomial[i] * factor[j];
  }
  while (product.back() == 0.0) product.pop_back();
  return product;
}

TEST(FilterDesign, HasSciPysCoefficients) {
  // From scipy.signal 1.10: cheby2, butter and iirnotch with fs=1200.
  const std::vector<std::tuple<Params::Prefilter, std::vector<double>, std::vector<double>>>
      references{
          {lowPass(LowPass::kChebyshev2, 1, 50, 19.101546),
           {0.0144778901085, 0.0144778901085},
           {1, -0.971044219783}},
          {lowPass(LowPass::kChebyshev2, 4, 60, 40),
           {0.00973557065608, -0.0321353678092, 0.0454499863293, -0.0321353678092,
            0.00973557065608},
           {1, -3.5729428087, 4.80791465272, -2.88632515828, 0.65200370629}},
          {lowPass(LowPass::kChebyshev2, 7, 250, 65),
           {0.00520434955081, 0.00792891809063, 0.0157068663692, 0.0185258571611, 0.0185258571611,
            0.0157068663692, 0.00792891809063, 0.00520434955081},
           {1, -3.10673638243, 4.76050325505, -4.32886851891, 2.50170354532, -0.902603648527,
            0.187944635648, -0.0172109038161}},
          {lowPass(LowPass::kButterworth, 2, 30, 40),
           {0.00554271721028, 0.0110854344206, 0.00554271721028},
           {1, -1.77863177782, 0.800802646666}},
          {lowPass(LowPass::kButterworth, 5, 400, 40),
           {0.165423355724, 0.827116778622, 1.65423355724, 1.65423355724, 0.827116778622,
            0.165423355724},
           {1, 1.64484891142, 1.58661518294, 0.804881894776, 0.229949120127, 0.027252273917}},
          {notchAt(110, 20),
           {0.950202022149, -1.59381293916, 0.950202022149},
           {1, -1.59381293916, 0.900404044298}},
      };
  for (const auto& [params, numerator, denominator] : references) {
    std::vector<double> b{1.0};
    std::vector<double> a{1.0};
    for (const Biquad& s : designFilter(params, 1200.0).sections) {
      b = timesQuadratic(b, {s.b0, s.b1, s.b2});
      a = timesQuadratic(a, {1.0, s.a1, s.a2});
    }
    EXPECT_THAT(b, ::testing::Pointwise(::testing::DoubleNear(1e-10), numerator));
    EXPECT_THAT(a, ::testing::Pointwise(::testing::DoubleNear(1e-10), denominator));
  }
}

TEST(FilterDesign, ThePapersFilterIsFarSlowerThanItsCutOff) {
  const FilterDesign design = designFilter(lowPass(LowPass::kChebyshev2, 1, 50, 19.101546), 1200.0);
  EXPECT_NEAR(design.halfPowerHz().value(), 5.6, 0.05);
  EXPECT_NEAR(design.delayS(), 0.028, 0.0005);
}

TEST(FilterDesign, AnyOrderKeepsItsStopBandAndHasItsDelay) {
  Random random(70);
  for (int order = 1; order <= 20; ++order) {
    const double cutoff_hz = random.uniform(80, 500);
    const double stop_band_db = random.uniform(10, 40);
    const FilterDesign design =
        designFilter(lowPass(LowPass::kChebyshev2, order, cutoff_hz, stop_band_db), 1200.0);
    EXPECT_NEAR(20.0 * std::log10(std::abs(design.response(cutoff_hz))), -stop_band_db, 1e-6);
    EXPECT_LT(20.0 * std::log10(std::abs(design.response(random.uniform(cutoff_hz, 600)))),
              -stop_band_db + 1e-6);
    EXPECT_NEAR(design.delayS(), -std::arg(design.response(1e-3)) / (2e-3 * kPi), 1e-7);
  }
}

TEST(FilterDesign, RefusesWhatCannotWork) {
  const auto refusal = [](const Params::Prefilter& params, double rate_hz) {
    return errorOf([&] { std::ignore = designFilter(params, rate_hz); });
  };
  EXPECT_THAT(refusal(lowPass(LowPass::kButterworth, 2, 100, 40), 200.0),
              AllOf(HasSubstr("prefilter.cutoff_hz"), HasSubstr("Nyquist"), HasSubstr("100 Hz")));
  EXPECT_THAT(refusal(notchAt(700, 20), 1200.0), HasSubstr("prefilter.notch_hz"));
  EXPECT_THAT(refusal(lowPass(LowPass::kChebyshev2, 2, 1, 120), 8000.0), HasSubstr("unstable"));
  EXPECT_THAT(refusal(lowPass(LowPass::kChebyshev2, 1, 5, 60), 200.0), HasSubstr("delays the IMU"));
}

TEST(Prefilter, TakesOutVibrationAndItsOwnDelayAlsoAcrossADropout) {
  const auto motion = [](double time_s) { return std::sin(2.0 * kPi * time_s); };
  for (const LowPass kind :
       {LowPass::kChebyshev2, LowPass::kButterworth, LowPass::kMovingAverage}) {
    Params::Prefilter params = lowPass(kind, 4, kind == LowPass::kButterworth ? 30 : 60, 50);
    params.output_rate_hz = 120;
    const auto worst_error = [&](bool remove_delay) {
      Prefilter filter(designFilter(params, 1200.0), remove_delay);
      double worst = 0.0;
      int count = 0;
      for (int i = 0; i < 3600; ++i) {
        const double time_s = i / 1200.0;
        if (time_s > 1.0 && time_s < 1.5) continue;
        const auto out = filter.add(
            {fromSeconds(time_s),
             Vector3d::Constant(motion(time_s) + 0.5 * std::sin(240.0 * kPi * time_s + 1.0))});
        if (!out) continue;
        ++count;
        if (std::fmod(time_s, 1.5) < 0.3) continue;
        worst = std::max(worst, std::abs(out->gyro.x() - motion(toSeconds(out->time))));
        EXPECT_LT(fromSeconds(time_s) - out->time, filter.lead());
      }
      EXPECT_NEAR(count, 300, 2);
      return worst;
    };
    EXPECT_LT(worst_error(true), 0.005);
    EXPECT_GT(worst_error(false), 0.02);
  }
}

TEST(FilterHeader, CompilesAsCAndFiltersAlike) {
  Params::Prefilter params = lowPass(LowPass::kChebyshev2, 5, 70, 45);
  params.notch_hz = 30;
  for (const LowPass kind : {LowPass::kChebyshev2, LowPass::kMovingAverage}) {
    params.low_pass = kind;
    const FilterDesign design = designFilter(params, 1200.0);
    Scratch scratch;
    scratch.write("imu_filter.h", formatFilterHeader(design));
    const std::string source = scratch.write("main.c",
                                             "#include <stdio.h>\n#include \"imu_filter.h\"\n"
                                             "int main(void) {\n  static imu_filter_state state;\n"
                                             "  for (int i = 0; i < 200; ++i) printf(\"%.9g\\n\", "
                                             "imu_filter_step(&state, (float)(i % 37)));\n}\n");
    ASSERT_TRUE(shell(fmt::format(
        "cc -std=c99 -Wall -Wextra -pedantic -Werror '{0}' -o '{0}.bin' && '{0}.bin' > '{0}.txt'",
        source)));
    std::istringstream printed(readText(source + ".txt"));
    Prefilter filter(design, true);
    for (int i = 0; i < 200; ++i) {
      double value = NAN;
      printed >> value;
      ASSERT_NEAR(
          value, filter.add({fromSeconds(i / 1200.0), Vector3d::Constant(i % 37)}).value().gyro.x(),
          2e-3)
          << i;
    }
  }
}

}  // namespace
}  // namespace boresight::test
