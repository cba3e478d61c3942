// A thick line as a quad, since macOS ignores glLineWidth (vispy 1786).
uniform mat4 matrix;
uniform vec2 viewport;
uniform float radius;
uniform float ground;
attribute vec3 start;
attribute vec3 end;
attribute vec4 colour;
attribute vec2 corner;
varying vec4 tint;
varying vec3 local;

void main() {
    vec4 a = matrix * vec4(start, 1.0);
    vec4 b = matrix * vec4(end, 1.0);
    // Cut at the near plane, where the perspective divide would turn the line inside out.
    float da = a.z + a.w;
    float db = b.z + b.w;
    vec4 cut = mix(a, b, da / (da == db ? 1.0 : da - db));
    if (da < 0.0) a = cut;
    if (db < 0.0) b = cut;
    vec2 from = a.xy / a.w * viewport * 0.5;
    vec2 to = b.xy / b.w * viewport * 0.5;
    float half_length = 0.5 * distance(from, to);
    vec2 along = half_length > 1e-4 ? normalize(to - from) : vec2(1.0, 0.0);
    local = vec3(corner * vec2(half_length + radius + 0.5, radius + 0.5), half_length);
    vec2 pixel = 0.5 * (from + to) + along * local.x + vec2(-along.y, along.x) * local.y;
    tint = vec4(colour.rgb, colour.a * (max(start.z, end.z) < ground ? 0.3 : 1.0));
    gl_Position = vec4(2.0 * pixel / viewport, max(da, db) < 0.0 ? 2.0 : 0.0, 1.0);
}
