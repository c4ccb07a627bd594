/* Loop nests for contractions.
 *
 * A small one is written out, so that the zeros and ones of its tables cost nothing. Any other
 * keeps its loops, because LLVM's time grows faster than the length of straight code. Its innermost
 * part is a tile of results in registers, shaped so that each load serves several products.
 */
#include "codegen/emitter.h"

enum { MAX_TILE = 16, MAX_WRITTEN_OUT = 700, MAX_HOT_BODY = 150, MAX_PLAIN_BODY = 8 };

typedef struct Nest {
    Arrays *arrays;
    const Contraction *contraction;
    bool written_out;
    int largest_body; /* in products */
    int tile[AXIS_COUNT], tile_size;
    LLVMValueRef indices[AXIS_COUNT]; /* of the tile's first entry */
} Nest;

/* Where a view is in some round: a pointer, and a known number of items beyond it. */
typedef struct Cursor {
    const View *view;
    LLVMValueRef base; /* null if the place is wholly known */
    int64_t known;
} Cursor;

static int item_size(const Arrays *arrays, Storage storage) {
    return storage == STORAGE_TABLE     ? 1
           : storage == STORAGE_SCRATCH ? arrays->emitter->target->width
                                        : arrays->emitter->target->lanes;
}

static LLVMValueRef start_of(const Arrays *arrays, const View *view) {
    Emitter *emitter = arrays->emitter;
    if (!view->table)
        return arrays->bases[view->storage];
    LLVMValueRef global = map_get(&emitter->globals, view->table);
    if (!global) {
        global = constant_bytes(emitter, "table", view->table->values,
                                (size_t)view->table->size * sizeof(double));
        map_put(emitter->arena, &emitter->globals, view->table, global);
    }
    return global;
}

static Cursor advance(const Arrays *arrays, Cursor cursor, LLVMValueRef index, int stride) {
    Emitter *emitter = arrays->emitter;
    if (stride == 0 || !index)
        return cursor;
    if (LLVMIsAConstantInt(index)) {
        cursor.known += LLVMConstIntGetSExtValue(index) * stride;
        return cursor;
    }
    LLVMValueRef step =
        index_constant(emitter, (int64_t)stride * item_size(arrays, cursor.view->storage));
    cursor.base = real_address(emitter, cursor.base ? cursor.base : start_of(arrays, cursor.view),
                               LLVMBuildNSWMul(emitter->builder, index, step, ""));
    return cursor;
}

static Cursor cursor_at(const Arrays *arrays, const View *view, const LLVMValueRef *indices) {
    Cursor cursor =
        advance(arrays, (Cursor){view, NULL, view->offset}, arrays->shifts[view->shift], 1);
    for (int axis = AXIS_SUM + 1; axis < AXIS_COUNT; axis++)
        cursor = advance(arrays, cursor, indices[axis], view->strides[axis]);
    return cursor;
}

static LLVMValueRef address_of(const Arrays *arrays, Cursor cursor) {
    return real_address(
        arrays->emitter, cursor.base ? cursor.base : start_of(arrays, cursor.view),
        index_constant(arrays->emitter, cursor.known * item_size(arrays, cursor.view->storage)));
}

static LLVMValueRef load(const Arrays *arrays, Cursor cursor) {
    Emitter *emitter = arrays->emitter;
    if (!cursor.view->table)
        return LLVMBuildLoad2(emitter->builder, emitter->vector, address_of(arrays, cursor), "");
    if (!cursor.base)
        return real_constant(emitter, cursor.view->table->values[cursor.known], true);
    return splat(emitter,
                 LLVMBuildLoad2(emitter->builder, emitter->real, address_of(arrays, cursor), ""));
}

static Cursor at_point(const Arrays *arrays, const View *view, LLVMValueRef point) {
    return advance(arrays, (Cursor){view, NULL, view->offset}, point, view->strides[AXIS_POINT]);
}

LLVMValueRef load_view(const Arrays *arrays, const View *view, LLVMValueRef point) {
    return load(arrays, at_point(arrays, view, point));
}

void store_view(const Arrays *arrays, const View *view, LLVMValueRef point, LLVMValueRef value) {
    LLVMBuildStore(arrays->emitter->builder, value,
                   address_of(arrays, at_point(arrays, view, point)));
}

