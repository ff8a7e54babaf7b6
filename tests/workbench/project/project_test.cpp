#include "workbench/project/project.h"

#include <fmt/format.h>

#include "core/baro/model_file.h"
#include "core/base/random.h"
#include "core/params/declarations.h"
#include "core/params/params_file.h"
#include "core/rig/overlaps.h"
#include "core/rig/rig_edit.h"
#include "core/rig/rig_file.h"
#include "io/exchange/rig_templates.h"
#include "io/sim/simulated_log.h"
#include "tests/support/files.h"
#include "workbench/project/checklist.h"
#include "workbench/project/project_store.h"
#include "workbench/project/results.h"
#include "workbench/project/rig_fit.h"

namespace boresight::test {
namespace {

// These spell out every field without the project's writer, so that a field which that forgets
// shows.
std::string spell(const Origin& origin) {
  return fmt::format("({} {} {})", kOriginKindNames[origin.kind], origin.from, origin.when);
}

std::string spell(const RigVersion& version) {
  const auto& [number, name, change, rig, origins, applied, devices, mended_for] = version;
  std::string text =
      fmt::format("{} {} {} {} {} {}\n{}", number, name, spell(change), fmt::join(devices, ","),
                  mended_for, rig.states_modality, formatRig(rig));
  for (const auto& [key, origin] : origins) text += key + spell(origin);
  for (const auto& [step, result] : applied)
    text += kCalibrationStepNames[step] + result.id + result.digest;
  return text + '\n';
}

std::string spell(const Params& params) {
  return formatParams(params) +
         (params.baro_model ? digestOf(formatBaroModel(*params.baro_model)) : "");
}

std::string spell(const FlightOutcome& outcome) {
  const auto& [when, setup, version, settings, part, simulated, frames, poses, reference, error_m,
               events] = outcome;
  return fmt::format("{} {} {} {} {} {} {} {} {} {} {} {}\n", when, setup, version, settings, part,
                     simulated, frames, poses, kReferenceNames[reference], error_m.value_or(-1.0),
                     events.errors, events.warnings);
}

std::string spell(const std::optional<Target>& board) {
  return board ? formatTarget(*board) : "no board\n";
}

std::string spell(const Recording& recording) {
  const auto& [id, source, roles, reference, board, signature, device, calibration, outcome, doctor,
               replaced] = recording;
  std::string text = fmt::format("{} {} {} {} {} {} {} {} {}\n", id, replaced, source.location,
                                 joinNames(source.with), joinNames(source.streams),
                                 kReferenceNames[reference], signature, device, calibration);
  for (const RecordingRole role : roles) text += kRecordingRoleNames[role];
  if (doctor)
    text += fmt::format("{} {} {} {}", doctor->rig, doctor->findings.errors,
                        doctor->findings.warnings, doctor->whole);
  return text + spell(board) + (outcome ? spell(*outcome) : "");
}

std::string spell(const CalibrationRecord& result) {
  const auto& [id, step, when, recordings, from, board, verdict, headline, before, after, model,
               files, sections] = result;
  std::string text =
      fmt::format("{} {} {} {} {} {} {} {} {} {} {}\n", id, kCalibrationStepNames[step], when,
                  joinNames(recordings), from, kVerdictNames[verdict], headline, model != nullptr,
                  files.report, files.summary, sections);
  for (const ExportFile& file : files.products) text += file.name + file.text;
  return text + spell(board) + formatRig(before) + (after ? formatRig(*after) : "");
}

std::string spell(const Project& project) {
  const auto& [name, notes, rig, earlier_rigs, params, boards, recordings, results, pins, exported,
               view] = project;
  std::string text =
      fmt::format("{}\n{}\n{} {} {}\n", name, notes, view.page, view.recording, view.playhead_s) +
      spell(rig) + spell(params);
  for (const auto& earlier : earlier_rigs) text += spell(*earlier);
  for (const Target& board : boards) text += spell(board);
  for (const Recording& recording : recordings) text += spell(recording);
  for (const auto& result : results)
    text += spell(*result) + kResultStateNames[statusOf(project, *result).state];
  for (const auto& pin : pins)
    text += pin->name + pin->recording + spell(pin->rig) + spell(pin->params) + spell(pin->outcome);
  if (exported)
    text += fmt::format("{} {} {} {}", exported->when, exported->folder, exported->setup,
                        exported->rig_version);
  for (const StepStatus& status : checklistOf(project))
    text += kStepMarkNames[status.mark] + status.detail;
  return text;
}

/// Makes the changes that a user can, at random.
class RandomUser {
 public:
  RandomUser(std::uint64_t seed, std::filesystem::path folder)
      : random_(seed), folder_(std::move(folder)) {}

