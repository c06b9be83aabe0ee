// LEMON's two fastest solvers, and its maximum flow, behind C functions, in their best conditions: the graph and
// the solver are built before the clock starts and are reused, and the numbers are 32-bit wherever that is safe.
#include <lemon/cost_scaling.h>
#include <lemon/network_simplex.h>
#include <lemon/preflow.h>
#include <lemon/smart_graph.h>

#include <cstdint>
#include <limits>
#include <optional>
#include <type_traits>

namespace {
using Graph = lemon::SmartDigraph;

struct Numbers {
    const int64_t *lower, *upper, *cost, *supply;
};

struct Peer {
    virtual ~Peer() = default;
    virtual bool solve(const Numbers& numbers) = 0;
    virtual int64_t flow(int arc) const = 0;
    virtual int64_t count_pivots() = 0;
};

// A LEMON map that reads the caller's array in place.
template <class Item, class Number> struct ArrayMap {
    using Key = Item;
    using Value = Number;
    const int64_t* values;
    Value operator[](Key item) const {
        return Value(std::min<int64_t>(values[Graph::id(item)], std::numeric_limits<Value>::max()));
    }
};

// LEMON does not count its pivots, so its default rule is wrapped. That needs -fno-access-control.
int64_t pivots;

template <class Simplex> struct CountingRule {
    typename Simplex::BlockSearchPivotRule rule;
    explicit CountingRule(Simplex& simplex) : rule(simplex) {}
    bool findEnteringArc() {
        bool found = rule.findEnteringArc();
        pivots += found;
        return found;
    }
};

template <class Solver> struct PeerOf : Peer {
    Graph graph;
    std::optional<Solver> solver;

    PeerOf(int nodes, int arcs, const int32_t* tail, const int32_t* head) {
        for (int node = 0; node < nodes; node++) graph.addNode();
        for (int arc = 0; arc < arcs; arc++) graph.addArc(graph.nodeFromId(tail[arc]), graph.nodeFromId(head[arc]));
        solver.emplace(graph);
    }

    bool solve(const Numbers& numbers) override {
        using Arcs = ArrayMap<Graph::Arc, typename Solver::Value>;
        if (numbers.lower) solver->lowerMap(Arcs{numbers.lower});
        solver->upperMap(Arcs{numbers.upper}).costMap(Arcs{numbers.cost});
        return solver->supplyMap(ArrayMap<Graph::Node, typename Solver::Value>{numbers.supply}).run() ==
               Solver::OPTIMAL;
    }

    int64_t flow(int arc) const override { return solver->flow(graph.arcFromId(arc)); }

    int64_t count_pivots() override {
        pivots = 0;
        if constexpr (std::is_same_v<Solver, lemon::NetworkSimplex<Graph, typename Solver::Value>>) {
            if (solver->init()) solver->template start<CountingRule<Solver>>();
        }
        return pivots;
    }
};

template <class Number> Peer* create(bool scaling, int nodes, int arcs, const int32_t* tail, const int32_t* head) {
    if (scaling) return new PeerOf<lemon::CostScaling<Graph, Number>>(nodes, arcs, tail, head);
    return new PeerOf<lemon::NetworkSimplex<Graph, Number>>(nodes, arcs, tail, head);
}

struct PreflowPeer {
    Graph graph;
    Graph::ArcMap<int64_t> capacity{graph};
    std::optional<lemon::Preflow<Graph, Graph::ArcMap<int64_t>>> solver;
};
}  // namespace

extern "C" {
Peer *lemon_create(int32_t scaling, int32_t narrow, int32_t nodes, int32_t arcs, const int32_t *tail,
                   const int32_t *head)
{
    return narrow ? create<int32_t>(scaling, nodes, arcs, tail, head)
                  : create<int64_t>(scaling, nodes, arcs, tail, head);
}

int32_t lemon_solve(Peer *peer, const int64_t *lower, const int64_t *upper, const int64_t *cost, const int64_t *supply)
{
    return peer->solve({lower, upper, cost, supply});
}

void lemon_flows(const Peer* peer, int32_t arcs, int64_t* flow) {
    for (int arc = 0; arc < arcs; arc++) flow[arc] = peer->flow(arc);
}

// Solves the last problem again.
int64_t lemon_count_pivots(Peer* peer) { return peer->count_pivots(); }

void lemon_destroy(Peer* peer) { delete peer; }

PreflowPeer* preflow_create(int32_t nodes, int32_t arcs, const int32_t* tail, const int32_t* head,
                            const int64_t* capacity, int32_t source, int32_t sink) {
    auto peer = new PreflowPeer;
    Graph& graph = peer->graph;
    for (int node = 0; node < nodes; node++) graph.addNode();
    for (int arc = 0; arc < arcs; arc++)
        peer->capacity[graph.addArc(graph.nodeFromId(tail[arc]), graph.nodeFromId(head[arc]))] = capacity[arc];
    peer->solver.emplace(graph, peer->capacity, graph.nodeFromId(source), graph.nodeFromId(sink));
    return peer;
}

int64_t preflow_run(PreflowPeer* peer) {
    peer->solver->run();
    return peer->solver->flowValue();
}

void preflow_destroy(PreflowPeer* peer) { delete peer; }
}
