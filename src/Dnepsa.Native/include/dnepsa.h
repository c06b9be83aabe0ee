/*
 * Dnepsa: exact minimum-cost network flow.
 *
 * Nodes and arcs count from 0. A node's supply is its outflow less its inflow, so a demand is negative.
 * An arc's reduced cost is cost - potential[tail] + potential[head]. At the optimum, an arc whose reduced
 * cost is positive is at its lower bound, and one whose reduced cost is negative is at its upper bound.
 *
 * The caller owns every array. Inputs are never written to, and an array of length 0 may be NULL.
 * Nothing is printed. Any number of threads may call at once, but a handle serves one at a time.
 */
#ifndef DNEPSA_H
#define DNEPSA_H

#include <stdint.h>

#define DNEPSA_VERSION "1.3.0"

#if defined(_WIN32) && !defined(DNEPSA_STATIC)
#define DNEPSA_API __declspec(dllimport)
#else
#define DNEPSA_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/* INT64_MAX: as an upper bound, no limit; as the cost of a matrix cell, no arc. In doubles, infinity does both.
 * Under a supply rule, a supply or demand of this size is as much as there is room for. */
#define DNEPSA_UNLIMITED ((int64_t)(~(uint64_t)0 >> 1))
#define DNEPSA_FORBIDDEN DNEPSA_UNLIMITED

/* What a function returns. For an error or an outcome but optimal, dnepsa_last_message says more. */
#define DNEPSA_OK 0
#define DNEPSA_OPTIMAL 0
#define DNEPSA_INFEASIBLE 1
#define DNEPSA_UNBOUNDED 2
#define DNEPSA_LIMIT 3              /* stopped by a limit or the callback: there is no answer */
#define DNEPSA_ERROR_ARGUMENT (-1)  /* a NULL pointer, a count, an index or a number is wrong */
#define DNEPSA_ERROR_MEMORY (-2)
#define DNEPSA_ERROR_STATE (-3)     /* the handle has no such result, or is in the middle of a solve */
#define DNEPSA_ERROR_RANGE (-4)     /* a result does not fit the caller's int64_t array */
#define DNEPSA_ERROR_FILE (-5)      /* a file cannot be read or written */
#define DNEPSA_ERROR_FORMAT (-6)    /* a file is not valid DIMACS, or no sound saved network */
#define DNEPSA_ERROR_PRECISION (-7) /* never returned: real numbers are solved exactly */
#define DNEPSA_ERROR_INTERNAL (-8)

/* dnepsa_options.algorithm, and dnepsa_result.algorithm */
#define DNEPSA_ALGORITHM_AUTO 0         /* the fast DNEPSA, which may hand over to another engine */
#define DNEPSA_ALGORITHM_DNEPSA 1
#define DNEPSA_ALGORITHM_PRIMAL 2
#define DNEPSA_ALGORITHM_TEXTBOOK 3     /* the paper's Algorithm 1, for study */
#define DNEPSA_ALGORITHM_DNSA 4         /* the classical dual network simplex, for study */
#define DNEPSA_ALGORITHM_PUSH_RELABEL 5 /* another name for cost scaling, which is a push-relabel method */
#define DNEPSA_ALGORITHM_COST_SCALING 6 /* polynomial on every problem */
#define DNEPSA_ALGORITHM_SHORTEST_PATHS 7 /* for small or lopsided matrices; for anything else, AUTO */
#define DNEPSA_ALGORITHM_MAX_FLOW 8       /* for networks without costs; for anything else, AUTO */

/* dnepsa_options.supply_rule */
#define DNEPSA_EXACT_SUPPLY 0
#define DNEPSA_SUPPLY_AT_MOST 1 /* every demand is met; supply may be left */
#define DNEPSA_DEMAND_AT_MOST 2 /* every supply is shipped; demand may be left */
#define DNEPSA_SHIP_MOST 3      /* as much as can be shipped, at the least cost */

/* dnepsa_result.infeasibility */
#define DNEPSA_UNBALANCED 1     /* the supplies sum to the shortfall */
#define DNEPSA_TRAPPED_SUPPLY 2 /* the proof's nodes must send the shortfall more than can leave them */
#define DNEPSA_UNMET_DEMAND 3   /* the proof's nodes need the shortfall more than can reach them */

