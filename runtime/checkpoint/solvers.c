/* What the linear solvers remember. It only decides how a restart rounds and how long it takes, so
 * what does not fit the program is passed over. */
#include "checkpoint/sections.h"

#include "base/reals.h"

#include <string.h>

static void encode_matrix(Encoder *out, const SparseMatrix *matrix) {
    sim_encode_whole(out, WORD, (uint64_t)matrix->size);
    for (Index row = 0; row < matrix->size; row++)
        sim_encode_whole(out, WORD, sim_row_length(matrix, row));
    const size_t count = matrix->size > 0 ? matrix->row_start[matrix->size] : 0;
    for (size_t k = 0; k < count; k++)
        sim_encode_whole(out, WORD, (uint64_t)matrix->columns[k]);
    sim_encode_reals(out, matrix->values, count);
}

SimStatus sim_save_solvers(Passage *passage) {
    const SimRun *run = passage->run;
    const SimProgram *program = run->scene.program;
    Encoder *out = passage->out;
    sim_encode_whole(out, WORD, (uint64_t)program->system_count);
    for (int i = 0; i < program->system_count; i++) {
        const SolverMemory *memory = &run->systems[i].solver.memory;
        sim_encode_text(out, program->systems[i]->name);
        sim_encode_whole(out, BYTE, memory->approach);
        sim_encode_whole(out, BYTE, memory->wish);
        sim_encode_whole(out, WORD, (uint64_t)memory->size);
        sim_encode_reals(out, (const double[]){memory->patience, memory->waste}, 2);
        sim_encode_whole(out, LONG_WORD, memory->signature);
        encode_matrix(out, &memory->factored);
    }
    return SIM_OK;
}

static SimStatus decode_matrix(Decoder *in, Pool *pool, SparseMatrix *matrix) {
    *matrix = (SparseMatrix){.size = sim_decode_count(in, WORD)};
    SIM_NEW(pool, matrix->row_start, (size_t)matrix->size + 1);
    size_t *start = matrix->row_start;
    for (Index row = 0; row < matrix->size; row++)
        start[row + 1] = start[row] + sim_decode_whole(in, WORD);
    const size_t count = start[matrix->size];
    SIM_TRY(sim_decoder_expect(in, count <= in->left / (WORD + REAL)));
    SIM_NEW(pool, matrix->columns, count);
    SIM_NEW(pool, matrix->values, count);
    bool rising = true;
    for (Index row = 0; row < matrix->size; row++)
        for (size_t k = start[row]; k < start[row + 1]; k++) {
            matrix->columns[k] = (Index)sim_decode_below(in, WORD, (uint64_t)matrix->size);
            rising &= k == start[row] || matrix->columns[k] > matrix->columns[k - 1];
        }
    sim_decode_reals(in, matrix->values, count);
    return sim_decoder_expect(in, rising && sim_all_finite(matrix->values, count));
}

static SimStatus decode_memory(Decoder *in, SolverMemory *memory) {
    memory->approach = (Approach)sim_decode_below(in, BYTE, APPROACH_COUNT);
    memory->wish = (SimSolverWish)sim_decode_below(in, BYTE, SIM_SOLVER_ITERATIVE + 1);
    memory->size = (Index)sim_decode_below(in, WORD, SIM_INDEX_MAX);
    sim_decode_reals(in, &memory->patience, 1);
    sim_decode_reals(in, &memory->waste, 1);
    memory->signature = sim_decode_whole(in, LONG_WORD);
    SIM_TRY(decode_matrix(in, &memory->pool, &memory->factored));
    return sim_decoder_expect(in,
                              memory->factored.size == 0 || memory->factored.size == memory->size);
}

SimStatus sim_restore_solvers(Passage *passage) {
    SimRun *run = passage->run;
    const SimProgram *program = run->scene.program;
    const Index count = sim_decode_count(passage->in, TEXT);
    for (Index i = 0; i < count; i++) {
        const char *name = sim_decode_text(passage->in, &passage->pool);
        const bool fits = i < program->system_count && strcmp(name, program->systems[i]->name) == 0;
        SolverMemory unwanted = {.pool.context = &run->context};
        const SimStatus status =
            decode_memory(passage->in, fits ? &run->systems[i].solver.memory : &unwanted);
        sim_pool_release(&unwanted.pool);
        SIM_TRY(status);
    }
    return passage->in->status;
}
