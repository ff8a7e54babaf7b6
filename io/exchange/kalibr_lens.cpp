#include "io/exchange/kalibr_lens.h"

#include <algorithm>

#include <fmt/core.h>

#include "core/text/strings.h"

namespace boresight {
namespace {

/// Kalibr lists a model's `shape` coefficients before fu fv pu pv, and the distortion apart.
struct Spelling {
  LensModel model;
  const char* camera;
  const char* distortion;
  std::size_t shape;
};

constexpr std::array<Spelling, 7> kSpellings{{
    {LensModel::kRadtan, "pinhole", "radtan", 0},
    {LensModel::kRadtan8, "pinhole", "radtan8", 0},
    {LensModel::kKb4, "pinhole", "equidistant", 0},
    {LensModel::kFov, "pinhole", "fov", 0},
    {LensModel::kOmni, "omni", "radtan", 1},
    {LensModel::kDs, "ds", "none", 2},
    {LensModel::kEucm, "eucm", "none", 2},
}};

}  // namespace

Lens readKalibrLens(const YamlValue& camera, const std::string& coefficients_key) {
  const YamlValue model = camera.at("camera_model");
  const YamlValue distortion = camera.at("distortion_model");
  const std::string projection = lowercase(trimmed(model.text()));
  std::string name = lowercase(trimmed(distortion.text()));
  if (name == "radial-tangential" || name == "plumb_bob") name = "radtan";
  std::vector<std::string> allowed;
  for (const Spelling& spelling : kSpellings) {
    if (spelling.camera != projection) continue;
    allowed.emplace_back(spelling.distortion);
    if (spelling.distortion != name && name != "none") continue;
    const YamlValue intrinsics = camera.at("intrinsics");
    std::vector<double> parameters = intrinsics.numbers(4 + spelling.shape);
    std::ranges::rotate(parameters, parameters.end() - 4);
    const std::size_t total = lensParameterNames(spelling.model).size();
    if (name != "none")
      std::ranges::copy(camera.at(coefficients_key).numbers(total - parameters.size()),
                        std::back_inserter(parameters));
    parameters.resize(total, 0.0);
    return {spelling.model, parameters, intrinsics.place()};
  }
  if (allowed.empty()) model.refuseChoice({"pinhole", "omni", "ds", "eucm"});
  distortion.refuseChoice(allowed);
}

std::string formatKalibrLens(const Lens& lens, const std::string& coefficients_key,
                             const std::string& radtan_name, const std::string& indent) {
  const Spelling& spelling = *std::ranges::find(kSpellings, lens.model(), &Spelling::model);
  const std::span<const double> all = lens.parameters();
  std::vector<double> intrinsics(all.begin(),
                                 all.begin() + 4 + static_cast<std::ptrdiff_t>(spelling.shape));
  std::ranges::rotate(intrinsics, intrinsics.begin() + 4);
  const std::string distortion = spelling.distortion;
  return fmt::format(
      "{0}camera_model: {1}\n{0}intrinsics: {2}\n{0}distortion_model: {3}\n{0}{4}: {5}\n", indent,
      spelling.camera, yamlList(intrinsics), distortion == "radtan" ? radtan_name : distortion,
      coefficients_key, yamlList(all.subspan(intrinsics.size())));
}

}  // namespace boresight
