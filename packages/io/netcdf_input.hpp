#pragma once

#include <netcdf.h>

#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <array>

namespace ampotis::detail {

/// Owns an open NetCDF file of unknown origin, whose attributes may be missing or of any type.
class NetcdfInput {
 public:
  NetcdfInput(int id, std::string file) : id_(id), file_(std::move(file)) {}
  NetcdfInput(const NetcdfInput&) = delete;
  NetcdfInput& operator=(const NetcdfInput&) = delete;
  ~NetcdfInput() { nc_close(id_); }

  [[nodiscard]] int id() const { return id_; }
  [[noreturn]] void refuse(const std::string& cause) const {
    throw InputError("", file_ + ": " + cause);
  }
  void check(int status) const {
    if (status != NC_NOERR) refuse(nc_strerror(status));
  }

  [[nodiscard]] std::string name(int variable) const {
    std::array<char, NC_MAX_NAME + 1> letters{};
    check(nc_inq_varname(id_, variable, letters.data()));
    return letters.data();
  }

  [[nodiscard]] std::vector<int> dimensions(int variable) const {
    int rank = 0;
    check(nc_inq_varndims(id_, variable, &rank));
    std::vector<int> ids(rank);
    check(nc_inq_vardimid(id_, variable, ids.data()));
    return ids;
  }

  [[nodiscard]] std::size_t length(int dimension) const {
    std::size_t count = 0;
    check(nc_inq_dimlen(id_, dimension, &count));
    return count;
  }

  /// The variable that holds a dimension's coordinates, or -1.
  [[nodiscard]] int coordinates(int dimension) const {
    std::array<char, NC_MAX_NAME + 1> letters{};
    check(nc_inq_dimname(id_, dimension, letters.data()));
    int variable = -1;
    const bool found = nc_inq_varid(id_, letters.data(), &variable) == NC_NOERR;
    return found && dimensions(variable) == std::vector<int>{dimension} ? variable : -1;
  }

  /// In lower case; empty if there is none.
  [[nodiscard]] std::string text(int variable, const char* attribute) const {
    return lower_case(exact_text(variable, attribute));
  }

  [[nodiscard]] std::string exact_text(int variable, const char* attribute) const {
    nc_type type = NC_NAT;
    std::size_t count = 0;
    if (nc_inq_att(id_, variable, attribute, &type, &count) != NC_NOERR) return "";
    std::string letters(count, '\0');
    if (type == NC_CHAR) check(nc_get_att_text(id_, variable, attribute, letters.data()));
    if (type == NC_STRING && count == 1) {
      char* held = nullptr;
      check(nc_get_att_string(id_, variable, attribute, &held));
      letters = held == nullptr ? "" : held;
      nc_free_string(1, &held);
    }
    return trim(letters.substr(0, letters.find('\0')));
  }

  [[nodiscard]] std::vector<double> numbers(int variable, const char* attribute) const {
    std::size_t count = 0;
    if (nc_inq_attlen(id_, variable, attribute, &count) != NC_NOERR) return {};
    if (const auto written = parse_number(text(variable, attribute))) return {*written};
    std::vector<double> values(count);
    if (nc_get_att_double(id_, variable, attribute, values.data()) != NC_NOERR) return {};
    return values;
  }

  [[nodiscard]] double number(int variable, const char* attribute, double otherwise) const {
    const std::vector<double> values = numbers(variable, attribute);
    return values.empty() ? otherwise : values[0];
  }

 private:
  int id_;
  std::string file_;
};

}  // namespace ampotis::detail
