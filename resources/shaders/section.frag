// A slice of the medium, one texel for each cell. Red: kept. Green: kept, were there no finest level.
// Blue: a shade along the heat ramp. Alpha: not cut away.
uniform sampler2D cells;
uniform vec2 shape;
uniform vec3 kept;
uniform vec3 hole;
uniform float finest;
uniform float grid;
uniform float opacity;
uniform vec3 heat0;
uniform vec3 heat1;
uniform vec3 heat2;
uniform vec3 heat3;
uniform vec3 heat4;
varying vec2 at;

void main() {
    // Blend two cells only within one pixel of their border, so edges are crisp at any zoom.
    vec2 pixel = max(fwidth(at), 1e-5);
    vec2 border = floor(at + 0.5);
    vec2 offset = (at - border) / pixel;
    vec4 cell = texture2D(cells, (border + clamp(offset, -0.5, 0.5)) / shape);
#ifdef SHADES
    vec4 past = clamp(4.0 * cell.b - vec4(0.0, 1.0, 2.0, 3.0), 0.0, 1.0);
    vec3 colour = mix(mix(mix(mix(heat0, heat1, past.x), heat2, past.y), heat3, past.z), heat4, past.w);
#else
    vec3 colour = kept;
#endif
    float line = grid * clamp(1.2 - min(abs(offset.x), abs(offset.y)), 0.0, 1.0);
#ifdef OPENINGS
    if (cell.a < 0.5) discard;
#endif
    gl_FragColor = vec4(mix(hole, colour, mix(cell.g, cell.r, finest) * (1.0 - line)), opacity * cell.a);
}
