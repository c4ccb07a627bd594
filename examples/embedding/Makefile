# Builds the hosts in the current folder: `make -f PATH/Makefile own_solver`, or all with no name.
# With a simc that is not installed, add SIMC=PATH/build/simc and PKG_CONFIG_PATH=PATH/build.

SIMC = simc
FC = gfortran
CFLAGS = -O2 -Wall -Wextra
FFLAGS = -O2 -Wall -std=f2008
VPATH := $(dir $(lastword $(MAKEFILE_LIST)))
pkg-config = $(shell PKG_CONFIG_PATH='$(PKG_CONFIG_PATH)' pkg-config $1)

.PHONY: all headers
all: own_solver tension_test with_petsc with_fortran libchannel.so sweep
headers: wall.h neo_hooke.h rubber.h wall_model.h

# Kernels need only the maths library.

wall.h: wall.sim
	$(SIMC) kernels $< -o wall
own_solver: own_solver.c wall.h
	$(CC) $(CFLAGS) -I. $< libwall.a -lm -o $@

neo_hooke.h: rubber.sim
	$(SIMC) kernels $< --law energy -o neo_hooke
tension_test: tension_test.c neo_hooke.h
	$(CC) $(CFLAGS) -I. $< libneo_hooke.a -lm -o $@

rubber.h: rubber.sim
	$(SIMC) kernels $< --equation balance -o rubber
with_petsc: with_petsc.c rubber.h
	$(CC) $(CFLAGS) -I. $< librubber.a $(call pkg-config,--cflags --libs PETSc mpi) -lm -o $@

creep.f90: creep.sim
	$(SIMC) kernels $< --fortran -o creep
with_fortran: creep.f90 with_fortran.f90
	$(FC) $(FFLAGS) $^ libcreep.a -o $@

# Then: python3 with_scipy.py ./libchannel.so
libchannel.so: channel.sim
	$(SIMC) kernels $< --shared -o channel

# A whole model needs the runtime.

wall_model.h: wall.sim
	$(SIMC) --library $< -o wall_model
sweep: sweep.c wall_model.h
	$(CC) $(CFLAGS) -I. -pthread $< libwall_model.a $(call pkg-config,--cflags --libs simrt) -o $@
