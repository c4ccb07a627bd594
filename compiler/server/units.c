#include "server/units.h"

#include <string.h>

static const char OFFERED[] =
    "m mm cm km um nm s ms us ns kg g mg K degC A mA kA mol mmol cd "
    "N kN MN mN Pa kPa MPa GPa mPa J kJ MJ W kW MW mW Hz kHz MHz GHz "
    "C V mV kV F uF nF pF ohm kohm Ohm S mS Wb T mT H mH rad deg rev rpm bpm percent ppm "
    "L mL l M mM uM Osm bar mbar Torr P cP St cSt cal kcal eV Wh kWh Ah Da darcy "
    "sr lm lx Bq Gy Sv kat sec min h hr hour d day week yr year "
    "micron angstrom inch ft yd mile ha cc gal mph knot t tonne lb lbm oz slug dyn kgf lbf kip "
    "atm torr mmHg inHg mmH2O cmH2O psi ksi erg Btu BTU hp gauss degF degR ";

Texts offered_units(Arena *arena) {
    Texts names = {0};
    for (const char *name = OFFERED; *name; name = strchr(name, ' ') + 1)
        PUSH(arena, names, arena_text(arena, name, strcspn(name, " ")));
    return names;
}

const char *unit_meaning(Arena *arena, const char *text) {
    Scale scale;
    if (!sim_scale_read(text, &scale, &(UnitFault){0}))
        return NULL;
    const UnitText si = sim_unit_text(scale.unit);
    if (scale.offset != 0)
        return arena_format(arena, "0 %s = %.10Lg K, and each degree is %.10Lg K", text,
                            scale.offset, scale.factor);
    if (strcmp(text, si.text) == 0)
        return arena_format(arena, "%s is an SI unit", text);
    return arena_format(arena, "1 %s = %.10Lg%s%s", text, scale.factor, *si.text ? " " : "",
                        si.text);
}
