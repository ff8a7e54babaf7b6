#include "core/log/log.h"

#include <algorithm>

namespace boresight {

const Stream* LogIndex::find(StreamKind kind) const {
  const auto found = std::ranges::find(streams, kind, &Stream::kind);
  return found == streams.end() ? nullptr : &*found;
}

std::string Log::imageName(std::size_t camera, std::size_t number) const {
  return index().cameras.at(camera).name + ", image " + std::to_string(number);
}

}  // namespace boresight
