#include "failure.hpp"

#include <ampotis/core/detail/progress.hpp>
#include <iostream>
#include <thread>

namespace ampotis::detail {
namespace {

// A message may quote the input, of which the beginning is enough.
void print_failure(const std::string& message) {
  constexpr std::size_t kept = 1000;
  std::string text = message;
  if (text.size() > 3 * kept) text.replace(kept, text.size() - 2 * kept, " ... ");
  std::cerr << "ampotis: " + text + "\n" << std::flush;
}

bool completes_within(double seconds, MPI_Request& request) {
  int done = 0;
  for (const Stopwatch waited; waited.seconds() < seconds;) {
    MPI_Test(&request, &done, MPI_STATUS_IGNORE);
    if (done != 0) return true;
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  return false;
}

bool is_claimed_by(int rank, const Communicator& meeting) {
  int found = 0;
  MPI_Iprobe(rank, 0, meeting.raw(), &found, MPI_STATUS_IGNORE);
  return found != 0;
}

// The first rank to claim the word has it, and of several at once the lowest.
bool wins_the_word(const Communicator& meeting) {
  if (is_claimed_by(MPI_ANY_SOURCE, meeting)) return false;
  std::vector<MPI_Request> claims(meeting.size(), MPI_REQUEST_NULL);
  for (int rank = 0; rank < meeting.size(); ++rank) {
    if (rank != meeting.rank())
      MPI_Isend(nullptr, 0, MPI_BYTE, rank, 0, meeting.raw(), &claims[rank]);
  }
  for (const Stopwatch waited; waited.seconds() < 0.5;) {
    for (int rank = 0; rank < meeting.rank(); ++rank) {
      if (is_claimed_by(rank, meeting)) return false;
    }
    int sent = 0;
    MPI_Testall(meeting.size(), claims.data(), &sent, MPI_STATUSES_IGNORE);
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  return true;
}

}  // namespace

void announce_failure(const std::string& message, int status, const Communicator& meeting) {
  MPI_Request all_are_here = MPI_REQUEST_NULL;
  MPI_Ibarrier(meeting.raw(), &all_are_here);
  // The lower ranks are a little less patient, which spares most of the others their claims.
  if (completes_within(2 + 0.01 * std::min(meeting.rank(), 100), all_are_here)) {
    if (meeting.is_root()) print_failure(message);
    return;
  }
  if (!wins_the_word(meeting)) std::this_thread::sleep_for(std::chrono::seconds(30));
  print_failure(message + " (on rank " + std::to_string(meeting.rank()) + ")");
  MPI_Abort(MPI_COMM_WORLD, status);
}

}  // namespace ampotis::detail
