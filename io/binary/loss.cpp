#include "io/binary/loss.h"

#include <fmt/core.h>

#include "io/binary/binary_file.h"

namespace boresight {

Finding cutShortNotice(const Place& file, const TimeSpan& read, std::uint64_t lost_bytes) {
  const std::string kept =
      read.first ? fmt::format("It is read up to its last whole message, {:.2f} s after its first",
                               read.seconds())
                 : "It has no whole message";
  return inputWarning(
      "cut_file", file,
      fmt::format(
          "the recording is cut short, as by a crash or an unfinished copy. {}. {} lost", kept,
          lost_bytes == 0 ? "Whatever did not reach the file is"
                          : fmt::format("The last {}, and whatever did not reach the file, are",
                                        formatBytes(lost_bytes))));
}

Finding damageNotice(const Place& file, const TimeSpan& read, std::uint64_t offset,
                     std::uint64_t size, const std::string& cause) {
  return inputWarning(
      "damaged_file", file,
      fmt::format("the messages in {} at byte {}, about {:.2f} s into the recording, are lost: {}",
                  formatBytes(size), offset, read.seconds(), cause));
}

}  // namespace boresight