/* dnepsa_result.stop_reason */
#define DNEPSA_TIME_LIMIT 1
#define DNEPSA_PIVOT_LIMIT 2
#define DNEPSA_CANCELLED 3

/*
 * Called on the solving thread at the start, then about ten times a second. fraction is the share of the
 * supply sent so far, or an estimate of the work done. Return 0 to go on, or anything else to stop with
 * DNEPSA_LIMIT. It must return: no longjmp, and no C++ exception.
 */
typedef int32_t (*dnepsa_progress)(void *user_data, int64_t pivots, double fraction, double seconds);

/* Start from DNEPSA_OPTIONS_INIT. Zero is every field's default, but size must be set, so that the struct can grow. */
typedef struct dnepsa_options {
    uint32_t size;                  /* sizeof(dnepsa_options) */
    int32_t algorithm;
    int32_t supply_rule;
    int32_t cold_start;             /* not 0: a handle ignores its last solve */
    double time_limit;              /* seconds; 0 for none */
    int64_t pivot_limit;            /* 0 for none */
    dnepsa_progress progress;
    void *user_data;
    const int64_t *start_potential; /* [node_count]: any values give the optimum, good ones sooner */
    const int32_t *start_tree;      /* [start_tree_count]: arcs of a dual feasible tree, for textbook and DNSA */
    int64_t start_tree_count;
    int32_t maximize;               /* not 0: a matrix's greatest total. Either infinity then forbids a cell */
    int32_t has_cost_limit;
    double cost_limit;              /* the price of leaving a row or point unmatched: no dearer cell is used */
    int32_t threads;                /* 0 or 1: the caller's alone; N: at most N; -1: one for each core */
    int32_t *proof;                 /* [node_count], or [rows + columns]: gets what dnepsa_get_proof would give */
    int32_t exact_distances;        /* not 0: points on a line may be sorted, for their distances without rounding */
    int32_t has_amount;
    double amount;                  /* the most to ship: of a matrix or points, between terminals, or with SHIP_MOST */
} dnepsa_options;

#define DNEPSA_OPTIONS_INIT {sizeof(dnepsa_options), 0, 0, 0, 0.0, 0, 0, 0, 0, 0, 0, 0, 0, 0.0, 0, 0, 0, 0, 0.0}

/* Start from DNEPSA_RESULT_INIT. A solve fills in everything but size; what does not apply is zero. */
typedef struct dnepsa_result {
    uint32_t size;         /* sizeof(dnepsa_result) */
    int32_t status;        /* what the call returned */
    int32_t algorithm;     /* the engine that finished the solve */
    int32_t cost_fits;     /* 0 if the cost has a fraction or needs more than 64 bits */
    int64_t cost;          /* the total cost, or a maximum flow's value, if cost_fits */
    double cost_real;      /* the nearest double */
    int64_t pivots;
    double seconds;
    double error_bound;    /* always 0: the cost is exact */
    double round_off;      /* by how much real supplies were adjusted, because they missed by round-off alone */
    int32_t stop_reason;
    int32_t infeasibility;
    int32_t proof_count;   /* the nodes of an infeasible problem's cut, or the arcs of an unbounded one's cycle */
    int32_t shortfall_fits;
    int64_t shortfall;     /* if shortfall_fits */
    double shortfall_real;
    char cost_text[128];   /* every digit of the cost; the nearest double if there are more than 127 characters */
} dnepsa_result;

#define DNEPSA_RESULT_INIT {sizeof(dnepsa_result), 0, 0, 0, 0, 0.0, 0, 0.0, 0.0, 0.0, 0, 0, 0, 0, 0, 0.0, {0}}

/* The library's DNEPSA_VERSION. */
DNEPSA_API const char *dnepsa_version(void);

/* A fixed text for any return value. */
DNEPSA_API const char *dnepsa_status_text(int32_t status);

/*
 * The cause of this thread's last error, or outcome other than optimal: the argument and index, the file
 * and line, or the nodes that make a problem infeasible. It is UTF-8, never NULL, and lasts until the next.
 */
DNEPSA_API const char *dnepsa_last_message(void);

