/*
 * Deals DIMACS files out to the ranks of an MPI job. Rank 0 prints one line for each, in the order given.
 *
 *     mpicc mpi_driver.c -ldnepsa -o mpi_driver
 *     mpirun -n 8 ./mpi_driver a.min b.min ...
 *
 * Every rank must see the files at the same paths. A rank takes the next file as soon as it is free.
 */
#include <dnepsa.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

#define TEXT_SIZE 512

struct report {
    int rank, status;
    char text[TEXT_SIZE];
};

static int take_next(MPI_Win counter)
{
    int one = 1, next;
    MPI_Win_lock(MPI_LOCK_SHARED, 0, 0, counter);
    MPI_Fetch_and_op(&one, &next, MPI_INT, 0, 0, MPI_SUM, counter);
    MPI_Win_unlock(0, counter);
    return next;
}

static void solve(dnepsa_solver *solver, const char *path, struct report *report)
{
    dnepsa_result result = DNEPSA_RESULT_INIT;
    report->status = dnepsa_load_dimacs(solver, path);
    if (report->status == DNEPSA_OK)
        report->status = dnepsa_solve(solver, NULL, &result);
    snprintf(report->text, TEXT_SIZE, "%s",
             report->status == DNEPSA_OPTIMAL ? result.cost_text : dnepsa_last_message());
}

int main(int argc, char **argv)
{
    int rank, ranks, files, file, failed = 0, *next;
    struct report *reports;
    dnepsa_solver *solver;
    MPI_Win counter;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    files = argc - 1;
    reports = calloc(files + 1, sizeof *reports);
    solver = dnepsa_create();
    if (!reports || !solver) {
        fprintf(stderr, "rank %d: out of memory\n", rank);
        MPI_Abort(MPI_COMM_WORLD, 1);
    }

    /* Each rank starts on the file of its own number. Rank 0's counter gives out the rest. */
    MPI_Win_allocate(sizeof(int), sizeof(int), MPI_INFO_NULL, MPI_COMM_WORLD, &next, &counter);
    MPI_Win_lock(MPI_LOCK_EXCLUSIVE, rank, 0, counter);
    *next = ranks;
    MPI_Win_unlock(rank, counter);
    MPI_Barrier(MPI_COMM_WORLD);
    for (file = rank; file < files; file = take_next(counter)) {
        reports[file].rank = rank;
        solve(solver, argv[1 + file], &reports[file]);
    }

    /* One rank has filled in each report, and the others have zeros there. */
    MPI_Reduce(rank == 0 ? MPI_IN_PLACE : reports, reports, files * (int)sizeof *reports, MPI_BYTE, MPI_BOR, 0,
               MPI_COMM_WORLD);
    for (file = 0; rank == 0 && file < files; file++) {
        printf("%s\trank %d\t%s\t%s\n", argv[1 + file], reports[file].rank, dnepsa_status_text(reports[file].status),
               reports[file].text);
        failed |= reports[file].status < 0;
    }

    dnepsa_destroy(solver);
    free(reports);
    MPI_Win_free(&counter);
    MPI_Finalize();
    return failed;
}
