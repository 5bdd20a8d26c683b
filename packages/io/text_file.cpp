#include <iconv.h>

#include <ampotis/core/error.hpp>
#include <ampotis/io/text_file.hpp>
#include <cstring>
#include <fstream>
#include <optional>
#include <sstream>

namespace ampotis::detail {
namespace {

std::optional<std::string> to_utf8(std::string bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text(3 * bytes.size(), '\0');
  char* from = bytes.data();
  char* to = text.data();
  std::size_t unread = bytes.size();
  std::size_t room = text.size();
  iconv(converter, &from, &unread, &to, &room);
  iconv_close(converter);
  if (unread > 0) return std::nullopt;
  text.resize(text.size() - room);
  return text;
}

// By the byte-order mark or, without one, by the zeros beside the first letters.
const char* wide_encoding(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.substr(0, 4) == "\xFF\xFE\0\0"sv) return "UTF-32LE";
  if (bytes.substr(0, 4) == "\0\0\xFE\xFF"sv) return "UTF-32BE";
  const auto zeros_from = [&](std::size_t k) {
    return bytes.size() >= 4 && bytes[k] == 0 && bytes[k + 2] == 0;
  };
  if (bytes.substr(0, 2) == "\xFF\xFE" || zeros_from(1)) return "UTF-16LE";
  if (bytes.substr(0, 2) == "\xFE\xFF" || zeros_from(0)) return "UTF-16BE";
  return nullptr;
}

std::string declared_encoding(const std::string& bytes) {
  const std::string head = bytes.substr(0, std::min<std::size_t>(bytes.find("?>"), 200));
  const std::size_t quote = head.find_first_of("\"'", head.find("encoding"));
  if (head.rfind("<?xml", 0) != 0 || quote == std::string::npos) return "UTF-8";
  return head.substr(quote + 1, head.find_first_of("\"'/", quote + 1) - quote - 1);
}

}  // namespace

void require_file(const std::filesystem::path& file) {
  std::error_code error;
  if (std::filesystem::is_regular_file(file, error)) return;
  const bool exists = std::filesystem::exists(file, error);
  throw InputError("", file.string() + (exists ? " is not a file" : " does not exist"));
}

std::string read_bytes(const std::filesystem::path& file) {
  require_file(file);
  std::ifstream stream(file, std::ios::binary);
  if (!stream) throw InputError("", "cannot read " + file.string() + ": " + std::strerror(errno));
  std::ostringstream buffer;
  buffer << stream.rdbuf();
  return buffer.str();
}

std::optional<std::string> decode_text(const std::string& bytes, bool* guessed) {
  constexpr std::string_view mark = "\xEF\xBB\xBF";
  const char* const wide = wide_encoding(bytes);
  std::optional<std::string> text = to_utf8(bytes, wide != nullptr ? wide : "UTF-8");
  if (!text && wide == nullptr) text = to_utf8(bytes, declared_encoding(bytes).c_str());
  if (!text && wide == nullptr) {
    text = to_utf8(bytes.substr(bytes.rfind(mark, 0) == 0 ? mark.size() : 0), "WINDOWS-1252");
    if (guessed != nullptr) *guessed = true;
  }
  if (!text || text->find('\0') != std::string::npos) return std::nullopt;
  if (text->rfind(mark, 0) == 0) text->erase(0, mark.size());
  return text;
}

std::string read_text_file(const std::filesystem::path& file, bool* guessed) {
  if (std::optional<std::string> text = decode_text(read_bytes(file), guessed))
    return std::move(*text);
  throw InputError("", file.string() + " is not text in a known encoding; save it as UTF-8");
}

}  // namespace ampotis::detail