/* Frees the memory pooled between solves, at most 256 MiB, and returns its size. Safe at any time. */
DNEPSA_API int64_t dnepsa_release_memory(void);

/* ---- One call ------------------------------------------------------------------------------------------ */

/*
 * tail, head, lower, upper, cost and flow have arc_count elements; supply and potential have node_count.
 * lower (all zero), upper (all unlimited), options, potential and result may be NULL.
 * flow is written if the problem is optimal or unbounded, and potential if it is optimal.
 * DNEPSA_ERROR_RANGE means that the problem was solved but a value does not fit its array. result is then
 * filled in, and if the message names a potential, flow is too.
 */
DNEPSA_API int32_t dnepsa_min_cost_flow(int32_t node_count, int32_t arc_count,
    const int32_t *tail, const int32_t *head, const int64_t *lower, const int64_t *upper,
    const int64_t *cost, const int64_t *supply, const dnepsa_options *options,
    int64_t *flow, int64_t *potential, dnepsa_result *result);

/* The same in doubles, each taken at its exact binary value. An infinite cost closes an arc. See round_off. */
DNEPSA_API int32_t dnepsa_min_cost_flow_real(int32_t node_count, int32_t arc_count,
    const int32_t *tail, const int32_t *head, const double *lower, const double *upper,
    const double *cost, const double *supply, const dnepsa_options *options,
    double *flow, double *potential, dnepsa_result *result);

/*
 * The most flow from the sources to the sinks, without a copy of the arrays. Its value is the result's cost.
 * source_side gets 1 for each node on the source side of the minimum cut, the smallest such side, and 0 for the
 * others. options, flow and result may be NULL, and without flow it is faster. If unlimited arcs lead from a source
 * to a sink, it returns DNEPSA_UNBOUNDED.
 */
DNEPSA_API int32_t dnepsa_max_flow(int32_t node_count, int32_t arc_count,
    const int32_t *tail, const int32_t *head, const int64_t *capacity,
    int32_t source_count, const int32_t *source, int32_t sink_count, const int32_t *sink,
    const dnepsa_options *options, uint8_t *source_side, int64_t *flow, dnepsa_result *result);

/* The same in doubles, each taken at its exact binary value. */
DNEPSA_API int32_t dnepsa_max_flow_real(int32_t node_count, int32_t arc_count,
    const int32_t *tail, const int32_t *head, const double *capacity,
    int32_t source_count, const int32_t *source, int32_t sink_count, const int32_t *sink,
    const dnepsa_options *options, uint8_t *source_side, double *flow, dnepsa_result *result);

/*
 * Solves the problem that NETGEN prints for its 13 parameters, from its arrays FROM, TO, U, C and B: an
 * assignment, a maximum flow or a minimum-cost flow. arc_count is what netgen() returned. Nodes count from 1,
 * and supply[i] and potential[i] belong to node i + 1. options, flow, potential and result may be NULL.
 */
DNEPSA_API int32_t dnepsa_netgen_problem(const long *parms, long arc_count,
    const unsigned long *from, const unsigned long *to, const long *capacity, const long *cost,
    const long *supply, const dnepsa_options *options, int64_t *flow, int64_t *potential, dnepsa_result *result);

/* The same for a NETGEN with 32-bit elements. */
DNEPSA_API int32_t dnepsa_netgen_problem32(const int32_t *parms, int32_t arc_count,
    const uint32_t *from, const uint32_t *to, const int32_t *capacity, const int32_t *cost,
    const int32_t *supply, const dnepsa_options *options, int64_t *flow, int64_t *potential, dnepsa_result *result);

/* Without the parameters, the arrays are solved as they are, always as a minimum-cost flow. */
DNEPSA_API int32_t dnepsa_netgen(long node_count, long arc_count,
    const unsigned long *from, const unsigned long *to, const long *capacity, const long *cost,
    const long *supply, const dnepsa_options *options, int64_t *flow, int64_t *potential, dnepsa_result *result);

DNEPSA_API int32_t dnepsa_netgen32(int32_t node_count, int32_t arc_count,
    const uint32_t *from, const uint32_t *to, const int32_t *capacity, const int32_t *cost,
    const int32_t *supply, const dnepsa_options *options, int64_t *flow, int64_t *potential, dnepsa_result *result);

