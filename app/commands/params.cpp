#include "app/commands/command_project.h"
#include "core/params/declarations.h"
#include "core/params/params_file.h"

namespace boresight {
namespace {

void listParams(const Params& params, bool reference, Console& console) {
  Json list = Json::array();
  for (const ParamDeclaration& param : paramDeclarations()) {
    const auto typed = [&](double value) {
      return param.type == ParamType::kChoice ? Json(param.format(value))
                                              : Json::parse(param.format(value));
    };
    list.push_back({{"key", param.key},
                    {"value", typed(param.get(params))},
                    {"default", typed(param.initial)},
                    {"min", param.min},
                    {"max", param.max},
                    {"choices", param.choices},
                    {"unit", param.unit},
                    {"help", param.help}});
  }
  Json files = Json::array();
  for (const FileParam& file : fileParams())
    files.push_back({{"key", file.key}, {"value", params.learned.*file.path}, {"help", file.help}});
  console.result({{"parameters", list}, {"files", files}},
                 reference ? formatParamsReference() : formatParams(params));
}

}  // namespace

void addParams(CLI::App& app, Console& console) {
  const auto options = std::make_shared<FlightOptions>();
  CLI::App& command =
      *app.add_subcommand("params", "Print the estimator's parameters as a params.yaml");
  addParamsOptions(command, *options);
  const CLI::Option* reference =
      command.add_flag("--reference")
          ->description("Print what each one means instead, in Markdown");
  addJsonFlag(command, console);
  command.callback([options, reference, &console] {
    listParams(CommandProject(*options, {}, console).project().params, reference->count() > 0,
               console);
  });
}

}  // namespace boresight
