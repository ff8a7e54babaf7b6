#include "calib/baro/backpropagation.h"
#include "calib/baro/baro_training.h"
#include "core/base/random.h"

namespace boresight {
namespace {

/// The number of parts of a batch is fixed, so that rounding does not depend on the thread count.
constexpr std::size_t kBatchParts = 2;
constexpr Eigen::Index kSequencesPerPart = 16;
constexpr Eigen::Index kSequenceSteps = 48;
/// The first steps of a sequence only warm up the hidden state, and are not scored.
constexpr Eigen::Index kWarmUpSteps = 12;
constexpr int kFewestUpdatesPerEpoch = 2;
constexpr int kMostUpdatesPerEpoch = 40;
constexpr double kLearningRate = 3e-3;
constexpr double kFocalWarmUpEpochs = 3.0;

/// Kingma and Ba, 2015.
class Adam {
 public:
  explicit Adam(Eigen::Index size) : mean_(Eigen::ArrayXf::Zero(size)), squares_(mean_) {}

  void step(Eigen::VectorXf gradient, double rate, Eigen::VectorXf& weights) {
    if (!gradient.allFinite()) return;
    gradient /= std::max(1.0F, gradient.norm());
    ++steps_;
    mean_ += 0.1F * (gradient.array() - mean_);
    squares_ += 0.001F * (gradient.array().square() - squares_);
    const auto unbiased = static_cast<float>(rate * std::sqrt(1.0 - std::pow(0.999, steps_)) /
                                             (1.0 - std::pow(0.9, steps_)));

    weights.array() -= unbiased * mean_ / (squares_.sqrt() + 1e-8F);
  }

 private:
  Eigen::ArrayXf mean_;
  Eigen::ArrayXf squares_;
  int steps_ = 0;
};

BaroFlight joinFlights(std::span<const BaroFlight> flights) {
  BaroFlight all;
  for (const BaroFlight& flight : flights) {
    const Eigen::Index first = all.steps();
    all.airflow.conservativeResize(Eigen::NoChange, first + flight.steps());
    all.error_m.conservativeResize(first + flight.steps());
    all.airflow.rightCols(flight.steps()) = flight.airflow;
    all.error_m.tail(flight.steps()) = flight.error_m;
    // Do not score the steps whose hidden state would still stem from the previous flight.
    if (first > 0) all.error_m.segment(first, std::min(kWarmUpSteps, flight.steps())) = NAN;
  }
  return all;
}

BaroModel untrained(const NetworkShape& shape, BaroModel model, const BaroFlight& all,
                    Random& random) {
  model.kind = shape.recurrent ? BaroModelKind::kGru : BaroModelKind::kMlp;
  model.shape = shape;
  model.centre = all.airflow.rowwise().mean();
  model.spread =
      (all.airflow.colwise() - model.centre).array().square().rowwise().mean().sqrt().max(0.05F);
  model.unit_m = std::max(0.1, BaroScore(nullptr, {&all, 1}).rmse_m);
  model.weights.resize(shape.size());
  const auto draw = [&](const NetworkShape::Block& block) {
    const double reach = 1.0 / std::sqrt(static_cast<double>(block.inputs));
    for (Eigen::Index i = block.start; i < block.end(); ++i)
      model.weights[i] = static_cast<float>(random.uniform(-reach, reach));
  };
  for (int layer = 0; layer < shape.layers; ++layer) {
    draw(shape.input(layer));
    draw(shape.state(layer));
  }
  draw(shape.heads());
  return model;
}

/// The gradient of the mean loss over sequences cut at random from `all`.
Eigen::VectorXf batchGradient(NetworkPass<float>& pass, const BaroModel& model,
                              const BaroFlight& all, double gamma, Random random) {
  const Eigen::Index steps = std::min(kSequenceSteps, all.steps());
  Eigen::MatrixXf inputs(kAirflowSize, steps * kSequencesPerPart);
  Eigen::ArrayXf targets(inputs.cols());
  for (Eigen::Index sequence = 0; sequence < kSequencesPerPart; ++sequence) {
    const auto first = static_cast<Eigen::Index>(random.bits() % (all.steps() - steps + 1));
    for (Eigen::Index step = 0; step < steps; ++step) {
      const Eigen::Index column = step * kSequencesPerPart + sequence;
      inputs.col(column) =
          (all.airflow.col(first + step) - model.centre).cwiseQuotient(model.spread);

      targets[column] = model.shape.recurrent && first > 0 && step < kWarmUpSteps
                            ? NAN
                            : all.error_m[first + step];
    }
  }
  Eigen::MatrixXf heads = pass.forward(model.weights, inputs);
  for (Eigen::Index i = 0; i < heads.cols(); ++i) {
    if (std::isnan(targets[i])) {
      heads.col(i).setZero();
    } else {
      heads.col(i) = FocalLoss(heads(0, i), heads(1, i), targets[i] / model.unit_m, gamma)
                         .by_heads.cast<float>();
    }
  }
  return pass.backward(model.weights,
                       heads / static_cast<float>(heads.cols() * Eigen::Index{kBatchParts}));
}

}  // namespace

BaroModel trainNetwork(const NetworkShape& shape, const BaroModel& polynomial, const BaroData& data,
                       const TrainingOptions& options, const Executor& executor,
                       const Progress& progress) {
  const BaroFlight all = joinFlights(data.training);
  Random random(options.seed);
  BaroModel model = untrained(shape, polynomial, all, random);
  constexpr Eigen::Index kScoredPerUpdate =
      Eigen::Index{kBatchParts} * kSequencesPerPart * (kSequenceSteps - kWarmUpSteps);
  // A dense network costs next to nothing, and learns less from each batch of neighbouring steps.
  const int per_epoch =
      (shape.recurrent ? 1 : 4) * std::clamp(static_cast<int>(all.steps() / kScoredPerUpdate),
                                             kFewestUpdatesPerEpoch, kMostUpdatesPerEpoch);
  const int updates = options.epochs * per_epoch;

  Adam adam(shape.size());
  std::vector<NetworkPass<float>> passes(kBatchParts, {shape, kSequencesPerPart});
  BaroModel best = model;
  double least_rmse_m = INFINITY;
  for (int update = 0; update < updates; ++update) {
    const double done = 1.0 * update / updates;
    progress(shape.recurrent ? "Training the GRU" : "Training the MLP", done);
    const double gamma = std::min(1.0, update / (kFocalWarmUpEpochs * per_epoch));
    const std::uint64_t batch = random.bits();
    std::array<Eigen::VectorXf, kBatchParts> gradients;
    executor.forEach(kBatchParts, [&](std::size_t part) {
      gradients[part] = batchGradient(passes[part], model, all, gamma, Random(batch, part));
    });
    for (std::size_t part = 1; part < kBatchParts; ++part) gradients[0] += gradients[part];
    adam.step(gradients[0], 0.5 * kLearningRate * (1.0 + std::cos(kPi * done)), model.weights);

    if ((updates - 1 - update) % (2 * per_epoch) != 0) continue;
    if (const BaroScore score(&model, data.validation); score.rmse_m <= least_rmse_m) {
      least_rmse_m = score.rmse_m;
      best = model;
    }
  }
  best.sigma_floor_m = least_rmse_m;
  best.sigma_scale = BaroScore(&best, data.validation).needed_scale;
  return best;
}

}  // namespace boresight
