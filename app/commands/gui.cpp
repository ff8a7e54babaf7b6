#include "app/commands/commands.h"
namespace boresight {
void addGui(CLI::App&, Console&) {}
}  // namespace boresight