  std::size_t below(std::size_t count) { return random_.bits() % count; }

  /// It may throw an Error, as when a stale result is applied.
  void edit(Project& project) {
    const std::array edits{&RandomUser::editRig,        &RandomUser::editRig,
                           &RandomUser::editSettings,   &RandomUser::editTexts,
                           &RandomUser::editRecordings, &RandomUser::editPins,
                           &RandomUser::editResults,    &RandomUser::editResults};
    (this->*edits.at(below(edits.size())))(project);
  }

  /// A fact that comes in by itself, and must outlive any undo.
  ProjectHistory::Change fact(const Project& now) {
    if (now.recordings.empty() || now.rig.rig.cameras.empty() || below(3) == 0)
      return [view = ProjectView{"replay", text(), random_.uniform(0.0, 99.0)}](Project& project) {
        project.view = view;
      };
    const Recording& recording = pick(now.recordings);
    if (below(3) > 0)
      return [made = result(now, recording)](Project& project) { addResult(project, made); };
    return [id = recording.id, flown = outcome(),
            examined = DoctorOutcome{"abc", {1, 2}, below(2) == 0, {"cam0: [turned", "\"late\""}}](
               Project& project) {
      if (Recording* known = project.findRecording(id))
        std::tie(known->outcome, known->doctor) = std::pair(flown, examined);
    };
  }

 private:
  template <typename List>
  const List::value_type& pick(const List& list) {
    return list[below(list.size())];
  }

  std::string text() {
    return pick(std::array<std::string, 9>{"a: b # c", R"("q" \)", "null", "- [x",
                                           "caméra \xC2\xA0 🙂", "*a &b", "~", "1e3",
                                           std::string(40, '{')});
  }

  FlightOutcome outcome() {
    return {wallTimeNow(),
            digestOf(text()),
            3,
            text(),
            text(),
            below(2) == 0,
            90,
            80,
            ReferenceKind::kGps,
            below(2) == 0 ? std::optional(random_.uniform()) : std::nullopt,
            {1, 4}};
  }

  std::shared_ptr<const CalibrationRecord> result(const Project& now, const Recording& recording) {
    const CalibrationStep step = pick(kCalibrationSteps);
    auto made = std::make_shared<CalibrationRecord>(
        CalibrationRecord{fmt::format("result-{}", random_.bits()),
                          step,
                          wallTimeNow(),
                          {recording.id},
                          recording.name(),
                          now.boardOf(recording.id),
                          static_cast<Verdict>(below(3)),
                          text(),
                          now.rig.rig,
                          {},
                          {},
                          {{}, "%PDF" + text(), text()},
                          text()});
    if (made->verdict == Verdict::kFailed) return made;
    if (step == CalibrationStep::kBaro) {
      made->model = model_;
      return made;
    }
    Rig& after = made->after.emplace(now.rig.rig);
    after.cameras.back().body_from_camera.translation.x() += random_.normal();
    after.imu = after.imu.value_or(rigFromTemplate("stereo").imu.value());
    after.imu->noise.gyro *= 1.5;
    after.imu->correction = {.bias = {Vector3d::Constant(random_.normal())}};
    made->files.products = {{"rig.yaml", formatRig(after)}};
    return made;
  }

