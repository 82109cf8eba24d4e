// Maximum-weight matching of a sparse table's rows to its columns, in exact integers.
//
// The dual solution is a profit for each row and a price for each column. Throughout, neither is
// negative, profit + price >= weight on every cell, matched cells have no slack, and unmatched
// columns are free of charge. So the matching is optimal once no unmatched row has a profit.
#pragma once

#include <numeric>
#include <queue>

#include "runtime.hpp"

class Matcher {
public:
    Array<i64> chosen, profit, price;  // chosen: each row's matched cell, or NONE

    // The cells are sorted by row.
    Matcher(const i64* row, const i64* column, const i64* weight, i64 cells, i64 rows, i64 columns, Job& job)
        : chosen(rows, NONE), profit(rows, 0), price(columns, 0), row(row), column(column),
          weight(weight), starts(rows + 1, 0), owner(columns, NONE), seen(columns, 0), job(job) {
        for (i64 cell = 0; cell < cells; ++cell) {
            ++starts[row[cell] + 1];
            profit[row[cell]] = std::max(profit[row[cell]], weight[cell]);
        }
        std::partial_sum(starts.begin(), starts.end(), starts.begin());
    }

    void solve() {
        // In a good prediction nearly every row gets its maximum, and a short search settles the rest.
        for (i64 i = 0; i < i64(chosen.size()); ++i) {
            if (i64 cell = free_cell(i); cell != NONE) take(cell);
            else waiting.push_back(i);
        }
        settle_with(&Matcher::search_nearby);
        // In a poor one ties abound and searches overlap, so all the rows move together.
        while (!waiting.empty()) {
            reprice();
            while (settle_with(&Matcher::follow_tight_cells)) {}
        }
    }

private:
    static constexpr i64 NONE = -1, NEARBY = 24;
    const i64 *row, *column, *weight;
    Array<i64> starts, owner, seen, waiting, column_starts;
    struct Incoming { i64 row, weight; };
    Array<Incoming> by_column;
    struct Step { i64 cell, distance; bool done; };
    std::vector<Step> steps;
    std::vector<std::pair<i64, i64>> path;  // a row, and how many of its cells were tried
    i64 sweep = 0, ticks = 0;
    Job& job;

    i64 slack(i64 cell) const { return profit[row[cell]] + price[column[cell]] - weight[cell]; }
    void take(i64 cell) { chosen[row[cell]] = cell, owner[column[cell]] = row[cell]; }
    void tick() { if (++ticks % 4096 == 0) job.poll(); }

    i64 free_cell(i64 i) {
        tick();
        for (i64 cell = starts[i]; cell < starts[i + 1]; ++cell)
            if (weight[cell] == profit[i] && owner[column[cell]] == NONE) return cell;
        return NONE;
    }

    bool settle_with(bool (Matcher::*settle)(i64)) {
        ++sweep;
        auto before = waiting.size();
        auto settled = [&](i64 i) { return profit[i] == 0 || (this->*settle)(i); };
        waiting.erase(std::remove_if(waiting.begin(), waiting.end(), settled), waiting.end());
        return waiting.size() < before;
    }

    // Dijkstra from one row to the nearest free column, or to the row that loses least by leaving.
    bool search_nearby(i64 source) {
        steps.clear();
        auto step_to = [&](i64 j) {
            return std::find_if(steps.begin(), steps.end(), [&](Step s) { return column[s.cell] == j; });
        };
        i64 best = profit[source], last_row = source, last_cell = NONE;
        for (i64 i = source, distance = 0;;) {
            tick();
            if (distance + profit[i] < best) best = distance + profit[i], last_row = i, last_cell = NONE;
            for (i64 cell = starts[i]; cell < starts[i + 1]; ++cell) {
                i64 further = distance + slack(cell);
                if (further >= best) continue;
                if (owner[column[cell]] == NONE) best = further, last_row = i, last_cell = cell;
                else if (auto step = step_to(column[cell]); step == steps.end()) steps.push_back({cell, further, false});
                else if (further < step->distance) *step = {cell, further, false};
                if (i64(steps.size()) > NEARBY) return false;
            }
            Step* nearest = nullptr;
            for (Step& step : steps)
                if (!step.done && step.distance < (nearest ? nearest->distance : best)) nearest = &step;
            if (!nearest) break;
            nearest->done = true;
            i = owner[column[nearest->cell]], distance = nearest->distance;
        }
        profit[source] -= best;
        for (Step step : steps)
            if (step.done) {
                price[column[step.cell]] += best - step.distance;
                profit[owner[column[step.cell]]] -= best - step.distance;
            }
        i64 vacated = std::exchange(chosen[last_row], NONE);
        if (last_cell != NONE) take(last_cell);
        while (vacated != NONE) {
            i64 cell = step_to(column[vacated])->cell;
            vacated = chosen[row[cell]];
            take(cell);
        }
        return true;
    }

