#include <ampotis/core/detail/communicator.hpp>
#include <ampotis/core/error.hpp>
#include <numeric>

namespace ampotis::detail {
namespace {

double reduce(double value, MPI_Op operation, const Communicator& comm) {
  if (comm.size() > 1) MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, operation, comm.raw());
  return value;
}

}  // namespace

Communicator::Communicator(MPI_Comm comm) : comm_(std::make_shared<MPI_Comm>(comm)) {
  MPI_Comm_rank(comm, &rank_);
  MPI_Comm_size(comm, &size_);
}

Communicator Communicator::split(int colour) const {
  MPI_Comm part = MPI_COMM_NULL;
  MPI_Comm_split(raw(), colour, rank_, &part);
  Communicator result(part);
  result.comm_.reset(new MPI_Comm(part), [](MPI_Comm* owned) {
    int finalised = 0;
    MPI_Finalized(&finalised);
    if (finalised == 0) MPI_Comm_free(owned);
    delete owned;
  });
  return result;
}

void Communicator::barrier() const { MPI_Barrier(raw()); }
double Communicator::sum(double value) const { return reduce(value, MPI_SUM, *this); }
double Communicator::max(double value) const { return reduce(value, MPI_MAX, *this); }
double Communicator::min(double value) const { return reduce(value, MPI_MIN, *this); }

void Communicator::sum_in_place(double* values, std::size_t count) const {
  if (size_ == 1 || count == 0) return;
  MPI_Allreduce(MPI_IN_PLACE, values, static_cast<int>(count), MPI_DOUBLE, MPI_SUM, raw());
}

void Communicator::broadcast(std::string& text, int root) const {
  int length = static_cast<int>(text.size());
  MPI_Bcast(&length, 1, MPI_INT, root, raw());
  text.resize(length);
  MPI_Bcast(text.data(), length, MPI_CHAR, root, raw());
}

void Communicator::gather_items(const void* items, std::size_t count, std::size_t item_bytes,
                                int root, const std::function<void*(std::size_t)>& allocate) const {
  const int own = static_cast<int>(count);
  std::vector<int> counts(size_);
  MPI_Allgather(&own, 1, MPI_INT, counts.data(), 1, MPI_INT, raw());
  std::vector<int> offsets(size_ + 1, 0);
  std::partial_sum(counts.begin(), counts.end(), offsets.begin() + 1);
  MPI_Datatype item = MPI_DATATYPE_NULL;
  MPI_Type_contiguous(static_cast<int>(item_bytes), MPI_BYTE, &item);
  MPI_Type_commit(&item);
  void* const target = root == every_rank || root == rank_ ? allocate(offsets.back()) : nullptr;
  if (root == every_rank) {
    MPI_Allgatherv(items, own, item, target, counts.data(), offsets.data(), item, raw());
  } else {
    MPI_Gatherv(items, own, item, target, counts.data(), offsets.data(), item, root, raw());
  }
  MPI_Type_free(&item);
}

void Communicator::together(const std::function<void()>& work) const {
  if (size_ == 1) return work();
  enum Fault { none, input, memory, other };
  int fault = none;
  std::string entry;
  std::string cause;
  try {
    work();
  } catch (const InputError& error) {
    fault = input;
    entry = error.entry();
    cause = error.cause();
  } catch (const std::bad_alloc&) {
    fault = memory;
  } catch (const std::exception& error) {
    fault = other;
    cause = error.what();
  }
  const int first = static_cast<int>(min(fault == none ? size_ : rank_));
  if (first == size_) return;
  MPI_Bcast(&fault, 1, MPI_INT, first, raw());
  broadcast(entry, first);
  broadcast(cause, first);
  if (fault == input) throw InputError(entry, cause);
  if (fault == memory) throw std::bad_alloc();
  throw std::runtime_error(cause);
}

}  // namespace ampotis::detail