/* ---- Cost matrices ------------------------------------------------------------------------------------- */

/*
 * Transportation and optimal transport. Cell (i, j) costs cost[i * stride + j], with stride >= columns.
 * supply has rows elements and demand has columns; none is negative. The plan is the *plan_count cells that
 * carry flow, row by row; its three arrays need room for rows + columns. row_dual[i] + column_dual[j] is at
 * most each cell's cost, and equal to it on the plan. options, the duals and result may be NULL.
 * In start potentials, row i is node i and column j is node rows + j.
 */
DNEPSA_API int32_t dnepsa_transport(int32_t rows, int32_t columns, const int64_t *cost, int64_t stride,
    const int64_t *supply, const int64_t *demand, const dnepsa_options *options,
    int32_t *plan_count, int32_t *plan_row, int32_t *plan_column, int64_t *plan_amount,
    int64_t *row_dual, int64_t *column_dual, dnepsa_result *result);

DNEPSA_API int32_t dnepsa_transport_real(int32_t rows, int32_t columns, const double *cost, int64_t stride,
    const double *supply, const double *demand, const dnepsa_options *options,
    int32_t *plan_count, int32_t *plan_row, int32_t *plan_column, double *plan_amount,
    double *row_dual, double *column_dual, dnepsa_result *result);

/* The same for a matrix of floats, which is read in place too. */
DNEPSA_API int32_t dnepsa_transport_float(int32_t rows, int32_t columns, const float *cost, int64_t stride,
    const double *supply, const double *demand, const dnepsa_options *options,
    int32_t *plan_count, int32_t *plan_row, int32_t *plan_column, double *plan_amount,
    double *row_dual, double *column_dual, dnepsa_result *result);

/* The distance between two points, summed in doubles over the axes in order. */
#define DNEPSA_SQUARED_EUCLIDEAN 0
#define DNEPSA_EUCLIDEAN 1
#define DNEPSA_MANHATTAN 2

/*
 * The same between the points x and y, exactly over all pairs, but with no matrix: memory follows rows + columns.
 * Each point's coordinates are consecutive. A NULL supply or demand is equal masses that sum to 1.
 * options->algorithm has no effect. With masses of 1 and a cost limit, it pairs points within a distance.
 */
DNEPSA_API int32_t dnepsa_transport_points(int32_t rows, int32_t columns, int32_t dimensions,
    const double *x, const double *y, int32_t metric, const double *supply, const double *demand,
    const dnepsa_options *options, int32_t *plan_count, int32_t *plan_row, int32_t *plan_column,
    double *plan_amount, double *row_dual, double *column_dual, dnepsa_result *result);

/*
 * Assignment: pairs every row or every column, whichever are fewer; with DNEPSA_SHIP_MOST, as many as the
 * forbidden cells allow. column_of_row has rows elements, and is -1 for a row left out.
 */
DNEPSA_API int32_t dnepsa_assign(int32_t rows, int32_t columns, const int64_t *cost, int64_t stride,
    const dnepsa_options *options, int32_t *column_of_row,
    int64_t *row_dual, int64_t *column_dual, dnepsa_result *result);

DNEPSA_API int32_t dnepsa_assign_real(int32_t rows, int32_t columns, const double *cost, int64_t stride,
    const dnepsa_options *options, int32_t *column_of_row,
    double *row_dual, double *column_dual, dnepsa_result *result);

DNEPSA_API int32_t dnepsa_assign_float(int32_t rows, int32_t columns, const float *cost, int64_t stride,
    const dnepsa_options *options, int32_t *column_of_row,
    double *row_dual, double *column_dual, dnepsa_result *result);

/*
 * The same for sparse matrices. Row i has the entries from row_start[i] up to row_start[i + 1], and row_start[0] is 0.
 * Each entry has a column, which no row may have twice, and a cost. The other cells are forbidden.
 */
DNEPSA_API int32_t dnepsa_assign_sparse(int32_t rows, int32_t columns,
    const int32_t *row_start, const int32_t *column, const int64_t *cost, const dnepsa_options *options,
    int32_t *column_of_row, int64_t *row_dual, int64_t *column_dual, dnepsa_result *result);

