#include "calib/baro/backpropagation.h"
#include "calib/baro/baro_calibration.h"
#include "core/baro/model_file.h"
#include "io/log/forwarding_log.h"
#include "io/open/open_log.h"
#include "tests/support/files.h"
#include "tests/support/numeric.h"

namespace boresight::test {
namespace {

const Progress kNoProgress = partOf({}, 0.0, 1.0);

BaroData sweepData() {
  const auto flight = [](int seed) {
    return readBaroFlight(*openLog(fmt::format("sim:baro-sweeps:{}", seed), {}), {});
  };
  return {{flight(1), flight(2), flight(3), flight(4)}, {flight(5)}, {flight(6)}};
}

TEST(BaroNetwork, ThePapersGruHasItsParameterCount) { EXPECT_EQ(kGruShape.size(), 252'546); }

TEST(BaroNetwork, GradientsAreThoseOfTheLossAndTrainingRunsWhatFlies) {
  for (const bool recurrent : {false, true}) {
    const NetworkShape shape{recurrent, 3, 4};
    Random random(84);
    const VectorXd weights = randomVector(random, static_cast<int>(shape.size()), 0.4);
    const MatrixXd inputs = randomVector(random, kAirflowSize * 10).reshaped(kAirflowSize, 10);
    const VectorXd targets = randomVector(random, 10);
    NetworkPass<double> pass(shape, 2);
    const MatrixXd heads = pass.forward(weights, inputs);
    MatrixXd by_heads(2, 10);
    VectorXd focus(10);
    for (int i = 0; i < 10; ++i) {
      const FocalLoss loss(heads(0, i), heads(1, i), targets[i], 1.0);
      by_heads.col(i) = loss.by_heads;
      focus[i] = loss.weight;
    }
    const VectorXd gradient = pass.backward(weights, by_heads);
    EXPECT_TRUE(isJacobian(gradient.transpose(), [&](const VectorXd& d) {
      const MatrixXd moved = pass.forward(weights + d, inputs);
      double sum = 0.0;
      for (int i = 0; i < 10; ++i)
        sum += focus[i] * FocalLoss(moved(0, i), moved(1, i), targets[i], 0.0).value;
      return VectorXd::Constant(1, sum).eval();
    }));

    Eigen::MatrixXf memory;
    for (int column = 1; column < 10; column += 2)
      EXPECT_LT((runNetwork(shape, weights.cast<float>(), inputs.col(column).cast<float>(), memory)
                     .cast<double>() -
                 heads.col(column))
                    .norm(),
                1e-5);
  }
  // Two deviations off, with a variance of four.
  EXPECT_NEAR(FocalLoss(1.0, std::log(4.0), 5.0, 1.0).value,
              0.5 * (1.0 - std::exp(-2.0)) * (std::log(4.0) + 4.0), 1e-12);
}

TEST(BaroAirflow, IsTheSameForAnImuUpOrDownAndForAnyHeading) {
  const Quaterniond world_from_up =
      expRotation({0.0, 0.0, 1.0}) * expRotation({0.0, 0.3, 0.0});  // Nose down.
  const Vector3d velocity = 20.0 * Vector3d(std::cos(1.0), std::sin(1.0), 0.0);
  const Vector3d force(-1.0, 0.5, 10.0);
  const Airflow airflow = airflowOf(world_from_up, force, velocity, guessAirframe(force).value());
  EXPECT_NEAR(airflow[1], -0.3, 1e-6);
  EXPECT_LT(
      (airflow.segment<3>(kAirflowVelocity) - Eigen::Vector3f(19.1067F, 0.0F, -5.9104F)).norm(),
      1e-3);
  const Quaterniond flip(0.0, 1.0, 0.0, 0.0);
  const Quaterniond turn = expRotation({0.0, 0.0, 2.0});
  EXPECT_LT((airflowOf(turn * world_from_up * flip, flip * force, turn * velocity,
                       guessAirframe(flip * force).value()) -
             airflow)
                .norm(),
            1e-3);
  EXPECT_FALSE(guessAirframe({9.8, 0.0, 1.0}));
  EXPECT_NEAR(pressureHeightM(89874.6).value(), 1000.0, 0.1) << "the standard atmosphere's table";
}

TEST(BaroTraining, ThePolynomialFindsKnownCoefficientsWithPx4sSign) {
  BaroData data = sweepData();
  Random random(85);
  for (BaroFlight& flight : data.training) {
    for (Eigen::Index i = 0; i < flight.steps(); ++i) {
      const Vector3d v = flight.airflow.col(i).segment<3>(kAirflowVelocity).cast<double>();
      const double too_high_m =
          Vector3d(v.x() > 0 ? 0.3 : 0.1, v.y() > 0 ? 0.2 : -0.05, 0.15).dot(v.cwiseAbs2()) /
          (2.0 * 9.81);
      flight.error_m[i] = static_cast<float>(too_high_m + 0.4 * random.normal());
    }
  }
  data.validation = data.training;
  const PressurePolynomial fitted = fitPolynomial(data).polynomial;
  EXPECT_LT((fitted.coefficients - PressurePolynomial::Terms(-0.3, -0.1, -0.2, 0.05, -0.15)).norm(),
            0.02);
  EXPECT_NEAR(fitted.rest_sigma_m, 0.4, 0.04);
}

TEST(BaroTraining, AGruBeatsThePolynomialRepeatsOnAnyThreadsAndReadsBack) {
  const BaroData data = sweepData();
  const BaroModel polynomial = fitPolynomial(data);
  const auto train = [&](std::uint64_t seed, int epochs, int threads) {
    return trainNetwork({true, 2, 24}, polynomial, data, {seed, epochs}, Executor(threads),
                        kNoProgress);
  };
  EXPECT_EQ(train(1, 1, 1).weights, train(1, 1, 2).weights);
  EXPECT_NE(train(1, 1, 1).weights, train(2, 1, 1).weights);
  const BaroModel gru = train(1, 80, 2);
  const BaroScore score(&gru, data.held_out);
  EXPECT_LT(score.rmse_m, 0.7 * BaroScore(&polynomial, data.held_out).rmse_m);
  EXPECT_GT(score.within_three_sigma, 0.9);

  Scratch scratch;
  EXPECT_EQ(BaroScore(loadBaroModel(scratch.write("model.yaml", formatBaroModel(gru))).get(),
                      data.held_out)
                .sigmas_m,
            score.sigmas_m);
}

TEST(BaroTraining, RefusesABarometerThatIsStuckOrInAnotherUnit) {
  class Altered final : public ForwardingLog {
   public:
    Altered(const std::shared_ptr<const Log>& log, double gain, double offset_pa)
        : ForwardingLog(log, log->index()), gain_(gain), offset_pa_(offset_pa) {}
    [[nodiscard]] Samples readStream(const Stream& stream, Nanoseconds from,
                                     Nanoseconds to) const override {
      Samples samples = ForwardingLog::readStream(stream, from, to);
      for (PressureSample& sample : samples.pressures)
        sample.pressure_pa = gain_ * sample.pressure_pa + offset_pa_;
      return samples;
    }

   private:
    double gain_;
    double offset_pa_;
  };
  const std::shared_ptr<const Log> log = openLog("sim:baro-sweeps", {});
  EXPECT_THAT(errorOf([&] { std::ignore = readBaroFlight(Altered(log, 0.0, 96000.0), {}); }),
              HasSubstr("stuck"));
  EXPECT_THAT(errorOf([&] { std::ignore = readBaroFlight(Altered(log, 0.01, 0.0), {}); }),
              HasSubstr("pascals"));
}

TEST(BaroTraining, CanBeCancelled) {
  const std::array logs{openLog("sim:baro-sweeps", {})};
  const Progress cancel = [](const std::string& stage, double share) {
    if (stage == "Training the GRU" && share > 0.13) throw Error({}, "cancelled", "Go on");
  };
  EXPECT_THAT(errorOf([&] { std::ignore = calibrateBaro(logs, {}, {}, Executor(2), cancel); }),
              HasSubstr("cancelled"));
}

TEST(BaroModelFile, VersionOneOpensAndDamageIsRefused) {
  const std::string text = readText(BORESIGHT_SOURCE_DIR "/tests/fixtures/baro-model-v1.yaml");
  Scratch scratch;
  const std::shared_ptr<const BaroModel> model = loadBaroModel(scratch.write("model.yaml", text));
  Eigen::MatrixXf memory;
  std::ignore = model->step(Airflow::Constant(0.5F), memory);
  const BaroError error = model->step(Airflow::Constant(-0.25F), memory);
  // Worked out with NumPy from the equations of a GRU.
  EXPECT_NEAR(error.mean_m, -1.62528, 1e-4);
  EXPECT_NEAR(error.sigma_m, 7.63224, 1e-4);

  const auto refusal = [&](const std::string& damaged) {
    return errorOf([&] { std::ignore = loadBaroModel(scratch.write("bad.yaml", damaged)); });
  };
  EXPECT_THAT(refusal(text.substr(0, text.size() - 40)),
              AllOf(HasSubstr("bad.yaml"), HasSubstr("cut short")));
  EXPECT_THAT(refusal(replaced(text, "version: 1", "version: 2")), HasSubstr("version"));
  EXPECT_THAT(refusal(replaced(text, "kind: gru", "kind: lstm")), HasSubstr("polynomial"));
  EXPECT_THAT(errorOf([&] { std::ignore = loadBaroModel(scratch.path()); }),
              HasSubstr("only when a model is recommended"));
}

}  // namespace
}  // namespace boresight::test