    // Dijkstra backwards from every way out at once, which leaves each waiting row a path without slack.
    void reprice() {
        if (by_column.empty()) index_columns();
        Array<i64> distance = profit, level;
        std::vector<bool> done(profit.size());
        using Entry = std::pair<i64, i64>;
        std::priority_queue<Entry, std::vector<Entry>, std::greater<>> queue;
        i64 reached = 0;
        auto relax = [&](i64 j) {
            tick();
            for (i64 at = column_starts[j]; at < column_starts[j + 1]; ++at) {
                auto [i, w] = by_column[at];
                i64 further = reached + profit[i] + price[j] - w;
                if (further >= distance[i]) continue;
                distance[i] = further;
                if (further == reached) level.push_back(i);
                else queue.emplace(further, i);
            }
        };
        i64 horizon = 0;
        for (i64 i : waiting) horizon = std::max(horizon, profit[i]);
        for (i64 i = 0; i < i64(profit.size()); ++i)
            if (profit[i] == 0) level.push_back(i);
            else if (profit[i] <= horizon) queue.emplace(profit[i], i);
        for (i64 j = 0; j < i64(owner.size()); ++j)
            if (owner[j] == NONE) relax(j);
        for (auto left = waiting.size(); left;) {
            if (level.empty()) reached = queue.top().first, level.push_back(queue.top().second), queue.pop();
            i64 i = level.back();
            level.pop_back();
            if (done[i]) continue;
            done[i] = true;
            if (chosen[i] != NONE) relax(column[chosen[i]]);
            else left -= profit[i] > 0;
        }
        for (i64 i = 0; i < i64(profit.size()); ++i) {
            i64 change = std::min(distance[i], reached);
            profit[i] -= change;
            if (chosen[i] != NONE) price[column[chosen[i]]] += change;
        }
    }

    void index_columns() {
        const i64 cells = starts.back();
        column_starts.assign(owner.size() + 2, 0);
        by_column.resize(cells);
        for (i64 cell = 0; cell < cells; ++cell) tick(), ++column_starts[column[cell] + 2];
        std::partial_sum(column_starts.begin(), column_starts.end(), column_starts.begin());
        for (i64 cell = 0; cell < cells; ++cell)
            tick(), by_column[column_starts[column[cell] + 1]++] = {row[cell], weight[cell]};
    }

    // Depth-first search as Pothen and Fan's: a sweep visits each column once, in alternating order.
    bool follow_tight_cells(i64 source) {
        auto cell_of = [&](i64 i, i64 tried) { return sweep % 2 ? starts[i] + tried - 1 : starts[i + 1] - tried; };
        path.assign(1, {source, 0});
        while (!path.empty()) {
            auto& [i, tried] = path.back();
            if (i64 cell = NONE; tried == 0 && ((cell = free_cell(i)) != NONE || profit[i] == 0)) {
                cell == NONE ? void(chosen[i] = NONE) : take(cell);
                for (path.pop_back(); !path.empty(); path.pop_back()) take(cell_of(path.back().first, path.back().second));
                return true;
            }
            if (++tried > starts[i + 1] - starts[i]) {
                path.pop_back();
            } else if (i64 cell = cell_of(i, tried); slack(cell) == 0 && std::exchange(seen[column[cell]], sweep) != sweep) {
                path.emplace_back(owner[column[cell]], 0);
            }
        }
        return false;
    }
};