DNEPSA_API int32_t dnepsa_transport_sparse(int32_t rows, int32_t columns,
    const int32_t *row_start, const int32_t *column, const int64_t *cost,
    const int64_t *supply, const int64_t *demand, const dnepsa_options *options,
    int32_t *plan_count, int32_t *plan_row, int32_t *plan_column, int64_t *plan_amount,
    int64_t *row_dual, int64_t *column_dual, dnepsa_result *result);

DNEPSA_API int32_t dnepsa_assign_sparse_real(int32_t rows, int32_t columns,
    const int32_t *row_start, const int32_t *column, const double *cost, const dnepsa_options *options,
    int32_t *column_of_row, double *row_dual, double *column_dual, dnepsa_result *result);

DNEPSA_API int32_t dnepsa_transport_sparse_real(int32_t rows, int32_t columns,
    const int32_t *row_start, const int32_t *column, const double *cost,
    const double *supply, const double *demand, const dnepsa_options *options,
    int32_t *plan_count, int32_t *plan_row, int32_t *plan_column, double *plan_amount,
    double *row_dual, double *column_dual, dnepsa_result *result);

/*
 * Many assignments, shared among options->threads. Matrix k has rows[k] rows and columns[k] columns. In every other
 * array, each matrix's part follows the last one's without a gap. The time limit and the progress are of the whole.
 * It returns the status of the first matrix that has no optimum, whose index is then in *failed and in the message;
 * otherwise *failed is -1. cost_of_row gets the cost of each row's cell, or 0. It, options, the duals and failed
 * may be NULL. options->proof gets the cut of that matrix, and so needs room for the largest.
 */
DNEPSA_API int32_t dnepsa_assign_many(int32_t count, const int32_t *rows, const int32_t *columns,
    const int64_t *cost, const dnepsa_options *options, int32_t *column_of_row,
    int64_t *cost_of_row, int64_t *row_dual, int64_t *column_dual, int32_t *failed);

DNEPSA_API int32_t dnepsa_assign_many_real(int32_t count, const int32_t *rows, const int32_t *columns,
    const double *cost, const dnepsa_options *options, int32_t *column_of_row,
    double *cost_of_row, double *row_dual, double *column_dual, int32_t *failed);

/* ---- Handles ------------------------------------------------------------------------------------------- */

/*
 * A handle holds a network and its last solve. Change the network and solve again, and it goes on from where
 * it stood. A call that fails leaves the network as it was. A double given to a handle stands for the shortest
 * decimal that rounds to it: 0.9 is exactly nine tenths.
 */
typedef struct dnepsa_solver dnepsa_solver;

/* A handle with an empty network, or NULL if there is no memory. */
DNEPSA_API dnepsa_solver *dnepsa_create(void);

/* NULL is ignored, and so is a call from the handle's own progress callback. */
DNEPSA_API void dnepsa_destroy(dnepsa_solver *solver);

/* Replaces the network by a copy of the arrays, which are as for dnepsa_min_cost_flow. */
DNEPSA_API int32_t dnepsa_load(dnepsa_solver *solver, int32_t node_count, int32_t arc_count,
    const int32_t *tail, const int32_t *head, const int64_t *lower, const int64_t *upper,
    const int64_t *cost, const int64_t *supply);

DNEPSA_API int32_t dnepsa_load_real(dnepsa_solver *solver, int32_t node_count, int32_t arc_count,
    const int32_t *tail, const int32_t *head, const double *lower, const double *upper,
    const double *cost, const double *supply);

/* Replaces the network by a file's one DIMACS min, asn or max problem, gzipped or not. Its first node is node 0. */
DNEPSA_API int32_t dnepsa_load_dimacs(dnepsa_solver *solver, const char *path);

/*
 * For a file of several problems, as NETGEN prints for several parameter lines: open it, then call
 * dnepsa_next_problem, which returns 1 when it has loaded one and 0 after the last. After an error in one
 * problem, the next call goes on with the one that follows.
 */
DNEPSA_API int32_t dnepsa_open_dimacs(dnepsa_solver *solver, const char *path);
DNEPSA_API int32_t dnepsa_next_problem(dnepsa_solver *solver);

/* A new handle with a copy of the network, and no solve. NULL after an error. */
DNEPSA_API dnepsa_solver *dnepsa_clone(const dnepsa_solver *solver);

