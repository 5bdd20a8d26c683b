#include <ampotis/core/error.hpp>
#include <ampotis/models/common/newton_options.hpp>
#include <ampotis/models/porous_medium/options.hpp>

namespace ampotis::detail::porous_medium {
namespace {

void declare_solver(Schema& solver, JacobiNewtonOptions& options) {
  using Form = JacobiNewtonOptions::Formulation;
  using Stopping = JacobiNewtonOptions::Stopping;
  solver.choose<Form>("Method", options.formulation,
                      {{"Right Jacobi-Newton", Form::right},
                       {"Left Jacobi-Newton", Form::left},
                       {"Inexact Jacobi-Newton", Form::inexact_left},
                       {"U Formulation", Form::u},
                       {"V Formulation", Form::v},
                       {"Tau Formulation", Form::tau}},
                      "What Newton's method is applied to.");
  solver.choose<Stopping>(
      "Stopping", options.stopping,
      {{"Balance", Stopping::balance}, {"Own Residual", Stopping::own_residual}},
      "Own Residual applies the tolerance to the largest entry of the method's residual instead.");
  declare_newton_options(solver, options);
}

}  // namespace

void declare(Schema& deck, Options& options) {
  declare_grid(deck, options.grid);
  options.time.declare(deck, TimeSteps::Runs::transient);
  deck.list("Physics", "dv/dt = laplace(u), with u = v^m.",
            [&](Schema& physics) {
              physics.add("Exponent", options.exponent, positive, "", "m.").required();
              physics.add("Initial Content", options.initial_content, "", "v at the start.");
            })
      .required();
  deck.lists("Boundaries", options.boundaries,
             "Each has a Flux or a Value; other edges are closed.",
             [](Schema& list, Boundary& boundary) {
               declare_place(list, boundary);
               list.add("Flux", boundary.flux, "m/s", "Of v, inward.");
               list.add("Value", boundary.value, "", "u at the edge.");
             });
  deck.list("Solver", "", [&](Schema& solver) { declare_solver(solver, options.solver); });
  declare_output(deck, options.output,
                 [&](Schema& output) { options.time.declare_saving(output); });
}

void check(const Options& options) {
  bool has_value = false;
  for (const Boundary& boundary : options.boundaries) {
    if (boundary.flux.given() == boundary.value.given()) {
      throw InputError(boundary.entry(), "needs either a Flux or a Value");
    }
    has_value = has_value || boundary.value.given();
    if (!options.time.steady()) continue;
    boundary.flux.require_steady();
    boundary.value.require_steady();
  }
  if (options.time.steady() && !has_value) {
    throw InputError("Boundaries", "a steady run needs one with a Value; or add a Time list");
  }
}

}  // namespace ampotis::detail::porous_medium
