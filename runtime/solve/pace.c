/* How an analysis with many results advances, and what it shows of that. */
#include "base/stopwatch.h"
#include "solve/solve.h"

#include <math.h>

/* Of the fixed step: the shortest that is tried, and a remainder that is only rounding. */
static const double SHORTEST = 1e-5, ROUNDING = 1e-6;

/* In seconds: the wait before progress is first shown, and between showings. */
static const double FIRST_SHOWN = 0.5, SHOWN_EVERY = 0.1;

/* The size of a whole step is the same to the last bit, so that its matrix is too. */
Stride sim_next_stride(const Pacing *pacing, double now) {
    const double margin = ROUNDING * pacing->step, cut = pacing->slots[SIM_ANALYSIS_NEXT_STEP];
    double to = pacing->start + (pacing->slots[SIM_ANALYSIS_WHOLE_STEPS] + 1) * pacing->step;
    to = to > pacing->end - fmax(margin, pacing->sliver * pacing->step) ? pacing->end : to;
    if (cut > 0 && now + cut < to - margin)
        return (Stride){now + cut, cut, false};
    return (Stride){to, fabs(to - now - pacing->step) < margin ? pacing->step : to - now, true};
}

void sim_take_stride(const Pacing *pacing, Stride stride) {
    double *cut = &pacing->slots[SIM_ANALYSIS_NEXT_STEP];
    pacing->slots[SIM_ANALYSIS_WHOLE_STEPS] += stride.whole;
    *cut = 2 * *cut < pacing->step ? 2 * *cut : 0;
}

bool sim_cut_stride(const Pacing *pacing, Stride stride) {
    pacing->slots[SIM_ANALYSIS_NEXT_STEP] = stride.size / 4;
    return stride.size / 4 > SHORTEST * pacing->step;
}

void sim_give_result(SimRun *run, const SimAnalysis *analysis, int count_slot, double frame) {
    const double count = ++sim_slots_of(run, analysis)[SIM_ANALYSIS_RESULTS];
    if (count_slot >= 0)
        run->scene.slots[count_slot] = count;
    run->scene.slots[SIM_SLOT_FRAME] = frame;
}

SimStatus sim_end_analysis(SimRun *run, const SimAnalysis *analysis) {
    sim_slots_of(run, analysis)[SIM_ANALYSIS_ENDED] = 1;
    if (run->progress.analysis == analysis) {
        sim_erase_status(&run->context);
        run->progress.analysis = NULL;
    }
    return SIM_OK;
}

void sim_show_progress(SimRun *run, const SimAnalysis *analysis, const char *quantity, double value,
                       double share) {
    Progress *progress = &run->progress;
    if (!run->options.progress)
        return;
    const double now = sim_seconds();
    /* One in the block of another leaves the line to that, unless it has been left by `break`. */
    const int depth = analysis->depth;
    if (progress->analysis && depth > progress->analysis->depth)
        return;
    if (progress->analysis != analysis || share < progress->last_share)
        *progress = (Progress){analysis, now, share, share, now + FIRST_SHOWN};
    progress->last_share = share;
    if (now < progress->due || share <= progress->first_share)
        return;
    progress->due = now + SHOWN_EVERY;
    const long left =
        lround(fmin((now - progress->since) * (1 - share) / (share - progress->first_share), 1e9));
    sim_show_status(&run->context, "%.24s: %s = %.5g, %d%% done, %ld:%02ld:%02ld left",
                    analysis->coupling.name, quantity, value, (int)(100 * share), left / 3600,
                    left / 60 % 60, left % 60);
}