/*
 * Saves all that the network is, in a format that every later release reads. The file is replaced whole, or stays as it
 * was. Loading replaces the handle's network, and refuses a damaged file with DNEPSA_ERROR_FORMAT.
 */
DNEPSA_API int32_t dnepsa_save(const dnepsa_solver *solver, const char *path);
DNEPSA_API int32_t dnepsa_load_saved(dnepsa_solver *solver, const char *path);

/* The same in memory. *size is the room in bytes, and becomes the bytes needed. With NULL bytes, it only counts. */
DNEPSA_API int32_t dnepsa_save_bytes(const dnepsa_solver *solver, void *bytes, int64_t *size);
DNEPSA_API int32_t dnepsa_load_bytes(dnepsa_solver *solver, const void *bytes, int64_t size);

/* Each returns the count, or an error. */
DNEPSA_API int32_t dnepsa_node_count(const dnepsa_solver *solver);
DNEPSA_API int32_t dnepsa_arc_count(const dnepsa_solver *solver);

/* Copies each arc's ends. */
DNEPSA_API int32_t dnepsa_get_arcs(const dnepsa_solver *solver, int32_t *tail, int32_t *head);

/*
 * Each returns the number of the new node or arc, or an error. A new node has no supply. The number is that of the one
 * removed last, while there is one.
 */
DNEPSA_API int32_t dnepsa_add_node(dnepsa_solver *solver);
DNEPSA_API int32_t dnepsa_add_arc(dnepsa_solver *solver, int32_t tail, int32_t head,
    int64_t lower, int64_t upper, int64_t cost);
DNEPSA_API int32_t dnepsa_add_arc_real(dnepsa_solver *solver, int32_t tail, int32_t head,
    double lower, double upper, double cost);

/*
 * A node goes with its supply and its arcs. No other number changes. Until a new one takes its place, a removed arc or
 * node is still counted and has its elements in the results, but cannot be used.
 */
DNEPSA_API int32_t dnepsa_remove_node(dnepsa_solver *solver, int32_t node);
DNEPSA_API int32_t dnepsa_remove_arc(dnepsa_solver *solver, int32_t arc);

DNEPSA_API int32_t dnepsa_set_supply(dnepsa_solver *solver, int32_t node, int64_t supply);
DNEPSA_API int32_t dnepsa_set_supply_real(dnepsa_solver *solver, int32_t node, double supply);
DNEPSA_API int32_t dnepsa_set_cost(dnepsa_solver *solver, int32_t arc, int64_t cost);
DNEPSA_API int32_t dnepsa_set_cost_real(dnepsa_solver *solver, int32_t arc, double cost);
DNEPSA_API int32_t dnepsa_set_bounds(dnepsa_solver *solver, int32_t arc, int64_t lower, int64_t upper);
DNEPSA_API int32_t dnepsa_set_bounds_real(dnepsa_solver *solver, int32_t arc, double lower, double upper);

/* Each changes count nodes or arcs: all of them, or none. A NULL lower, upper or cost keeps those as they are. */
DNEPSA_API int32_t dnepsa_set_supplies(dnepsa_solver *solver, int32_t count, const int32_t *node,
    const int64_t *supply);
DNEPSA_API int32_t dnepsa_set_supplies_real(dnepsa_solver *solver, int32_t count, const int32_t *node,
    const double *supply);
DNEPSA_API int32_t dnepsa_set_arcs(dnepsa_solver *solver, int32_t count, const int32_t *arc,
    const int64_t *lower, const int64_t *upper, const int64_t *cost);
DNEPSA_API int32_t dnepsa_set_arcs_real(dnepsa_solver *solver, int32_t count, const int32_t *arc,
    const double *lower, const double *upper, const double *cost);

/*
 * A flow of x on each of count arcs then costs cost * x + quadratic * x * x. None may be negative. While any arc has one,
 * all flows are whole numbers, and so must the supplies and the bounds be.
 */
DNEPSA_API int32_t dnepsa_set_quadratics(dnepsa_solver *solver, int32_t count, const int32_t *arc,
    const int64_t *quadratic);
DNEPSA_API int32_t dnepsa_set_quadratics_real(dnepsa_solver *solver, int32_t count, const int32_t *arc,
    const double *quadratic);

