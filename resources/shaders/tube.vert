// A capsule, as a quad that faces the screen. If its two ends coincide, it is a ball.
#include lens.glsl
uniform vec2 viewport;
uniform vec3 girth_units;
attribute vec3 start;
attribute vec3 end;
attribute vec4 colour;
attribute vec3 girth;
attribute vec2 corner;
varying vec4 tint;
varying vec4 on_quad;
varying vec4 depths;

void main() {
    vec4 a = to_clip((view * vec4(start, 1.0)).xyz);
    vec4 b = to_clip((view * vec4(end, 1.0)).xyz);
    vec2 from = a.xy / a.w * viewport * 0.5;
    vec2 to = b.xy / b.w * viewport * 0.5;
    float pixels_a_span = zoom.y * eye_distance * viewport.y / (a.w + b.w);
    vec3 radius = girth * girth_units;  // in spans; and its least and most, in pixels
    float pixels = clamp(radius.x * pixels_a_span, radius.y, radius.z);
    float half_length = 0.5 * distance(from, to);
    vec2 along = half_length > 1e-3 ? normalize(to - from) : vec2(1.0, 0.0);
    vec2 offset = corner * vec2(half_length + pixels + 0.5, pixels + 0.5);
    // The offset in pixels from the middle, along and across the tube; and then the tube's direction on screen
    on_quad = vec4(offset, along);
    depths = vec4(a.w, b.w, half_length, pixels);
    tint = colour;
    vec2 place = 0.5 * (from + to) + along * offset.x + vec2(-along.y, along.x) * offset.y;
    bool behind_the_eye = min(a.w, b.w) < 3.0 * NEAR;
    gl_Position = vec4(2.0 * place / viewport, behind_the_eye ? 2.0 : 0.0, 1.0);
}
