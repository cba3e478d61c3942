// A thick flat line as a quad, since macOS ignores glLineWidth (vispy 1786).
uniform mat4 matrix;
uniform vec2 viewport;
uniform float radius;
attribute vec2 start;
attribute vec2 end;
attribute vec4 colour;
attribute vec2 corner;
varying vec4 tint;
varying vec3 local;

void main() {
    vec2 from = (matrix * vec4(start, 0.0, 1.0)).xy * viewport * 0.5;
    vec2 to = (matrix * vec4(end, 0.0, 1.0)).xy * viewport * 0.5;
    float half_length = 0.5 * distance(from, to);
    vec2 along = half_length > 1e-4 ? normalize(to - from) : vec2(1.0, 0.0);
    local = vec3(corner * vec2(half_length + radius + 0.5, radius + 0.5), half_length);
    vec2 pixel = 0.5 * (from + to) + along * local.x + vec2(-along.y, along.x) * local.y;
    tint = colour;
    gl_Position = vec4(2.0 * pixel / viewport, 0.0, 1.0);
}
