#include <NOX_Abstract_Group.H>
#include <NOX_Abstract_Vector.H>
#include <NOX_Direction_Generic.H>
#include <NOX_Direction_UserDefinedFactory.H>
#include <NOX_LineSearch_Generic.H>
#include <NOX_LineSearch_UserDefinedFactory.H>
#include <NOX_Solver_LineSearchBased.H>
#include <NOX_StatusTest_Generic.H>

#include <Teuchos_ParameterList.hpp>
#include <Tpetra_Vector.hpp>
#include <ampotis/core/detail/monitor.hpp>
#include <ampotis/core/detail/newton.hpp>
#include <ampotis/core/detail/vectors.hpp>

namespace ampotis::detail {
namespace {

using Teuchos::RCP;
using Teuchos::rcp;

class NoxVector final : public NOX::Abstract::Vector {
 public:
  using Base = NOX::Abstract::Vector;

  explicit NoxVector(RCP<ampotis::Vector> vector) : vector_(std::move(vector)) {}

  static ampotis::Vector& of(const Base& vector) {
    return *dynamic_cast<const NoxVector&>(vector).vector_;
  }

  Base& init(double value) override { return vector_->putScalar(value), *this; }
  Base& random(bool /*use_seed*/, int /*seed*/) override { return vector_->randomize(), *this; }
  Base& abs(const Base& y) override { return vector_->abs(of(y)), *this; }
  Base& operator=(const Base& y) override { return vector_->assign(of(y)), *this; }
  Base& reciprocal(const Base& y) override { return vector_->reciprocal(of(y)), *this; }
  Base& scale(double factor) override { return vector_->scale(factor), *this; }
  Base& scale(const Base& a) override {
    return vector_->elementWiseMultiply(1, of(a), *vector_, 0), *this;
  }
  Base& update(double alpha, const Base& a, double gamma) override {
    return vector_->update(alpha, of(a), gamma), *this;
  }
  Base& update(double alpha, const Base& a, double beta, const Base& b, double gamma) override {
    return vector_->update(alpha, of(a), beta, of(b), gamma), *this;
  }
  RCP<Base> clone(NOX::CopyType type) const override {
    RCP<Base> copy = rcp(new NoxVector(make_vector(vector_->getMap())));
    if (type == NOX::DeepCopy) *copy = *this;
    return copy;
  }
  double norm(NormType type) const override {
    if (type != TwoNorm) return type == OneNorm ? vector_->norm1() : vector_->normInf();
    return detail::norm(communicator_of(*vector_->getMap()), read_values(*vector_));
  }
  double norm(const Base& weights) const override {
    return std::sqrt(clone(NOX::DeepCopy)->scale(weights).innerProduct(*this));
  }
  double innerProduct(const Base& y) const override { return vector_->dot(of(y)); }
  NOX::size_type length() const override { return vector_->getGlobalLength(); }

 private:
  RCP<ampotis::Vector> vector_;
};

class NoxGroup final : public NOX::Abstract::Group {
 public:
  using Base = NOX::Abstract::Group;
  using AnyVector = NOX::Abstract::Vector;

  NoxGroup(NewtonProblem& problem, RCP<AnyVector> x)
      : problem_(problem), x_(std::move(x)), f_(x_->clone(NOX::ShapeCopy)) {}

  Base& operator=(const Base& source) override {
    const auto& other = dynamic_cast<const NoxGroup&>(source);
    *x_ = *other.x_;
    if (other.norm_) *f_ = *other.f_;
    norm_ = other.norm_;
    return *this;
  }
  RCP<Base> clone(NOX::CopyType type) const override {
    RCP<Base> copy = rcp(new NoxGroup(problem_, x_->clone(NOX::ShapeCopy)));
    if (type == NOX::DeepCopy) *copy = *this;
    return copy;
  }
  void setX(const AnyVector& y) override {
    *x_ = y;
    norm_.reset();
  }
  void computeX(const Base& from, const AnyVector& step, double length) override {
    problem_.advance(NoxVector::of(from.getX()), NoxVector::of(step), length, NoxVector::of(*x_));
    norm_.reset();
  }
  ReturnType computeF() override {
    if (norm_) return Ok;
    problem_.residual(NoxVector::of(*x_), NoxVector::of(*f_));
    const double norm = problem_.norm_of(NoxVector::of(*f_));
    // NOX takes NaN for a decrease, since no comparison with it holds.
    norm_ = std::isnan(norm) ? HUGE_VAL : norm;
    return Ok;
  }
  bool isF() const override { return norm_.has_value(); }
  double getNormF() const override { return norm_.value(); }
  const AnyVector& getX() const override { return *x_; }
  const AnyVector& getF() const override { return *f_; }
  RCP<const AnyVector> getXPtr() const override { return x_; }
  RCP<const AnyVector> getFPtr() const override { return f_; }

