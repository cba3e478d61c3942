#include lens.glsl
uniform vec2 viewport;
uniform vec3 background;
uniform vec2 fog_range;
varying vec4 tint;
varying vec4 on_quad;
varying vec4 depths;
const vec3 LIGHT = vec3(-0.32, 0.55, 0.77);

void main() {
    float half_length = depths.z;
    float pixels = depths.w;
    float along = clamp(on_quad.x, -half_length, half_length);
    vec2 outwards = vec2(on_quad.x - along, on_quad.y) / pixels;
    float squared = dot(outwards, outwards);
    if (squared > 1.0) discard;
    float bulge = sqrt(1.0 - squared);
    float depth = mix(depths.x, depths.y, 0.5 + 0.5 * along / max(half_length, 1e-3));
    gl_FragDepth = buffer_depth(depth * (1.0 - bulge * pixels * 2.0 / (zoom.y * eye_distance * viewport.y)));
    vec3 normal = vec3(on_quad.zw * outwards.x + vec2(-on_quad.w, on_quad.z) * outwards.y, bulge);
    float lit = max(dot(normal, LIGHT), 0.0);
    float gleam = lit * lit;
    gleam *= gleam;
    gleam *= gleam;
    vec3 colour = tint.rgb * (0.3 + 0.25 * bulge + 0.55 * lit) + 0.28 * gleam * gleam;
    if (half_length < 1e-3) colour = mix(colour, background, smoothstep(0.66, 0.78, squared));  // a rim outlines a ball
    float fog = 0.75 * smoothstep(fog_range.x, fog_range.y, depth - eye_distance);
#ifdef HIDDEN
    gl_FragColor = vec4(colour, tint.a * (1.0 - fog));
#else
    gl_FragColor = vec4(mix(colour, background, fog), 1.0);
#endif
}