  void editRig(Project& project) {
    Rig rig = project.rig.rig;
    const Rig other = rigFromTemplate(pick(rigTemplates()).name);
    switch (rig.cameras.empty() ? below(2) : below(9)) {
      case 0:
        project.replaceRig(other, {OriginKind::kTemplate, text()});
        return;
      case 1:
        rig = other;
        rig.states_modality = false;
        project.importRig(rig, {}, text());
        return;
      case 2:
        project.restoreRig(project.rigVersion(static_cast<int>(below(project.rig.number + 1))),
                           text());
        return;
      case 3:
        project.mendRig(
            {"Fix", [&](Rig& mended) { mended.cameras[0].time_offset += kMillisecond; }},
            {text(), {"a.bag"}});
        return;
      case 4:
        project.markModality(rig.cameras.back(), static_cast<Modality>(below(2)));
        return;
      case 5:
        renameCamera(rig, below(rig.cameras.size()), text());
        break;
      case 6:
        rig.overlaps = effectiveOverlaps(rig);
        rig.cameras[0].masks = {{{{1, 1}, {random_.uniform(9, 90), 1}, {5, 50}}}};
        break;
      case 7:
        removeCamera(rig, below(rig.cameras.size()));
        break;
      default:
        rig.cameras.back().body_from_camera.rotation =
            expRotation(Vector3d(random_.normal(), 0.3, random_.normal()));
    }
    project.changeRig(rig, {});
  }

  void editSettings(Project& project) {
    const ParamDeclaration& param = pick(paramDeclarations());
    param.set(project.params, below(2) == 0 ? param.min : param.max);
    if (below(4) == 0) project.setBaroModel(below(2) == 0 ? model_ : nullptr);
    if (below(4) == 0)
      project.params.learned.model = (below(2) == 0 ? folder_ : "/networks") / "x feat.onnx";
    if (below(4) == 0) project.noteExport(folder_ / "export");
  }

  void editTexts(Project& project) {
    if (below(3) == 0) project.name = checkedName(text(), {});
    project.notes += text() + std::string(below(3), '\n');
  }

  void editRecordings(Project& project) {
    const std::string location =
        pick(std::array<std::string, 3>{folder_ / "logs" / text(), "/far/" + text(), "sim:mono"});
    Recording recording = project.recordingFor(location);
    recording.source.with = {folder_ / "second.ulg"};
    recording.source.streams = {text()};
    recording.signature = recording.device = recording.calibration = digestOf(text());
    recording.reference = ReferenceKind::kLoop;
    recording.replaced = below(4) == 0;
    switch (below(4)) {
      case 0:
        project.forgetRecording(recording.id);
        return;
      case 1:
        project.setBaroFlights({&recording, 1});
        return;
      case 2:
        project.setBoard(withTargetType({.columns = 4, .marker_m = random_.uniform(0.02, 0.1)},
                                        static_cast<TargetType>(below(5))),
                         recording.id);
        return;
      default:
        recording.roles = {RecordingRole::kFlight};
        if (project.findRecording(recording.id) == nullptr) project.recordings.push_back(recording);
        project.rig.devices.insert(recording.device);
    }
  }

  void editPins(Project& project) {
    if (project.recordings.empty()) return;
    if (project.pins.empty() || below(2) == 0) {
      project.pin(pick(project.recordings).id, outcome());
      return;
    }
    const std::shared_ptr<const Pin> pin = pick(project.pins);
    const std::size_t choice = below(3);
    if (choice == 0) project.unpin(*pin);
    if (choice == 1) project.renamePin(*pin, text());
    if (choice == 2) project.restorePin(*pin);
  }

  void editResults(Project& project) {
    if (project.results.empty()) return;
    const std::shared_ptr<const CalibrationRecord> last = project.results.back();
    below(5) == 0 ? forgetResult(project, last->id) : applyResult(project, *last);
  }