/*
 * Each reads back count nodes' or arcs' numbers, as the setters take them. lower, upper or cost may be NULL. The int64_t
 * forms return DNEPSA_ERROR_RANGE for a fraction, and for the infinite cost of a closed arc.
 */
DNEPSA_API int32_t dnepsa_get_supplies(const dnepsa_solver *solver, int32_t count, const int32_t *node,
    int64_t *supply);
DNEPSA_API int32_t dnepsa_get_supplies_real(const dnepsa_solver *solver, int32_t count, const int32_t *node,
    double *supply);
DNEPSA_API int32_t dnepsa_get_arc_values(const dnepsa_solver *solver, int32_t count, const int32_t *arc,
    int64_t *lower, int64_t *upper, int64_t *cost);
DNEPSA_API int32_t dnepsa_get_arc_values_real(const dnepsa_solver *solver, int32_t count, const int32_t *arc,
    double *lower, double *upper, double *cost);
DNEPSA_API int32_t dnepsa_get_quadratics(const dnepsa_solver *solver, int32_t count, const int32_t *arc,
    int64_t *quadratic);
DNEPSA_API int32_t dnepsa_get_quadratics_real(const dnepsa_solver *solver, int32_t count, const int32_t *arc,
    double *quadratic);

/*
 * Makes it a maximum flow problem: a solve then sends as much as it can from the sources to the sinks, at the
 * least cost. Their supplies and demands become unlimited, and every other node's 0.
 */
DNEPSA_API int32_t dnepsa_set_terminals(dnepsa_solver *solver, int32_t source_count, const int32_t *source,
    int32_t sink_count, const int32_t *sink);

/* Returns 1 if they have been set, 0 if not, or an error. */
DNEPSA_API int32_t dnepsa_has_terminals(const dnepsa_solver *solver);

/* options and result may be NULL. */
DNEPSA_API int32_t dnepsa_solve(dnepsa_solver *solver, const dnepsa_options *options, dnepsa_result *result);

/*
 * The last solve's results. They return DNEPSA_ERROR_STATE before a solve, after a change, and after a solve
 * that has no such result. The int64_t forms return DNEPSA_ERROR_RANGE for a value with a fraction or past 64 bits.
 */
DNEPSA_API int32_t dnepsa_get_result(const dnepsa_solver *solver, dnepsa_result *result);

/* [arc_count]: optimal flows, or feasible ones if the problem is unbounded. */
DNEPSA_API int32_t dnepsa_get_flows(const dnepsa_solver *solver, int64_t *flow);
DNEPSA_API int32_t dnepsa_get_flows_real(const dnepsa_solver *solver, double *flow);

/* [node_count] */
DNEPSA_API int32_t dnepsa_get_potentials(const dnepsa_solver *solver, int64_t *potential);
DNEPSA_API int32_t dnepsa_get_potentials_real(const dnepsa_solver *solver, double *potential);

/* One element of those, in constant time. */
DNEPSA_API int32_t dnepsa_get_flow(const dnepsa_solver *solver, int32_t arc, int64_t *flow);
DNEPSA_API int32_t dnepsa_get_flow_real(const dnepsa_solver *solver, int32_t arc, double *flow);
DNEPSA_API int32_t dnepsa_get_potential(const dnepsa_solver *solver, int32_t node, int64_t *potential);
DNEPSA_API int32_t dnepsa_get_potential_real(const dnepsa_solver *solver, int32_t node, double *potential);

/*
 * In order, the arcs whose flow differs from the network's optimum before this one, or from zero if it had none. In any
 * order, the nodes whose potential may differ: all, unless the change was small. Each returns the count, or an error.
 * With NULL, it only counts.
 */
DNEPSA_API int32_t dnepsa_get_changed_arcs(const dnepsa_solver *solver, int32_t *arc);
DNEPSA_API int32_t dnepsa_get_changed_nodes(const dnepsa_solver *solver, int32_t *node);

/* [arc_count] */
DNEPSA_API int32_t dnepsa_get_reduced_costs(const dnepsa_solver *solver, int64_t *reduced_cost);
DNEPSA_API int32_t dnepsa_get_reduced_costs_real(const dnepsa_solver *solver, double *reduced_cost);

