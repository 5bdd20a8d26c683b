#include <ampotis/core/detail/text.hpp>
#include <ampotis/io/modflow/packages.hpp>
#include <ampotis/io/modflow/simulation.hpp>

namespace ampotis::detail::modflow {
namespace {

struct PackageEntry {
  std::string type, file, name;
};

struct SimulationFiles {
  std::string timing, model;
};

SimulationFiles read_simulation_names(InputFile& file) {
  SimulationFiles files;
  while (const auto block = file.next_block()) {
    if (block == "PACKAGES") file.refuse("this is a model's name file; give its mfsim.nam");
    file.for_each_line([&](const InputFile& line) {
      if (block == "TIMING" && line.key() == "TDIS6") {
        files.timing = line.word(1);
      } else if (block == "MODELS" && line.key() == "GWF6") {
        if (!files.model.empty()) line.refuse_unsupported("a second GWF6 model");
        files.model = line.word(1);
      } else if (!line.is_one_of("IMS6 MXITER CONTINUE NOCHECK MEMORY_PRINT_OPTION PROFILE_OPTION "
                                 "MAXERRORS PRINT_INPUT HPC6")) {
        line.refuse_unsupported(line.key());
      }
    });
  }
  if (files.timing.empty() || files.model.empty())
    file.refuse("a simulation needs a TDIS6 file and a GWF6 model");
  return files;
}

std::vector<PackageEntry> read_model_names(InputFile& file, LayeredAquifer& aquifer) {
  std::vector<PackageEntry> packages;
  std::map<std::string, int> counts;
  aquifer.faces = LayeredAquifer::Faces::harmonic;
  while (const auto block = file.next_block()) {
    file.for_each_line([&](const InputFile& line) {
      if (block == "OPTIONS") {
        if (line.key() == "NEWTON") aquifer.faces = LayeredAquifer::Faces::upstream;
        if (!line.is_one_of("NEWTON LIST NETCDF_MESH2D NETCDF_STRUCTURED") &&
            !is_about_output(line))
          line.refuse_unsupported("the option " + line.key());
        return;
      }
      const bool is_single = line.is_one_of("DIS6 IC6 NPF6 STO6 HFB6 OC6 OBS6");
      if (!is_single && !line.is_one_of("CHD6 WEL6 RCH6 EVT6 RIV6 DRN6 GHB6"))
        line.refuse_unsupported("the package " + line.key());
      const std::string type = line.key().substr(0, line.key().size() - 1);
      if (++counts[type] > 1 && is_single) line.refuse("a model has only one " + line.key());
      packages.push_back(
          {type, line.word(1), line.size() > 2 ? line.key(2) : concat(type, '-', counts[type])});
    });
  }
  for (const char* const type : {"DIS", "IC", "NPF"}) {
    if (counts[type] == 0) file.refuse(concat("the package ", type, "6 is missing"));
  }
  return packages;
}

}  // namespace

LayeredAquifer read_simulation(const std::filesystem::path& file, Log& log) {
  const std::filesystem::path folder = file.parent_path();
  LayeredAquifer aquifer;
  InputFile simulation(folder, file.filename());
  const SimulationFiles files = read_simulation_names(simulation);
  InputFile model(folder, files.model), timing(folder, files.timing);
  const std::vector<PackageEntry> packages = read_model_names(model, aquifer);
  read_tdis(timing, aquifer, log);

  const auto read = [&](const std::string& type, const auto& reader, auto&... more) {
    for (const PackageEntry& package : packages) {
      if (package.type != type) continue;
      InputFile input(folder, package.file);
      reader(input, aquifer, more...);
    }
  };
  read("DIS", read_dis, log);
  read("IC", read_ic);
  read("NPF", read_npf);
  read("STO", read_sto);
  read("HFB", read_hfb);
  read("OC", read_oc);
  read("OBS", read_obs, log);
  for (const auto& [type, name_of_file, name] : packages) {
    if (std::string("CHD WEL RCH EVT RIV DRN GHB").find(type) == std::string::npos) continue;
    InputFile input(folder, name_of_file);
    aquifer.stresses.emplace_back(read_stress(input, type, aquifer, log)).name = name;
  }
  aquifer.steps.back().saved = true;
  return aquifer;
}

}  // namespace ampotis::detail::modflow
