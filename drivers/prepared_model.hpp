// From a deck to a model that is ready to solve.
#pragma once

#include "run_deck.hpp"

namespace ampotis::detail {

/// What a deck gives besides the model's options.
struct DeckReading {
  bool writes_report = true;
  std::vector<Setting> settings;
  std::vector<NamedPoint> probes;
  std::shared_ptr<const CoordinateSystem> coordinate_system;
};

/// Both steps are collective, and throw InputError.
struct PreparedModel {
  /// Chooses the model, and reads its options.
  PreparedModel(const Deck& deck, Context& context);
  /// Puts the fields on the grid, and refuses a run that cannot fit in memory.
  void prepare(Context& context);

  std::string problem;
  std::unique_ptr<Model> model;
  DeckReading reading;
  ProblemSize size;
  double seconds = 0;  ///< That `prepare` took.
};

}  // namespace ampotis::detail
