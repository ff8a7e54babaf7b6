#include "io/exchange/dso_camera.h"

#include <map>

#include <fmt/core.h>

#include "core/image/image.h"
#include "core/text/strings.h"
#include "io/text/short_text.h"

namespace boresight {
namespace {

/// A line without a model's name is of radtan if it has eight numbers. With five, the last is the
/// field-of-view model's w, or zero for a pinhole.
LensModel modelOfDsoLens(const std::string& name, std::vector<double>& parameters,
                         const Place& place) {
  const std::map<std::string, std::size_t> counts{
      {"pinhole", 5}, {"fov", 5}, {"radtan", 8}, {"equidistant", 8}, {"kannalabrandt", 8}};
  if (!name.empty() && !counts.contains(name))
    throw Error(place, "the lens model is " + excerpt(name),
                "Use Pinhole, FOV, RadTan, EquiDistant or KannalaBrandt");
  const std::size_t count = parameters.size();
  if (name.empty() ? count != 5 && count != 8 : count != counts.at(name))
    throw Error(place, fmt::format("the lens has {} numbers", count),
                "Give fx, fy, cx, cy and one or four coefficients");
  if (name == "equidistant" || name == "kannalabrandt") return LensModel::kKb4;
  if (count == 5 && name != "pinhole" && parameters[4] != 0.0) return LensModel::kFov;
  if (count == 5) parameters.resize(4);
  parameters.resize(8, 0.0);
  return LensModel::kRadtan;
}

}  // namespace

Camera readDsoCamera(const std::filesystem::path& file) {
  std::vector<TextLine> lines = readShortText(file);
  std::erase_if(lines, [](const TextLine& line) {
    return line.text.starts_with('#') || splitWords(line.text).empty();
  });
  if (lines.size() < 2)
    throw Error(inFile(file), "it lacks the lens or the images' size", "Restore the file");
  const std::vector<std::string> sides = splitWords(lines[1].text);
  const auto side = [&](std::size_t i) {
    const double pixels = sides.size() == 2 ? finiteNumber(sides[i], lines[1].place) : 0.0;
    if (pixels < 16.0 || pixels > kLargestImageSide)
      throw Error(lines[1].place, excerpt(lines[1].text) + " is not the images' size",
                  "Give their width and height");
    return static_cast<int>(pixels);
  };
  Camera camera;
  camera.width = side(0);
  camera.height = side(1);
  const std::vector<std::string> words = splitWords(lines[0].text);
  const bool named = !parseNumber(words.front());
  std::vector<double> parameters;
  for (const std::string& word : std::span(words).subspan(named ? 1 : 0))
    parameters.push_back(finiteNumber(word, lines[0].place));
  const LensModel model =
      modelOfDsoLens(named ? lowercase(words.front()) : "", parameters, lines[0].place);
  // The first four may be shares of the size, which count from the image's corner.
  if (parameters[2] < 1.0 && parameters[3] < 1.0) {
    parameters[0] *= camera.width;
    parameters[1] *= camera.height;
    parameters[2] = parameters[2] * camera.width - 0.5;
    parameters[3] = parameters[3] * camera.height - 0.5;
  }
  camera.lens.emplace(model, parameters, lines[0].place);
  return camera;
}

}  // namespace boresight
