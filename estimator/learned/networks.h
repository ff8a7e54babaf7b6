#pragma once

#include "core/params/params.h"

namespace boresight {

/// The parameters with the networks that their files hold, if they choose the learned front end.
/// A file that is in use already, and unchanged, is not read again. Throws an Error, which says
/// what was expected, for one that is missing, damaged or of an unknown layout.
[[nodiscard]] Params loadNetworks(Params params);

}  // namespace boresight
