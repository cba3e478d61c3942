// Draws a 2D medium, with one texel for each cell. Red: the cell is kept. Green: it is kept, ignoring the finest level.
// Blue: its value on the colour map. Alpha: whether it is drawn at all.
#include ramp.glsl
uniform sampler2D cells;
uniform vec2 shape;
uniform vec3 kept;
uniform vec3 hole;
uniform float finest;
uniform float grid;
uniform sampler2D dye;
uniform vec2 dye_corner;
uniform vec2 dye_size;
varying vec2 at;

void main() {
    // Blend two cells only within one pixel of their border, so edges are crisp at any zoom.
    vec2 pixel = max(fwidth(at), 1e-5);
    vec2 border = floor(at + 0.5);
    vec2 offset = (at - border) / pixel;
    vec4 cell = texture2D(cells, (border + clamp(offset, -0.5, 0.5)) / shape);
    vec3 colour = kept;
#ifdef SHADES
    colour = ramp(cell.b);
#endif
#ifdef DYE
    float share = texture2D(dye, (at - dye_corner) / dye_size).r;
    colour = mix(colour, ramp(share), dye_cover(share));
#endif
    float line = grid * clamp(1.2 - min(abs(offset.x), abs(offset.y)), 0.0, 1.0);
#ifdef OPENINGS
    if (cell.a < 0.5) discard;
#endif
    gl_FragColor = vec4(mix(hole, colour, mix(cell.g, cell.r, finest) * (1.0 - line)), cell.a);
}
