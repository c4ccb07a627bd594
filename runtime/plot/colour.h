/* The colours of pictures. */
#ifndef SIM_PLOT_COLOUR_H
#define SIM_PLOT_COLOUR_H

#include "plot/figure.h"

/* In sRGB, from 0 to 1. */
typedef struct Colour {
    double red, green, blue;
} Colour;

#define SIM_GREY(level) ((Colour){level, level, level})
#define SIM_INK ((Colour){0.13, 0.15, 0.18})
#define SIM_FAINT_INK ((Colour){0.42, 0.45, 0.49})
#define SIM_PAPER SIM_GREY(1)
#define SIM_NO_VALUE SIM_GREY(0.8)

enum { SIM_SHADES = 256 };

/* Equal steps through it are equal steps in lightness, as the eye judges that. */
typedef struct ColourMap {
    Colour shades[SIM_SHADES];
} ColourMap;

void sim_colour_map(Palette palette, ColourMap *map);

/* A share outside 0 to 1 has the colour of the nearer end. */
Colour sim_colour_at(const ColourMap *map, double share);

/* Colours that tell things apart: strong ones for lines, and pale ones for areas. */
Colour sim_line_colour(size_t number);
Colour sim_area_colour(size_t number);

static inline Colour sim_mix(Colour a, Colour b, double share) {
    return (Colour){a.red + share * (b.red - a.red), a.green + share * (b.green - a.green),
                    a.blue + share * (b.blue - a.blue)};
}

#endif
