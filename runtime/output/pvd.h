/* ParaView's index of a series of .vtu files. */
#ifndef SIM_OUTPUT_PVD_H
#define SIM_OUTPUT_PVD_H

#include "base/pool.h"

/* Frame 12 of "out/run.pvd" is "out/run_0012.vtu". */
SimStatus sim_frame_path(Pool *pool, const char *index_path, size_t frame, const char **path);

/* Lists the frames from 0 on. Unless their times rise throughout, their numbers stand for those. */
SimStatus sim_write_pvd(Context *context, const char *path, size_t count, const double *times);

#endif
