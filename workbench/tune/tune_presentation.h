#pragma once

#include "io/report/chart.h"
#include "io/report/finding.h"
#include "workbench/tune/tune_trial.h"

namespace boresight {

/// The search's verdict: a warning unless held-out data confirm the best trial, and an error if
/// there is no best trial.
[[nodiscard]] Finding judgeSearch(const TunePlan& plan, const TuneResult& result);

/// Error against cost. Trials that are far worse than both the start and the front are left out.
[[nodiscard]] Chart frontChart(const TunePlan& plan, const TuneResult& result);

/// The numbers of the starting trial and then of those on the Pareto front.
[[nodiscard]] std::vector<std::size_t> shownTrials(const TuneResult& result);
/// A row for each of `shownTrials`.
[[nodiscard]] Table frontTable(const TuneResult& result);
/// The searched parameters, at the start and in that trial.
[[nodiscard]] Table settingsTable(const TunePlan& plan, const TuneResult& result,
                                  std::size_t trial);
/// Every trial, in full precision.
[[nodiscard]] Table trialData(const TunePlan& plan, const TuneResult& result);

/// The bytes of a PDF file.
[[nodiscard]] std::string searchReport(const TunePlan& plan, const TuneResult& result);

}  // namespace boresight
