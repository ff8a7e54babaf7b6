#pragma once

#include "io/bag/bag_parts.h"
#include "io/bag/scanned_topic.h"
#include "io/log/image_series.h"

namespace boresight {

/// The images of a camera's topic in the order of their stamps, which go to `stream`. Null if there
/// are none. The parts must outlive them. Throws an Error for a video that cannot be decoded.
[[nodiscard]] std::unique_ptr<ImageSeries> imagesOfTopic(const BagParts& parts,
                                                         const ScannedTopic& topic,
                                                         const Place& place, CameraStream& stream,
                                                         Findings& notices);

}  // namespace boresight
