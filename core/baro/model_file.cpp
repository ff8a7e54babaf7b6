#include "core/baro/model_file.h"

#include <bit>
#include <cstring>

#include <fmt/format.h>
#include <nettle/base64.h>

#include "core/text/files.h"
#include "core/text/yaml.h"

namespace boresight {
namespace {

static_assert(std::endian::native == std::endian::little,
              "weights are stored as they lie in memory");

Airflow readAirflow(const YamlValue& list) {
  return Eigen::Matrix<double, kAirflowSize, 1>(list.numbers(kAirflowSize).data()).cast<float>();
}

std::string formatAirflow(const Airflow& values) {
  return yamlList(std::vector<double>(values.begin(), values.end()));
}

Eigen::VectorXf readWeights(const YamlValue& value, Eigen::Index count) {
  const std::string text = value.text();
  std::vector<std::uint8_t> bytes(BASE64_DECODE_LENGTH(text.size()));
  base64_decode_ctx context{};
  base64_decode_init(&context);
  std::size_t length = 0;
  if (base64_decode_update(&context, &length, bytes.data(), text.size(), text.data()) != 1 ||
      length != count * sizeof(float)) {
    value.fail(
        fmt::format("the weights are not {} numbers in base64: the file is cut short or damaged",
                    count),
        "Copy it again");
  }
  Eigen::VectorXf weights(count);
  std::memcpy(weights.data(), bytes.data(), length);
  if (!(weights.array().abs() < 1e4F).all())
    value.fail("a weight is out of range", "Copy the file again");
  return weights;
}

std::string formatWeights(const Eigen::VectorXf& weights) {
  constexpr std::size_t kBytesPerLine = 72;
  const std::size_t size = weights.size() * sizeof(float);
  std::string text;
  for (std::size_t start = 0; start < size; start += kBytesPerLine) {
    const std::size_t length = std::min(kBytesPerLine, size - start);
    std::string line(BASE64_ENCODE_RAW_LENGTH(length), ' ');
    base64_encode_raw(line.data(), length,
                      reinterpret_cast<const std::uint8_t*>(weights.data()) + start);
    text += "    " + line + "\n";
  }
  return text;
}

void readNetwork(const YamlValue& map, BaroModel& model) {
  map.allowOnly(
      {"layers", "width", "centre", "spread", "unit_m", "sigma_scale", "sigma_floor_m", "weights"});
  model.shape = {model.kind == BaroModelKind::kGru, map.at("layers").integer(1, 8),
                 map.at("width").integer(1, 512)};
  model.centre = readAirflow(map.at("centre"));
  model.spread = readAirflow(map.at("spread"));
  if (!(model.spread.array() > 1e-6F).all() || !model.centre.allFinite())
    map.at("spread").fail("a spread is not positive, or a centre is out of range",
                          "Copy the file again");
  model.unit_m = map.at("unit_m").number(1e-3, 1e4);
  model.sigma_scale = map.at("sigma_scale").number(1e-3, 1e4);
  model.sigma_floor_m = map.at("sigma_floor_m").number(0.0, 1e4);
  model.weights = readWeights(map.at("weights"), model.shape.size());
}

}  // namespace

std::shared_ptr<const BaroModel> loadBaroModel(const std::filesystem::path& path) {
  std::error_code error;
  const bool folder = is_directory(path, error);
  if (folder && !isThere(path / kBaroModelFile)) {
    throw Error(inFile(path),
                std::string("it holds no ") + kBaroModelFile +
                    ", which is written only when a model is recommended",
                "Name the file of one of the models, or train on more flights");
  }
  return readBaroModel(YamlValue::load(folder ? path / kBaroModelFile : path));
}

std::shared_ptr<const BaroModel> readBaroModel(const YamlValue& root) {
  root.checkFormat(kBaroModelFormat, kBaroModelVersion);
  if (!root.find("kind"))
    root.fail("it is no barometer model", "Name a baro-*.yaml that 'calibrate baro' wrote");
  root.allowOnly(
      {"format", "version", "kind", "simulated", "recommended", "polynomial", "network"});
  BaroModel model;
  model.kind = root.at("kind").choice(kBaroModelNames);
  constexpr EnumNames<bool, 2> kTruth{{"false", "true"}};
  if (const auto simulated = root.find("simulated")) model.simulated = simulated->choice(kTruth);
  if (const auto recommended = root.find("recommended"))
    model.recommended = recommended->choice(kTruth);
  const YamlValue map = root.at("polynomial");
  map.allowOnly({"coefficients", "top_speed_m_s", "rest_sigma_m", "speed_sigma"});
  model.polynomial = {PressurePolynomial::Terms(map.at("coefficients").numbers(5).data()),
                      map.at("top_speed_m_s").number(0.0, 1e3),
                      map.at("rest_sigma_m").number(1e-3, 1e4),
                      map.at("speed_sigma").number(0.0, 1e4)};
  if (model.kind != BaroModelKind::kPolynomial) readNetwork(root.at("network"), model);
  return std::make_shared<const BaroModel>(std::move(model));
}

bool isBaroModelFile(const std::filesystem::path& file) {
  std::string head(256, ' ');
  std::ifstream(file, std::ios::binary).read(head.data(), std::ssize(head));
  return head.find(kBaroModelFormat) != std::string::npos;
}

std::string formatBaroModel(const BaroModel& model) {
  const PressurePolynomial& polynomial = model.polynomial;
  std::string text = fmt::format(
      "format: {}\nversion: {}\nkind: {}\nsimulated: {}\nrecommended: {}\npolynomial:\n"
      "  coefficients: {}  # forward, backward, right, left, vertical\n"
      "  top_speed_m_s: {}\n  rest_sigma_m: {}\n  speed_sigma: {}\n",
      kBaroModelFormat, kBaroModelVersion, kBaroModelNames[model.kind], model.simulated,
      model.recommended, yamlList({polynomial.coefficients.data(), 5}),
      formatReal(polynomial.top_speed_m_s), formatReal(polynomial.rest_sigma_m),
      formatReal(polynomial.speed_sigma));
  if (model.kind == BaroModelKind::kPolynomial) return text;
  return text +
         fmt::format(
             "network:\n  layers: {}\n  width: {}\n  centre: {}\n  spread: {}\n  unit_m: {}\n"
             "  sigma_scale: {}\n  sigma_floor_m: {}\n  weights: |  # 32-bit floats, "
             "little-endian, in base64\n{}",
             model.shape.layers, model.shape.width, formatAirflow(model.centre),
             formatAirflow(model.spread), formatReal(model.unit_m), formatReal(model.sigma_scale),
             formatReal(model.sigma_floor_m), formatWeights(model.weights));
}

}  // namespace boresight
