#pragma once

#include <ampotis/core/detail/dates.hpp>

#include "../shallow_water/cases.hpp"

namespace ampotis::detail::shallow_water::tides {

using namespace cases;
using cases::operator+;
using ::testing::IsEmpty;
using ::testing::Not;

/// So short and deep that its level is the sea's.
inline Settings dock() {
  return {"Problem=Shallow Water",   "Grid/X Range={0,1000}",    "Grid/Cells={2}",
          "Physics/Bed=-30",         "Physics/Linear Drag=5e-3", "Boundaries/Sea/Side=West",
          "Output/Probes/quay={250}"};
}

inline bool is_root() { return Communicator(MPI_COMM_WORLD).is_root(); }

/// On this rank alone, since only the root's summary has the tables.
template <class AnyDeck>
Solution solved_alone(const AnyDeck& deck) {
  return solved(deck, MPI_COMM_SELF);
}

inline std::string text_at(const Summary& summary, const std::string& path) {
  return std::get<std::string>(summary.at(path).scalar());
}

inline std::vector<double> numbers_at(const Summary& summary, const std::string& path) {
  std::vector<double> numbers;
  for (const Summary& item : summary.at(path).children()) numbers.push_back(item.number());
  return numbers;
}

/// A exp(-i g).
inline std::complex<double> lagging(double amplitude, double lag) {
  return std::polar(amplitude, -lag * M_PI / 180);
}

inline std::complex<double> constant_at(const Summary& summary, const std::string& path) {
  return lagging(summary.number(path + "/amplitude"), summary.number(path + "/phase"));
}

inline double utc(const std::string& text) {
  return parse_date(text).value_or(Date{NAN, {}}).utc();
}

}  // namespace ampotis::detail::shallow_water::tides
