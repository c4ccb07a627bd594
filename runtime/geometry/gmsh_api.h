/* The functions of Gmsh's C API that are used, as pointers into the library. */
#ifndef SIM_GEOMETRY_GMSH_API_H
#define SIM_GEOMETRY_GMSH_API_H

#include "base/context.h"

#include <gmshc.h>

/* clang-format off */
#define GMSH_FUNCTIONS(F)                                                                          \
    F(Initialize) F(Merge) F(OptionSetNumber)                                                      \
    F(LoggerStart) F(LoggerStop) F(LoggerGet)                                                      \
    F(ModelGetEntities) F(ModelGetBoundary) F(ModelGetAdjacencies) F(ModelGetBoundingBox)          \
    F(ModelGetParametrizationBounds) F(ModelGetValue)                                              \
    F(ModelRemoveEntities) F(ModelAddPhysicalGroup) F(ModelGetPhysicalGroups)                      \
    F(ModelGetEntitiesForPhysicalGroup) F(ModelGetPhysicalName) F(ModelSetPhysicalName)            \
    F(ModelMeshGenerate) F(ModelMeshClear) F(ModelMeshSetOrder)                                    \
    F(ModelMeshGetNodes) F(ModelMeshGetElements) F(ModelMeshGetEmbedded)                           \
    F(ModelMeshSetSizeCallback) F(ModelMeshSetPeriodic) F(ModelMeshSetRecombine)                   \
    F(ModelMeshSetTransfiniteCurve) F(ModelMeshSetTransfiniteSurface)                              \
    F(ModelMeshSetTransfiniteVolume) F(ModelMeshGetElementTypes) F(ModelMeshGetLastEntityError)    \
    F(ModelOccAddPoint) F(ModelOccAddLine) F(ModelOccAddCircle) F(ModelOccAddSpline)               \
    F(ModelOccAddCurveLoop) F(ModelOccAddPlaneSurface) F(ModelOccAddDisk) F(ModelOccAddBox)        \
    F(ModelOccAddSphere) F(ModelOccAddCylinder) F(ModelOccAddCone) F(ModelOccAddTorus)             \
    F(ModelOccImportShapes) F(ModelOccFuse) F(ModelOccCut) F(ModelOccIntersect)                    \
    F(ModelOccFragment) F(ModelOccTranslate) F(ModelOccRotate) F(ModelOccMirror)                   \
    F(ModelOccDilate) F(ModelOccExtrude) F(ModelOccRevolve) F(ModelOccCopy) F(ModelOccRemove)      \
    F(ModelOccGetMass) F(ModelOccGetCenterOfMass) F(ModelOccSynchronize)
/* clang-format on */

typedef struct GmshApi {
#define GMSH_POINTER(name) __typeof__(gmsh##name) *(name);
    GMSH_FUNCTIONS(GMSH_POINTER)
#undef GMSH_POINTER
} GmshApi;

/* The library stays open, so only the first call is slow. */
SimStatus sim_gmsh_open(Context *context, GmshApi *api);

#endif
