#pragma once

#include <filesystem>

#include "workbench/tune/tune_trial.h"

namespace boresight {

/// Where a search keeps its trials: trials/NUMBER/params.yaml, and a folder beside that for each
/// part, with a summary.json as `boresight run` writes it.
class TuneFolder {
 public:
  /// Throws an Error if the folder holds another search, or files that this one would replace.
  TuneFolder(std::filesystem::path folder, const TunePlan& plan);

  [[nodiscard]] std::filesystem::path paramsFile(std::size_t trial) const;
  [[nodiscard]] std::filesystem::path partFolder(std::size_t trial, std::size_t part) const;

  /// Every trial there, with the results that it has. Throws an Error for a damaged one.
  [[nodiscard]] std::vector<TuneTrial> load() const;
  /// Appends a trial for each of `settings`, both to the folder and to `trials`.
  void add(std::span<const Params> settings, std::vector<TuneTrial>& trials) const;
  void store(std::size_t trial, std::size_t part, const PartResult& result) const;

 private:
  [[nodiscard]] std::optional<PartResult> loadResult(std::size_t trial, std::size_t part) const;

  std::filesystem::path folder_;
  const TunePlan* plan_;
};

/// The barometer model that the search in `folder` used; null if there is no such search or model.
[[nodiscard]] std::shared_ptr<const BaroModel> searchedBaroModel(
    const std::filesystem::path& folder);

}  // namespace boresight
