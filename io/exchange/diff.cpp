#include "io/exchange/diff.h"

#include <sstream>

#include <Eigen/Core>
#include <fmt/core.h>

#include "core/text/strings.h"

namespace boresight {
namespace {

std::vector<std::string> linesOf(const std::string& text) {
  std::vector<std::string> lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) {
    if (line.ends_with('\r')) line.pop_back();
    lines.push_back(line);
  }
  return lines;
}

/// Every line after ' ', '-' or '+', along the longest common subsequence.
std::vector<std::string> markLines(const std::vector<std::string>& a,
                                   const std::vector<std::string>& b) {
  constexpr std::size_t kMostPairs = 10'000'000;
  const bool compared = a.size() * b.size() <= kMostPairs;
  Eigen::MatrixXi common =
      Eigen::MatrixXi::Zero(compared ? std::ssize(a) + 1 : 0, std::ssize(b) + 1);
  for (Eigen::Index j = std::ssize(b) - 1; j >= 0 && compared; --j) {
    for (Eigen::Index i = std::ssize(a) - 1; i >= 0; --i)
      common(i, j) =
          a[i] == b[j] ? common(i + 1, j + 1) + 1 : std::max(common(i + 1, j), common(i, j + 1));
  }
  std::vector<std::string> marked;
  for (Eigen::Index i = 0, j = 0; i < std::ssize(a) || j < std::ssize(b);) {
    const bool both = i < std::ssize(a) && j < std::ssize(b);
    if (both && a[i] == b[j]) {
      marked.push_back(' ' + a[i++]);
      ++j;
    } else if (both ? !compared || common(i + 1, j) >= common(i, j + 1) : i < std::ssize(a)) {
      marked.push_back('-' + a[i++]);
    } else {
      marked.push_back('+' + b[j++]);
    }
  }
  return marked;
}

}  // namespace

std::string unifiedDiff(const std::string& before, const std::string& after) {
  constexpr std::size_t kContext = 3;
  const std::vector<std::string> lines = markLines(linesOf(before), linesOf(after));
  std::vector<bool> shown(lines.size() + 1);
  for (std::size_t i = 0; i < lines.size(); ++i) {
    if (lines[i].front() == ' ') continue;
    for (std::size_t k = i - std::min(i, kContext); k < std::min(i + kContext + 1, lines.size());
         ++k)
      shown[k] = true;
  }
  std::string text;
  std::string hunk;
  Eigen::Array2i start(0, 0);
  Eigen::Array2i passed(0, 0);  // Lines of each side.
  for (std::size_t i = 0; i < lines.size(); ++i) {
    if (hunk.empty()) start = passed;
    passed += Eigen::Array2i(lines[i].front() == '+' ? 0 : 1, lines[i].front() == '-' ? 0 : 1);
    if (shown[i]) hunk += printable(lines[i]) + '\n';
    if (hunk.empty() || shown[i + 1]) continue;
    const Eigen::Array2i size = passed - start;
    start += size.min(1);
    text += fmt::format("@@ -{},{} +{},{} @@\n{}", start[0], size[0], start[1], size[1], hunk);
    hunk.clear();
  }
  return text;
}

}  // namespace boresight
