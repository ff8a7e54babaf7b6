#include "core/log/log.h"

#include <algorithm>

namespace boresight {

const Stream* LogIndex::find(StreamKind kind) const {
  const auto found = std::ranges::find(streams, kind, &Stream::kind);
  return found == streams.end() ? nullptr : &*found;
}

}  // namespace boresight
