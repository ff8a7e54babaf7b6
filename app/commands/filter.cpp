#include "app/commands/command_project.h"
#include "core/params/params_file.h"
#include "io/exchange/filter_header.h"
#include "io/output/result_folder.h"
#include "workbench/vibration/filter_charts.h"
#include "workbench/vibration/imu_stress.h"

namespace boresight {
namespace {

struct FilterOptions {
  FlightOptions flight;
  bool propose = false;
  std::filesystem::path out;
};

void examineFilter(const FilterOptions& options, Console& console) {
  CommandProject opened(options.flight, {}, console);
  Params params = opened.project().params;
  const std::shared_ptr<const Log> log = opened.openLog();
  console.warn(log->index().notices);
  const ImuSpectrum spectrum = measureSpectrum(*log);
  const Findings stress = measureStress(*log).findings;
  console.warn(stress);
  std::string text = log->index().name + (log->index().simulated ? " (simulated)\n" : "\n");
  if (options.propose) {
    const FilterProposal proposal = proposeFilter(spectrum, params.prefilter);
    params.prefilter = proposal.params;
    text += proposal.reason + '\n';
  }
  const FilterDesign design = designFilter(params.prefilter, spectrum.rate_hz);
  const std::optional<double> half_power_hz = design.halfPowerHz();
  Json document{{"rate_hz", design.rate_hz},
                {"output_rate_hz", design.outputRateHz()},
                {"half_power_hz", half_power_hz ? Json(*half_power_hz) : Json()},
                {"delay_s", design.delayS()},
                {"sections", Json::array()},
                {"average", design.average},
                {"peaks", Json::array()},
                {"findings", toJson(stress)}};
  for (const Biquad& s : design.sections)
    document["sections"].push_back({s.b0, s.b1, s.b2, 1.0, s.a1, s.a2});
  for (const VibrationPeak& peak : findPeaks(spectrum)) {
    document["peaks"].push_back(
        {{"frequency_hz", peak.frequency_hz}, {"height_db", peak.height_db}});
    if (!options.propose)
      text += fmt::format("Vibration at {:.0f} Hz, {:.0f} dB above the noise\n", peak.frequency_hz,
                          peak.height_db);
  }
  for (const ImuSensor sensor : {ImuSensor::kGyroscope, ImuSensor::kAccelerometer}) {
    document["aliased_rms"][kImuSensorNames[sensor]] = {
        {"filtered", aliasedRms(spectrum, sensor, design, true)},
        {"unfiltered", aliasedRms(spectrum, sensor, design, false)}};
  }
  if (design.changesNothing()) text += "No filter is set; --propose designs one.\n";
  text += formatTable(filterFigures(spectrum, design));
  if (!options.out.empty()) {
    ResultFolder files(options.out, options.flight.guard(), "imu_filter.h");
    files.add("imu_filter.h", formatFilterHeader(design));
    files.add("filter-params.yaml", formatParams(params));
    console.noteIfAny(files.commit(EarlierResult::kDropped));
    text += fmt::format("Wrote imu_filter.h and filter-params.yaml to {}\n", options.out.string());
  }
  console.result(document, text);
}

}  // namespace

void addFilter(CLI::App& app, Console& console) {
  const auto options = std::make_shared<FilterOptions>();
  CLI::App& command =
      *app.add_subcommand("filter", "Show a log's vibration, and what the IMU filter makes of it");
  addLogArgument(command, options->flight)->required();
  addParamsOptions(command, options->flight);
  command.add_flag("--propose", options->propose, "Design a filter from the vibration's peaks");
  command
      .add_option("--out", options->out, "A folder for the filter, as a C header and as parameters")
      ->type_name("DIR");
  addJsonFlag(command, console);
  command.callback([options, &console] { examineFilter(*options, console); });
}

}  // namespace boresight