  // Directions come from the problem, so the group keeps neither of these.
  const AnyVector& getGradient() const override { return *getGradientPtr(); }
  const AnyVector& getNewton() const override { return *getNewtonPtr(); }
  RCP<const AnyVector> getGradientPtr() const override { throw std::logic_error("no gradient"); }
  RCP<const AnyVector> getNewtonPtr() const override { throw std::logic_error("no Newton vector"); }

 private:
  NewtonProblem& problem_;
  RCP<AnyVector> x_;
  RCP<AnyVector> f_;
  std::optional<double> norm_;
};

/// Answers NOX's requests for a direction, a step and a status from one NewtonProblem.
class NoxStrategy final : public NOX::Direction::Generic,
                          public NOX::LineSearch::Generic,
                          public NOX::StatusTest::Generic {
 public:
  NoxStrategy(NewtonProblem& problem, const NewtonSettings& settings)
      : problem_(problem), settings_(settings) {}

  using NOX::Direction::Generic::compute;

  bool reset(const RCP<NOX::GlobalData>& /*data*/, Teuchos::ParameterList& /*list*/) override {
    return true;
  }

  bool compute(NOX::Abstract::Vector& step, NOX::Abstract::Group& group,
               const NOX::Solver::Generic& solver) override {
    // NOX's next act is to overwrite this group.
    problem_.lend(NoxVector::of(solver.getPreviousSolutionGroup().getX()));
    problem_.lend(NoxVector::of(solver.getPreviousSolutionGroup().getF()));
    const bool found = problem_.direction(NoxVector::of(group.getX()), NoxVector::of(group.getF()),
                                          NoxVector::of(step));
    if (!found) stop = NewtonStop::no_direction;
    return found;
  }

  bool compute(NOX::Abstract::Group& group, double& length, const NOX::Abstract::Vector& step,
               const NOX::Solver::Generic& solver) override {
    const NOX::Abstract::Group& from = solver.getPreviousSolutionGroup();
    length = problem_
                 .step_length(NoxVector::of(from.getX()), NoxVector::of(from.getF()),
                              NoxVector::of(step))
                 .value_or(0);
    if (length > 0) group.computeX(from, step, length);
    return length > 0;
  }

  NOX::StatusTest::StatusType checkStatus(const NOX::Solver::Generic& solver,
                                          NOX::StatusTest::CheckType /*type*/) override {
    const NOX::Abstract::Group& group = solver.getSolutionGroup();
    const int iteration = solver.getNumIterations();
    const double length = dynamic_cast<const NOX::Solver::LineSearchBased&>(solver).getStepSize();
    if (!std::isfinite(group.getNormF())) return end(NewtonStop::not_finite);
    trace_.add(group.getNormF());
    const Verdict verdict = problem_.judge({iteration, NoxVector::of(group.getX()),
                                            NoxVector::of(group.getF()), group.getNormF(), length});
    if (verdict == Verdict::converged) return end(NewtonStop::converged);
    if (verdict == Verdict::failed) return end(NewtonStop::rejected);
    if (iteration >= settings_.maximum_iterations) return end(NewtonStop::iteration_limit);
    return status_ = NOX::StatusTest::Unconverged;
  }

  NOX::StatusTest::StatusType getStatus() const override { return status_; }
  std::ostream& print(std::ostream& stream, int /*indent*/) const override { return stream; }

  NewtonStop stop = NewtonStop::no_step;  // The only end that passes through none of the above.

 private:
  NOX::StatusTest::StatusType end(NewtonStop reason) {
    stop = reason;
    return status_ = reason == NewtonStop::converged ? NOX::StatusTest::Converged
                                                     : NOX::StatusTest::Failed;
  }

  NewtonProblem& problem_;
  NewtonSettings settings_;
  Trace trace_{"Newton"};
  NOX::StatusTest::StatusType status_ = NOX::StatusTest::Unevaluated;
};

class NoxFactory final : public NOX::Direction::UserDefinedFactory,
                         public NOX::LineSearch::UserDefinedFactory {
 public:
  explicit NoxFactory(RCP<NoxStrategy> strategy) : strategy_(std::move(strategy)) {}

  RCP<NOX::Direction::Generic> buildDirection(const RCP<NOX::GlobalData>& /*data*/,
                                              Teuchos::ParameterList& /*list*/) const override {
    return strategy_;
  }
  RCP<NOX::LineSearch::Generic> buildLineSearch(const RCP<NOX::GlobalData>& /*data*/,
                                                Teuchos::ParameterList& /*list*/) const override {
    return strategy_;
  }

 private:
  RCP<NoxStrategy> strategy_;
};

RCP<Teuchos::ParameterList> nox_parameters(const NewtonSettings& settings,
                                           const RCP<NoxFactory>& factory) {
  auto list = Teuchos::parameterList();
  // NOX writes some failures whatever the verbosity, but only on this rank, which does not exist.
  list->sublist("Printing").set("Output Information", 0).set("Output Processor", -1);
  list->sublist("Direction")
      .set("Method", "User Defined")
      .set<RCP<NOX::Direction::UserDefinedFactory>>("User Defined Direction Factory", factory);
  Teuchos::ParameterList& search = list->sublist("Line Search");
  if (settings.line_search == LineSearch::own) {
    search.set("Method", "User Defined")
        .set<RCP<NOX::LineSearch::UserDefinedFactory>>("User Defined Line Search Factory", factory);
  } else if (settings.line_search == LineSearch::backtrack) {
    search.set("Method", "Backtrack");
    search.sublist("Backtrack")
        .set("Minimum Step", settings.shortest_step)
        .set("Recovery Step", 0.0);
  } else {
    search.set("Method", "Full Step");
  }
  return list;
}

}  // namespace

void NewtonProblem::advance(const Vector& x, const Vector& step, double length, Vector& next) {
  combine(write_values(next), 1, read_values(x), length, read_values(step));
}

std::optional<double> NewtonProblem::step_length(const Vector& /*x*/, const Vector& /*f*/,
                                                 const Vector& /*step*/) {
  return 1.0;
}

double NewtonProblem::norm_of(const Vector& f) const {
  return norm(communicator_of(*f.getMap()), read_values(f));
}

NewtonResult solve_newton(NewtonProblem& problem, Vector& x, const NewtonSettings& settings) {
  const auto strategy = rcp(new NoxStrategy(problem, settings));
  const auto group = rcp(new NoxGroup(problem, rcp(new NoxVector(Teuchos::rcpFromRef(x)))));
  NOX::Solver::LineSearchBased solver(group, strategy,
                                      nox_parameters(settings, rcp(new NoxFactory(strategy))));
  solver.solve();
  if (strategy->stop == NewtonStop::no_step) {
    static_cast<NOX::Abstract::Group&>(*group) = solver.getPreviousSolutionGroup();
  }
  group->computeF();
  return {strategy->stop, solver.getNumIterations(), group->getNormF()};
}

const char* describe(NewtonStop stop) {
  switch (stop) {
    case NewtonStop::converged:
      return "Newton's method converged";
    case NewtonStop::iteration_limit:
      return "Newton's method reached its iteration limit";
    case NewtonStop::no_direction:
      return "the linear solver made no progress";
    case NewtonStop::no_step:
      return "the line search found no better point";
    case NewtonStop::not_finite:
      return "the residual is not finite";
    case NewtonStop::rejected:
      break;
  }
  return "Newton's method stalled";
}

}  // namespace ampotis::detail
