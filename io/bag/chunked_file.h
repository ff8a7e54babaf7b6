#pragma once

#include "io/bag/chunk_cache.h"
#include "io/bag/record_format.h"

namespace boresight {

/// A ROS 1 bag or an MCAP file. Its records are read in order, so it needs no index. If there is
/// one, it is used to skip unwanted chunks and to resume after damage.
[[nodiscard]] std::unique_ptr<BagFile> openChunkedFile(std::unique_ptr<BinaryFile> file,
                                                       std::unique_ptr<RecordFormat> format,
                                                       std::shared_ptr<ChunkCache> cache);

}  // namespace boresight
