// Maximum-weight matching of a sparse table's rows to its columns, in exact integers.
//
// The dual solution is a profit for each row and a price for each column. Throughout, neither is
// negative, profit + price >= weight on every cell, matched cells have no slack, and unmatched
// columns are free of charge. So the matching is optimal once no unmatched row has a profit.
//
// Most rows get their maximum or settle nearby. One region grows from all the rest, along cells
// without slack: as a clock runs, its profits fall and its prices rise. When it reaches a free
// column, or a row's profit runs out, a search back from there finds a waiting row to move in.
// The region is kept, less any part that such a search finds cut off, so a plateau of ties is
// explored once and not once for each row.
#pragma once

#include <deque>
#include <limits>
#include <numeric>
#include <queue>

#include "runtime.hpp"

// Events in order of time. Most happen at once, and those bypass the heap.
class Agenda {
public:
    i64 now = 0;

    void add(i64 event, i64 time, bool urgent = false) {
        if (time > now)
            later.emplace(time, event);
        else
            urgent ? due.push_front(event) : due.push_back(event);
    }
    i64 next() {
        if (due.empty())
            for (now = later.top().first; !later.empty() && later.top().first == now; later.pop())
                due.push_back(later.top().second);
        const i64 event = due.front();
        due.pop_front();
        return event;
    }
    i64 upcoming() const { return due.size() > 4 ? due[4] : -1; }

private:
    using Timed = std::pair<i64, i64>;
    std::deque<i64> due;
    std::priority_queue<Timed, std::vector<Timed>, std::greater<>> later;
};

class Matcher {
public:
    static constexpr i64 NONE = -1, NEVER = std::numeric_limits<i64>::max();
    Array<i64> match, profit, price;  // match: each row's column, or NONE

    // The cells are sorted by row and then by column.
    Matcher(const i64* row, const i64* column, const i64* weight, i64 cells, i64 height, i64 width,
            Job& job)
        : match(height, NONE),
          profit(height, 0),
          price(width, 0),
          row(row),
          column(column),
          weight(weight),
          starts(height + 1, 0),
          owner(width, NONE),
          job(job) {
        for (i64 cell = 0; cell < cells; ++cell) {
            ++starts[row[cell] + 1];
            profit[row[cell]] = std::max(profit[row[cell]], weight[cell]);
        }
        std::partial_sum(starts.begin(), starts.end(), starts.begin());
    }

    void solve() {
        for (i64 i = 0; i < i64(match.size()); ++i, tick())
            if (!take_maximum(i) && profit[i]) waiting.push_back(i);
        drop_waiting([&](i64 i) { return settle_nearby(i); });
        if (waiting.empty()) return;
        prepare_search();
        while (grow_region()) reprice();
    }

    i64 cell_at(i64 i, i64 j) const {
        return std::lower_bound(column + starts[i], column + starts[i + 1], j) - column;
    }

private:
    const i64 *row, *column, *weight;
    Array<i64> starts, owner, column_starts, next_in_path;
    struct Incoming {
        i64 row, weight;
    };
    Array<Incoming> incoming;
    // Inside the region, profit and price are stored as they would have been at time 0.
    enum State : char { OUTSIDE, INSIDE, VISITED };
    Array<State> state;
    // For a column outside, the first cell from the region to lose its slack; inside, `time` is
    // NONE.
    struct Approach {
        i64 time, row, weight;
    };
    Array<Approach> approach;
    // An event is a column to reach, or ~row for a row to expire. Stale ones are found out on
    // arrival.
    Agenda agenda;
    std::vector<i64> waiting, visited;
    i64 horizon = 0, wasted = 0, ticks = 0;
    Job& job;

    void tick() {
        if (++ticks % 1024 == 0) job.poll();
    }

    bool take_maximum(i64 i) {
        for (i64 cell = starts[i]; cell < starts[i + 1]; ++cell) {
            if (weight[cell] == profit[i] && owner[column[cell]] == NONE) {
                owner[match[i] = column[cell]] = i;
                return true;
            }
        }
        return false;
    }

    template <class Settled>
    void drop_waiting(Settled settled) {
        waiting.erase(std::remove_if(waiting.begin(), waiting.end(), settled), waiting.end());
    }

