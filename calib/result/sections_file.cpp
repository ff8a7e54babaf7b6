#include "calib/result/sections_file.h"

#include "core/text/strings.h"
#include "io/report/json.h"

namespace boresight {
namespace {

constexpr const char* kSectionsFormat = "boresight-sections";
constexpr int kSectionsVersion = 1;
constexpr EnumNames<CurveStyle, 4> kCurveStyleNames{{"line", "dots", "bars", "boxes"}};

Json pointsToJson(std::span<const Vector2d> points) {
  Json numbers = Json::array();
  for (const Vector2d& point : points) numbers.insert(numbers.end(), {point.x(), point.y()});
  return numbers;
}

/// JSON has null for a number that is not finite.
std::vector<Vector2d> pointsFromJson(const Json& numbers) {
  const auto at = [&](std::size_t i) {
    return numbers.at(i).is_null() ? NAN : numbers.at(i).get<double>();
  };
  std::vector<Vector2d> points;
  for (std::size_t i = 0; i < numbers.size(); i += 2) points.emplace_back(at(i), at(i + 1));
  return points;
}

Json chartToJson(const Chart& chart) {
  Json curves = Json::array();
  for (const Curve& curve : chart.curves) {
    curves.push_back({{"name", curve.name},
                      {"colour", curve.colour},
                      {"style", kCurveStyleNames[curve.style]},
                      {"points", pointsToJson(curve.points)},
                      {"weight", curve.weight}});
  }
  return {{"title", chart.title},
          {"x_label", chart.x_label},
          {"curves", curves},
          {"logarithmic", chart.logarithmic},
          {"range",
           chart.range ? pointsToJson(std::array{chart.range->min(), chart.range->max()}) : Json()},
          {"categories", chart.categories},
          {"same_scale", chart.same_scale}};
}

Chart chartFromJson(const Json& stored) {
  Chart chart{stored.at("title"), stored.at("x_label")};
  for (const Json& curve : stored.at("curves")) {
    chart.curves.push_back({curve.at("name"), curve.at("colour"),
                            kCurveStyleNames.find(curve.at("style").get<std::string>()).value(),
                            pointsFromJson(curve.at("points")), curve.at("weight")});
  }
  chart.logarithmic = stored.at("logarithmic");
  if (const std::vector<Vector2d> ends = pointsFromJson(stored.at("range")); !ends.empty())
    chart.range = Area(ends.at(0), ends.at(1));
  stored.at("categories").get_to(chart.categories);
  chart.same_scale = stored.at("same_scale");
  return chart;
}

ResultSection sectionFromJson(const Json& stored) {
  ResultSection section{stored.at("title")};
  for (const Json& cells : stored.at("tables")) {
    Table& table = section.tables.emplace_back();
    cells.at("headings").get_to(table.headings);
    cells.at("rows").get_to(table.rows);
    for (std::vector<std::string>& row : table.rows) row.resize(table.headings.size());
  }
  stored.at("notes").get_to(section.notes);
  for (const Json& chart : stored.at("charts")) section.charts.push_back(chartFromJson(chart));
  section.charts_across = std::clamp(stored.at("charts_across").get<int>(), 1, 8);
  return section;
}

}  // namespace

std::string formatSections(const Presentation& result) {
  Json document{{"format", kSectionsFormat},
                {"version", kSectionsVersion},
                {"findings", toJson(result.findings)},
                {"sections", Json::array()}};
  for (const ResultSection& section : result.sections) {
    Json stored{{"title", section.title},
                {"tables", Json::array()},
                {"notes", section.notes},
                {"charts", Json::array()},
                {"charts_across", section.charts_across}};
    for (const Table& table : section.tables)
      stored["tables"].push_back({{"headings", table.headings}, {"rows", table.rows}});
    for (const Chart& chart : section.charts) stored["charts"].push_back(chartToJson(chart));
    document["sections"].push_back(std::move(stored));
  }
  return document.dump(-1, ' ', false, Json::error_handler_t::replace) + '\n';
}

Presentation readSections(const std::string& text, const Place& place) {
  Presentation result;
  try {
    const Json document = Json::parse(text);
    if (document.at("format") != kSectionsFormat || document.at("version") > kSectionsVersion)
      throw std::runtime_error("it is of another format or a newer version");
    for (const Json& finding : document.at("findings")) {
      result.findings.push_back(
          {kSeverityNames.find(finding.at("severity").get<std::string>()).value(),
           finding.at("kind"), finding.at("message")});
    }
    for (const Json& section : document.at("sections"))
      result.sections.push_back(sectionFromJson(section));
  } catch (const std::exception& error) {
    throw Error(place, "the result's tables cannot be read: " + excerpt(error.what()),
                "Open its report, or calibrate again");
  }
  return result;
}

}  // namespace boresight
