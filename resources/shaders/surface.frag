// Colours the medium's surface. 3D grids of values are stored as 2D textures, with their slices as rows of tiles.
#include ramp.glsl
uniform vec3 plain_colour;
uniform vec3 cut_colour;
uniform vec3 shadow_colour;
uniform float opacity;
uniform sampler2D field;
uniform vec3 field_corner;
uniform vec3 field_cells;
uniform vec2 field_tiles;
uniform float field_cell;
uniform float field_is_opaque;
uniform sampler2D generator;
uniform vec2 generator_tiles;
uniform float base;
uniform float fine_cell;
uniform vec3 pit_floor;
uniform float square;
uniform vec2 square_offset;
uniform vec3 line_colour;
varying vec3 look;
varying vec3 within;
varying vec3 deeper;

// The remainders of whole numbers. Division may be inexact, so mod(x, x) may be x (KhronosGroup/GLSL 164).
vec3 whole_mod(vec3 whole, float divisor) {
    return floor(mod(whole + 0.5, divisor));
}

// The texture coordinates of a point in one slice of a grid. `at` and `cells` are the point and the slice's size.
vec2 in_atlas(vec2 at, float slice, vec2 cells, vec2 tiles) {
    float row = floor((slice + 0.5) / tiles.x);
    return (vec2(slice - row * tiles.x, row) + at / cells) / tiles;
}

#ifdef FIELD
// Red holds a slice and green the next, so one look-up interpolates along all three axes.
float field_at(vec3 place) {
    vec3 at = clamp((place - field_corner) / field_cell, vec3(0.5), field_cells - 0.5);
    float slice = floor(at.z - 0.5);
    vec2 pair = texture2D(field, in_atlas(at.xy, slice, field_cells.xy, field_tiles)).rg;
    return mix(pair.r, pair.g, at.z - 0.5 - slice);
}
#endif

#ifdef PAINTED
float kept_at(vec3 place) {
    vec3 digit = whole_mod(floor(place / fine_cell), base);
    return texture2D(generator, in_atlas(digit.xy + 0.5, digit.z, vec2(base), generator_tiles)).r;
}
#endif

void main() {
    vec3 shading = mix(shadow_colour, vec3(1.0), look.x);
    float on_cut = look.y;
    float on_level_cut = look.z;
    vec3 lit = mix(plain_colour, cut_colour, on_cut) * shading;
#ifdef FIELD
    float share = field_at(within);
    // Dye is shaded less than the medium is, so that it can be read against the legend.
    vec3 dyed = ramp(share) * mix(min(0.2 + 1.08 * shading, 1.0), 0.28 + 0.84 * shading, field_is_opaque);
    lit = mix(lit, dyed, max(field_is_opaque, dye_cover(share)));
#endif
#ifdef PAINTED
    // The finest holes are pits: the eye sees either a pit's wall, which conducts, or the dark within it.
    vec3 pit = mix(pit_floor * shading, 0.52 * lit, kept_at(within + deeper * fine_cell));
    lit = mix(pit, lit, kept_at(within));
#endif
#ifdef SQUARED
    // Grid lines on the ground's cross-section show that it is a plane, and how it is oriented.
    vec2 place = (within.xy + square_offset) / square;
    vec2 pixels_away = abs(fract(place + 0.5) - 0.5) / max(fwidth(place), 1e-6);
    lit = mix(lit, line_colour * shading, on_level_cut * clamp(1.0 - 0.6 * min(pixels_away.x, pixels_away.y), 0.0, 1.0));
#endif
    gl_FragColor = vec4(lit, opacity);
}
