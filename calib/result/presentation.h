#pragma once

#include <filesystem>

#include "calib/result/verdict.h"
#include "io/exchange/export_rig.h"
#include "io/log/log.h"
#include "io/report/chart.h"
#include "io/report/report.h"

// What every kind of calibration shows and writes, for the terminal, the window and the report
// alike.
namespace boresight {

class BaroModel;
struct CameraCalibration;

/// Drawings that stand side by side, each under its caption.
struct FigureRow {
  std::vector<std::pair<std::string, Figure>> figures;
  double height_pt = 0.0;
};

struct ResultSection {
  std::string title;
  std::vector<Table> tables = {};
  std::vector<std::string> notes = {};
  std::vector<Chart> charts = {};
  std::size_t charts_across = 1;
  std::vector<FigureRow> figures = {};
  bool starts_page = false;  ///< In the report, it needs most of a page.
};

struct Presentation {
  std::string title;
  std::string source;                   ///< From sourceText.
  Findings findings;                    ///< The gravest first.
  std::vector<ResultSection> sections;  ///< The first sums it up.
  std::string summary;                  ///< The text of summary.json.
  /// Returns a rig with the result applied. Empty if the calibration failed.
  std::function<Rig(const Rig&)> apply = {};

  // For a result that is no part of a rig.
  std::string headline = {};  ///< In place of the verdict's usual text.
  std::vector<ExportFile> files = {};
  std::shared_ptr<const BaroModel> baro_model = {};

  /// For the camera step alone: every view and corner, for the window to browse and solve again.
  std::shared_ptr<const CameraCalibration> cameras = {};

  /// The headline, or else the verdict in one sentence.
  [[nodiscard]] std::string verdictText() const;
};

inline constexpr const char* kSimulatedMark = " (simulated)";
/// The log's name, and whether it is simulated.
[[nodiscard]] std::string sourceText(const LogIndex& index);
/// With as many decimals as give the deviation two digits.
[[nodiscard]] std::string withDecimalsOf(double value, double deviation);

/// Rows of a value and its deviation, and if `compared` of the value before and the change.
class ParameterRows {
 public:
  explicit ParameterRows(bool compared, const std::string& heading = "Parameter");

  void add(const std::string& name, double value, double deviation,
           std::optional<double> before = {});
  void addChange(const std::string& name, const std::string& before, const std::string& now,
                 const std::string& change);
  [[nodiscard]] const Table& table() const { return table_; }

 private:
  bool compared_;
  Table table_;
};

/// What a calibration writes.
struct CalibrationFiles {
  std::vector<ExportFile> products;  ///< rig.yaml, or the barometer's models; none if it failed.
  std::string report;
  std::string summary;
};

/// The name of the file with the path of a calibration's flight, counted from zero.
[[nodiscard]] std::string batchTrajectoryFile(std::size_t flight);
/// The rig among them is `previous` with the result applied.
[[nodiscard]] CalibrationFiles filesOf(const Presentation& result, const Rig& previous);

/// An earlier result in the folder is never lost: a new one renames it, and a failure goes into a
/// subfolder. Returns a sentence that says what was done.
std::string saveResults(const std::filesystem::path& folder, const CalibrationFiles& files,
                        const OutputGuard& guard);

}  // namespace boresight
