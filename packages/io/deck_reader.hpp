#pragma once

#include <ampotis/core/detail/deck.hpp>
#include <filesystem>

namespace ampotis::detail {

/// Reads a Teuchos XML ParameterList. Teuchos' own reader takes "abc" for 0 and lets the last of
/// two equal names win, so it is not used. `file` names the text in messages.
DeckNode parse_deck(const std::string& text, const std::string& file);
/// The same from a file, unless it is too large for a deck.
DeckNode read_deck_file(const std::filesystem::path& file);

/// Applies "Path/To/Entry=value". An empty value removes the entry.
void apply_setting(DeckNode& deck, const std::string& setting);

}  // namespace ampotis::detail
