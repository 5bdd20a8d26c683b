#pragma once

#include <filesystem>
#include <optional>
#include <string>

namespace ampotis::detail {

/// The file as UTF-8 without a byte-order mark. UTF-16 and UTF-32 are recognised, and so is the
/// encoding that XML declares. Other text that is not UTF-8 is taken for Windows-1252, which sets
/// `*guessed`. Throws InputError if it cannot be read.
std::string read_text_file(const std::filesystem::path& file, bool* guessed = nullptr);
/// Its two steps. The second gives nothing for bytes that are not text.
std::string read_bytes(const std::filesystem::path& file);
std::optional<std::string> decode_text(const std::string& bytes, bool* guessed = nullptr);

/// Throws InputError unless `file` is an existing local file.
void require_file(const std::filesystem::path& file);

}  // namespace ampotis::detail
