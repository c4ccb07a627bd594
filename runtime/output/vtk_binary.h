/* The content of a DataArray in VTK's XML formats: zlib blocks behind their sizes, in base 64. */
#ifndef SIM_OUTPUT_VTK_BINARY_H
#define SIM_OUTPUT_VTK_BINARY_H

#include "base/context.h"

/* Writes the attributes by which the VTKFile element declares this encoding. */
void sim_put_vtk_encoding(FILE *stream);

SimStatus sim_put_vtk_binary(Context *context, FILE *stream, const void *data, size_t size);

#endif
