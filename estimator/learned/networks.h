#pragma once

#include "core/params/params.h"

namespace boresight {

/// Returns the parameters with their network files loaded, if they choose the learned front end. A
/// file that is already in use, and unchanged, is not read again. Throws an Error, which says what
/// was expected, for a file that is missing, damaged or of an unknown layout.
[[nodiscard]] Params loadNetworks(Params params);

}  // namespace boresight
