/* Stands in for NETGEN: fills its globals with a path from the first node to the last, at the least cost. */
#include <stdint.h>

#ifdef NETGEN_32
typedef uint32_t node_type;
typedef int32_t value_type;
#else
typedef unsigned long node_type;
typedef long value_type;
#endif

#define MOST_NODES 100

node_type arrays_[MOST_NODES], arraye_[MOST_NODES];
value_type arrayu_[MOST_NODES], arrayc_[MOST_NODES], arrayb_[MOST_NODES];

value_type netgen(value_type seed, value_type parms[])
{
    value_type nodes = parms[0], least_cost = parms[4], supply = parms[6], i;
    if (seed <= 0 || nodes > MOST_NODES)
        return seed <= 0 ? -1 : -2;
    for (i = 0; i < nodes; i++) {
        arrays_[i] = (node_type)i + 1;
        arraye_[i] = (node_type)i + 2;
        arrayu_[i] = parms[12];
        arrayc_[i] = least_cost;
        arrayb_[i] = i == 0 ? supply : i == nodes - 1 ? -supply : 0;
    }
    return nodes - 1;
}