static Cursor in_tile(const Nest *nest, Cursor cursor, int entry) {
    for (int axis = AXIS_SUM + 1; axis < AXIS_COUNT; axis++) {
        cursor.known += (int64_t)(entry % nest->tile[axis]) * cursor.view->strides[axis];
        entry /= nest->tile[axis];
    }
    return cursor;
}

/* The loads of one view in one step of a tile. */
typedef struct Loaded {
    int count;
    int64_t places[MAX_TILE];
    LLVMValueRef values[MAX_TILE];
} Loaded;

static LLVMValueRef load_once(const Arrays *arrays, Loaded *loaded, Cursor cursor) {
    for (int i = 0; i < loaded->count; i++)
        if (loaded->places[i] == cursor.known)
            return loaded->values[i];
    loaded->places[loaded->count] = cursor.known;
    return loaded->values[loaded->count++] = load(arrays, cursor);
}

/* A null sum is zero. */
static void add_products(const Nest *nest, Cursor factors, Cursor values, LLVMValueRef *sums) {
    LLVMBuilderRef builder = nest->arrays->emitter->builder;
    Loaded loaded_factors = {0}, loaded_values = {0};
    for (int entry = 0; entry < nest->tile_size; entry++) {
        const Cursor factor = in_tile(nest, factors, entry);
        const bool is_known = factor.view->table && !factor.base;
        const double known = is_known ? factor.view->table->values[factor.known] : 2;
        if (known == 0)
            continue;
        LLVMValueRef term = load_once(nest->arrays, &loaded_values, in_tile(nest, values, entry));
        if (known == -1)
            term = LLVMBuildFNeg(builder, term, "");
        else if (known != 1)
            term = fusable(
                LLVMBuildFMul(builder, load_once(nest->arrays, &loaded_factors, factor), term, ""));
        sums[entry] = sums[entry] ? fusable(LLVMBuildFAdd(builder, sums[entry], term, "")) : term;
    }
}

static void add_step(const Nest *nest, const Cursor *cursors, LLVMValueRef step,
                     LLVMValueRef *sums) {
    for (ptrdiff_t i = 0; i < nest->contraction->products.count; i++) {
        const Cursor factors = cursors[2 * i], values = cursors[2 * i + 1];
        add_products(nest, advance(nest->arrays, factors, step, factors.view->strides[AXIS_SUM]),
                     advance(nest->arrays, values, step, values.view->strides[AXIS_SUM]), sums);
    }
}

static void sum_in_loop(const Nest *nest, const Cursor *cursors, LLVMValueRef *sums) {
    Emitter *emitter = nest->arrays->emitter;
    Loop loop = begin_loop(emitter, nest->contraction->extents[AXIS_SUM], 1);
    LLVMValueRef carried[MAX_TILE];
    for (int entry = 0; entry < nest->tile_size; entry++) {
        LLVMValueRef start = sums[entry] ? sums[entry] : LLVMConstNull(emitter->vector);
        sums[entry] = carried[entry] = LLVMBuildPhi(emitter->builder, emitter->vector, "sum");
        LLVMAddIncoming(carried[entry], &start, &loop.before, 1);
    }
    add_step(nest, cursors, loop.index, sums);
    for (int entry = 0; entry < nest->tile_size; entry++)
        LLVMAddIncoming(carried[entry], &sums[entry], &loop.head, 1);
    end_loop(emitter, &loop);
}

static void emit_tile(const Nest *nest) {
    const Arrays *arrays = nest->arrays;
    Emitter *emitter = arrays->emitter;
    const Contraction *contraction = nest->contraction;
    const int length = contraction->extents[AXIS_SUM], count = contraction->products.count;
    const Cursor results = cursor_at(arrays, &contraction->result, nest->indices);
    Cursor *cursors = NEW_ARRAY(emitter->arena, Cursor, 2 * count);
    for (ptrdiff_t i = 0; i < count; i++) {
        cursors[2 * i] = cursor_at(arrays, &contraction->products.items[i].factor, nest->indices);
        cursors[2 * i + 1] =
            cursor_at(arrays, &contraction->products.items[i].value, nest->indices);
    }
    LLVMValueRef sums[MAX_TILE] = {0};
    for (int entry = 0; contraction->accumulates && entry < nest->tile_size; entry++)
        sums[entry] = load(arrays, in_tile(nest, results, entry));
    if (nest->written_out || length == 1 || length * count * nest->tile_size <= nest->largest_body)
        for (int step = 0; step < length; step++)
            add_step(nest, cursors, index_constant(emitter, step), sums);
    else
        sum_in_loop(nest, cursors, sums);
    for (int entry = 0; entry < nest->tile_size; entry++)
        LLVMBuildStore(emitter->builder, sums[entry] ? sums[entry] : LLVMConstNull(emitter->vector),
                       address_of(arrays, in_tile(nest, results, entry)));
}