  Random random_;
  std::filesystem::path folder_;
  std::shared_ptr<const BaroModel> model_ =
      loadBaroModel(BORESIGHT_SOURCE_DIR "/tests/fixtures/baro-model-v1.yaml");
};

/// Plays random actions on a history, and on a plain list of the states that it must then hold.
void playRandomActions(RandomUser& user, ProjectHistory& history, std::vector<Project>& states,
                       const std::function<void()>& after_each) {
  std::size_t now = 0;
  for (int action = 0; action < 80; ++action) {
    const std::size_t choice = user.below(10);
    if (choice < 6) {
      history.endEdit();
      std::ignore = errorOf([&] {
        if (!history.edit("Edit", [&](Project& project) { user.edit(project); })) return;
        states.resize(++now);
        states.push_back(history.project());
      });
    } else if (choice < 8) {
      const ProjectHistory::Change fact = user.fact(history.project());
      history.record(fact);
      for (Project& state : states) fact(state);
    } else if (choice == 8) {
      history.undo();
      now -= now > 0 ? 1 : 0;
    } else {
      history.redo();
      now += now + 1 < states.size() ? 1 : 0;
    }
    ASSERT_EQ(spell(history.project()), spell(states[now])) << "action " << action;
    after_each();
  }
}

TEST(Project, UndoRestoresEveryStateAndSavingAndLoadingChangeNothing) {
  std::size_t applied = 0;
  for (std::uint64_t seed = 1; seed <= 6 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    const Scratch scratch;
    const std::string file = scratch / "a b.boresight";
    RandomUser user(seed, scratch.path());
    ProjectHistory history;
    ProjectStore store(file);
    std::vector<Project> states(1);
    playRandomActions(user, history, states, [&] {
      applied += history.project().rig.applied.size();
      if (user.below(4) > 0 || HasFailure()) return;
      Findings notices = store.save(history.project());
      const Project loaded = readProject(file, notices);
      EXPECT_TRUE(notices.empty()) << notices.front().text();
      EXPECT_EQ(spell(loaded), spell(history.project()));
      const ProjectFiles again = formatProject(loaded, file);
      EXPECT_EQ(again.text, readText(file));
      EXPECT_EQ(filesBelow(folderOfProject(file)).size(), again.parts.size() + 1)
          << "the parts and the lock";
    });
    while (!history.redoName().empty()) history.redo();
    for (auto state = states.rbegin(); state != states.rend(); ++state, history.undo())
      ASSERT_EQ(spell(history.project()), spell(*state));
    EXPECT_GT(states.size(), 15);
  }
  EXPECT_GT(applied, 0);
}

TEST(Project, EditsInARowUndoAsOneAndTypingMakesOneVersion) {
  ProjectHistory history;
  history.edit("New rig", [](Project& project) {
    project.replaceRig(rigFromTemplate("stereo"), {OriginKind::kTemplate, "stereo"});
  });
  const auto type = [&](WallTime when) {
    history.edit("Offset", [when](Project& project) {
      Rig rig = project.rig.rig;
      rig.cameras[0].time_offset += kMillisecond;
      project.changeRig(rig, {OriginKind::kTyped, {}, when});
    });
    return history.project().rig.number;
  };
  EXPECT_EQ(type(1000), 2);
  EXPECT_EQ(type(1060), 2);
  EXPECT_EQ(type(9000), 3);
  history.undo();
  EXPECT_EQ(history.project().rig.rig.cameras[0].time_offset, 0);
  EXPECT_EQ(history.redoName(), "Offset");
}

TEST(Project, ALogIsAskedAboutOnlyWhereWorkIsAtStakeAndOnlyOnce) {
  ProjectHistory history;
  const auto choice_for = [&](const std::string& name, std::optional<RigChoice> answer = {}) {
    Scenario scenario = makeScenario(name);
    // Each seed stands for another unit, with a factory calibration of its own.
    scenario.rig.cameras[0].body_from_camera.translation.x() +=
        1e-4 * static_cast<double>(scenario.seed);
    const std::shared_ptr<const Log> log = simulate(scenario);
    const Recording recording = identifyRecording(history.project(), {"sim:" + name}, *log);
    const std::optional<RigChoice> obvious =
        obviousChoice(history.project(), recording, log->index());
    if (obvious || answer)
      takeRecording(history, recording, log->index(), obvious ? *obvious : *answer);
    return obvious;
  };
  EXPECT_EQ(choice_for("mono"), RigChoice::kTakeOwn);
  EXPECT_EQ(choice_for("stereo"), RigChoice::kTakeOwn);
  EXPECT_EQ(history.project().recordings.size(), 1);
  history.edit("Mask", [](Project& project) {
    Rig rig = project.rig.rig;
    rig.cameras[0].masks = {{{{1, 1}, {50, 1}, {5, 50}}}};
    project.changeRig(rig, {});
  });
  EXPECT_EQ(choice_for("stereo"), RigChoice::kKeep);
  EXPECT_EQ(choice_for("stereo:2"), std::nullopt) << "another unit of the same make";
  EXPECT_EQ(choice_for("mono"), RigChoice::kKeep) << "one camera of the same unit";
  EXPECT_EQ(choice_for("mono:2", RigChoice::kKeep), std::nullopt);
  EXPECT_EQ(choice_for("mono:2"), RigChoice::kKeep);
  EXPECT_EQ(history.project().rig.rig.cameras.size(), 2);
}

}  // namespace
}  // namespace boresight::test
