#include <muParser.h>

#include <ampotis/core/detail/text.hpp>
#include <ampotis/core/error.hpp>
#include <ampotis/io/formula.hpp>
#include <ampotis/io/formula_terms.hpp>
#include <cmath>

namespace ampotis::detail {
namespace {

class Formula final : public FieldSource {
 public:
  Formula(const std::string& text, FindSystem find_system)
      : text_(text.substr(0, text.find('\0'))), find_system_(std::move(find_system)) {
    parser_.DefineVar("lon", &degrees_.x);
    parser_.DefineVar("lat", &degrees_.y);
    parser_.DefineVar("x", &x_);
    parser_.DefineVar("y", &y_);
    parser_.DefineVar("t", &t_);
    parser_.DefineConst("pi", M_PI);
    parser_.DefineFun(
        "floor", +[](double a) { return std::floor(a); });
    parser_.DefineFun(
        "ceil", +[](double a) { return std::ceil(a); });
    parser_.DefineFun(
        "erf", +[](double a) { return std::erf(a); });
    parser_.DefineFun(
        "pow", +[](double a, double b) { return std::pow(a, b); });
    parser_.DefineFun(
        "hypot", +[](double a, double b) { return std::hypot(a, b); });
    parser_.DefineFun(
        "mod", +[](double a, double b) { return a - b * std::floor(a / b); });
    if (text.size() > longest) refuse(text, concat("it is longer than ", longest, " characters"));
    try {
      refuse_assignment(text);
      parser_.SetExpr(text);
      parser_.Eval();
      if (parser_.GetNumResults() != 1) refuse(text, "it has a stray comma; decimals need a point");
      const mu::varmap_type used = parser_.GetUsedVar();
      in_time_ = used.count("t") > 0;
      in_degrees_ = used.count("lon") + used.count("lat") > 0;
      in_space_ = in_degrees_ || used.count("x") + used.count("y") > 0;
    } catch (const mu::ParserError& error) {
      refuse(text, error.GetMsg() + hint(error));
    }
  }

  void sample(const Lattice& points, double time, double* values) const override {
    t_ = time;
    if (!in_space_) return void(std::fill_n(values, points.size(), parser_.Eval()));
    const CoordinateSystem* const earth = in_degrees_ ? &system() : nullptr;
    for (int j = 0; j < points.ny; ++j) {
      y_ = points.y(j);
      for (int i = 0; i < points.nx; ++i) {
        x_ = points.x(i);
        if (earth != nullptr) degrees_ = earth->to_degrees({x_, y_});
        *values++ = parser_.Eval();
      }
    }
  }

  [[nodiscard]] bool varies_in_time() const override { return in_time_; }
  [[nodiscard]] bool varies_in_space() const override { return in_space_; }

  [[nodiscard]] std::vector<SeparateTerm> separated() const override {
    // Whoever asks keeps each term's shape; and the brackets added here must fit the parser.
    constexpr std::size_t most_terms = 8;
    const std::vector<FormulaTerm> terms = split_into_terms(text_);
    if (terms.size() > most_terms || text_.size() > longest / 4) return {};
    std::vector<SeparateTerm> separate;
    for (const FormulaTerm& term : terms) {
      std::string of_place = term.is_subtracted ? "-1" : "1", of_time = "1";
      for (const FormulaFactor& factor : term.factors) {
        const Formula alone(factor.text, {});
        if (alone.in_time_ && alone.in_space_) return {};
        (alone.in_time_ ? of_time : of_place) += concat(factor.operation, "(", factor.text, ")");
      }
      separate.push_back({parse_formula(of_place, find_system_), parse_formula(of_time)});
    }
    return separate;
  }

 private:
  static constexpr std::size_t longest = 19'999;  // muparser's own limit.

  [[noreturn]] static void refuse(const std::string& text, const std::string& cause) {
    throw InputError("", "cannot read the formula \"" + text.substr(0, 200) + "\": " + cause);
  }

  [[nodiscard]] const CoordinateSystem& system() const {
    if (!system_ && find_system_) system_ = find_system_();
    if (!system_) {
      throw InputError("Grid/Coordinate System",
                       "is needed, since the formula \"" + text_.substr(0, 200) +
                           "\" has lon or lat and the grid's place on Earth is unknown");
    }
    return *system_;
  }

  // muparser would take "x = 1" as an order to change x.
  static void refuse_assignment(const std::string& text) {
    for (std::size_t k = 0; k < text.size(); ++k) {
      const bool starts_comparison = std::string("<>!=").find(text[k]) != std::string::npos;
      if (starts_comparison && text[k + 1] == '=') {
        ++k;
      } else if (text[k] == '=') {
        refuse(text, "it has a single =; compare with ==");
      }
    }
  }

  [[nodiscard]] std::string hint(const mu::ParserError& error) const {
    if (error.GetCode() != mu::ecUNASSIGNABLE_TOKEN) return "";
    std::vector<std::string> known{"x", "y", "t", "lon", "lat", "pi"};
    for (const auto& function : parser_.GetFunDef()) known.push_back(function.first);
    return " (" + suggest(error.GetToken(), known) + ")";
  }

  std::string text_;  ///< As far as muparser reads it.
  FindSystem find_system_;
  mutable std::shared_ptr<const CoordinateSystem> system_;
  mu::Parser parser_;
  mutable Point degrees_;
  bool in_degrees_ = false;
  mutable double x_ = 0, y_ = 0, t_ = 0;
  bool in_time_ = false;
  bool in_space_ = false;
};

}  // namespace

Field parse_formula(const std::string& text, const FindSystem& find_system) {
  return Field(std::make_shared<Formula>(text, find_system));
}

}  // namespace ampotis::detail