    // Dijkstra from one row to the nearest free column, or to the row that loses least by leaving.
    // It gives up past a few columns, but that is all a good prediction needs.
    bool settle_nearby(i64 source) {
        struct Step {
            i64 from, to, distance;
            bool done;
        };
        Step steps[32];
        Step* end = steps;
        auto step_to = [&](i64 j) {
            return std::find_if(steps, end, [&](Step s) { return s.to == j; });
        };
        Step exit{source, NONE, profit[source], false};
        for (i64 i = source, distance = 0;; tick()) {
            if (distance + profit[i] < exit.distance) exit = {i, NONE, distance + profit[i], false};
            for (i64 cell = starts[i]; cell < starts[i + 1]; ++cell) {
                const Step step{i, column[cell],
                                distance + profit[i] + price[column[cell]] - weight[cell], false};
                if (step.distance >= exit.distance) continue;
                if (owner[step.to] == NONE) {
                    exit = step;
                    continue;
                }
                Step* known = step_to(step.to);
                if (known == std::end(steps)) return false;
                if (known == end) *end++ = step;
                if (step.distance < known->distance) *known = step;
            }
            Step* nearest = &exit;
            for (Step* step = steps; step < end; ++step)
                if (!step->done && step->distance < nearest->distance) nearest = step;
            if (nearest == &exit) break;
            nearest->done = true;
            i = owner[nearest->to];
            distance = nearest->distance;
        }
        profit[source] -= exit.distance;
        for (Step* step = steps; step < end; ++step) {
            if (const i64 change = exit.distance - step->distance; step->done) {
                price[step->to] += change;
                profit[owner[step->to]] -= change;
            }
        }
        for (Step step = exit;;) {
            if (step.to != NONE) owner[step.to] = step.from;
            const i64 vacated = std::exchange(match[step.from], step.to);
            if (vacated == NONE) return true;
            step = *step_to(vacated);
        }
    }

    void prepare_search() {
        const i64 cells = starts.back();
        state.assign(match.size(), OUTSIDE);
        next_in_path.resize(match.size());
        column_starts.assign(owner.size() + 2, 0);
        incoming.resize(cells);
        for (i64 cell = 0; cell < cells; ++cell, tick()) ++column_starts[column[cell] + 2];
        std::partial_sum(column_starts.begin(), column_starts.end(), column_starts.begin());
        for (i64 cell = 0; cell < cells; ++cell, tick()) {
            if (cell + 16 < cells) prefetch(incoming.data() + column_starts[column[cell + 16] + 1]);
            incoming[column_starts[column[cell] + 1]++] = {row[cell], weight[cell]};
        }
    }

    // Runs until parts that were cut off have wasted too much work, and says whether rows still
    // wait.
    bool grow_region() {
        agenda = {};
        horizon = wasted = 0;
        approach.assign(owner.size(), Approach{NEVER, NONE, 0});
        for (i64 i : waiting) horizon = std::max(horizon, profit[i]);
        for (i64 i : waiting) {
            tick();
            join(i);
        }
        for (auto left = waiting.size(); left && wasted <= i64(match.size()) / 4; tick()) {
            if (i64 j = agenda.upcoming(); j >= 0 && owner[j] != NONE) {
                prefetch(column + starts[owner[j]]);
                prefetch(weight + starts[owner[j]]);
            }
            const i64 event = agenda.next();
            left -= event < 0 ? expire(~event) : reach(event);
        }
        for (i64 i = 0; i < i64(match.size()); ++i)
            if (state[i] != OUTSIDE) leave(i);
        drop_waiting([&](i64 i) { return match[i] != NONE || profit[i] == 0; });
        return !waiting.empty();
    }

    // A way out jumps the queue, which may spare the region from growing at all.
    void schedule(i64 event, i64 time) {
        if (time <= horizon) agenda.add(event, time, event < 0 || owner[event] == NONE);
    }

    void join(i64 i) {
        profit[i] += agenda.now;
        state[i] = INSIDE;
        schedule(~i, profit[i]);
        for (i64 cell = starts[i]; cell < starts[i + 1]; ++cell) {
            const i64 j = column[cell], time = profit[i] + price[j] - weight[cell];
            if (time < approach[j].time) {
                approach[j] = {time, i, weight[cell]};
                schedule(j, time);
            }
        }
    }

