// lemon FILE [solve]: LEMON's network simplex as a process, for cachegrind. Cachegrind.cs writes the file.
#include "lemon_peer.cpp"

#include <fstream>
#include <vector>

template <class Number> static std::vector<Number> read(std::ifstream &file, int count)
{
    std::vector<Number> numbers(count);
    file.read(reinterpret_cast<char *>(numbers.data()), count * sizeof(Number));
    return numbers;
}

int main(int argc, char **argv)
{
    std::ifstream file(argv[1], std::ios::binary);
    auto header = read<int32_t>(file, 4);
    int narrow = header[0], nodes = header[1], arcs = header[2], lower_bounds = header[3];
    auto tail = read<int32_t>(file, arcs);
    auto head = read<int32_t>(file, arcs);
    auto lower = read<int64_t>(file, lower_bounds);
    auto upper = read<int64_t>(file, arcs);
    auto cost = read<int64_t>(file, arcs);
    auto supply = read<int64_t>(file, nodes);
    Peer *peer = lemon_create(0, narrow, nodes, arcs, tail.data(), head.data());
    if (argc > 2)
        return !lemon_solve(peer, lower_bounds ? lower.data() : nullptr, upper.data(), cost.data(), supply.data());
    return !file;
}