static void emit_axes(Nest *nest, int axis) {
    Emitter *emitter = nest->arrays->emitter;
    if (axis == AXIS_COUNT) {
        emit_tile(nest);
    } else if (nest->written_out) {
        for (int i = 0; i < nest->contraction->extents[axis]; i += nest->tile[axis]) {
            nest->indices[axis] = index_constant(emitter, i);
            emit_axes(nest, axis + 1);
        }
    } else {
        const Loop loop = begin_loop(emitter, nest->contraction->extents[axis], nest->tile[axis]);
        nest->indices[axis] = loop.index;
        emit_axes(nest, axis + 1);
        end_loop(emitter, &loop);
    }
}

/* Widens the tile, up to `budget` times, along the axes on which all factors or all values stay
 * the same. Tiles divide their axes, so there are no remainders. Returns by how much. */
static int widen(const Contraction *contraction, bool same_factors, int budget, int *tile) {
    int gain = 1;
    for (int axis = AXIS_COUNT - 1; axis > AXIS_SUM; axis--) {
        bool shares = tile[axis] == 1;
        for (int i = 0; i < contraction->products.count; i++) {
            const Product *product = &contraction->products.items[i];
            shares &= (same_factors ? &product->factor : &product->value)->strides[axis] == 0;
        }
        int size = shares ? budget / gain : 1;
        while (contraction->extents[axis] % size != 0)
            size--;
        tile[axis] *= size;
        gain *= size;
    }
    return gain;
}

static void choose_tile(Nest *nest) {
    const Contraction *contraction = nest->contraction;
    const int registers = nest->arrays->emitter->target->width == 8 ? MAX_TILE : 10;
    const int most = SIM_MAX(
        SIM_MIN(registers, nest->largest_body / SIM_MAX(contraction->products.count, 1)), 1);
    double best = 0;
    for (int budget = 1; budget <= most; budget++) {
        int tile[AXIS_COUNT];
        for (int axis = 0; axis < AXIS_COUNT; axis++)
            tile[axis] = 1;
        const int factors = widen(contraction, false, budget, tile);
        const int values = widen(contraction, true, most / factors, tile);
        const double products_per_load = (double)(factors * values) / (factors + values);
        if (products_per_load <= best)
            continue;
        best = products_per_load;
        nest->tile_size = factors * values;
        for (int axis = 0; axis < AXIS_COUNT; axis++)
            nest->tile[axis] = tile[axis];
    }
}

/* The number of products, without those by a table's zeros. */
static double work_of(const Contraction *contraction) {
    double rounds = 1, work = 0;
    for (int axis = 0; axis < AXIS_COUNT; axis++)
        rounds *= contraction->extents[axis];
    for (int i = 0; i < contraction->products.count; i++) {
        const Table *table = contraction->products.items[i].factor.table;
        int nonzero = 0;
        for (int k = 0; table && k < table->size; k++)
            nonzero += table->values[k] != 0;
        work += table ? rounds * nonzero / table->size : rounds;
    }
    return SIM_MAX(work, rounds / contraction->extents[AXIS_SUM]);
}

void emit_contraction(Arrays *arrays, const Contraction *contraction) {
    const double work = work_of(contraction);
    Nest nest = {.arrays = arrays,
                 .contraction = contraction,
                 .largest_body = arrays->is_hot ? MAX_HOT_BODY : MAX_PLAIN_BODY};
    nest.written_out = work <= SIM_MIN(MAX_WRITTEN_OUT, arrays->unrolling_left);
    arrays->unrolling_left -= nest.written_out ? (int)work : 0;
    choose_tile(&nest);
    emit_axes(&nest, AXIS_SUM + 1);
}
