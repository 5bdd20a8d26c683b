#include <algorithm>
#include <ampotis/models/shallow_water/setup/astronomy.hpp>
#include <ampotis/models/shallow_water/setup/named_constituents.hpp>
#include <cmath>
#include <map>
#include <sstream>
#include <stdexcept>

namespace ampotis::detail::shallow_water {
namespace {

std::vector<Constituent> astronomical_tides() {
  using M = Modulation;
  struct Entry {
    const char* name;
    Doodson doodson;
    double offset;
    Modulation modulation;
  };
  // NOAA takes M1's perigee at the middle of the year and yet advances it from the start, so its
  // lags hold half a year of the perigee's motion.
  constexpr double m1_offset = -90 + 20.34;
  // clang-format off
  const std::vector<Entry> entries{
      {"Z0",     {0,  0,  0,  0, 0,  0},   0, M::none},
      {"SA",     {0,  0,  1,  0, 0,  0},   0, M::none},
      {"SSA",    {0,  0,  2,  0, 0,  0},   0, M::none},
      {"MSM",    {0,  1, -2,  1, 0,  0},   0, M::mm},
      {"MM",     {0,  1,  0, -1, 0,  0},   0, M::mm},
      {"MF",     {0,  2,  0,  0, 0,  0},   0, M::mf},
      {"MSTM",   {0,  3, -2,  1, 0,  0},   0, M::mf},
      {"MTM",    {0,  3,  0, -1, 0,  0},   0, M::mf},
      {"MSQM",   {0,  4, -2,  0, 0,  0},   0, M::mf},
      {"MQM",    {0,  4,  0, -2, 0,  0},   0, M::mf},
      {"ALP1",   {1, -4,  2,  1, 0,  0},  90, M::o1},
      {"2Q1",    {1, -3,  0,  2, 0,  0},  90, M::o1},
      {"SIG1",   {1, -3,  2,  0, 0,  0},  90, M::o1},
      {"Q1",     {1, -2,  0,  1, 0,  0},  90, M::o1},
      {"RHO1",   {1, -2,  2, -1, 0,  0},  90, M::o1},
      {"O1",     {1, -1,  0,  0, 0,  0},  90, M::o1},
      {"TAU1",   {1, -1,  2,  0, 0,  0}, -90, M::j1},
      {"BET1",   {1,  0, -2,  1, 0,  0}, -90, M::o1},
      {"M1",     {1,  0,  0,  1, 0,  0}, m1_offset, M::m1},
      {"CHI1",   {1,  0,  2, -1, 0,  0}, -90, M::j1},
      {"PI1",    {1,  1, -3,  0, 0,  1},  90, M::none},
      {"P1",     {1,  1, -2,  0, 0,  0},  90, M::none},
      {"S1",     {1,  1, -1,  0, 0,  0},   0, M::none},
      {"K1",     {1,  1,  0,  0, 0,  0}, -90, M::k1},
      {"PSI1",   {1,  1,  1,  0, 0, -1}, -90, M::none},
      {"PHI1",   {1,  1,  2,  0, 0,  0}, -90, M::none},
      {"THE1",   {1,  2, -2,  1, 0,  0}, -90, M::j1},
      {"J1",     {1,  2,  0, -1, 0,  0}, -90, M::j1},
      {"SO1",    {1,  3, -2,  0, 0,  0}, -90, M::j1},
      {"OO1",    {1,  3,  0,  0, 0,  0}, -90, M::oo1},
      {"UPS1",   {1,  4,  0, -1, 0,  0}, -90, M::oo1},
      {"EPS2",   {2, -3,  2,  1, 0,  0},   0, M::m2},
      {"2N2",    {2, -2,  0,  2, 0,  0},   0, M::m2},
      {"MU2",    {2, -2,  2,  0, 0,  0},   0, M::m2},
      {"N2",     {2, -1,  0,  1, 0,  0},   0, M::m2},
      {"NU2",    {2, -1,  2, -1, 0,  0},   0, M::m2},
      {"M2",     {2,  0,  0,  0, 0,  0},   0, M::m2},
      {"LAM2",   {2,  1, -2,  1, 0,  0}, 180, M::m2},
      {"L2",     {2,  1,  0, -1, 0,  0}, 180, M::l2},
      {"T2",     {2,  2, -3,  0, 0,  1},   0, M::none},
      {"S2",     {2,  2, -2,  0, 0,  0},   0, M::none},
      {"R2",     {2,  2, -1,  0, 0, -1}, 180, M::none},
      {"K2",     {2,  2,  0,  0, 0,  0},   0, M::k2},
      {"ETA2",   {2,  3,  0, -1, 0,  0},   0, M::eta2},
      {"M3",     {3,  0,  0,  0, 0,  0},   0, M::m3}};
  // clang-format on
  std::vector<Constituent> tides;
  tides.reserve(entries.size());
  for (const Entry& entry : entries)
    tides.push_back({entry.name, entry.doodson, entry.offset, {{entry.modulation, 1}}});
  return tides;
}

/// A name, and then multiples of the constituents whose sum it is.
constexpr std::array compound_tides{
    // clang-format off
    "MSF 1 S2 -1 M2",        "NO1 1 N2 -1 O1",        "2PO1 2 P1 -1 O1",
    "2NS2 2 N2 -1 S2",       "3MS2 3 M2 -2 S2",       "MNS2 1 M2 1 N2 -1 S2",
    "2MK2 2 M2 -1 K2",       "2MS2 2 M2 -1 S2",       "MSK2 1 M2 1 S2 -1 K2",
    "OP2 1 O1 1 P1",         "MKS2 1 M2 1 K2 -1 S2",  "2MN2 2 M2 -1 N2",
    "MSN2 1 M2 1 S2 -1 N2",  "2SM2 2 S2 -1 M2",       "SKM2 1 S2 1 K2 -1 M2",
    "NO3 1 N2 1 O1",         "2MK3 2 M2 -1 K1",       "MO3 1 M2 1 O1",
    "2MP3 2 M2 -1 P1",       "SO3 1 S2 1 O1",         "MK3 1 M2 1 K1",
    "S3 1 S2 1 S1",          "SK3 1 S2 1 K1",         "N4 2 N2",
    "3MS4 3 M2 -1 S2",       "MN4 1 M2 1 N2",         "M4 2 M2",
    "SN4 1 S2 1 N2",         "ML4 1 M2 1 L2",         "3MN4 3 M2 -1 N2",
    "MS4 1 M2 1 S2",         "MK4 1 M2 1 K2",         "SL4 1 S2 1 L2",
    "S4 2 S2",               "SK4 1 S2 1 K2",         "MNO5 1 M2 1 N2 1 O1",
    "2MO5 2 M2 1 O1",        "M5 1 M2 1 M3",          "MNK5 1 M2 1 N2 1 K1",
    "2MP5 2 M2 1 P1",        "2MK5 2 M2 1 K1",        "MSK5 1 M2 1 S2 1 K1",
    "S5 2 S2 1 S1",          "2SK5 2 S2 1 K1",        "2NM6 2 N2 1 M2",
    "2MN6 2 M2 1 N2",        "M6 3 M2",               "MSN6 1 M2 1 S2 1 N2",
    "2MS6 2 M2 1 S2",        "2MK6 2 M2 1 K2",        "2SM6 2 S2 1 M2",
    "MSK6 1 M2 1 S2 1 K2",   "S6 3 S2",               "M7 2 M2 1 M3",
    "3MK7 3 M2 1 K1",        "S7 3 S2 1 S1",          "3MN8 3 M2 1 N2",
    "M8 4 M2",               "2MSN8 2 M2 1 S2 1 N2",  "3MS8 3 M2 1 S2",
    "3MK8 3 M2 1 K2",        "S8 4 S2",               "M9 3 M2 1 M3",
    "S9 4 S2 1 S1",          "M10 5 M2",              "4MS10 4 M2 1 S2",
    "S10 5 S2",              "M11 4 M2 1 M3",         "S11 5 S2 1 S1",
    "M12 6 M2",              "S12 6 S2"
    // clang-format on
};

const Constituent* named_among(const std::vector<Constituent>& tides, const std::string& name) {
  const auto found = std::find_if(tides.begin(), tides.end(),
                                  [&](const Constituent& tide) { return tide.name == name; });
  return found == tides.end() ? nullptr : &*found;
}

Constituent compound_tide(const char* recipe, const std::vector<Constituent>& known) {
  std::istringstream words(recipe);
  Constituent sum;
  words >> sum.name;
  std::string name;
  for (int multiple = 0; words >> multiple >> name;) {
    const Constituent* const parent = named_among(known, name);
    if (parent == nullptr) throw std::logic_error(sum.name + " has an unknown parent");
    sum.doodson = plus_multiple(sum.doodson, multiple, parent->doodson);
    sum.offset = std::remainder(sum.offset + multiple * parent->offset, 360);
    sum.factors.push_back({parent->factors.front().modulation, multiple});
  }
  return sum;
}

}  // namespace

double doodson_frequency(const Doodson& numbers) {
  return argument(numbers, astronomical_rates()) / 360;
}

const std::vector<Constituent>& named_constituents() {
  static const std::vector<Constituent> all = [] {
    std::vector<Constituent> tides = astronomical_tides();
    for (const char* const recipe : compound_tides) tides.push_back(compound_tide(recipe, tides));
    return tides;
  }();
  return all;
}

const Constituent* find_constituent(const std::string& name) {
  static const std::map<std::string, std::string> spellings{
      {"MT", "MTM"},       {"MFM", "MTM"},      {"MST", "MSTM"},     {"MQ", "MQM"},
      {"ALPHA1", "ALP1"},  {"RHO", "RHO1"},     {"SIGMA1", "SIG1"},  {"MP1", "TAU1"},
      {"BETA1", "BET1"},   {"KQ1", "UPS1"},     {"THETA1", "THE1"},  {"E2", "EPS2"},
      {"LDA2", "LAM2"},    {"LA2", "LAM2"},     {"LAMBDA2", "LAM2"}, {"EPSILON2", "EPS2"},
      {"\u03c11", "RHO1"}, {"\u03c31", "SIG1"}, {"\u03b52", "EPS2"}, {"\u03bc2", "MU2"},
      {"\u03bd2", "NU2"},  {"\u03bb2", "LAM2"}};
  const auto other = spellings.find(name);
  return named_among(named_constituents(), other == spellings.end() ? name : other->second);
}

const Constituent* find_constituent(const Doodson& numbers) {
  const std::vector<Constituent>& tides = named_constituents();
  const auto found = std::find_if(tides.begin(), tides.end(),
                                  [&](const Constituent& tide) { return tide.doodson == numbers; });
  return found == tides.end() ? nullptr : &*found;
}

}  // namespace ampotis::detail::shallow_water