    void leave(i64 i) {
        profit[i] -= agenda.now;
        state[i] = OUTSIDE;
        if (match[i] != NONE) price[match[i]] += agenda.now;
    }

    void reschedule(i64 j) {
        Approach first{NEVER, NONE, 0};
        for (i64 at = column_starts[j]; at < column_starts[j + 1]; ++at) {
            if (auto [i, w] = incoming[at];
                state[i] != OUTSIDE && profit[i] + price[j] - w < first.time) {
                first = {profit[i] + price[j] - w, i, w};
            }
        }
        approach[j] = first;
        schedule(j, first.time);
    }

    // These three say whether a waiting row was settled.
    bool reach(i64 j) {
        const auto [time, i, w] = approach[j];
        if (time != agenda.now) return false;
        const bool is_current = state[i] != OUTSIDE && profit[i] + price[j] - w == time;
        if (!is_current || (owner[j] == NONE && !hand_over(i))) {
            reschedule(j);
            return false;
        }
        price[j] -= time;
        approach[j].time = NONE;
        if (owner[j] != NONE) {
            join(owner[j]);
            return false;
        }
        match[i] = j;
        owner[j] = i;
        return true;
    }

    bool expire(i64 i) {
        if (state[i] == OUTSIDE || profit[i] != agenda.now || !hand_over(i)) return false;
        match[i] = NONE;
        leave(i);
        return true;
    }

    // Passes a row's column down a chain of tight cells that ends in a waiting row, if there is
    // one.
    bool hand_over(i64 first) {
        i64 found = match[first] == NONE ? first : NONE;
        visited.assign(1, first);
        state[first] = VISITED;
        for (size_t next = 0; next < visited.size() && found == NONE; ++next, tick()) {
            if (next + 8 < visited.size()) prefetch_incoming(match[visited[next + 8]]);
            const i64 j = match[visited[next]];
            for (i64 at = column_starts[j]; at < column_starts[j + 1]; ++at) {
                const auto [i, w] = incoming[at];
                // One branch for both, as neither can be foreseen.
                const bool is_slack = profit[i] + price[j] != w, is_outside = state[i] != INSIDE;
                if (is_slack | is_outside) continue;
                state[i] = VISITED;
                next_in_path[i] = j;
                visited.push_back(i);
                if (match[i] == NONE) found = i;
            }
        }
        if (found == NONE) {
            for (i64 i : visited) leave(i);
            for (i64 i : visited) {
                tick();
                reschedule(match[i]);
            }
            wasted += visited.size();
            return false;
        }
        for (i64 i : visited) state[i] = INSIDE;
        while (found != first)
            found = std::exchange(owner[match[found] = next_in_path[found]], found);
        return true;
    }

    void prefetch_incoming(i64 j) const {
        if (j != NONE) {
            prefetch(incoming.data() + column_starts[j]);
            prefetch(&incoming[column_starts[j + 1] - 1]);
        }
    }

    // Dijkstra back from every way out at once. It leaves each waiting row a path without slack, so
    // those that share a plateau all enter it together.
    void reprice() {
        Array<i64> distance = profit;
        agenda = {};
        auto relax = [&](i64 j) {
            for (i64 at = column_starts[j]; at < column_starts[j + 1]; ++at) {
                const auto [i, w] = incoming[at];
                const i64 further = agenda.now + profit[i] + price[j] - w;
                if (further < distance[i]) agenda.add(i, distance[i] = further);
            }
        };
        for (i64 i = 0; i < i64(profit.size()); ++i, tick())
            if (profit[i] <= horizon) agenda.add(i, profit[i]);
        for (i64 j = 0; j < i64(owner.size()); ++j, tick())
            if (owner[j] == NONE) relax(j);
        for (auto left = waiting.size(); left; tick()) {
            if (i64 soon = agenda.upcoming(); soon >= 0) prefetch_incoming(match[soon]);
            const i64 i = agenda.next();
            if (distance[i] != agenda.now) continue;
            if (match[i] != NONE)
                relax(match[i]);
            else
                left -= profit[i] > 0;
        }
        for (i64 i = 0; i < i64(profit.size()); ++i) {
            const i64 change = std::min(distance[i], agenda.now);
            profit[i] -= change;
            if (match[i] != NONE) price[match[i]] += change;
        }
    }
};