/* [node_count]: the supply (positive) or demand (negative) that the supply rule left at each node. */
DNEPSA_API int32_t dnepsa_get_leftovers(const dnepsa_solver *solver, int64_t *leftover);
DNEPSA_API int32_t dnepsa_get_leftovers_real(const dnepsa_solver *solver, double *leftover);

/*
 * [result.proof_count]: the nodes of an infeasible problem's cut, or in order the unlimited arcs of an
 * unbounded one's negative cycle (for a maximum flow, of a path from a source to a sink).
 */
DNEPSA_API int32_t dnepsa_get_proof(const dnepsa_solver *solver, int32_t *proof);

/*
 * The arcs that cross an infeasible problem's cut, the largest bound first. is_lower is 1 where an arc's lower bound is
 * in the way, and 0 where its capacity is. It returns the count, or an error. With NULL arrays, it only counts.
 */
DNEPSA_API int32_t dnepsa_get_cut_arcs(const dnepsa_solver *solver, int32_t *arc, uint8_t *is_lower);

/*
 * For each of count arcs, the least and the most that it may cost while this flow stays optimal. An end that does not
 * exist is -DNEPSA_UNLIMITED or DNEPSA_UNLIMITED, or an infinity. It obeys the options' time limit and callback, and may
 * return DNEPSA_LIMIT. options may be NULL.
 */
DNEPSA_API int32_t dnepsa_get_cost_ranges(dnepsa_solver *solver, int32_t count, const int32_t *arc,
    const dnepsa_options *options, int64_t *least, int64_t *most);
DNEPSA_API int32_t dnepsa_get_cost_ranges_real(dnepsa_solver *solver, int32_t count, const int32_t *arc,
    const dnepsa_options *options, double *least, double *most);

/* The cost of a unit for more flow from one node to another; DNEPSA_UNLIMITED or infinity if no more can be sent. */
DNEPSA_API int32_t dnepsa_get_marginal_cost(const dnepsa_solver *solver, int32_t from, int32_t to, int64_t *cost);
DNEPSA_API int32_t dnepsa_get_marginal_cost_real(const dnepsa_solver *solver, int32_t from, int32_t to, double *cost);

/* All that the sources send: the value of a maximum flow. */
DNEPSA_API int32_t dnepsa_get_flow_value(const dnepsa_solver *solver, int64_t *flow_value);
DNEPSA_API int32_t dnepsa_get_flow_value_real(const dnepsa_solver *solver, double *flow_value);

/*
 * The minimum cut of a maximum flow, or of what DNEPSA_SHIP_MOST could not ship: the smallest source side, and
 * the full arcs that leave it. node and arc need room for all of the network's nodes and arcs.
 */
DNEPSA_API int32_t dnepsa_get_min_cut(const dnepsa_solver *solver, int32_t *node_count, int32_t *node,
    int32_t *arc_count, int32_t *arc);

/*
 * Splits the flow into paths and cycles, at most one for each arc and node. On a large grid that takes far longer than
 * the solve, so it obeys the options' time limit and callback, and may return DNEPSA_LIMIT. Without this call, the next
 * two do the same with no limit.
 */
DNEPSA_API int32_t dnepsa_find_paths(dnepsa_solver *solver, const dnepsa_options *options);

/* step_count is their arcs in all. */
DNEPSA_API int32_t dnepsa_count_paths(const dnepsa_solver *solver, int32_t *path_count, int32_t *step_count);

/*
 * Path p carries amount[p], for cost[p] in all, along arc[start[p]] to arc[start[p + 1] - 1]. Its nodes, one more
 * than its arcs, begin at node[start[p] + p]; a cycle ends on its first. An arc with a negative flow is followed
 * backward. start has path_count + 1 elements, arc step_count, and node step_count + path_count. cost may be NULL.
 */
DNEPSA_API int32_t dnepsa_get_paths(const dnepsa_solver *solver, int32_t *start, int32_t *node, int32_t *arc,
    int64_t *amount, int64_t *cost);
DNEPSA_API int32_t dnepsa_get_paths_real(const dnepsa_solver *solver, int32_t *start, int32_t *node, int32_t *arc,
    double *amount, double *cost);

#ifdef __cplusplus
}
#endif

#endif
