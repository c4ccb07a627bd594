/* Colours are chosen in Björn Ottosson's Oklab space, where distance is perceived difference. */
#include "plot/colour.h"

#include <math.h>

/* Lightness, chroma, and hue in degrees. */
typedef struct Tone {
    double lightness, chroma, hue;
} Tone;

enum { STOPS = 5, SMOOTHING = 24 };

static const Tone PALETTES[][STOPS] = {
    [PALETTE_SEA] = {{0.29, 0.13, 300},
                     {0.45, 0.10, 262},
                     {0.61, 0.088, 202},
                     {0.77, 0.155, 150},
                     {0.93, 0.18, 103}},
    [PALETTE_HEAT] = {{0.2, 0.08, -75},
                      {0.39, 0.16, -38},
                      {0.58, 0.19, 14},
                      {0.77, 0.16, 62},
                      {0.96, 0.11, 105}},
    [PALETTE_BALANCE] =
        {{0.42, 0.15, 262}, {0.695, 0.11, 245}, {0.97, 0, 0}, {0.695, 0.13, 40}, {0.42, 0.16, 22}},
    [PALETTE_GREY] = {{0.2, 0, 0}, {0.39, 0, 0}, {0.58, 0, 0}, {0.77, 0, 0}, {0.96, 0, 0}},
};

static double encode(double light) {
    light = fmin(fmax(light, 0), 1);
    return light <= 0.0031308 ? 12.92 * light : 1.055 * pow(light, 1 / 2.4) - 0.055;
}

static Colour colour_of(Tone tone) {
    const double a = tone.chroma * cos(tone.hue * M_PI / 180),
                 b = tone.chroma * sin(tone.hue * M_PI / 180);
    const double l = pow(tone.lightness + 0.3963377774 * a + 0.2158037573 * b, 3),
                 m = pow(tone.lightness - 0.1055613458 * a - 0.0638541728 * b, 3),
                 s = pow(tone.lightness - 0.0894841775 * a - 1.2914855480 * b, 3);
    return (Colour){encode(4.0767416621 * l - 3.3077115913 * m + 0.2309699292 * s),
                    encode(-1.2684380046 * l + 2.6097574011 * m - 0.3413193965 * s),
                    encode(-0.0041960863 * l - 0.7034186147 * m + 1.7076147010 * s)};
}

/* A grey has no hue of its own, and takes its neighbour's. */
static Tone tone_between(Tone a, Tone b, double share) {
    const double first = a.chroma > 0 ? a.hue : b.hue, last = b.chroma > 0 ? b.hue : a.hue;
    return (Tone){a.lightness + share * (b.lightness - a.lightness),
                  a.chroma + share * (b.chroma - a.chroma), first + share * (last - first)};
}

/* The eye sees a band wherever the course of the colours has a corner, so each shade is the mean of
 * its neighbours. */
void sim_colour_map(Palette palette, ColourMap *map) {
    Colour course[SIM_SHADES];
    for (int i = 0; i < SIM_SHADES; i++) {
        const double place = (STOPS - 1.0) * i / (SIM_SHADES - 1);
        const int stop = SIM_MIN((int)place, STOPS - 2);
        course[i] = colour_of(
            tone_between(PALETTES[palette][stop], PALETTES[palette][stop + 1], place - stop));
    }
    for (int i = 0; i < SIM_SHADES; i++) {
        const int reach = SIM_MIN(palette == PALETTE_BALANCE ? SMOOTHING / 4 : SMOOTHING,
                                  SIM_MIN(i, SIM_SHADES - 1 - i));
        map->shades[i] = course[i - reach];
        for (int k = 1; k <= 2 * reach; k++)
            map->shades[i] = sim_mix(map->shades[i], course[i - reach + k], 1.0 / (k + 1));
    }
}

Colour sim_colour_at(const ColourMap *map, double share) {
    if (isnan(share))
        return SIM_NO_VALUE;
    return map->shades[share <= 0 ? 0 : share >= 1 ? SIM_SHADES - 1 : (int)(share * SIM_SHADES)];
}

static double hue_of(size_t number) {
    static const double HUES[] = {252, 48, 155, 350, 300, 90, 205};
    const size_t round = number / SIM_COUNT_OF(HUES);
    return HUES[number % SIM_COUNT_OF(HUES)] + 23.0 * (double)round;
}

Colour sim_line_colour(size_t number) {
    return colour_of((Tone){number % 2 ? 0.69 : 0.54, 0.15, hue_of(number)});
}

Colour sim_area_colour(size_t number) {
    return colour_of((Tone){0.87, 0.065, hue_of(number)});
}
