#include <ampotis/models/shallow_water/setup/shared_cells.hpp>
#include <map>
#include <numeric>

namespace ampotis::detail::shallow_water {
namespace {

class Parting {
 public:
  explicit Parting(Waters& waters)
      : parts_(waters.parts),
        links_(waters.links),
        first_link_(parts_.size() + 1, 0),
        body_(parts_.size()),
        body_area_(parts_.size(), 0.0) {
    std::iota(body_.begin(), body_.end(), 0);
    for (const Link& link : links_) {
      for (const int part : {link.behind, link.ahead}) {
        if (part != Link::outside) ++first_link_[part];
      }
      if (link.behind != Link::outside && link.ahead != Link::outside)
        body_[body(link.behind)] = body(link.ahead);
    }
    std::partial_sum(first_link_.begin(), first_link_.end(), first_link_.begin());
    link_list_.resize(first_link_.back());
    for (int k = 0; k < static_cast<int>(links_.size()); ++k) {
      for (const int part : {links_[k].behind, links_[k].ahead}) {
        if (part != Link::outside) link_list_[--first_link_[part]] = k;
      }
    }
    for (int part = 0; part < static_cast<int>(parts_.size()); ++part)
      body_area_[body(part)] += parts_[part].share;
  }

  /// For a cell with the parts from `first` to before `end`.
  void choose(int first, int end, SharedCells& shared) {
    std::multimap<double, int> by_size;
    for (int part = first; part < end; ++part) by_size.emplace(parts_[part].share, part);
    std::vector<int> left;
    for (const auto& [share, part] : by_size) {
      const bool is_last = left.empty() && part == by_size.rbegin()->second;
      is_last || is_way_through(part) ? left.push_back(part) : drop(part);
    }
    const int greatest = body(*std::max_element(left.begin(), left.end(), [&](int a, int b) {
      return body_area_[body(a)] < body_area_[body(b)];
    }));
    std::size_t kept = 0;
    for (const int part : left) body(part) == greatest ? void(++kept) : drop(part);
    if (kept > 1) shared.joined.push_back(parts_[first].cell);
    if (kept < left.size()) shared.severed.push_back(parts_[first].cell);
  }

  // What ran along through a dropped part runs along the same way through its host, which leaves a
  // uniform flow beside a slanted dike as it is.
  void move_sections() {
    for (const auto& [part, to_host] : dropped_) {
      const Link& hosting = links_[to_host];
      const int host = beyond(hosting, part);
      const Links own = links_of(part);
      for (const int k : own) {
        const int next = beyond(links_[k], part);
        if (links_[k].along_x == hosting.along_x || next == Link::outside ||
            parts_[host].is_dropped)
          continue;
        const int parallel = link_like(links_[k], host, links_[k].behind == part);
        if (parallel < 0) continue;
        // Two dropped parts both come to move the link between them.
        links_[parallel].add(links_[k], parts_[next].is_dropped ? 0.5 : 1);
        const int back = parts_[next].is_dropped || own.size() != 2
                             ? -1
                             : link_like(hosting, next, hosting.behind == part);
        if (back >= 0) links_[back].add(hosting, 1);
      }
    }
  }

 private:
  int body(int part) {
    while (body_[part] != part) part = body_[part] = body_[body_[part]];
    return part;
  }

  struct Links {
    const int *first, *last;
    [[nodiscard]] const int* begin() const { return first; }
    [[nodiscard]] const int* end() const { return last; }
    [[nodiscard]] std::ptrdiff_t size() const { return last - first; }
  };

  [[nodiscard]] Links links_of(int part) const {
    return {link_list_.data() + first_link_[part], link_list_.data() + first_link_[part + 1]};
  }
  static int beyond(const Link& link, int part) {
    return link.behind == part ? link.ahead : link.behind;
  }
  [[nodiscard]] bool is_kept(int part) const {
    return part != Link::outside && !parts_[part].is_dropped;
  }

  /// The link from `part` to a kept one in the direction of `model`, or -1.
  [[nodiscard]] int link_like(const Link& model, int part, bool forwards) const {
    for (const int k : links_of(part)) {
      const Link& link = links_[k];
      if (link.along_x == model.along_x && (link.behind == part) == forwards &&
          is_kept(beyond(link, part)))
        return k;
    }
    return -1;
  }

  // Whether its neighbours need it to reach one another within the cells around it. The grid's edge
  // is a neighbour too, since it may be open.
  [[nodiscard]] bool is_way_through(int part) const {
    const CellIndex centre = parts_[part].cell;
    std::vector<int> wanted, reached;
    for (const int k : links_of(part)) {
      const int next = beyond(links_[k], part);
      if (next == Link::outside || is_kept(next)) wanted.push_back(next);
    }
    std::sort(wanted.rbegin(), wanted.rend());
    if (wanted.empty() || wanted[0] == Link::outside) return false;
    const auto is_reached = [&](int each) {
      return std::count(reached.begin(), reached.end(), each) > 0;
    };
    reached.push_back(wanted[0]);
    for (std::size_t k = 0; k < reached.size(); ++k) {
      if (reached[k] == Link::outside) continue;
      for (const int link : links_of(reached[k])) {
        const int next = beyond(links_[link], reached[k]);
        const bool is_near = next == Link::outside ||
                             (is_kept(next) && std::abs(parts_[next].cell.i - centre.i) <= 1 &&
                              std::abs(parts_[next].cell.j - centre.j) <= 1);
        if (next != part && is_near && !is_reached(next)) reached.push_back(next);
      }
    }
    return !std::all_of(wanted.begin(), wanted.end(), is_reached);
  }

  // Its host is the neighbour to which it is widest open.
  void drop(int part) {
    Part& own = parts_[part];
    own.is_dropped = true;
    int widest = -1;
    for (const int k : links_of(part)) {
      if (is_kept(beyond(links_[k], part)) && (widest < 0 || links_[k].open > links_[widest].open))
        widest = k;
    }
    if (widest < 0) return;
    Part& host = parts_[beyond(links_[widest], part)];
    host.depth = (host.share * host.depth + own.share * own.depth) / (host.share + own.share);
    host.share += own.share;
    dropped_.emplace_back(part, widest);
  }

  std::vector<Part>& parts_;
  std::vector<Link>& links_;
  std::vector<int> first_link_, link_list_;
  std::vector<int> body_;  ///< Leads to the part that stands for all those joined to this one.
  std::vector<double> body_area_;
  std::vector<std::pair<int, int>> dropped_;  ///< Each with the link to its host.
};

}  // namespace

SharedCells part_waters(Waters& waters) {
  SharedCells shared;
  std::optional<Parting> parting;
  for (std::size_t k = 1; k < waters.first_part.size(); ++k) {
    if (waters.first_part[k] - waters.first_part[k - 1] < 2) continue;
    if (!parting) parting.emplace(waters);
    parting->choose(waters.first_part[k - 1], waters.first_part[k], shared);
  }
  if (parting) parting->move_sections();
  return shared;
}

}  // namespace ampotis::detail::shallow_water
